"""`Prolog` and `solve`."""

from __future__ import annotations

import os
import sys
from _thread import RLock
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, overload
from weakref import WeakSet

from prolog_ib.api.answers import Answer, Answers
from prolog_ib.api.budgets import Allowance, Budget, default_allowance
from prolog_ib.api.facts import add_facts, fact_of
from prolog_ib.api.queries import (
    GoalReader,
    Lookahead,
    PolicyName,
    ball_value,
    goal_text,
    start,
    uncaught,
)
from prolog_ib.api.values import Term as Compound
from prolog_ib.api.values import to_prolog
from prolog_ib.engine.machine import Machine
from prolog_ib.errors import PrologError, PrologSyntaxError
from prolog_ib.loader import LoadError, Query, load
from prolog_ib.policies import Policy, policy_named
from prolog_ib.startup import new_program
from prolog_ib.terms import Term, Var, copy_term, is_ground
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.api.rows import Frame
    from prolog_ib.engine.program import Program
    from prolog_ib.events import Event
    from prolog_ib.explain.tree import Policies, SearchTree
    from prolog_ib.explain.why import Explanation

Inputs: TypeAlias = Mapping[str, object] | None
Function = TypeVar("Function", bound=Callable[..., Any])


class Prolog:
    """A program, with its own clauses, operators, flags and global variables.

    `program` is source text, or a path object for a file. The policy and the limits apply to each
    load, and to each query that does not give its own. Any number of threads may ask at once.
    """

    def __init__(
        self,
        program: str | os.PathLike[str] = "",
        policy: PolicyName | Policy = "backjump",
        *,
        sandbox: bool = False,
        timeout: float | None = None,
        max_inferences: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        allowance = default_allowance(sandbox).replaced(timeout, max_inferences, max_memory)
        self._set_up(new_program(sandbox=bool(sandbox)), policy_named(policy), allowance, [])
        self.consult(program)

    def _set_up(
        self, program: Program, policy: Policy, allowance: Allowance, queries: list[str]
    ) -> None:
        #: The `?-` goals of what has been loaded, but for those with effects, which loading runs.
        self.queries = queries
        self._named_queries: dict[str, list[str]] = {}  # those of each text that has a name
        self._program = program
        self._goals = GoalReader(program)
        self._policy = policy
        self._allowance = allowance
        self._open: WeakSet[Budget] = WeakSet()
        self._open_lock = RLock()  # a signal handler may cancel

    def consult(
        self,
        program: str | os.PathLike[str],
        *,
        name: str | None = None,
        timeout: float | None = None,
        max_inferences: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        """Add source text, or load a file. After an error, the clauses are as they were.

        A text with a `name` replaces the last text of that name, as a file replaces itself.
        """
        if not isinstance(program, (str, os.PathLike)):
            raise PrologError(f"a program must be a str or a path, not {type(program).__name__}")
        if name is not None and not (isinstance(name, str) and name and "\0" not in name):
            raise PrologError(f"the name of a text must be a str that is not empty, not {name!r}")
        if name is not None and not isinstance(program, str):
            raise PrologError("only a text takes a name: a file is known by its path")
        try:
            with self._budget(timeout, max_inferences, max_memory) as budget:
                loaded = load(self._program, program, policy=self._policy, limits=budget, file=name)
        except LoadError as problem:
            if problem.ball is not None:
                problem.term, problem.ball = ball_value(problem.ball), None
            raise problem from getattr(problem.__context__, "__cause__", None)
        except PrologSyntaxError as mistake:
            if isinstance(program, str) and program.endswith(".pl"):
                mistake.add_note(f"A str is source text. For a file, pass Path({program!r}).")
            raise
        self._drop_tables()
        queries = [*map(goal_text, loaded.queries)]
        if name is not None:
            for query in self._named_queries.get(name, ()):
                with suppress(ValueError):  # the list is the user's to change
                    self.queries.remove(query)
            self._named_queries[name] = queries
        self.queries += queries

    def query(
        self,
        goal: str,
        policy: PolicyName | Policy | None = None,
        *,
        inputs: Inputs = None,
        trace: Callable[[Event], object] | None = None,
        lookahead: Lookahead = "auto",
        timeout: float | None = None,
        max_inferences: int | None = None,
        max_memory: int | None = None,
    ) -> Answers:
        """The answers of a goal, computed lazily. `inputs` gives values to its variables."""
        query = self._goals.read(goal)
        ground = _bind_inputs(query.names, inputs)
        chosen = self._policy if policy is None else policy_named(policy)
        budget = self._budget(timeout, max_inferences, max_memory)
        try:
            machine = start(self._program, query, chosen, budget, trace, lookahead)
        except Thrown as thrown:
            raise uncaught(self._program, thrown) from thrown.__cause__
        return Answers(machine, budget, query, ground)

    def once(
        self, goal: str, policy: PolicyName | Policy | None = None, **options: Any
    ) -> Answer | None:
        """The first answer, or None. The options are those of `query`."""
        with self.query(goal, policy, **options) as answers:
            return next(answers, None)

    def tree(
        self,
        goal: str,
        policies: Policies = None,
        *,
        inputs: Inputs = None,
        limit: int | None = None,
        size: int | None = None,
        hide: Iterable[str] = (),
        timeout: float | None = None,
    ) -> SearchTree:
        """The search under each policy, drawn: to `limit` answers, and folded to `size` nodes."""
        from prolog_ib.explain.tree import query_tree

        query = self._goals.read(goal)
        _bind_inputs(query.names, inputs)
        budget = partial(self._budget, timeout, None, None)
        return query_tree(self._program, query, policies, limit, size, budget, hide)

    def why(
        self,
        goal: str,
        *,
        inputs: Inputs = None,
        timeout: float | None = None,
        max_inferences: int | None = None,
        max_memory: int | None = None,
    ) -> Explanation:
        """Why a goal has no answer, or else the proof of its first. It has no side effects."""
        from prolog_ib.explain.why import why

        query = self._goals.read(goal)
        _bind_inputs(query.names, inputs)
        with self._budget(timeout, max_inferences, max_memory) as budget:
            return why(self._program, query, budget)

    def add_facts(
        self, name: str, rows: Iterable[object] | Frame, *, arity: int | None = None
    ) -> int:
        """Add a fact for each row, and return how many. Give `arity` if there may be no rows."""
        with self._reporting():
            count = add_facts(self._program, name, rows, arity)
        self._drop_tables()
        return count

    def assertz(self, clause: str | Compound, *values: object, inputs: Inputs = None) -> None:
        """Add a clause: `("age", name, 36)`, or `("age(N, 36)", inputs={"N": name})`, or a Term."""
        self._change("assertz", clause, values, inputs)

    def retract(self, clause: str | Compound, *values: object, inputs: Inputs = None) -> bool:
        """Remove the first clause that unifies, if there is one. The forms are as for `assertz`."""
        return self._change("retract", clause, values, inputs)

    def retractall(self, head: str | Compound, *values: object, inputs: Inputs = None) -> None:
        """Remove every clause whose head unifies. The forms are as for `assertz`."""
        self._change("retractall", head, values, inputs)

    def _change(
        self, verb: str, clause: str | Compound, values: tuple[object, ...], inputs: Inputs
    ) -> bool:
        if not isinstance(clause, (str, Compound)):
            raise PrologError(f"{verb} takes a str or a Term, not {type(clause).__name__}")
        if isinstance(clause, str) and not values:
            written = self._goals.read(clause)
            _bind_inputs(written.names, inputs)
            term = written.term
        elif inputs is not None:
            raise PrologError(f"{verb} takes inputs only with the text of a clause")
        elif values:
            term = copy_term(fact_of(clause, values))
        else:
            term = copy_term(to_prolog(clause))
        budget = self._budget(None, None, None)
        query = Query((verb, term), {}, 1, verb, None)
        machine = Machine(self._program, query.term, self._policy, budget)
        with Answers(machine, budget, query, {}) as answers:
            is_done = bool(answers)
        self._drop_tables()
        return is_done

    def _drop_tables(self) -> None:
        """The host expects its next query to see what it has changed."""
        if tables := sys.modules.get("prolog_ib.tabling.tables"):  # else there are none
            self._program.state(tables.Tables).abolish()

    def expose(self, **objects: object) -> None:
        """Let `py_call/2` use modules, objects or functions by name: `expose(math=math)`."""
        from prolog_ib.api.calls import Exposed

        if self._program.sandbox:
            raise PrologError("a sandbox cannot call Python objects: register a predicate instead")
        self._program.state(Exposed).update(objects)

    @overload
    def predicate(
        self, function: Function, /, *, name: str = ..., arity: int = ..., pure: bool = ...
    ) -> Function: ...
    @overload
    def predicate(
        self, alias: str = ..., /, *, name: str = ..., arity: int = ..., pure: bool = ...
    ) -> Callable[[Function], Function]: ...
    def predicate(self, function: Any = None, /, **options: Any) -> Any:
        """Decorate a test: the predicate succeeds if the function returns something true.

        A `pure` function has no effects and depends only on its arguments, so it can be skipped.
        """
        return self._register(function, returns=False, **options)

    @overload
    def function(
        self, function: Function, /, *, name: str = ..., arity: int = ..., pure: bool = ...
    ) -> Function: ...
    @overload
    def function(
        self, alias: str = ..., /, *, name: str = ..., arity: int = ..., pure: bool = ...
    ) -> Callable[[Function], Function]: ...
    def function(self, function: Any = None, /, **options: Any) -> Any:
        """Decorate a function or a generator: one more argument takes each value that it gives."""
        return self._register(function, returns=True, **options)

    def _register(
        self,
        function: Any,
        returns: bool,
        name: str | None = None,
        arity: int | None = None,
        pure: bool = False,
    ) -> Any:
        from prolog_ib.api.predicates import builtins_for

        if isinstance(function, str):
            function, name = None, function

        def register(function: Function) -> Function:
            with self._reporting():
                for builtin in builtins_for(function, name, arity, pure, returns):
                    self._program.register(builtin)
            return function

        return register if function is None else register(function)

    def cancel(self) -> None:
        """From any thread: make every query and load that is open now raise `LimitExceeded`."""
        with self._open_lock:
            for budget in list(self._open):
                budget.cancel()

    def _budget(self, *limits: float | None) -> Budget:
        budget = Budget(*self._allowance.replaced(*limits))
        with self._open_lock:
            self._open.add(budget)
        return budget

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Thrown as thrown:
            raise uncaught(self._program, thrown) from thrown.__cause__

    def __copy__(self) -> Prolog:
        from prolog_ib.images import copy_program

        twin = type(self).__new__(type(self))
        twin._set_up(copy_program(self._program), self._policy, self._allowance, self.queries[:])
        twin._named_queries.update(self._named_queries)
        return twin

    def __getstate__(self) -> tuple[Any, ...]:
        from prolog_ib.images import Image

        image = Image(self._program)
        return image, self._policy, self._allowance, self.queries, self._named_queries

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        image, policy, allowance, queries, named = state
        self._set_up(image.program(), policy, allowance, list(queries))
        self._named_queries.update(named)


def _bind_inputs(names: dict[str, Var], inputs: Inputs) -> dict[str, Term]:
    """Bind a goal's variables for good. Returns the terms that hold no variable."""
    if inputs is None:
        return {}
    if type(inputs) is not dict and not isinstance(inputs, Mapping):
        raise PrologError(f"inputs must map names to values, and not be a {type(inputs).__name__}")
    renaming: dict[Var, Term] = {}
    ground = {}
    for name, value in inputs.items():
        if name not in names:
            known = ", ".join(names) or "none"
            raise PrologError(f"the input {name!r} is not a variable of the goal (it has {known})")
        term = to_prolog(value)
        if type(term) in (str, int) or is_ground(term):
            ground[name] = term
        else:
            term = copy_term(term, renaming)
        names[name].ref, names[name].why = term, 0
    return ground


def solve(
    program: str | os.PathLike[str],
    goal: str,
    policy: PolicyName | Policy = "backjump",
    **options: Any,
) -> Answers:
    """Load a program and ask one goal. The options are `sandbox` and those of `Prolog.query`."""
    settings = {
        name: options.pop(name) for name in ("sandbox", *Allowance._fields) if name in options
    }
    return Prolog(program, policy, **settings).query(goal, **options)
