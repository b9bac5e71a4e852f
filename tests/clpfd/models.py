"""Generated programs with constraints, compared across the policies and with SWI-Prolog.

python -m tests.clpfd.models COUNT [FIRST_SEED]
"""

import io
import random
import shutil
import sys
from contextlib import redirect_stdout

from prolog_ib.errors import PrologError
from tests.support import POLICIES, machine, swipl

RELATIONS = ["#=", "#\\=", "#<", "#>", "#=<", "#>="]
ARCS = "[arc(s, 0, s), arc(s, 1, t), arc(t, 2, t)]"
LIBRARY = """
:- use_module(library(clpfd)).
pick(X, X, _).
pick(X, _, X).
small(X) :- X #< 2, !.
small(X) :- X #> 2.
"""


class Generator:
    """With `exact`, no answer may depend on how strong propagation is."""

    def __init__(self, seed, exact):
        self.random = random.Random(seed)
        self.exact = exact
        self.names = list("ABCD"[: self.random.randint(2, 4)])

    def choose(self, *options):
        return self.random.choice(options)

    def var(self):
        return self.random.choice(self.names)

    def number(self):
        return str(self.choose(0, 1, 1, 2, 2, 3, 4, "(-1)", "(-2)"))

    def operand(self):
        return self.choose(self.var, self.var, self.var, self.number, lambda: "P")()

    def some(self, make, count=None):
        count = count or self.random.randint(2, 3)
        return f"[{', '.join(make() for _ in range(count))}]"

    def distinct(self):
        count = self.random.randint(2, len(self.names))
        return f"[{', '.join(self.random.sample(self.names, count))}]"

    def domain(self):
        low = self.random.randint(-3, 1)
        text = f"{low} .. {low + self.random.randint(2, 4)}"
        return text + self.choose("", "", "", " \\/ 6", " \\/ 5..6")

    def expression(self, depth):
        if not depth or self.random.random() < 0.35:
            return self.operand()
        left, right = self.expression(depth - 1), self.expression(depth - 1)
        name = self.choose(
            *[
                "+",
                "+",
                "+",
                "-",
                "-",
                "*",
                "*",
                "//",
                "div",
                "mod",
                "rem",
                "min",
                "max",
                "abs",
                "neg",
                "^",
                "/\\",
                "\\/",
                "xor",
            ]
        )
        if name in ("abs", "neg"):
            return f"{'-' if name == 'neg' else name}({left})"
        if name == "^":
            return f"({left} ^ {self.choose(0, 2, 2, 3, f'abs({self.var()})')})"
        return f"{name}({left}, {right})" if name in ("min", "max") else f"({left} {name} {right})"

    def comparison(self):
        relation = self.choose(*RELATIONS)
        return f"{self.expression(self.choose(0, 1, 2))} {relation} {self.expression(1)}"

    def formula(self, depth):
        if not depth or self.random.random() < 0.3:
            membership = f"{self.var()} in {self.domain()}"
            return f"({self.choose(self.comparison(), self.comparison(), membership)})"
        name = self.choose("#\\/", "#\\/", "#/\\", "#==>", "#<==", "#<==>", "#\\", "not")
        if name == "not":
            return f"(#\\ {self.formula(depth - 1)})"
        return f"({self.formula(depth - 1)} {name} {self.formula(depth - 1)})"

    def global_constraint(self):
        var, number, some, relation = self.var, self.number, self.some, self.choose(*RELATIONS)
        return self.choose(
            f"all_different({self.distinct()})",
            f"all_distinct({self.distinct()})",
            f"sum({some(self.operand)}, {relation}, {self.expression(1)})",
            f"scalar_product({some(number, 3)}, {some(var, 3)}, {relation}, {self.operand()})",
            f"element({var()}, {some(self.operand)}, {var()})",
            f"tuples_in([[A, B]], {some(lambda: some(number, 2), 8)})",
            f"global_cardinality({self.distinct()}, [0-_, 1-{self.choose(1, 2)}, 2-_])",
            f"chain({some(var)}, {self.choose('#<', '#=<', '#>=')})",
            f"lex_chain([{some(var, 2)}, {some(self.operand, 2)}])",
            f"circuit([{', '.join(self.names[:3])}])",
            f"serialized([A, B], [{self.choose(1, 2)}, {self.choose(1, 3)}])",
            f"cumulative([task(A, 2, _, 1, _), task(B, 1, _, 2, _)], [limit({self.choose(2, 3)})])",
            f"disjoint2([r({var()}, 2, {var()}, 1), r({var()}, 1, {self.operand()}, 2)])",
            f"automaton({self.distinct()}, [source(s), sink(t)], {ARCS})",
            f"zcompare({self.choose('<', '=', '>', '_')}, {var()}, {self.operand()})",
        )

    def labelling(self, names):
        options = [self.choose("up", "down"), self.choose("step", "enum", "bisect")]
        if not self.exact:
            options.append(self.choose("leftmost", "ff", "ffc", "min", "max"))
        if self.random.random() < 0.2:
            first, second = self.random.choice(names), self.random.choice(names)
            options.append(f"{self.choose('min', 'max')}({first} {self.choose(*'+-*')} {second})")
        return f"labeling([{', '.join(options)}], [{', '.join(names)}])"

    def goal(self, depth=1):
        var, comparison = self.var, self.comparison
        makers = [
            *[comparison] * 4,
            *[lambda: self.formula(2), self.global_constraint] * 3,
            lambda: f"(A in 0..1, A #<==> {self.formula(1)})",
            lambda: f"{var()} = {self.operand()}",
            lambda: f"dif({var()}, {self.operand()})",
            lambda: f"pick({var()}, {self.operand()}, {self.operand()})",
            lambda: f"member({var()}, {self.some(self.number)})",
            lambda: self.labelling([var()]),
            lambda: f"once({self.labelling([var()])})",
            lambda: f"freeze({var()}, {comparison()})",
        ]
        if depth:
            makers += [lambda: f"({self.goal(0)} ; {self.goal(0)})"] * 2
        if depth and not self.exact:
            makers += [
                lambda: f"({self.goal(0)} -> {self.goal(0)} ; {self.goal(0)})",
                lambda: f"once(({self.goal()} ; {self.goal()}))",
                lambda: f"\\+ {self.formula(1)}",
                lambda: f"small({var()})",
                lambda: f"fd_inf({var()}, {var()})",
                lambda: f"findall({var()}, {comparison()}, [{var()}])",
                lambda: "write(.)",
            ]
        goal = self.random.choice(makers)()
        # These two look at what propagation has done so far.
        return "true" if self.exact and goal.startswith(("once", "freeze")) else goal

    def arithmetic(self, name):
        """Constraints on known integers, which direct code and plans can take."""
        goals = [f"between(-2, 3, {each})" for each in ["P", *self.names[:2]]]
        self.names = self.names[:2]
        for new in "XY":
            equation = self.choose(f"{new} #= {self.expression(2)}", f"{self.var()} #= {new} + 1")
            goals.append(f"({self.comparison()} -> {equation} ; {new} #= {self.var()})")
            self.names.append(new)
        goals.append(self.comparison())
        return f"{name}([P, A, B, X, Y]) :-\n    " + ",\n    ".join(goals) + ".\n"

    def clause(self, name):
        goals = [f"{each} in {self.domain()}" for each in self.names]
        goals.insert(self.random.randint(0, len(goals)), "member(P, [1, 0, 2])")
        goals += [self.goal() for _ in range(self.random.randint(1, 5))]
        names = self.random.sample(self.names, len(self.names))
        split = self.random.randint(1, len(names))
        goals += [self.labelling(names[:split]), self.goal() if split % 2 else "true"]
        goals += [self.labelling(names)]
        return f"{name}([P, {', '.join(self.names)}]) :-\n    " + ",\n    ".join(goals) + ".\n"


