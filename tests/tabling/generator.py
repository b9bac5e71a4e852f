"""Random tabled programs that are stratified and have finitely many answers.

`python -m tests.tabling.generator FIRST LAST` compares many more than the test suite does.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from prolog_ib import Prolog

POLICIES = ("chronological", "backjump", "adaptive")
VALUES = ("1", "2", "3", "a", "f(1)", "[a]", "1.0")
MODES = ("min", "max", "lattice(least/3)", "po((=<)/2)")
SHARED = """:- style_check(-singleton).
least(A, B, C) :- C is min(A, B).
outcome(Goal, Outcome) :-
    findall(Goal, (Goal, numbervars(Goal, 0, _)), All), msort(All, Outcome).
"""


class Generator:
    """Each stratum is mutually recursive, and may negate, count or cut over those below it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.prefix = f"s{seed}_"
        self.values = self.random.sample(VALUES, self.random.randint(2, 5))
        self.lines = []
        self.complete = [self.facts(name) for name in ("e", "f")]
        self.tabled = []
        for stratum in range(self.random.randint(1, 3)):
            self.stratum(stratum)
        self.moded()

    def value(self):
        return self.random.choice(self.values)

    def facts(self, name):
        rows = {(self.value(), self.value()) for _ in range(self.random.randint(2, 12))}
        self.lines += [f"{self.prefix}{name}({a}, {b})." for a, b in sorted(rows)]
        return self.prefix + name, 2

    def stratum(self, number):
        count = self.random.randint(1, 4)
        own = [(f"{self.prefix}p{number}{n}", self.random.randint(0, 3)) for n in range(count)]
        helper = f"{self.prefix}h{number}", 2
        self.lines += [f":- table {name}/{arity}." for name, arity in own]
        for predicate in own:
            kinds = [[*own, *own, helper, *self.complete]] * self.random.randint(1, 3)
            kinds.insert(self.random.randint(0, len(kinds)), self.complete)
            for callees in kinds:
                self.clause(predicate, callees)
        self.clause(helper, own + self.complete)
        self.complete += own
        self.tabled += own

    def call(self, predicate, choices):
        name, arity = predicate
        args = [self.value() if self.chance(0.1) else self.random.choice(choices) for _ in "xyz"]
        return f"{name}({', '.join(args[:arity])})" if arity else name, args[:arity]

    def chance(self, probability):
        return self.random.random() < probability

    def clause(self, head, callees):
        """Every variable of the head is ground at the end, so that tests mean the same anywhere."""
        goals, bound = [], [self.value()]
        for _ in range(self.random.randint(1, 3)):
            goal, args = self.call(self.random.choice(callees), "ABCD")
            bound += args
            goals.append(f"catch({goal}, never, fail)" if self.chance(0.05) else goal)
            if self.chance(0.25):
                goals.append(self.test(bound))
        self.lines.append(f"{self.call(head, bound)[0]} :- {', '.join(goals)}.")

    def test(self, bound):
        lower = self.random.choice(self.complete)
        goal, a, b = self.call(lower, bound)[0], *self.random.choices(bound, k=2)
        return self.random.choice(
            [
                f"tnot({goal})" if lower in self.tabled else f"\\+ {goal}",
                f"\\+ {goal}",
                f"({goal} -> {a} \\== {b} ; true)",
                f"({a} = {b} ; {goal})",
                f"findall(x, {self.call(lower, [*bound, '_'])[0]}, [_|_])",
                f"catch(({goal}, throw(found)), found, true)",
            ]
        )

    def moded(self):
        name, mode = self.prefix + "m", self.random.choice(MODES)
        step = self.random.choice([each for each, arity in self.complete if arity == 2])
        link = f"{self.prefix}w"
        rest = self.random.choice([(name, link), (link, name), (name, name)])
        self.lines += [
            f"{link}(X, Y, C) :- {step}(X, Y), (X @< Y -> C = 1 ; C = 3).",
            f":- table {name}(_, _, {mode}).",
            f"{name}(X, Y, C) :- {rest[0]}(X, Z, A), {rest[1]}(Z, Y, B), C is min(9, A + B).",
            f"{name}(X, Y, C) :- {link}(X, Y, C).",
        ]

    def text(self):
        goals = [self.call(self.random.choice(self.tabled), "XYZ")[0] for _ in range(5)]
        goals += [f"{self.prefix}m({first}, _, _)" for first in (self.value(), "_")]
        three = [self.call(self.random.choice(self.complete), "XYZ")[0] for _ in range(3)]
        goals.append(f"({', '.join(three)})")
        self.random.shuffle(goals)
        return "\n".join([*self.lines, *(f"{self.prefix}goal({goal})." for goal in goals), ""])


def expected(texts):
    """What swipl finds for each program, as the text of a term."""
    main = f"""forall(member(N, {list(texts)}), (
        atomic_list_concat([s, N, '_goal'], Name),
        findall(O, (call(Name, G), outcome(G, O)), Os), writeq(Os), nl))"""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "programs.pl")
        file.write_text(SHARED + "".join(texts.values()))
        command = ["swipl", "-q", "-g", main, "-t", "halt", str(file)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    lines = done.stdout.splitlines()
    assert len(lines) == len(texts), done.stderr[-2000:]
    return dict(zip(texts, lines))


def differences(seeds):
    texts = {seed: Generator(seed).text() for seed in seeds}
    for seed, line in expected(texts).items():
        prolog = Prolog(SHARED + texts[seed])
        wanted = prolog.once(f"X = t({line})")["X"]
        goal = f"abolish_all_tables, findall(O, (s{seed}_goal(G), outcome(G, O)), L), X = t(L)"
        for policy in POLICIES:
            found = prolog.once(goal, policy, timeout=60)["X"]
            if found != wanted:
                yield f"seed {seed}, {policy}:\n{texts[seed]}\nswipl: {wanted}\nours:  {found}"


if __name__ == "__main__":
    first, last = map(int, sys.argv[1:])
    batches = [range(start, min(start + 100, last + 1)) for start in range(first, last + 1, 100)]
    reports = [report for batch in batches for report in differences(batch)]
    print(*reports[:1], f"{len(reports)} differences", sep="\n\n")
    sys.exit(bool(reports))
