"""Making two variables one."""

from __future__ import annotations

from typing import Any

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.pairs import Offset
from prolog_ib.propagation.propagator import Propagator
from prolog_ib.propagation.variables import Variable


class _Alias(Offset):
    """Keeps the variable that was given up in step, for a labelling that still holds it."""

    __slots__ = ()

    def describe(self) -> tuple[Any, ...]:
        return ()


def merge(net: Network, kept: Variable, other: Variable, why: int) -> None:
    """Move the constraints of `other` to `kept`, where they may simplify or fail at once."""
    if kept is other:
        return
    net.propagate()
    moved = net.constraints_on(other)
    for constraint in moved:
        if isinstance(constraint.key, Propagator):
            net.retire(constraint.key)
    net.restrict(kept, other.intervals(), why | other.why)
    net.post(_Alias(kept, other, 0), why, change=(kept, other))
    for constraint in moved:
        constraint.post(net, *_renamed(constraint.arguments, other, kept), constraint.why | why)
    net.set(other, "merged", True)


def _renamed(argument: Any, old: Variable, new: Variable) -> Any:
    if type(argument) is list or type(argument) is tuple:
        return type(argument)([_renamed(part, old, new) for part in argument])
    return new if argument is old else argument
