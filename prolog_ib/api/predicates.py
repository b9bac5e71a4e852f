"""Python functions as predicates."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.api.budgets import CALLER
from prolog_ib.api.queries import PYTHON_ERROR
from prolog_ib.api.values import to_prolog, to_python
from prolog_ib.engine.registry import Builtin, Kind
from prolog_ib.errors import Halt, LimitExceeded, PrologError
from prolog_ib.terms import Str, Term, Var, copy_term
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_END = object()


class Call:
    """One call of a Python function. It sees copies of the variables in its arguments."""

    def __init__(self, m: Machine, args: tuple[Term, ...]) -> None:
        self._m = m
        self._copies: dict[Var, Term] = {}
        self.values = [*map(self.value, args)]

    def value(self, term: Term) -> Any:
        return to_python(copy_term(term, self._copies))

    def run(self, function: Callable[..., Any], *args: object) -> Any:
        token = CALLER.set(self._m.limits)
        try:
            result = function(*args)
        except (LimitExceeded, Halt, RecursionError, MemoryError):
            raise
        except Exception as problem:
            raise self._ball(problem) from problem
        finally:
            CALLER.reset(token)
        self._m.limits.check()
        return result

    def term(self, value: object) -> Term:
        originals = {copy: var for var, copy in self._copies.items()}
        return copy_term(self.run(to_prolog, value), originals)

    def _ball(self, problem: Exception) -> Thrown:
        if isinstance(problem, PrologError) and problem.term is not None:  # from a nested query
            return Thrown(copy_term(to_prolog(problem.term)))
        formal = ("python_error", type(problem).__name__, Str(str(problem)))
        self._m.local[PYTHON_ERROR] = formal, problem
        return error(formal)


def _test(function: Callable[..., Any], m: Machine, *args: Term) -> bool:
    call = Call(m, args)
    return bool(call.run(lambda: bool(function(*call.values))))


def _function(function: Callable[..., Any], m: Machine, *args: Term) -> bool:
    call = Call(m, args[:-1])
    return m.unify(args[-1], call.term(call.run(function, *call.values)))


def _generator(function: Callable[..., Any], m: Machine, *args: Term) -> Iterator[tuple[Term, ...]]:
    call = Call(m, args[:-1])
    values = call.run(function, *call.values)
    while (value := call.run(next, values, _END)) is not _END:
        yield (*[None] * len(call.values), call.term(value))


def builtins_for(
    function: Callable[..., Any], name: str | None, arity: int | None, pure: bool, returns: bool
) -> list[Builtin]:
    """The predicates for a function. If it `returns` or yields, they have one argument more."""
    if not callable(function):
        raise PrologError(f"expected a function, not {function!r}")
    name = getattr(function, "__name__", "<unnamed>") if name is None else name
    if not isinstance(name, str) or name in ("<lambda>", "<unnamed>"):
        raise PrologError(f"{function!r} needs a name for its predicate: give name= a str")
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        raise PrologError(f"{name} is async, and a predicate cannot be awaited")
    yields = inspect.isgeneratorfunction(inspect.unwrap(function))
    results = int(returns or yields)
    if arity is not None and (type(arity) is not int or arity < results):
        raise PrologError(f"the arity of {name} must be {results} or more, not {arity!r}")
    kind: Kind = "solutions" if yields else "builtin"
    adapter = partial(_generator if yields else _function if returns else _test, function)
    counts = _argument_counts(function, name) if arity is None else [arity - results]
    return [
        Builtin(name, n + results, kind, adapter, "+" * n + "-" * results if pure else None)
        for n in counts
    ]


def _argument_counts(function: Callable[..., Any], name: str) -> list[int]:
    """Every number of positional arguments that a function can take."""
    unknown = PrologError(f"cannot tell how many arguments {name} takes: give arity=")
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise unknown from None
    if any(each.kind is each.VAR_POSITIONAL for each in parameters):
        raise unknown
    positional = [each for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD]
    required = sum(each.default is each.empty for each in positional)
    return list(range(required, len(positional) + 1))
