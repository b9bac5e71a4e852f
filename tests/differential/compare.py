"""Runs generated programs in ways that should agree with ordinary backtracking, and with swipl.

python -m tests.differential.compare COUNT [FIRST_SEED] [--path NAME] [--generator NAME] [--every]
"""

import argparse
import contextlib
import io
import re
import shutil
import sys
from collections import Counter
from functools import cache, lru_cache
from random import Random
from unittest import mock

from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.errors import LimitExceeded
from prolog_ib.loader import load
from prolog_ib.policies import policy_named
from prolog_ib.startup import new_program
from prolog_ib.syntax import read_term, write_term
from prolog_ib.terms.errors import Thrown
from tests.differential.generator import PRELUDE
from tests.differential.paths import GENERATORS, PATHS, STATIC
from tests.support import swipl

_BATCH = 250
_LONGEST = 2_000  # inferences of the reference run
_NOT_IN_SWIPL = {"freeze", "changes", "order", "random", "late cleanup"}


@lru_cache(maxsize=1)
def _loaded(text):
    program = new_program()
    if text:
        program.restore(_prelude())
    load(
        program,
        ":- style_check(-singleton).\n" + (text or PRELUDE),
        policy=policy_named("backjump"),
    )
    return program.snapshot()


@cache
def _prelude():
    return _loaded.__wrapped__("")


def run(generated, policy, path=STATIC, most=_LONGEST):
    """What the program writes, and the work of its last query."""
    policy, limits = policy_named(policy), Limits(max_inferences=most, timeout=120)

    def start(text):
        goal = read_term(text, program.operators, program.flags).term
        m = Machine(program, goal, policy, limits, **path.options)
        m.direct = path.direct if m.direct != "off" else "off"
        return m

    with contextlib.ExitStack() as stack:
        for name, value in path.constants.items():
            stack.enter_context(mock.patch(name, value))
        written = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        program = new_program()
        program.restore(_loaded(generated.text))
        path.prepare(program)
        prefix = path.prefix.format(depth=1014 + len(generated.text) % 12)
        for query in generated.queries or [generated.goal]:
            m = start(prefix + query)
            while m.next() and generated.queries:
                answer = write_term(
                    m.goal[2] if prefix else m.goal, program.operators, max_depth=12
                )
                print(re.sub(r"_\d+", "_", answer), end=" ")
                start(generated.change).next()
    return written.getvalue(), m.stats


def ways(paths):
    return [(path, policy) for path in paths for policy in path.policies]


def check(generated, chosen):
    """Asserts that these ways agree with the reference. Gives its output and what the runs did.

    None if the reference takes too long or ends in an error, as nothing is promised then.
    """
    try:
        expected, _ = run(generated, "chronological")
    except (LimitExceeded, Thrown):
        return None
    did = Counter()
    for path, policy in chosen:
        wanted = expected
        try:
            if "late cleanup" in generated.features and path.direct == "off":
                # Which choices an index leaves, and so when a cleanup runs, is the path's affair.
                wanted, _ = run(generated, "chronological", path, 400_000)
            written, stats = run(generated, policy, path, 400_000)
        except Exception as error:
            raise AssertionError(f"{path.name} {policy}: {error!r}\n{generated.text}") from error
        assert written == wanted, f"{path.name} {policy}\n{generated.text}{written}\n{wanted}"
        did.update(
            {path.name: path.reached(stats)}, jumped=stats.jumps > 0, deleted=stats.deleted > 0
        )
    return expected, did


def is_comparable(generated):
    """SWI-Prolog has other indexes, ages and random numbers. Goals that wake together may do so in
    another order there, and a ball drops its waiting goals."""
    features = generated.features
    has_ball = "dif" in features and features & {"catch", "errors"}
    return not (has_ball or features & _NOT_IN_SWIPL)


def differences_from_swipl(programs, expected):
    goals = ", ".join(program.goal for program in programs)
    text = PRELUDE + "".join(program.text for program in programs)
    text += f"main :- forall(member(G, [{goals}]), (ignore(catch(G, E, print(E))), nl)).\n"
    # With last calls optimised, SWI-Prolog 9.0.4 can lose the sharing in `p(_, X) :- q(X, X)`.
    theirs = swipl(text, "set_prolog_flag(last_call_optimisation, false), main").split("\n")[:-1]
    return [
        f"swipl\n{program.text}{our}\n{their}"
        for program, our, their in zip(programs, expected, theirs, strict=True)
        if our != their
    ]


def check_seeds(seeds, paths=None, generators=("general",), every=False):
    """The failures, and counts of what the programs did. Each goes one way, or else `every`."""
    failures, counts, programs, outputs = [], Counter(), [], []
    choices = ways(PATHS[name] for name in paths or PATHS)
    for seed in seeds:
        name = generators[seed // len(choices) % len(generators)]
        generated = GENERATORS[name](Random(seed), f"s{seed}_")
        try:
            result = check(generated, choices if every else [choices[seed % len(choices)]])
        except AssertionError as failure:
            failures.append(f"{name}, seed {seed}: {failure}")
            continue
        counts["set aside" if result is None else "agreed"] += 1
        if result:
            counts += result[1] + Counter(answered=bool(result[0].strip("|")))
            if is_comparable(generated) and shutil.which("swipl"):
                programs.append(generated)
                outputs.append(result[0])
    counts["compared with swipl"] = len(programs)
    return failures + (differences_from_swipl(programs, outputs) if programs else []), counts


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("first", type=int, nargs="?", default=0, help="the first seed")
    parser.add_argument("--path", action="append", choices=PATHS)
    parser.add_argument("--generator", action="append", choices=GENERATORS)
    parser.add_argument("--every", action="store_true", help="run each program in every way")
    given = parser.parse_args()
    failed, totals, end = 0, Counter(), given.first + given.count
    for start in range(given.first, end, _BATCH):
        seeds, generators = range(start, min(start + _BATCH, end)), given.generator or [*GENERATORS]
        failures, counts = check_seeds(seeds, given.path, generators, given.every)
        totals += counts
        failed += len(failures)
        for failure in failures:
            print("FAILED", failure, end="\n\n")
        print(dict(totals), f"failed: {failed}", flush=True)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
