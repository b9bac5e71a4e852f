"""What a propagator is. Its duties:

1. It removes only values that are in no solution of its constraint, and raises `Conflict` if its
   variables are all fixed and break it. The same variable may stand in several places.
2. The reason for each narrowing and conflict holds its own `why`, and the `why` of every variable
   whose domain it relied on. The network adds that of the variable which is narrowed.
3. What it remembers between runs is either a hint, or set through `Network.set`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.propagation.variables import Variable

if TYPE_CHECKING:
    from prolog_ib.propagation.network import Network

# What a run ends with.
UNSURE = 0  # run it again if it narrowed anything
STABLE = 1  # another run would find nothing
ENTAILED = 2  # the constraint holds whatever is chosen, or others have taken it over


class Conflict(Exception):
    """No solution keeps all the choices in the reason, which is the only argument."""

    @property
    def why(self) -> int:
        why: int = self.args[0]
        return why


class Propagator:
    __slots__ = ("idle", "why")

    #: True puts it behind all the cheap ones in the queue.
    costly = False
    idle: bool  # neither in the queue, nor running, nor entailed
    why: int  # the reason why the constraint was posted

    def propagate(self, net: Network) -> int:
        raise NotImplementedError

    def describe(self) -> tuple[Any, ...]:
        """The function that posts the constraint, and its arguments. Empty for a hidden helper."""
        raise NotImplementedError


class Constraint(NamedTuple):
    """A live constraint, as the call `post(net, *arguments, why)` that would post it."""

    post: Callable[..., None]
    arguments: tuple[Any, ...]
    why: int
    key: Hashable  # equal for the same constraint, from whichever variable it is seen

    def variables(self) -> list[Variable]:
        return list(variables_in(self.arguments))


def variables_in(argument: object) -> Iterator[Variable]:
    if isinstance(argument, Variable):
        yield argument
    elif isinstance(argument, list | tuple):
        for part in argument:
            yield from variables_in(part)
