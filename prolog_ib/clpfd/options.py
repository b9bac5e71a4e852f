"""The options of labeling/2."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.clpfd.expressions import as_variable, read
from prolog_ib.clpfd.store import MODULE, Posting
from prolog_ib.engine.reasons import DEEP
from prolog_ib.engine.waking import attributes
from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.labelling import Choice, Labelling
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var, deref, is_compound
from prolog_ib.terms.errors import domain_error, instantiation_error

_KINDS = {
    **dict.fromkeys(["leftmost", "ff", "ffc", "min", "max"], "selection"),
    **dict.fromkeys(["up", "down"], "order"),
    **dict.fromkeys(["step", "enum", "bisect"], "branching"),
    "upto_ground": "extent",
}
_SEEDED = {"random_variable": "selection", "random_value": "order"}


def search_for(posting: Posting, options: Term, items: Term) -> Labelling:
    given, terms = [posting.follow(each) for each in posting.items(options)], posting.items(items)
    for term in map(deref, terms):
        if type(term) is Var and MODULE not in attributes(posting.m, term):
            raise instantiation_error()
    variables = [posting.variable(term) for term in terms]
    if any(each.lo == -INF or each.hi == INF for each in variables):
        raise instantiation_error()
    chosen: dict[str, str] = {}
    seeds: dict[str, int] = {}
    objectives = []
    for option in given:
        if is_compound(option, "min", 1) or is_compound(option, "max", 1):
            objectives.append((as_variable(posting, read(posting, [(option[1], 1)])), option[0]))
            continue
        if type(option) is tuple and len(option) == 2 and option[0] in _SEEDED:
            name, kind = option[0], _SEEDED[option[0]]
            seeds[kind] = posting.integer(option[1])
        elif type(option) is str and option in _KINDS:
            name, kind = option, _KINDS[option]
        elif type(option) is Var:
            raise instantiation_error()
        else:
            raise domain_error("labeling_option", option)
        if kind in chosen:
            wanted = "nonrepeating" if chosen[kind] == name else "consistent"
            raise domain_error(f"{wanted}_labeling_options", options)
        chosen[kind] = name
    search = (_Random if seeds else Labelling)(
        posting.net,
        variables,
        posting.m.policy,
        posting.why,
        "leftmost" if "selection" in seeds else chosen.get("selection", "leftmost"),
        "up" if "order" in seeds else chosen.get("order", "up"),
        chosen.get("branching", "step"),
        objectives,
        DEEP,
    )
    if isinstance(search, _Random):
        search.seed(seeds)
    return search


class _Random(Labelling):
    """Each draw depends only on the seed and the domains, so every policy makes the same ones."""

    def seed(self, seeds: dict[str, int]) -> None:
        self._seeds = seeds
        if "selection" in seeds:
            self.select = self._any_variable

    def _draw(self, kind: str, among: int) -> int:
        from random import Random

        state = [(each.lo, each.hi) for each in self.variables]
        return Random(hash((self._seeds[kind], *state))).randrange(among)

    def _any_variable(self, variables: Sequence[Variable], first: int) -> Variable:
        unfixed = [each for each in variables[first:] if each.lo != each.hi]
        return unfixed[self._draw("selection", len(unfixed))]

    def _choose(self, level: int) -> Choice | None:
        choice = super()._choose(level)
        if choice is None or choice.first < 0 or "order" not in self._seeds:
            return choice
        place = self._draw("order", choice.variable.size())
        for lo, hi in choice.variable.intervals():
            if place <= hi - lo:
                break
            place -= hi - lo + 1
        return choice._replace(relation="==", value=lo + place)
