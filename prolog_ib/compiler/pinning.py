"""Where compiled code pins. `engine.pinning` says what a pin is.

A pin comes before each effect, and each choice is pinned from which one may be reached:

- at the entry of a predicate that may reach an effect, and at each choice among its clauses;
- at a disjunction or a condition that may, and at one that holds a cut;
- before a goal that is not known until it is called.

The last would stop every jump in `maplist/2`. So a library predicate that is passed a goal comes
in two forms. The *trusting* one takes that goal to be pure, and the *wary* one takes it to be
unknown. The caller chooses.
"""

from __future__ import annotations

from prolog_ib.analysis import Trait
from prolog_ib.analysis.nodes import Goal
from prolog_ib.compiler.source import Origin, Writer
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Term


class Pin(Goal):
    """Pins the choices that are open."""


def emit_pin(out: Writer, is_needed: bool = True) -> None:
    if is_needed:
        out.reason("m.pinned = len(m.choices)")


def predicate_pins(origin: Origin, predicate: Predicate) -> bool:
    """Whether its own clauses may reach an effect."""
    code = origin.code
    return code.mode.reasons and bool(code.compiler.analysis.traits_of(predicate) & Trait.PINS)


def body_pins(origin: Origin, body: Term) -> bool:
    """Whether a part of the clause that is being compiled may reach an effect."""
    compiler = origin.code.compiler
    if not origin.code.mode.reasons:
        return False
    owner = compiler.resolve(origin.key, origin.module) if origin.key else None
    if compiler.is_known_pure(owner) and not origin.wary:
        return False
    return compiler.analysis.pins(body, origin.module, origin.trusts)


def passes_effect(origin: Origin, call: Term, module: str) -> bool:
    """Whether a call of a predicate that takes goals may reach an effect."""
    code = origin.code
    return code.mode.reasons and not origin.trusts and code.compiler.analysis.pins(call, module)
