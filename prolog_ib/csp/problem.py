"""The public face of finite search: state a problem, and ask about it."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from prolog_ib.csp import assembly, numeric
from prolog_ib.csp.arc import Arc, prune_tree, tree_order
from prolog_ib.csp.arguments import check_function, check_mapping, domain_of, name_of, numbered_rows
from prolog_ib.csp.bits import members
from prolog_ib.csp.constraints import AllDifferent, Constraint, Function, Nogood, Table, UnitScope
from prolog_ib.csp.costs import Cost, CostBound, exact, weighted_cost
from prolog_ib.csp.forward import Forward
from prolog_ib.csp.hereditary import Hereditary
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork
from prolog_ib.csp.options import Options, did_you_mean, settle
from prolog_ib.csp.orders import Given, given_labels
from prolog_ib.csp.search import Search
from prolog_ib.errors import LimitExceeded, PrologError
from prolog_ib.policies import Chronological, Policy

Solution = dict[Any, Any]
Source = Generator[Solution, None, None]
Weights = Hashable | Iterable[Any] | Mapping[Any, float]  # a unit, several, or their weights
C = TypeVar("C", bound=Constraint)


class Solutions:
    """An iterator of solutions, each a dict from unit to label, computed as they are asked for."""

    def __init__(self, source: Source, meter: SearchMeter) -> None:
        self.stats = meter.stats
        self._source = source
        self._meter = meter
        self._gave_up: LimitExceeded | None = None
        self._ahead: list[Solution] = []  # the first solution, if `bool` has found it

    def __bool__(self) -> bool:
        """Whether there is any solution. The first is found if need be, and is not used up."""
        if not self.stats.solutions:
            self._ahead += islice(self, 1)
        return self.stats.solutions > 0

    def __iter__(self) -> Solutions:
        return self

    def __next__(self) -> Solution:
        if self._ahead:
            return self._ahead.pop()
        if self._gave_up:  # a search that gave up must never look like one that is finished
            raise self._gave_up
        self._meter.resume()
        try:
            solution = next(self._source)
        except LimitExceeded as error:
            self._gave_up = error
            raise
        finally:
            self._meter.pause()
        self.stats.solutions += 1
        return solution

    def close(self) -> None:
        """End the search, and cancel the tasks that an executor has not begun."""
        self._ahead.clear()
        self._source.close()


class Problem:
    """Units, each with a finite domain of labels, and constraints on them.

    `consistent` is Wolfram's bounding property: a test of a dict from some units to their labels.
    It must be hereditary: when it is true of a dict, it is true of every part of that dict.
    """

    def __init__(
        self,
        domains: Mapping[Any, Iterable[Any]],
        consistent: Callable[[Solution], object] | None = None,
    ) -> None:
        if not isinstance(domains, Mapping):
            kind = type(domains).__name__
            raise PrologError(f"domains must be a mapping from unit to labels, not a {kind}")
        self._numbers = {unit: number for number, unit in enumerate(domains)}
        labels = tuple(domain_of(unit, each) for unit, each in domains.items())
        self._all = UnitScope(tuple(range(len(labels))), tuple(domains), labels)
        self._constraints: list[Constraint] = []
        if consistent is not None:
            check_function(consistent, 1, "consistent")
            self._add(Hereditary(name_of(consistent, "consistent"), self._all, consistent))

    @property
    def domains(self) -> dict[Any, tuple[Any, ...]]:
        return dict(zip(self._all.units, self._all.labels, strict=True))

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return tuple(self._constraints)

    def __repr__(self) -> str:
        return f"<Problem of {len(self._numbers)} units and {len(self._constraints)} constraints>"

    # Stating constraints

    def require(
        self, function: Callable[..., object], *units: Hashable, name: str | None = None
    ) -> Constraint:
        """`function`, given these units' labels, must be true. Its results may be cached."""
        if not units:
            raise PrologError("require needs the units whose labels the function takes")
        scope = self._scope(units)
        check_function(function, len(units), "a constraint")
        name = name or name_of(function, "require")
        if len(scope.units) == len(units):
            return self._add(Function(name, scope, function))
        places = [scope.units.index(unit) for unit in units]
        return self._add(Function(name, scope, lambda *row: function(*[row[p] for p in places])))

    def allow(
        self, rows: Iterable[Sequence[Any]], *units: Hashable, name: str = "allow"
    ) -> Constraint:
        """These units' labels must be one of the rows."""
        scope = self._scope(units)
        return self._add(Table(name, scope, numbered_rows(rows, units, scope), allowed=True))

    def forbid(
        self, rows: Iterable[Sequence[Any]], *units: Hashable, name: str = "forbid"
    ) -> Constraint:
        """These units' labels must be none of the rows."""
        scope = self._scope(units)
        numbered = numbered_rows(rows, units, scope)
        if len(numbered) == 1:
            return self._add(Nogood(name, scope, numbered.pop()))
        return self._add(Table(name, scope, numbered, allowed=False))

    def all_different(
        self,
        *units: Hashable,
        key: Callable[[Any, Any], Hashable] | None = None,
        name: str = "all_different",
    ) -> Constraint:
        """These units, or all if none is named, must differ in label, or in `key(unit, label)`."""
        scope = self._scope(units) if units else self._all
        if len(scope.units) < len(units):
            twice = next(unit for unit in scope.units if units.count(unit) > 1)
            raise PrologError(f"all_different names the unit {twice!r} twice")
        if key is not None:
            check_function(key, 2, "key")
        return self._add(AllDifferent(name, scope, key))

    def require_sum(
        self, units: Weights, relation: str, total: float, name: str = "require_sum"
    ) -> Constraint:
        """The sum of these units' labels is `==`, `!=`, `<`, `<=`, `>` or `>=` the total.

        With `{unit: weight}`, each label is multiplied by its unit's weight.
        """
        weights = self._weights(units, "require_sum")
        return self._add(
            numeric.weighted_sum(name, self._scope([*weights]), weights, relation, total)
        )

    def require_count(
        self,
        units: Weights,
        label: Hashable,
        relation: str,
        total: float,
        name: str = "require_count",
    ) -> Constraint:
        """As `require_sum`, where a unit counts as 1 if it has this label, and as 0 if not."""
        weights = self._weights(units, "require_count")
        scope = self._scope([*weights])
        if weights and not any(label in labels for labels in self._all.labels):
            known = [each for labels in scope.labels for each in labels]
            raise PrologError(f"no unit has the label {label!r}{did_you_mean(label, known)}")
        return self._add(numeric.count(name, scope, weights, label, relation, total))

    def no_overlap(self, durations: Mapping[Any, float], name: str = "no_overlap") -> Constraint:
        """Each unit is the start of a task of this duration, and they run one at a time."""
        check_mapping(durations, "no_overlap", "duration")
        return self._add(numeric.serial(name, self._scope([*durations]), durations))

    def cumulative(
        self, tasks: Mapping[Any, tuple[float, float]], limit: float, name: str = "cumulative"
    ) -> Constraint:
        """Each unit is the start of a `(duration, use)`. Uses at one time stay within the limit."""
        check_mapping(tasks, "cumulative", "(duration, use)")
        return self._add(numeric.shared(name, self._scope([*tasks]), tasks, limit))

    def bound_cost(self, cost: Cost, at_most: float, name: str = "bound_cost") -> Constraint:
        """The sum of `cost(unit, label)` over all units must be `at_most` this."""
        check_function(cost, 2, "cost")
        return self._add(CostBound(name, self._all, cost, at_most))

    def _add(self, constraint: C) -> C:
        self._constraints.append(constraint)
        return constraint

    def _weights(self, units: object, caller: str) -> dict[Any, Any]:
        """From one unit, several, or a mapping to their weights."""
        weights: dict[Any, Any] = {}
        if isinstance(units, Mapping):
            for unit, weight in units.items():
                weights[unit] = (
                    weight if type(weight) is int else exact(weight, f"the weight of {unit!r}")
                )
            return weights
        with suppress(TypeError):  # it is not hashable
            if units in self._numbers:
                return {units: 1}
        if not isinstance(units, Iterable) or (
            isinstance(units, str) and not self._numbers.keys() >= {*units}
        ):
            hint = did_you_mean(units, self._all.units)
            raise PrologError(
                f"{caller} needs a unit, a list of units or {{unit: weight}}, not {units!r}{hint}"
            )
        listed = list(units)
        self._scope(listed)
        return Counter(listed)

    def _scope(self, units: Sequence[Hashable]) -> UnitScope:
        numbers: dict[int, None] = {}
        for unit in units:
            try:
                numbers[self._numbers[unit]] = None
            except (KeyError, TypeError):
                several = isinstance(unit, tuple | list | set | range) and len(units) == 1
                hint = ": give each unit as an argument of its own" if several else ""
                hint = hint or did_you_mean(unit, self._all.units)
                raise PrologError(f"unknown unit {unit!r}{hint}") from None
        _, names, labels = self._all
        return UnitScope(
            tuple(numbers), tuple([names[n] for n in numbers]), tuple([labels[n] for n in numbers])
        )

    # Asking

    def solve(self, policy: str | Policy | None = None, **options: Any) -> Solutions:
        """Every solution, lazily; or one, under `policy="random"`.

        policy       "chronological", "backjump", "adaptive", a `Policy`, or "random"
        lookahead    None, "forward", "pairs" or "arc"
        unit_order   "given", "mrv", "degree" or "weighted"
        label_order  "given" or "lcv"
        timeout, max_assignments   limits, which raise `LimitExceeded`
        executor, trace, progress, learn, filtering, stacking, seed, noise, form: see the manual

        Options left out are chosen for speed. With the first four given, the search is exactly
        the one named.
        """
        settled, meter = self._settle(options | {"policy": policy})
        return Solutions(self._solutions(self.constraints, settled, meter), meter)

    def count(self, **options: Any) -> int:
        """The number of solutions. It takes the options of `solve`."""
        settled, meter = self._settle(options, complete="count")
        network = ConstraintNetwork(self._all, self.constraints, meter.poll)
        if not settled.executor:
            return sum(1 for _ in assembly.solutions(network, settled, meter))
        from prolog_ib.csp.parallel import outcomes

        parts = outcomes(self._all, network, settled, meter, counting=True)
        return sum(part.stats.solutions for part in parts)

    def minimise(self, cost: Cost | Weights, **options: Any) -> Solutions:
        """Ever cheaper solutions. A last one is the best.

        The cost is one unit's label, a sum as in `require_sum`, or that of `cost(unit, label)`.
        """
        return self._optimise("minimise", cost, 1, options)

    def maximise(self, value: Cost | Weights, **options: Any) -> Solutions:
        """As `minimise`, but each solution has a greater value than the last."""
        return self._optimise("maximise", value, -1, options)

    def _optimise(
        self, caller: str, objective: Any, sign: int, options: Mapping[str, Any]
    ) -> Solutions:
        if callable(objective):
            check_function(objective, 2, "cost")
        else:
            weights = self._weights(objective, caller)
            self._scope([*weights])
            objective = weighted_cost(weights)
        bound = CostBound(caller, self._all, objective, None, sign)
        settled, meter = self._settle(options, [bound], alone=caller)
        return Solutions(self._improvements(self.constraints, bound, settled, meter), meter)

    def minimal_conflict(self, **options: Any) -> list[Constraint] | None:
        """Constraints that cannot hold together, though any fewer of them can.

        None if the problem has a solution. This is Algorithm 2.1 over the constraints, with a
        binary search for each next member. The options are those of `solve`.
        """
        caller = "minimal_conflict"
        settled, meter = self._settle(options, complete=caller, alone=caller)
        needed: list[Constraint] = []

        def impossible(count: int) -> bool:
            network = ConstraintNetwork(self._all, self._constraints[:count] + needed, meter.poll)
            return next(assembly.solutions(network, settled, meter), None) is None

        count = len(self._constraints)
        if not impossible(count):
            return None
        while count:
            if impossible(count - 1):
                count = bisect_left(range(count - 1), True, key=impossible)
            if count:
                count -= 1
                needed.insert(0, self._constraints[count])
        return needed

    def arc_consistent(self, timeout: float | None = None) -> dict[Any, list[Any]] | None:
        """The domains that AC-3 leaves, without search; None if it empties one."""
        _, meter = self._settle({"timeout": timeout})
        state = Arc(
            ConstraintNetwork(self._all, self.constraints, meter.poll), meter, explains=False
        )
        if not state.start():
            return None
        return {
            unit: [labels[label] for label in members(state.domains[number])]
            for number, unit, labels in zip(*self._all, strict=True)
        }

    def solve_tree(
        self, timeout: float | None = None, max_assignments: int | None = None
    ) -> Solutions:
        """Every solution of a problem whose constraint graph has no cycle; the first in O(nD²)."""
        _, meter = self._settle({"timeout": timeout, "max_assignments": max_assignments})
        network = ConstraintNetwork(self._all, self.constraints, meter.poll)
        parents = tree_order(network)

        def descend() -> Source:
            state = Forward(network, meter, explains=False)
            prune_tree(state, parents)
            search = Search(state, Chronological(), Given(state, list(parents)), given_labels)
            yield from map(network.named, search.solutions())

        return Solutions(descend(), meter)

    def _settle(
        self,
        options: Mapping[str, Any],
        bounds: Sequence[Constraint] = (),
        complete: str = "",
        alone: str = "",
    ) -> tuple[Options, SearchMeter]:
        """`complete` and `alone` name a caller that cannot use random search, or an executor."""
        settled = settle(options, [*self._constraints, *bounds], optimising=bool(bounds))
        if complete and settled.policy is None:
            raise PrologError(f"{complete} needs a complete policy, and 'random' is not")
        if alone and settled.executor:
            raise PrologError(f"{alone} takes no executor: only solve and count do")
        return settled, SearchMeter(settled.timeout, settled.max_assignments, settled.progress)

    def _solutions(
        self, constraints: Sequence[Constraint], options: Options, meter: SearchMeter
    ) -> Source:
        network = ConstraintNetwork(self._all, constraints, meter.poll)
        if not options.executor:
            yield from map(network.named, assembly.solutions(network, options, meter))
            return
        from prolog_ib.csp.parallel import outcomes

        for part in outcomes(self._all, network, options, meter, counting=False):
            yield from map(network.named, part.solutions)

    def _improvements(
        self,
        constraints: Sequence[Constraint],
        bound: CostBound,
        options: Options,
        meter: SearchMeter,
    ) -> Source:
        network = ConstraintNetwork(self._all, [*constraints, bound], meter.poll)
        best = None
        while bound.possible():
            best = next(assembly.solutions(network, options, meter, near=best), None)
            if best is None:
                return
            yield network.named(best)
            bound.slack = bound.spent(best) - 1
