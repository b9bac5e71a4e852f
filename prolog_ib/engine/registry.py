"""How built-in predicates are declared.

A built-in takes the machine and then its arguments, each dereferenced at the top. It never
handles reasons. It declares what it reads, one character for each argument:

    +   reads the whole term, and it matters that a variable in it is unbound (`sort/2`, `==`)
    ?   reads the whole term, as a relation: binding more can only remove solutions, and never
        changes or adds one (`atom_length/2`, `succ/2`). Instantiation errors do not count.
    -   reads at most the principal functor, as a relation, and otherwise only unifies

With `reads`, the result must be a function of the arguments and of what only effects can change
(the database, flags, operators). Without it, the built-in is an effect: it depends on everything,
and pins every open choice. That default is always safe.

`meta` has one character for each argument too: a digit for a goal that is called with so many
more arguments, `^` for a goal under `Var^`, `/` for a grammar body, and `.` for any other.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple, TypeVar

from prolog_ib.terms import Key, Term

Function = TypeVar("Function", bound=Callable[..., Any])
Kind = Literal["builtin", "solutions", "control", "inline"]


class Builtin(NamedTuple):
    name: str
    arity: int
    kind: Kind
    function: Callable[..., Any]
    reads: str | None  # None for an effect
    meta: str = ""
    unsafe: bool = False  # refused in a sandbox: files, standard input, loading, the host


BUILTINS: dict[Key, Builtin] = {}
#: For the name of a built-in that is not declared yet, the Python module that declares it.
LATE: dict[str, str] = {}
#: For a built-in, what gives a body with the same meaning for a call's arguments, or else None.
#: The body stands where the call stood, and holds no cut.
EXPANSIONS: dict[Key, Callable[..., Term]] = {}


def late(python_module: str, names: str) -> None:
    """Declare that importing a module declares built-ins of these names, set apart by spaces."""
    LATE.update(dict.fromkeys(names.split(), python_module))


def find_builtin(key: Key) -> Builtin | None:
    if key not in BUILTINS and key[0] in LATE:
        import_module(LATE[key[0]])
    return BUILTINS.get(key)


def _declare(
    kind: Kind, names: tuple[str, ...], reads: str | None, meta: str, unsafe: bool
) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        # One predicate for each arity that the function's default values allow.
        most = function.__code__.co_argcount - (3 if kind == "control" else 1)
        assert reads is None or len(reads) == most, names
        for name in names:
            for arity in range(most - len(function.__defaults__ or ()), most + 1):
                assert (name, arity) not in BUILTINS, name
                BUILTINS[name, arity] = Builtin(
                    name, arity, kind, function, reads and reads[:arity], meta, unsafe
                )
        return function

    return register


def builtin(
    *names: str, reads: str | None = None, unsafe: bool = False
) -> Callable[[Function], Function]:
    """Declare `function(m, *args) -> bool`, which has at most one solution.

    It binds only through `m.unify`, and may leave bindings behind when it returns False.
    """
    return _declare("builtin", names, reads, "", unsafe)


def solutions(
    *names: str, reads: str | None = None, unsafe: bool = False
) -> Callable[[Function], Function]:
    """Declare `function(m, *args)`, which returns an iterable with a tuple for each solution.

    The machine unifies each tuple with the arguments; None in it leaves that argument alone. The
    function binds nothing itself, and a generator is resumed with the bindings of the call. To
    leave no choice after the last solution, the machine looks one solution ahead, unless that
    would advance an effect's generator.
    """
    return _declare("solutions", names, reads, "", unsafe)


def control(
    *names: str, pure: bool = False, meta: str = "", unsafe: bool = False
) -> Callable[[Function], Function]:
    """Declare `function(m, *args, w, k) -> Step`, which works as compiled code does.

    Its arguments come as they are, and it keeps its own reasons and pins. `pure` says that it has
    no effect but those of the goals that `meta` names.
    """

    def register(function: Function) -> Function:
        reads = "-" * (function.__code__.co_argcount - 3) if pure else None
        return _declare("control", names, reads, meta, unsafe)(function)

    return register


def inline(name: str, arity: int, meta: str = "") -> None:
    """Declare a pure built-in that has no function, because the compiler writes its code."""
    BUILTINS[name, arity] = Builtin(name, arity, "inline", NotImplementedError, "-" * arity, meta)
