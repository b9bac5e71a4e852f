"""Runs generated programs on the machine, and with direct code forced on from the first call.

python -m tests.direct.agree COUNT [FIRST_SEED]
"""

import contextlib
import io
import re
import sys
from collections import Counter
from itertools import islice
from random import Random
from typing import NamedTuple

from prolog_ib import policies
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.errors import LimitExceeded
from prolog_ib.loader import load
from prolog_ib.startup import new_program
from prolog_ib.syntax import read_term, write_term
from prolog_ib.terms.errors import Thrown
from tests.direct.well_moded import PRELUDE, generate

MOST_ANSWERS = 30


class Outcome(NamedTuple):
    answers: list[str]  # each after all that was written before it, and then any error
    written: str

    def raises(self):
        return any(answer.startswith("raises") for answer in self.answers)


def loaded(text):
    program = new_program()
    load(program, ":- style_check(-singleton).\n" + text, policy=policies.policy_named("backjump"))
    return program


def outcome(program, goal, direct, policy="chronological", most=20_000):
    """The first answers, with any error after them, and the machine that found them."""
    term = read_term(goal, program.operators, program.flags).term
    limits = Limits(max_inferences=most, timeout=60)
    m = Machine(program, term, policies.policy_named(policy), limits, lookahead=None)
    m.direct, found = direct, []

    def shown(term):
        names = {}
        text = write_term(term, program.operators, quoted=True, max_depth=60)
        return re.sub(r"_[G\d]\d*", lambda var: f"_{names.setdefault(var[0], len(names))}", text)

    with contextlib.redirect_stdout(io.StringIO()) as written:
        try:
            for _ in islice(iter(m.next, False), MOST_ANSWERS):
                found.append(written.getvalue() + shown(term))
        except Thrown as thrown:
            found.append(f"raises {shown(thrown.ball)}")
        m.close()
    return Outcome(found, written.getvalue()), m


def hidden_bugs(m):
    """The machine makes up for any exception in direct code, even one that is a mistake of ours."""
    causes = [refusal.args[-1] for refusal in (m.watcher.refusals.values() if m.watcher else ())]
    mistakes = NameError | SyntaxError | AttributeError | LookupError | TypeError | AssertionError
    return [cause for cause in causes if isinstance(cause, mistakes)]


def check_seeds(seeds):
    """The failures, and counts of what the goals did."""
    failures, counts = [], Counter()
    for seed in seeds:
        generated = generate(Random(seed))
        program = loaded(PRELUDE + generated.text)
        for goal in generated.goals:
            try:
                expected, _ = outcome(program, goal, "off")
            except LimitExceeded:
                counts["too long"] += 1
                continue
            raises = expected.raises()
            policy = "chronological" if raises else list(policies.POLICIES)[seed % 3]
            found, m = outcome(program, goal, "always", policy, most=400_000)
            is_direct = m.stats.direct > 0 and not m.shut
            counts.update(goals=1, direct=is_direct, answered=bool(expected.answers) and not raises)
            counts.update(raised=raises)
            if bugs := hidden_bugs(m):
                failures.append(f"seed {seed}\n{generated.text}?- {goal}.\n{bugs!r}")
            if found != expected:
                failures.append(f"seed {seed}\n{generated.text}?- {goal}.\n{expected}\n{found}")
    return failures, counts


def main(count, first=0):
    failures, counts = check_seeds(range(first, first + count))
    print(*failures, dict(counts), f"failed: {len(failures)}", sep="\n\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