def model(seed, exact):
    generator = Generator(seed, exact)
    return (generator.arithmetic if seed % 5 == 4 else generator.clause)(f"model{seed}")


def _goal(seed):
    return f"findall(X, model{seed}(X), L), print(L), nl"


def ours(seed, exact, policy, direct="off", **options):
    m, _ = machine(LIBRARY + model(seed, exact), _goal(seed), policy, **options)
    m.direct = direct
    try:
        with redirect_stdout(io.StringIO()) as written:
            m.next()
        return written.getvalue()
    except PrologError as error:
        return repr(getattr(error, "ball", error))


def policies_differ(seed):
    expected = ours(seed, False, "chronological")
    runs = [(policy, {}) for policy in POLICIES if policy != "chronological"]
    runs += [("backjump", {"direct": "always"}), ("backjump", {"lookahead": "always"})]
    runs += [("adaptive", {"trace": lambda event: None})] * (seed % 4 == 0)
    return any(ours(seed, False, policy, **options) != expected for policy, options in runs)


def differences_from_swipl(seeds):
    text = ":- style_check(-singleton).\n" + LIBRARY + "".join(model(seed, True) for seed in seeds)
    goals = [f"\\+ \\+ catch(({_goal(seed)}), _, (write(error), nl))" for seed in seeds]
    lines = swipl(text + f"main :- {', '.join(goals)}.\n", "main").splitlines(keepends=True)
    assert len(lines) == len(seeds)
    return [seed for seed, line in zip(seeds, lines) if ours(seed, True, "backjump") != line]


def main(count, first=0):
    seeds = range(first, first + count)
    differing = [(seed, False) for seed in seeds if policies_differ(seed)]
    for start in range(0, count if shutil.which("swipl") else 0, 100):
        differing += [(seed, True) for seed in differences_from_swipl(seeds[start : start + 100])]
    for seed, exact in differing:
        print("% differs", "from swipl" if exact else "between policies")
        print(model(seed, exact))
    print(f"{len(differing)} differences in {count} seeds")
    return bool(differing)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
