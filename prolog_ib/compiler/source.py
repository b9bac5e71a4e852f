"""Writes Python functions, and compiles each the first time that it is called.

Nothing of a user's program enters the text: atoms and other values are constants in the function's
globals. So functions of the same shape have the same text, which is compiled once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from prolog_ib.compiler.runtime import HELPERS
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.terms import Key, Term, Var

if TYPE_CHECKING:
    from prolog_ib.compiler.linker import Code
    from prolog_ib.engine.clauses import Clause


class Origin(NamedTuple):
    """What a function is part of."""

    code: Code
    key: Key | None = None
    module: str = USER
    rank: int = 0  # a call from a predicate's entry to a higher rank needs no return to the loop
    clause: Clause | None = None  # only in traced code, to name the variables
    wary: bool = False  # see `pinning`

    @property
    def library(self) -> bool:
        return self.module == SYSTEM

    @property
    def trusts(self) -> bool:
        """Whether the caller has answered for the goals that it passed."""
        return self.module == SYSTEM and not self.wary


class Writer:
    """The text and the constants of one function."""

    def __init__(self, origin: Origin, namespace: dict[str, Any]) -> None:
        self.origin = origin
        self.code = origin.code
        self.mode = origin.code.mode
        self.namespace = namespace
        self.lines: list[str] = []
        self.goal: Term = None  # the goal of the clause that is being written,
        self.goals: list[Term] = []  # and that of each line
        self.depth = 0
        self.constructs = 0  # how many have been written in line
        self.is_entry = False  # other functions call it directly, not by way of the loop
        self.loop: list[str] | None = None  # the parameters, if a call of itself can be a loop
        self._constants: dict[Any, str] = {}
        self._variables: dict[Var, str] = {}
        self._locals = 0

    def emit(self, *lines: str) -> None:
        indent = "    " * self.depth
        self.lines += [indent + line for line in lines]
        self.goals += [self.goal] * len(lines)

    def reason(self, *lines: str) -> None:
        """Lines that only code with reasons has."""
        if self.mode.reasons:
            self.emit(*lines)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.emit(header)
        self.depth += 1
        start = len(self.lines)
        yield
        if len(self.lines) == start:
            self.emit("pass")
        self.depth -= 1

    def local(self, prefix: str) -> str:
        self._locals += 1
        return f"{prefix}{self._locals}"

    def name_of(self, var: Var) -> str:
        """The same on every path, so that paths can meet again."""
        if var not in self._variables:
            self._variables[var] = self.local("v")
        return self._variables[var]

    def constant(self, value: Any) -> str:
        if type(value) is int and abs(value) < 1 << 62:
            return str(value) if value >= 0 else f"({value})"
        return self.named(value)

    def named(self, value: Any) -> str:
        """A constant that is no literal, even if it is a number: more texts come out the same."""
        key = value if type(value) is str else id(value)
        if key not in self._constants:
            name = self._constants[key] = f"c{len(self.namespace)}"
            self.namespace[name] = value
        return self._constants[key]

    def itself(self) -> str:
        return self.constant(self.namespace["lazy"].function)

    def later(self, write: Write, origin: Origin | None = None) -> str:
        """The name of another function, which `write` will write when it is needed."""
        lazy = Lazy(origin or self.origin, write)
        lazy.caller = self.goal
        return self.constant(lazy.function)


Write: TypeAlias = Callable[[Writer], None]


@lru_cache(maxsize=4096)
def _compiled(text: str) -> CodeType:
    module = compile(text, "<prolog>", "exec")
    return next(item for item in module.co_consts if isinstance(item, CodeType))


@cache
def _stub() -> CodeType:
    return _compiled("def f(*args): return lazy.build()(*args)")


class Lazy:
    """A function that starts as a stub, and takes its real code in place: callers keep it."""

    def __init__(self, origin: Origin, write: Write) -> None:
        self.origin = origin
        self.write = write
        self.text = ""
        self.goals: list[Term] = []  # as `Writer.goals`
        self.caller: Term = None  # the goal that a continuation follows
        self._twin: FunctionType | None = None
        self.function = FunctionType(_stub().replace(), {"__builtins__": HELPERS, "lazy": self})
        if not origin.code.mode.careful:
            self.function.__dict__["careful_twin"] = self.careful_twin

    def build(self) -> FunctionType:
        with self.origin.code.program.lock:
            if not self.text:
                out = Writer(self.origin, self.function.__globals__)
                self.write(out)
                text = "\n".join(out.lines)
                # A copy, because CPython specialises code to the globals that it runs with.
                self.function.__code__ = _compiled(text).replace()
                self.text, self.goals = text, out.goals
        return self.function

    def reset(self) -> None:
        self.function.__code__, self.text, self._twin = _stub().replace(), "", None

    def careful_twin(self) -> FunctionType:
        """The same function in careful code. It takes the same frames."""
        if self._twin is None:
            code = self.origin.code
            careful = code.compiler.code(code.mode._replace(careful=True))
            self._twin = Lazy(self.origin._replace(code=careful), self.write).function
        return self._twin
