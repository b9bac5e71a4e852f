"""Runs generated programs every way that should agree.

python -m tests.differential.compare COUNT [FIRST_SEED]
"""

import contextlib
import io
import sys
from collections import Counter
from random import Random

from prolog_ib.engine.limits import Limits
from prolog_ib.errors import LimitExceeded
from prolog_ib.terms.errors import Thrown
from tests.differential.generator import PRELUDE, generate
from tests.support import machine, swipl


def run(program, policy, prefix="", most=5_000, **options):
    """What the program writes, and the work that it took."""
    with contextlib.redirect_stdout(io.StringIO()) as written:
        limits = Limits(max_inferences=most)
        m, _ = machine(
            PRELUDE + program.text, prefix + program.goal, policy, limits=limits, **options
        )
        try:
            m.next()
        except Thrown as thrown:
            print("uncaught", thrown.ball)
    return written.getvalue(), m.stats


def check_policies(program, thorough=False):
    """Asserts that the policies agree. Gives the output and the work, or None if it is too long."""
    try:
        expected, _ = run(program, "chronological")
    except LimitExceeded:
        return None
    ways = [("backjump", {}), ("adaptive", {})]
    if thorough and "open_choices" not in program.text:
        ways += [
            ("adaptive", {"trace": lambda event: None}),
            ("backjump", {"prefix": "dif(_, _), "}),
        ]
    work = Counter()
    for policy, options in ways:
        written, stats = run(program, policy, most=400_000, **options)
        assert written == expected, f"{policy} {list(options)}\n{program.text}{written}\n{expected}"
        if not options:
            work.update(jumped=stats.jumps > 0, deleted=stats.deleted > 0)
    return expected, work


def is_comparable(program):
    """Goals that wake together may do so in another order, and a ball drops its waiting goals."""
    return "freeze" not in program.features and not {"dif", "catch"} <= program.features


def differences_from_swipl(programs, expected):
    goals = ", ".join(program.goal for program in programs)
    text = PRELUDE + "".join(program.text for program in programs)
    text += f"main :- forall(member(G, [{goals}]), (ignore(catch(G, E, print(E))), nl)).\n"
    # With last calls optimised, SWI-Prolog 9.0.4 can lose the sharing in `p(_, X) :- q(X, X)`.
    theirs = swipl(text, "set_prolog_flag(last_call_optimisation, false), main").split("\n")[:-1]
    return [
        f"{program.text}swipl: {their}\nours:  {our}"
        for program, our, their in zip(programs, expected, theirs, strict=True)
        if our != their
    ]


def check_seeds(seeds):
    """The failures, and counts of what the programs did."""
    failures, counts, programs, outputs = [], Counter(), [], []
    for seed in seeds:
        program = generate(Random(seed), f"s{seed}_")
        try:
            result = check_policies(program, thorough=seed % 4 == 0)
        except AssertionError as failure:
            failures.append(str(failure))
            continue
        counts["too long" if result is None else "agreed"] += 1
        if result:
            counts += result[1] + Counter(answered=bool(result[0].strip("|")))
            if is_comparable(program):
                programs.append(program)
                outputs.append(result[0])
    counts["compared with swipl"] = len(programs)
    return failures + differences_from_swipl(programs, outputs), counts


def main(count, first=0):
    failed, totals = 0, Counter()
    for start in range(first, first + count, 250):
        failures, counts = check_seeds(range(start, min(start + 250, first + count)))
        totals += counts
        failed += len(failures)
        for failure in failures:
            print(failure, end="\n\n")
        print(dict(totals), f"failed: {failed}", flush=True)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
