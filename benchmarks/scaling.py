"""Memory in long runs, and how time and memory grow with the work."""

from dataclasses import replace

from benchmarks.report import Section, Target, number, table, worst
from benchmarks.systems import POLICIES, PROGRAMS, Bench, Job, Result

FOLDER = PROGRAMS / "scaling"
STEPS = 5_000_000
LOOPS = ("cut", "mutual", "guards", "if_then_else", "helper", "committed_choice")
#: The predicates of each file, which are called with a size.
GROWING = {
    "lists": ("recursion", "map_and_fold", "append_and_sort", "grammar"),
    "choices": ("left_open", "each_retried", "all_failed_into"),
    "cuts": ("cut", "if_then_else", "once_with_bindings", "negation"),
    "asserts": ("at_the_end", "at_the_front", "read_while_growing"),
    "retracts": ("one_by_one", "by_failure", "queue_under_one_key"),
    "reasons": (
        *("walk_apart", "walk_identical", "walk_compared", "walk_committed"),
        *("nested_freeze", "nested_aggregate", "first_fact", "jump_after_spent"),
    ),
}
SIZES = (10_000, 100_000)
_SLACK = 2.0  # megabytes; less growth than this hides in memory that start-up freed


def loops(bench: Bench) -> Section | None:
    goals = {
        f"{style}, under a choice": f"member(N, [{STEPS}, 1]), {style}(N, X)"
        for style in filter(bench.wants, LOOPS)
    }
    # An open choice only adds to what must be kept, so two styles will do without one.
    goals |= {style: f"{style}({STEPS}, X)" for style in filter(bench.wants, LOOPS[:2])}
    if not goals:
        return None
    jobs = {name: Job(FOLDER / "loops.pl", goal) for name, goal in goals.items()}
    return _peaks(bench, "A deterministic loop of 5 million steps", jobs, 150)


def depth(bench: Bench) -> Section:
    jobs = {"recursion": Job(FOLDER / "lists.pl", "recursion(1000000, X)")}
    return _peaks(bench, "`length/2` by non-tail recursion on 1 million elements", jobs, 600)


def growth(bench: Bench) -> Section | None:
    once = replace(bench, repeats=1)
    times, memories, tolls, rows = {}, {}, {}, []
    for kind, cases in GROWING.items():
        for case in cases if bench.wants(kind) else filter(bench.wants, cases):
            rounds = [
                [_at_size(once, kind, case, size) for size in SIZES] for _ in range(bench.repeats)
            ]
            row = [f"{kind}: {case}"]
            seconds = {}
            for policy in POLICIES:
                name = f"{row[0]}, {policy}"
                before, after = _median([(small[policy], large[policy]) for small, large in rounds])
                seconds[policy] = after.seconds
                times[name] = after.seconds / before.seconds
                memories[name] = max(after.growth, _SLACK) / max(before.growth, _SLACK)
                row.append(after.fault or f"{number(times[name])}, {number(memories[name])}")
            rows.append(row)
            if kind == "reasons":
                tolls |= {f"{case}, {p}": seconds[p] / seconds[POLICIES[0]] for p in POLICIES[1:]}
    if not rows:
        return None
    return Section(
        table("From 10,000 to 100,000: ratios of time, of memory", ["Work", *POLICIES], rows),
        [
            Target("Ten times the work: time, worst case", worst(times), 13),
            Target("Ten times the work: memory, worst case", worst(memories), 13),
            *(
                [Target("Keeping reasons ÷ `chronological`, worst case", worst(tolls), 3)]
                if tolls
                else []
            ),
        ],
    )


def _median(pairs: list[tuple[Result, Result]]) -> tuple[Result, Result]:
    """The best of several short runs would catch a quick moment that no long run can."""
    for pair in pairs:
        if any(result.fault for result in pair):  # which the other rounds must not hide
            return pair
    pairs.sort(key=lambda pair: pair[1].seconds / pair[0].seconds)
    return pairs[len(pairs) // 2]


def _at_size(bench: Bench, kind: str, case: str, size: int) -> dict[str, Result]:
    # A tiny run comes first: the time to compile would flatter the ratio.
    setup = f"prepare(10), once({case}(10, _)), prepare({size})"
    job = Job(FOLDER / f"{kind}.pl", f"{case}({size}, X)", setup, bench.limit)
    return bench.compare(job, POLICIES)


def _peaks(bench: Bench, title: str, jobs: dict[str, Job], bound: int) -> Section:
    once = replace(bench, repeats=1)  # memory does not vary
    peaks, rows = {}, []
    for name, job in jobs.items():
        results = once.compare(job, POLICIES)
        peaks |= {f"{name}, {policy}": results[policy].megabytes for policy in POLICIES}
        rows.append([name, *(result.cost() for result in results.values())])
    return Section(
        table(title, ["Program", "swipl", *POLICIES], rows),
        [Target(f"{title}, worst case", worst(peaks), bound, unit=" MB")],
    )
