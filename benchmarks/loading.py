"""Start-up, and loading and searching tables of facts."""

import sys
import sysconfig
from pathlib import Path

from benchmarks import processes
from benchmarks.report import Section, Target, number, table, worst
from benchmarks.systems import PROGRAMS, Bench, Job

ONE_LINERS = {
    "a fact": "colour(red). ?- colour(X).",
    "a library call": "?- append(X, [b], [a, b]).",
}
FACTS = {
    "atoms and integers": "row({0}, name{0}, {1}, red).",
    "quoted text and floats": "row({0}, 'Name {0}', {1}.5, \"some text\").",
    "compounds and lists": "row({0}, name(n{0}), -{1}, [a, b, {0}]).",
}
ROW = "row({0}, name{0}, {1}, code({1}))."
ARGUMENTS = ("first, an integer", "second, an atom", "third, an integer", "fourth, a compound")


def start_up(bench: Bench) -> Section:
    commands: dict[str, list[str | Path]] = {"import lark": [sys.executable, "-c", "import lark"]}
    for index, (name, text) in enumerate(ONE_LINERS.items()):
        file = bench.scratch / f"line{index}.pl"
        file.write_text(text + "\n")
        commands[name] = [Path(sysconfig.get_path("scripts"), "prolog-ib"), "run", file]
    # In turns, so that a change of load meets all alike. The first round caches the bytecode.
    rounds = [[processes.run(c) for c in commands.values()] for _ in range(1 + 3 * bench.repeats)]
    best = {name: min(r.seconds for r in runs) for name, runs in zip(commands, zip(*rounds))}
    bench.faults += [f"start-up: {process.output}" for process in rounds[0] if process.status]
    ratios = {name: seconds / best["import lark"] for name, seconds in best.items()}
    rows = ([name, number(best[name] * 1000), number(ratios[name])] for name in commands)
    measure = '`prolog-ib run` on one line ÷ `python -c "import lark"`'
    return Section(
        table("Start-up", ["Whole process", "ms", "÷ import lark"], rows),
        [Target(measure, worst({name: ratios[name] for name in ONE_LINERS}), 2.5)],
    )


def load(bench: Bench) -> Section:
    empty = bench.scratch / "empty.pl"
    empty.touch()
    ratios, rows = {}, []
    for name, pattern in FACTS.items():
        # The query counts too, lest work that was put off go unseen.
        goal = f"consult('{_facts(bench, pattern, 100_000)}'), row(100000, X, _, _)"
        swipl, ours = bench.compare(Job(empty, goal), ("backjump",)).values()
        ratios[name] = ours.seconds / swipl.seconds
        rows.append([name, *map(number, (swipl.seconds, ours.seconds, ratios[name]))])
    return Section(
        table("Loading 100,000 facts", ["Arguments", "swipl, s", "Ours, s", "Ratio"], rows),
        [Target("Loading 100,000 facts ÷ swipl", worst(ratios), 12)],
    )


def lookup(bench: Bench) -> Section:
    ratios, rows = {}, []
    for argument, name in enumerate(ARGUMENTS, 1):
        small, large = (_lookup_seconds(bench, argument, size) for size in (20_000, 200_000))
        ratios[name] = large / small
        rows.append([name, *map(number, (small, large, ratios[name]))])
    header = ["Argument", "20,000 rows, s", "200,000 rows, s", "Ratio"]
    return Section(
        table("100,000 lookups, once the index is built", header, rows),
        [Target("A lookup on any argument, 200,000 ÷ 20,000 rows", worst(ratios), 1.5)],
    )


def _lookup_seconds(bench: Bench, argument: int, size: int) -> float:
    setup = (
        f"consult('{_facts(bench, ROW, size)}'), prepare({argument}, {size}), "
        f"probe(Key), lookup({argument}, Key, _)"
    )
    job = Job(PROGRAMS / "scaling" / "lookup.pl", f"lookups({argument}, X)", setup)
    return bench.compare(job, ("backjump",))["backjump"].seconds


def _facts(bench: Bench, pattern: str, count: int) -> Path:
    file = bench.scratch / "facts.pl"
    with file.open("w") as out:
        out.writelines(pattern.format(i, i * 7919 % 1_000_003) + "\n" for i in range(1, count + 1))
    return file
