"""Where an uncaught error was raised, and which goals were waiting for that one.

Running code keeps no record for this. The compiler notes the goal of each line that it writes, and
the goal that each continuation follows. Python's traceback and the continuation tell the rest.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from types import TracebackType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

from prolog_ib.engine.clauses import CONNECTIVES, Clause, key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.trials import Run
from prolog_ib.errors import Caller, PrologSyntaxError
from prolog_ib.syntax import Span, read_spans, write_term
from prolog_ib.syntax.writer import variable_name
from prolog_ib.terms import Key, Term, deref, is_compound, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_MOST_SITES = 200  # of the innermost; an endless recursion has millions
_MOST_SEARCHED = 200  # predicates, in the search for a last call
_WIDTH = 100


class Site(NamedTuple):
    """A goal that was running, as the subterm of a stored clause, and that clause's predicate."""

    goal: Term  # None where the code was at no goal, as in the entry of an unknown predicate
    key: Key | None
    module: str
    after: Term = None  # an earlier goal of the clause, to tell equal atoms apart


def sites_in(traceback: TracebackType | None) -> tuple[Site, ...]:
    """The goals that were running when an exception was raised, innermost first."""
    running, next_step = [], None
    while traceback is not None:
        frame, line = traceback.tb_frame, traceback.tb_lineno
        lazy = frame.f_globals.get("lazy")
        if lazy is not None and frame.f_code is lazy.function.__code__ and line <= len(lazy.goals):
            earlier = [each for each in lazy.goals[: line - 1] if type(each) is tuple]
            site = _site(lazy, lazy.goals[line - 1], earlier[-1] if earlier else lazy.caller)
            running.append((site, frame.f_locals.get("k")))
        elif frame.f_code.co_name == "_run":  # the machine's loop, which minds the memory
            next_step = frame.f_locals.get("step")
        traceback = traceback.tb_next
    sites = [] if running else list(_waiting(next_step, None))
    while running:
        site, k = running.pop()
        sites.append(site)
        outer = running[-1][1] if running else None
        for number, waiting in enumerate(_waiting(k, outer)):
            if number or waiting.goal is not site.goal:  # a call makes its continuation first
                sites.append(waiting)
    return tuple(sites[:_MOST_SITES])


def _site(lazy: Any, goal: Term, after: Term = None) -> Site:
    return Site(goal, lazy.origin.key, lazy.origin.module, after)


def _waiting(k: Any, end: Any) -> Iterator[Site]:
    """The calls that a continuation returns from. Its last item is the next one, or holds it."""
    for _ in range(_MOST_SITES):
        if type(k) is not tuple or not k or k is end:
            return
        lazy = getattr(k[0], "__globals__", {}).get("lazy")
        if lazy is not None and lazy.caller is not None and not _is_connective(lazy.caller):
            yield _site(lazy, lazy.caller)
        elif site := getattr(k[-1], "site", None):  # the debugger keeps its own
            yield site
        k = getattr(k[-1], "k", k[-1])


class _Goal(NamedTuple):
    term: Term
    clause: Clause
    skip: int = 0  # the equal atoms before it in the clause; -1 for all of them


def calls_at(program: Program, sites: tuple[Site, ...], query: Term = None) -> list[Caller]:
    """The goals of the program's own that were running, innermost first."""
    found: list[_Goal] = []
    inner: Predicate | Key | None = None  # what the next goal out has led to
    passed: Term = None  # the innermost goal, if it runs in a copy, as a lambda's does
    for site in sites:
        target = program.lookup(site.key, site.module) if site.key else None
        target = target.owner if isinstance(target, Run) else target
        called = program.lookup(key_of(site.goal)) if type(site.goal) is tuple else None
        if isinstance(called, Run) and called.call:
            site = site._replace(goal=called.call)
        if not _is_own(target) or _is_copy(target):
            inner = inner if found or site.key is None else site.key
            if passed is None and not found and site.module != SYSTEM:
                passed = site.goal
        elif goal := _stored(target, site):
            found += _last_calls_between(program, goal.term, target.module, inner)
            found.append(goal)
            inner = target
    if query is not None:
        found += _last_calls_between(program, query, USER, inner)
    if found and type(passed) is tuple:
        within = [t for t in _subterms(found[0].term) if _has_key(t, key_of(passed))]
        if len(within) == 1 and within[0] is not found[0].term:
            found.insert(0, _Goal(within[0], found[0].clause))
    goals = {(id(goal.term), *goal[1:]): goal for goal in found}  # a recursion repeats its goals
    calls = {key: call_of(program, *goal) for key, goal in goals.items()}
    return [calls[id(goal.term), *goal[1:]] for goal in found if goal.clause.source]


def _is_own(target: object) -> TypeGuard[Predicate]:
    return isinstance(target, Predicate) and not target.library


def _is_copy(predicate: Predicate) -> bool:
    """Whether the compiler has made it from a goal."""
    return predicate.name.startswith("$") and not any(each.source for each in predicate.bucket)


