"""The answers of a query, computed one at a time."""

from __future__ import annotations

import sys
from _thread import RLock
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.api.queries import PYTHON_ERROR, shown_names, uncaught
from prolog_ib.api.values import to_python
from prolog_ib.errors import LimitExceeded, PrologError
from prolog_ib.syntax import write_term
from prolog_ib.terms import NIL, Term, Var, compare, copy_term, deref, is_compound, make_list
from prolog_ib.terms.errors import Thrown
from prolog_ib.terms.flat import Flattened

if TYPE_CHECKING:
    from prolog_ib.api.budgets import Budget
    from prolog_ib.api.worker import Worker
    from prolog_ib.engine.machine import Machine, Stats
    from prolog_ib.loader import Query


class Answer(Mapping[str, Any]):
    """The value of each variable. An answer is always true, even if it has no variables."""

    __slots__ = ("_residual", "_terms", "_values")

    def __init__(self, terms: dict[str, Term], residual: Term) -> None:
        self._terms = terms
        self._residual = residual
        self._values: dict[str, Any] = {}

    @property
    def residual(self) -> list[Any]:
        """The goals, such as `dif(X, a)`, that still wait on the answer's variables."""
        return to_python(self._residual)  # type: ignore[no-any-return]

    def as_dict(self) -> dict[str, Any]:
        """The values as JSON can hold them. A compound is `{"name": ..., "args": [...]}`."""
        from prolog_ib.api.plain import plain_answer

        return plain_answer(self)

    def to_json(self, **options: Any) -> str:
        """`as_dict` as text. The options are those of `json.dumps`."""
        import json

        return json.dumps(self.as_dict(), **options)

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            self._values[name] = to_python(self._terms[name])
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {self._shown(name)}" for name in self) + "}"

    def _shown(self, name: str) -> str:
        try:
            return repr(self[name])
        except (RecursionError, ValueError):  # too deep a list, or too long an integer, for Python
            return write_term(self._terms[name], quoted=True)

    def __reduce__(self) -> tuple[Any, ...]:
        terms = {name: Flattened(term) for name, term in self._terms.items()}
        return Answer, (terms, Flattened(self._residual))


class Answers(Iterator[Answer]):
    """An open query. It closes at its last answer, at an error, after `with`, or when dropped."""

    def __init__(
        self, machine: Machine, budget: Budget, query: Query, ground: dict[str, Term]
    ) -> None:
        names, self._goal = query.names, query.term
        self._machine = machine
        self._budget = budget
        self._lock = RLock()
        self._running = self._closed = False
        self._has_answered = False
        self._ahead: list[Answer | PrologError] = []  # found by `bool` or a notebook; not yet given
        self._worker: Worker | None = None  # the thread of `async for`
        self._gave_up: tuple[str, str] | None = None  # the message and the limit
        # Ground inputs are the same in every answer, and may be large: they are not copied.
        self._template: dict[str, Term] = {}
        self._names: list[str] = []
        variables: list[Term] = ["answer"]
        for name, var in shown_names(names).items():
            self._template[name] = ground.get(name)
            if name not in ground:
                self._names.append(name)
                variables.append(var)
        self._variables: Term = tuple(variables)

    @property
    def stats(self) -> Stats:
        """The work so far: inferences, backtracks, jumps, seconds and more."""
        return self._machine.stats

    def __bool__(self) -> bool:
        """Whether the goal has any answer. The first is found if need be, and is not used up."""
        with self._lock:
            if not self._has_answered:
                if self._gave_up:  # which is not the same as "no"
                    raise LimitExceeded(*self._gave_up)
                if first := next(self, None):
                    self._ahead.append(first)
            return self._has_answered

    def __next__(self) -> Answer:
        with self._lock:
            answer = self._ahead.pop(0) if self._ahead else self._search()
            if isinstance(answer, PrologError):
                raise answer
            if answer is None:
                raise StopIteration
            return answer

    def _search(self) -> Answer | None:
        self._refuse_reentry()
        self._running = True
        try:
            with self._budget:
                if not self._machine.next():
                    return None
                answer = self._answer()
        except BaseException as problem:
            self._machine.close()
            if isinstance(problem, LimitExceeded):
                self._gave_up = str(problem), problem.limit
            if isinstance(problem, Thrown):
                error = uncaught(self._machine.program, problem, self._goal)
                raise error from self._cause(problem)
            raise
        finally:
            self._running = self._closed = False
        self._has_answered = True
        return answer

    def _peek(self, count: int) -> list[Answer | PrologError]:
        """What the next calls of `next` will give or raise. Nothing is used up."""
        with self._lock:
            try:
                while len(self._ahead) < count and (answer := self._search()):
                    self._ahead.append(answer)
            except PrologError as problem:
                self._ahead.append(problem)
            return self._ahead[:count]

    def _repr_html_(self) -> str:
        """A notebook shows the next answers as a table."""
        from prolog_ib.api.display import ROWS, AnswerTable

        return AnswerTable(self._peek(ROWS + 1), ROWS, self._machine.program)._repr_html_()

    def _cause(self, thrown: Thrown) -> BaseException | None:
        """The Python exception behind a ball, even one that was caught and thrown again."""
        formal, exception = self._machine.local.get(PYTHON_ERROR, (None, None))
        if formal and is_compound(thrown.ball, "error", 2) and not compare(thrown.ball[1], formal):
            return exception  # type: ignore[no-any-return]
        return thrown.__cause__

    def _answer(self) -> Answer:
        terms, values, residual = self._template.copy(), self._variables, NIL
        for name, value in zip(self._names, values[1:]):
            terms[name] = value = deref(value)
            if type(value) is tuple or type(value) is Var:
                break
        else:  # atomic values need no copy
            return Answer(terms, NIL)
        self._budget.check()  # copying an answer is the query's time, and not the host's
        if goals := self._machine.residual_goals(values):
            _, values, residual = copy_term(("copy", values, make_list(goals)))
        else:
            values = copy_term(values)
        terms.update(zip(self._names, values[1:]))
        return Answer(terms, residual)

    def cancel(self) -> None:
        """From any thread: make the search raise `LimitExceeded`, now or when it is next asked."""
        self._budget.cancel()

    def close(self) -> None:
        """Give up the remaining answers, and run the cleanups of `setup_call_cleanup/3`."""
        if self._running:
            self.cancel()
        with self._lock:
            self._refuse_reentry()
            self._ahead.clear()
            self._closed = True
            try:
                self._machine.close()
            except Thrown as thrown:
                raise uncaught(self._machine.program, thrown) from thrown.__cause__

    def _refuse_reentry(self) -> None:
        if self._running:
            raise PrologError("a query cannot be advanced or closed from inside itself")

    def __enter__(self) -> Answers:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __aiter__(self) -> Answers:
        return self

    async def __anext__(self) -> Answer:
        """The search runs in a thread of its own. Cancelling the task cancels the query."""
        answer = await self._in_thread(partial(next, self, None))
        if answer is None:
            raise StopAsyncIteration
        return answer  # type: ignore[no-any-return]

    async def __aenter__(self) -> Answers:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._in_thread(self.close)

    async def _in_thread(self, step: Callable[[], object]) -> Any:
        from asyncio import CancelledError

        from prolog_ib.api.worker import Worker

        self._worker = self._worker or Worker()
        try:
            return await self._worker.run(step)
        except CancelledError:
            self.cancel()
            self._worker.start(self.close)
            raise

    def __del__(self) -> None:
        if not self._closed and not sys.is_finalizing():
            with suppress(PrologError):  # there is nobody left to tell
                self.close()
