"""zcompare/3: an order that is an atom, tied to an integer of the network that is -1, 0 or 1."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prolog_ib.clpfd.comparisons import compare
from prolog_ib.clpfd.formulas import impose
from prolog_ib.clpfd.store import MODULE, Posting, constraint
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.waking import Attribute, Copying, attributes, put
from prolog_ib.propagation.network import Conflict
from prolog_ib.terms import Term, Var, fresh

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_SIGNS = {"<": -1, "=": 0, ">": 1}
_ORDERS = {sign: order for order, sign in _SIGNS.items()}
_RELATIONS = {"<": "<", "=": "==", ">": ">"}


@constraint("zcompare")
def zcompare(posting: Posting, order: Term, left: Term, right: Term) -> None:
    order, left, right = map(posting.follow, (order, left, right))
    for side in (left, right):
        if type(side) is not Var:
            posting.integer(side)
    if type(left) is int and type(right) is int:
        posting.unify(order, _ORDERS[(left > right) - (left < right)])
    elif type(order) is Var:
        sign = fresh()
        posting.net.restrict(posting.variable(sign), ((-1, 1),), 0)
        for name in ("#<", "#=", "#>"):
            impose(posting, ("#<==>", (name, sign, 0), (name, left, right)))
        for var in (order, sign):
            _tie(posting.m, var, ((order, sign, left, right),))
    elif type(order) is str and order in _RELATIONS:
        compare(_RELATIONS[order], posting, left, right)
    else:
        raise posting.fail()


class _Ties(Attribute):
    """On both the order and the sign: (order, sign, left, right) for each call."""

    __slots__ = ("calls",)

    def __init__(self, calls: tuple[Term, ...]) -> None:
        self.calls = calls

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        return (_agree, self.calls, var, k)

    def goals(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        new = [call for call in self.calls if call[1] not in seen]
        seen.update(call[1] for call in new)
        return [(":", MODULE, ("zcompare", order, *sides)) for order, _, *sides in new]

    def copy(self, m: Machine, var: Var, copying: Copying) -> Attribute:
        return _Ties(tuple(copying.term(("", *call))[1:] for call in self.calls))


def _tie(m: Machine, var: Var, calls: tuple[Term, ...]) -> None:
    old = attributes(m, var).get("zcompare")
    put(m, var, "zcompare", _Ties(old.calls + calls if isinstance(old, _Ties) else calls))


def _agree(m: Machine, frame: Frame) -> Step:
    _, calls, var, k = frame
    posting = Posting(m, everything(m))
    try:
        if type(other := posting.follow(var)) is Var:
            _tie(m, other, calls)
            return k
        for call in calls:
            order, sign = map(posting.follow, call[:2])
            if type(sign) is int:
                posting.unify(order, _ORDERS[sign])
            elif type(order) is str and order in _SIGNS:
                posting.unify(sign, _SIGNS[order])
            else:
                raise posting.fail()
    except Conflict as conflict:
        return conflict.why
    return k
