"""Runs a query, or a finite problem, under each policy, and records the searches."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, redirect_stdout
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any

from prolog_ib.arithmetic import generator
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.program import Program
from prolog_ib.engine.showing import shown_key
from prolog_ib.errors import Halt, LimitExceeded, PrologError
from prolog_ib.explain.tree.hiding import Hiding
from prolog_ib.explain.tree.model import LabelText, Recording
from prolog_ib.explain.tree.page import SearchTree
from prolog_ib.images import copy_program
from prolog_ib.loader import Query, describe
from prolog_ib.policies import POLICIES, Policy, policy_named
from prolog_ib.syntax import write_term
from prolog_ib.terms import copy_term, variables
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.csp import Problem

SIZE = 300  # nodes drawn for each policy, where the caller gives no other number
TIMEOUT = 10.0  # seconds for each policy, likewise

Policies = str | Policy | Iterable[str | Policy] | None


def problem_tree(
    problem: Problem,
    policies: Policies = None,
    *,
    limit: int | None = None,
    size: int | None = None,
    title: str = "A finite problem",
    **options: Any,
) -> SearchTree:
    """Draw the search for all solutions, or for `limit` of them.

    The options are those of `Problem.solve`. Where they are left out, the search is the papers'
    plain one: no look-ahead, and units and labels in the order given.
    """
    plain = {"lookahead": None, "unit_order": "given", "label_order": "given", "timeout": TIMEOUT}
    domains = {str(unit): labels for unit, labels in problem.domains.items()}

    def search(policy: Policy, trace: Recording) -> Iterator[object]:
        return problem.solve(policy, **(plain | options | {"trace": trace}))

    return _draw(title, search, lambda unit, n: str(domains[unit][n - 1]), policies, limit, size)


def query_tree(
    program: Program,
    query: Query,
    policies: Policies = None,
    limit: int | None = None,
    size: int | None = None,
    limits: Callable[[], Limits] = Limits,
    hide: Iterable[str] = (),
) -> SearchTree:
    """Each policy runs on a copy of the program, whose output is dropped."""
    hidden = _indicators(program, [hide] if isinstance(hide, str) else hide)
    generator(program)  # made before the copies, so that all draw the same random numbers

    def search(policy: Policy, trace: Recording) -> Iterator[object]:
        copy, budget = copy_program(program), limits()
        if budget.timeout is None:
            budget.timeout = TIMEOUT
        _, goal, *named = copy_term(("query", query.term, *query.names.values()))
        listener = Hiding(hidden, trace) if hidden else trace
        machine = Machine(copy, goal, policy, budget, listener, dict(zip(query.names, named)))
        try:
            with closing(machine):
                yield from iter(machine.next, False)
        except Thrown as thrown:
            trace.stopped = PrologError(describe(copy, thrown.ball))

    with redirect_stdout(io.StringIO()):
        return _draw(query.text, search, _clause_heads(program), policies, limit, size)


def _draw(
    title: str,
    search: Callable[[Policy, Recording], Iterator[object]],
    label_text: LabelText,
    policies: Policies,
    limit: int | None,
    size: int | None,
) -> SearchTree:
    for name, number in ("limit", limit), ("size", size):
        if number is not None and not (isinstance(number, int) and number > 0):
            raise PrologError(f"{name} must be a whole number, 1 or more, not {number!r}")
    if not isinstance(policies, Iterable) or isinstance(policies, str):
        policies = [] if policies is None else [policies]
    recordings = []
    for policy in dict.fromkeys(map(policy_named, policies)) or POLICIES.values():
        recording = Recording(policy.name, label_text)
        try:
            for _ in islice(search(policy, recording), limit):
                pass
        except (LimitExceeded, Halt) as problem:
            recording.stopped = problem
        recordings.append(recording)
    return SearchTree(title, recordings, size or SIZE)


def _indicators(program: Program, names: Iterable[str]) -> set[str]:
    """The predicates that are meant by each `name/2`, or `name` for every arity."""
    found: set[str] = set()
    if not (names := list(names)):
        return found
    known = {f"{name}/{arity}": [name, f"{name}/{arity}"] for name, arity in program.known()}
    for each in program.all_predicates():
        short = f"{each.name}/{each.arity}"
        known[shown_key(each)] = [each.name, short, shown_key(each)]
    for wanted in names:
        meant = {shown for shown, ways in known.items() if wanted in ways}
        if not meant:
            raise PrologError(f"there is no predicate {wanted} to hide")
        found |= meant
    return found


def _clause_heads(program: Program) -> LabelText:
    """Names the clauses that the search never tried, and so never reported."""

    @cache
    def clauses_of(indicator: str) -> list[Clause]:
        predicate = next((p for p in program.all_predicates() if shown_key(p) == indicator), None)
        if predicate is None or predicate.dynamic:
            return []  # a dynamic predicate may have changed since the search began
        return predicate.clauses()

    def head(indicator: str, number: int) -> str:
        clauses = clauses_of(indicator)
        if number > len(clauses):
            return f"#{number}"
        term = clauses[number - 1].head
        names = dict.fromkeys(variables(term), "_")
        return write_term(term, program.operators, quoted=True, spacing=True, names=names)

    return head
