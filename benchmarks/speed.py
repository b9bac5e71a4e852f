"""The thrash and classic programs, under each policy and beside the peers."""

from collections.abc import Iterable
from statistics import geometric_mean

from benchmarks.report import Section, Target, number, table, worst
from benchmarks.systems import POLICIES, PROGRAMS, Bench, Job, Result

Results = dict[str, dict[str, Result]]  # by program, then by system


def thrash(bench: Bench) -> Section | None:
    if not (results := _measure(bench, "thrash", POLICIES)):
        return None
    gains = {policy: _mean(results, "swipl", policy) for policy in POLICIES[1:]}
    targets = [Target("`thrash`: swipl ÷ ours, geometric mean", gains, 50, at_least=True)]
    if "double_queens" in results:
        ratio = _ratios(results, "backjump", "swipl")["double_queens"]
        targets.append(Target("`double_queens`: `backjump` ÷ swipl", {"": ratio}, 2))
    pairs = [("swipl", "backjump"), ("swipl", "adaptive")]
    return Section(_tables("thrash", results, pairs), targets)


def classic(bench: Bench) -> Section | None:
    systems = (*POLICIES, "reasons only", "deletion only")
    if not (results := _measure(bench, "classic", systems)):
        return None
    pairs = [("chronological", "swipl"), *((system, "chronological") for system in systems[1:])]
    plain, backjump, adaptive, reasons, deletion = (_mean(results, *pair) for pair in pairs)
    slowest = worst(_ratios(results, "chronological", "swipl"))
    targets = [
        Target("`classic`: `chronological` ÷ swipl, geometric mean", {"": plain}, 7),
        Target("`classic`: `chronological` ÷ swipl, worst program", slowest, 15),
        Target("`classic`: `backjump` ÷ `chronological`, geometric mean", {"": backjump}, 1.3),
        Target("The same with no jumps (reasons only)", {"": reasons}, 1.3),
        Target("`classic`: `adaptive` ÷ `chronological`, geometric mean", {"": adaptive}, 2),
        Target("The same with no jumps (deletion only)", {"": deletion}, 2),
    ]
    return Section(_tables("classic", results, pairs), targets)


def _measure(bench: Bench, folder: str, systems: tuple[str, ...]) -> Results:
    if bench.clausal:
        systems += ("clausal",)
    return {
        file.stem: bench.compare(Job(file, "bench(X)", limit=bench.limit), systems)
        for file in sorted((PROGRAMS / folder).glob("*.pl"))
        if bench.wants(file.stem)
    }


def _ratios(results: Results, above: str, below: str) -> dict[str, float]:
    return {name: row[above].seconds / row[below].seconds for name, row in results.items()}


def _mean(results: Results, above: str, below: str) -> float:
    return geometric_mean(_ratios(results, above, below).values())


def _tables(folder: str, results: Results, pairs: list[tuple[str, str]]) -> str:
    systems = next(iter(results.values()))
    costs = ([name, *map(Result.cost, row.values())] for name, row in results.items())
    ratios = ([name, *_ratio_cells(row, pairs)] for name, row in results.items())
    means = ["geometric mean", *(number(_mean(results, *pair)) for pair in pairs)]
    header = ["Program", *(" ÷ ".join(pair) for pair in pairs)]
    return "\n\n".join(
        [
            table(f"`{folder}`: CPU time and peak memory", ["Program", *systems], costs),
            table(f"`{folder}`: ratios of time", header, [*ratios, means]),
        ]
    )


def _ratio_cells(row: dict[str, Result], pairs: list[tuple[str, str]]) -> Iterable[str]:
    """Each ratio. Beside one to `chronological` stands the share of its inferences, if less."""
    for above, below in pairs:
        made, usual = row[above].inferences, row[below].inferences
        mark = f" † {number(100 * made / usual)}%" if 0 < made < usual else ""
        yield number(row[above].seconds / row[below].seconds) + mark
