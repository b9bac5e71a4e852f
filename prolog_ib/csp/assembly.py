"""Puts together the search that a set of options names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prolog_ib.csp.arc import Arc, Pairs
from prolog_ib.csp.branch import SearchBranch
from prolog_ib.csp.forward import Forward
from prolog_ib.csp.in_place import InPlace
from prolog_ib.csp.learning import LearningSearch
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork
from prolog_ib.csp.options import Options
from prolog_ib.csp.orders import LABEL_ORDERS, UNIT_ORDERS, cheapest_first
from prolog_ib.csp.randomised import RandomSearch
from prolog_ib.csp.search import Search
from prolog_ib.csp.stacked import Stacked
from prolog_ib.csp.tracing import Tracer

_LOOKAHEADS: dict[str | None, type[SearchBranch]] = {
    None: SearchBranch,
    "forward": Forward,
    "pairs": Pairs,
    "arc": Arc,
}


def new_branch(network: ConstraintNetwork, options: Options, meter: SearchMeter) -> SearchBranch:
    if options.policy is None and options.form == "in_place":
        return InPlace(network, meter)
    explains = bool(options.trace or (options.policy and options.policy.needs_reasons))
    if options.filtering or options.stacking:
        filtering, stacking = options.filtering or "until_empty", options.stacking or "full"
        return Stacked(network, meter, explains, filtering, stacking)
    return _LOOKAHEADS[options.lookahead](network, meter, explains)


def complete_search(branch: SearchBranch, options: Options, kind: type[Search] = Search) -> Search:
    assert options.policy
    units = UNIT_ORDERS[options.unit_order](branch)
    labels = LABEL_ORDERS[options.label_order or "given"]
    if not options.label_order and branch.network.bounds:
        labels = cheapest_first
    if options.learn:
        assert isinstance(branch, Forward)
        return LearningSearch(branch, options.policy, units, labels)
    tracer = Tracer(branch, options.trace) if options.trace else None
    return kind(branch, options.policy, units, labels, tracer)


def solutions(
    network: ConstraintNetwork,
    options: Options,
    meter: SearchMeter,
    near: Sequence[int] | None = None,
) -> Iterator[Sequence[int]]:
    """The solutions as label numbers. Randomised backtracking begins `near` an earlier one."""
    branch = new_branch(network, options, meter)
    if options.policy is None:
        yield RandomSearch(branch, options, near).solution()
    else:
        yield from complete_search(branch, options).solutions()
