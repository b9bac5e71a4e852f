"""What the library's `print_message/2` and `debug/3` need from the host."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.globals import Stored
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.loader.messages import describe
from prolog_ib.terms import Str, Term

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class _Topics(list[Stored]):
    """The topics that `debug/1` has turned on."""


@builtin("$describe_error")
def describe_error(m: Machine, ball: Term, words: Term) -> bool:
    return m.unify(words, Str(describe(m.program, ball)))


@builtin("debug")
def debug(m: Machine, topic: Term) -> bool:
    with m.program.lock:
        nodebug(m, topic)
        m.program.state(_Topics).append(Stored(topic))
    return True


@builtin("nodebug")
def nodebug(m: Machine, topic: Term) -> bool:
    topics = m.program.state(_Topics)
    with m.program.lock:
        topics[:] = [each for each in topics if not m.can_unify(each.value(), topic)]
    return True


@solutions("debugging", reads="?")
def debugging(m: Machine, topic: Term) -> list[tuple[Term]]:
    return [(each.value(),) for each in m.program.state(_Topics)]