def _is_connective(goal: Term) -> bool:
    return type(goal) is tuple and len(goal) == 3 and goal[0] in CONNECTIVES


def _subterms(term: Term) -> Iterator[Term]:
    """From left to right."""
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        if type(term) is tuple:
            pending += term[:0:-1]


def _stored(predicate: Predicate, site: Site) -> _Goal | None:
    first, is_after = None, False
    for clause in predicate.bucket if predicate.rules and site.goal is not None else ():
        skip = 0
        for term in _subterms(clause.body):
            if term is site.goal:
                if type(term) is tuple or is_after:
                    return _Goal(term, clause, skip)
                first, skip = first or _Goal(term, clause), skip + 1
            is_after = is_after or term is site.after
    return first


def _last_calls_between(
    program: Program, outer: Term, module: str, inner: Predicate | Key | None
) -> list[_Goal]:
    """A last call leaves no continuation. It is known where no other could have led to `inner`."""
    callers: dict[Any, list[_Goal | None]] = {}
    pending: list[tuple[Term, str, Clause | None]] = [(outer, module, None)]
    for body, module, clause in pending:
        for term, home in _last_goals(body, module):
            key = key_of(term)
            target = program.written(key, home)
            callee = target if _is_own(target) else key
            if callee not in callers and _is_own(target) and target.rules:
                if len(callers) > _MOST_SEARCHED:
                    return []
                pending += [(each.body, target.module, each) for each in target.bucket]
            if clause is None or clause.owner is not target:
                callers.setdefault(callee, []).append(_Goal(term, clause, -1) if clause else None)
    if type(inner) is tuple and inner not in callers:  # the library has made last calls too
        library = [key for key in callers if _may_call_on(program, key)]
        inner = library[0] if len(library) == 1 else None
    path: list[_Goal] = []
    while len(ways := callers.pop(inner, [])) == 1 and ways[0]:
        path.append(ways[0])
        inner = ways[0].clause.owner
    return path


def _may_call_on(program: Program, key: Any) -> bool:
    target = program.lookup(key) if type(key) is tuple else None
    return isinstance(target, Predicate) or bool(target and target.meta)


def _last_goals(body: Term, module: str) -> Iterator[tuple[Term, str]]:
    pending, met = [(body, module)], set()
    for term, module in pending:
        term = deref(term)
        if type(term) is tuple and id(term) in met:  # a query may be cyclic
            continue
        met.add(id(term))
        if is_compound(term, ":", 2) and type(term[1]) is str:
            pending.append((term[2], term[1]))
        elif _is_connective(term):
            pending += [(part, module) for part in term[1 if term[0] in ";|" else 2 :]]
        elif type(term) is tuple or type(term) is str:
            yield term, module


def call_of(program: Program, goal: Term, clause: Clause, skip: int = 0) -> Caller:
    """A subterm of a clause's body as it was written. `skip` passes over so many equal atoms."""
    source = clause.source
    file, line = (source.file, source.line) if source else (None, 0)
    if source and (span := _span_of(program, clause, goal, skip)):
        line += source.text.count("\n", 0, span.start)
        text = " ".join(map(str.strip, source.text[span.start : span.end].splitlines()))
    else:
        names = {var: variable_name(number) for number, var in enumerate(variables(goal))}
        text = write_term(goal, program.operators, quoted=True, names=names, max_depth=10)
    return Caller(file, line, text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}...")


def _span_of(program: Program, clause: Clause, goal: Term, skip: int) -> Span | None:
    """The loader may change a clause, so a goal is known by its rank among its namesakes."""
    assert clause.source
    if type(goal) is not tuple and type(goal) is not str:
        return None
    with suppress(PrologSyntaxError):  # the operators have changed since
        module = clause.owner.module
        syntax = program.operators_in(module), program.flags_in(module)
        read, span = read_spans(clause.source.text, *syntax)
        if type(read.term) is not tuple or len(read.term) != 3:
            return None
        name, arity = key = key_of(goal)
        written = _spans(read.term[2], span.args[1])
        spans = [at for term, at in written if _has_key(term, key)]
        if not spans and read.term[0] == "-->":
            spans = [at for term, at in written if _has_key(term, (name, arity - 2))]
        stored = [term for term in _subterms(clause.body) if _has_key(term, key)]
        ranks = [rank for rank, term in enumerate(stored) if term is goal][skip:]
        if ranks and len(spans) == len(stored):
            return spans[ranks[0]]
    return None


def _has_key(term: Term, key: Key) -> bool:
    return (type(term) is tuple or type(term) is str) and key_of(term) == key


def _spans(term: Term, span: Span) -> list[tuple[Term, Span]]:
    found, pending = [], [(term, span)]
    while pending:
        term, span = pending.pop()
        found.append((term, span))
        if type(term) is tuple:
            pending += reversed(list(zip(term[1:], span.args)))
    return found
