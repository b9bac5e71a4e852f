"""Random programs give the same answers and output with forward checking as without."""

import io
import re
from contextlib import redirect_stdout
from random import Random

import pytest

from prolog_ib import Prolog, PrologError
from tests.support import POLICIES

NAMES = "ABCD"


class Generator:
    """Tables t0 to t3, a dynamic table d, and rules r0 to r2 that call only those before them."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.tests = self.random.choice([0.15, 0.4])
        self.wild = self.random.choice([0, 0.1, 0.3])  # how often a goal is not a plain call

    def value(self):
        return self.random.choice(["1", "2", "3"])

    def term(self):
        pick = self.random.random()
        if pick < 0.04:
            return f"f({self.random.choice(NAMES)})"
        return self.value() if pick < 0.15 else self.random.choice(NAMES)

    def call(self, rules):
        names = ["t0", "t1", "t2", "t3", "d", *(f"r{n}" for n in range(rules))]
        return f"{self.random.choice(names)}({self.term()}, {self.term()})"

    def test(self):
        operator = self.random.choice(["=", "\\=", "\\=", "\\==", "\\==", "==", "=<"])
        return f"{self.term()} {operator} {self.term()}"

    def goal(self, rules, depth):
        if self.random.random() >= self.wild or depth > 1:
            return self.call(rules) if self.random.random() > self.tests else self.test()
        a, b, c = (self.body(rules, 2, depth + 1) for _ in range(3))
        x, y = self.random.sample(NAMES, 2)
        return self.random.choice(
            [
                *("!", f"\\+ ({a})", f"once(({a}))", f"({a} ; {b})", f"({a} -> {b} ; {c})"),
                *(f"({a} *-> {b} ; {c})", f"findall({x}, ({a}), [{y}|_])", f"forall(({a}), ({b}))"),
                *(
                    f"var({x})",
                    f"nonvar({x})",
                    f"{x} @< 2",
                    f"dif({x}, {y})",
                    f"{x} is {y} mod 3 + 1",
                ),
                *(
                    f"member({x}, [{y}, 2, 1])",
                    f"between(1, 3, {x})",
                    f"maplist(t0({x}), [{y}, A])",
                ),
                *(f"say({x})", f"freeze({x}, say({x}))", f"note({x})", f"down(2, {x})"),
            ]
        )

    def body(self, rules, most, depth=0):
        return ", ".join(self.goal(rules, depth) for _ in range(self.random.randint(1, most)))

    def program(self):
        lines = [
            ":- dynamic d/2. :- style_check(-singleton).",
            "say(X) :- ground(X) -> write(X) ; write(open).",
            "note(X) :- integer(X), \\+ d(X, X) -> assertz(d(X, X)) ; true.",
            "down(N, N). down(N, M) :- N > 1, K is N - 1, down(K, M).",
        ]
        for name in ("t0", "t1", "t2", "t3", "d"):
            cells = "12XX_" if name == "t3" else "123"
            rows = [self.random.choices(cells, k=2) for _ in range(self.random.randint(2, 7))]
            lines += [f"{name}({first}, {second})." for first, second in rows]
        for rule in range(3):
            for _ in range(self.random.randint(1, 2)):
                lines.append(f"r{rule}(A, {self.term()}) :- {self.body(rule, 3)}.")
        return "\n".join(lines)


def outcome(prolog, goal, policy, **options):
    """The sorted answers and the output, or None after an error."""
    with redirect_stdout(io.StringIO()) as output:
        try:
            answers = [canonical(answer) for answer in prolog.query(goal, policy, **options)]
        except PrologError:
            return None
    return sorted(answers), output.getvalue()


def canonical(answer):
    numbers = {}
    text = repr([answer[name] for name in sorted(answer)])
    return re.sub(r"_\w+", lambda name: f"_{numbers.setdefault(name[0], len(numbers))}", text)


def check(seed):
    """How many of a program's goals could be compared, and had an answer."""
    generator = Generator(seed)
    program, policy = generator.program(), POLICIES[seed % 3]
    plain, forward = Prolog(program), Prolog(program)
    compared = 0
    for _ in range(10):
        goal = f"{generator.call(3)}, {generator.body(3, 5)}"
        expected = outcome(plain, goal, "chronological", max_inferences=1000)
        if expected is None:
            plain, forward = Prolog(program), Prolog(program)
            continue
        assert outcome(forward, goal, policy, lookahead="forward") == expected, (program, goal)
        compared += bool(expected[0])
    return compared


@pytest.mark.parametrize("start", range(100, 160, 30))
def test_same_answers_and_output(start):
    assert sum(map(check, range(start, start + 30))) >= 50


def test_same_answers_to_constraint_problems():
    """Here tests remove many labels, and `down/2` leaves a choice that is older than the run."""
    random, solved = Random(0), 0
    for seed in range(30):
        prolog = Prolog(Generator(seed).program())
        goals, names = ["down(3, A)"], ["A"]
        for name in "BCDEF":
            other = random.choice(names)
            goals.append(random.choice([f"t{seed % 3}({name}, _)", f"between(1, 3, {name})"]))
            goals += [f"{other} {random.choice(['<', '=<', '>', '=:=', '=<', '@>='])} {name}"]
            names.append(name)
        goal = ", ".join(goals)
        expected = outcome(prolog, goal, "chronological")
        assert outcome(prolog, goal, "backjump", lookahead="forward") == expected, goal
        solved += bool(expected[0])
    assert solved >= 10
