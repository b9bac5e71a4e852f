"""The folders of programs, each beside the peers."""

from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.report import Section, Target, number, table, worst
from benchmarks.systems import POLICIES, PROGRAMS, Bench, Job, Result

DEFAULT = "backjump"


class Folder(NamedTuple):
    name: str
    policies: tuple[str, ...]
    is_faster: bool  # its ratio is swipl's time over ours, and not ours over swipl's
    mean: float  # the bounds that the default policy is held to
    least: float | None = None  # for the worst program

    def __call__(self, bench: Bench) -> Section | None:
        systems = (*self.policies, *["clausal"] * bool(bench.clausal))
        results = {
            file.stem: bench.compare(Job(file, "bench(X)", limit=bench.limit), systems)
            for file in sorted((PROGRAMS / self.name).glob("*.pl"))
            if bench.wants(file.stem)
        }
        if not results:
            return None
        power, ratio = (-1, "swipl ÷ ours") if self.is_faster else (1, "ours ÷ swipl")
        costs = {name: row[DEFAULT].seconds / row["swipl"].seconds for name, row in results.items()}
        mean = {"": geometric_mean(costs.values()) ** power}
        targets = [
            Target(f"`{self.name}`: {ratio}, geometric mean", mean, self.mean, self.is_faster)
        ]
        if self.least is not None:
            figure = {name: cost**power for name, cost in worst(costs).items()}
            measure = f"`{self.name}`: {ratio}, worst program"
            targets.append(Target(measure, figure, self.least, self.is_faster))
        rows = (
            [name, *map(Result.cost, row.values()), number(costs[name] ** power)]
            for name, row in results.items()
        )
        return Section(
            table(f"`{self.name}`", ["Program", "swipl", *systems, ratio], rows), targets
        )


FOLDERS = [
    Folder("search", (DEFAULT,), True, 10, 0.5),
    Folder("thrash", POLICIES[1:], True, 85),
    Folder("constraints", (DEFAULT,), True, 1.5, 0.5),
    Folder("classic", POLICIES, False, 2.5),
    Folder("general", (DEFAULT,), False, 5, 10),
    Folder("tabling", (DEFAULT,), False, 5),
]
