"""Random programs that always end, made to tempt a wrong jump."""

import re
from itertools import count
from typing import NamedTuple

FEATURES = [
    "cut", "branch", "negation", "tests", "output", "findall", "bagof", "arithmetic", "lists",
    "meta", "catch", "database", "globals", "dif", "freeze", "structures", "cleanup",
    "errors", "late cleanup", "chosen goals", "order", "changes", "random", "floats", "cycles",
    "reads before a cut",
]  # fmt: skip

_QUERIES = 3

PRELUDE = """
:- style_check(-singleton).
show(T) :- cyclic_term(T), !, write(cyclic).
show(T) :- copy_term(T, C, _), \\+ \\+ (numbervars(C, 0, _), write(C)).
say(T) :- show(T), write(' ').
num(X) :- member(X, [1, 2, 3]).
pick([X|_], X).
pick([_|Xs], X) :- pick(Xs, X).
tag(f(1), a). tag(f(2), b). tag(g, c).
open_choices(0) :- !.
open_choices(N) :- M is N - 1, (true ; fail), open_choices(M).
"""


class Generated(NamedTuple):
    text: str  # to be loaded after PRELUDE
    goal: str  # prints every answer and every effect
    features: frozenset = frozenset()
    queries: tuple = ()  # if any, the host asks for their answers in the place of `goal`,
    change: str = ""  # and runs this as another query after each


class _Generator:
    def __init__(self, rng, prefix, features):
        self.rng = rng
        self.prefix = prefix
        self.features = features
        self.predicates = []  # a clause calls only earlier predicates
        self.names = "XYZ"
        self.numbers = count()
        self.kinds = [getattr(self, "_" + name.replace(" ", "_")) for name in sorted(features)]

    def constant(self):
        return self.rng.choice("123")

    def variable(self):
        return self.rng.choice(self.names)

    def term(self, variables=0.75):
        roll = self.rng.random()
        if "structures" in self.features and roll < 0.15:
            shape = self.rng.choice(["f({})", "f({})", "g({}, {})", "[{}|{}]"])
            return shape.format(self.term(variables), self.term(variables))
        if self.rng.random() < variables:
            return "_" if roll > 0.93 else self.variable()
        return self.constant()

    def call(self):
        if not self.predicates:
            return f"num({self.variable()})"
        name, arity = self.rng.choice(self.predicates)
        return f"{name}({', '.join(self.term() for _ in range(arity))})"

    def goal(self, depth):
        roll = self.rng.random()
        if roll < 0.5:
            return self.call()
        if roll < 0.62 or not self.kinds:
            return f"{self.variable()} = {self.term(0.4)}"
        return self.rng.choice(self.kinds)(depth + 1) if depth < 3 else self.call()

    def body(self, depth, most=2):
        return ", ".join(self.goal(depth) for _ in range(self.rng.randint(1, most)))

    def one_of(self, depth, *shapes):
        """Fills {v}ariable, {t}erm, {c}onstant, {b}ody and {p}refix. {x}, {y} and {n} repeat."""
        parts = self.rng.choice(shapes).replace("{x}", self.variable())
        parts = parts.replace("{y}", self.variable()).replace("{p}", self.prefix)
        parts = parts.replace("{n}", str(next(self.numbers)))
        fillers = {"v": self.variable, "t": self.term, "c": self.constant}
        fillers |= {"b": lambda: f"({self.body(depth)})", "g": self.call}
        first, *rest = parts.split("{")
        return first + "".join(fillers[part[0]]() + part[2:] for part in rest)

    def _cut(self, depth):
        return self.one_of(depth, "!", "!", "!", "once({b})", "ignore({b})", "once(({g}, {g}))")

    def _branch(self, depth):
        return self.one_of(
            depth, "({b} ; {b})", "({b} -> {b} ; {b})", "({b} -> {b})", "({b} *-> {b} ; {b})",
            "({v} = {t} -> {b} ; {b})", "({v} == {c} -> {v} = {c} ; {v} = {c})", "({b} ; true)",
            "((true ; V{n} = {c}), ground(V{n}), {v} = V{n})",
        )  # fmt: skip

    def _negation(self, depth):
        return self.one_of(
            depth, "\\+ {b}", "\\+ \\+ {b}", "{v} \\= {t}", "forall({b}, {b})",
            "forall(num(U{n}), (U{n} \\= {v} ; {b}))", "\\+ ({g}, \\+ {b})",
            "forall(member(U{n}, [{c}, {t}]), \\+ member(U{n}, [{v}, {v}]))",
            "\\+ member({t}, [{t}, {t}])", "\\+ memberchk({t}-{t}, [{t}-{c}, {c}-{t}, {v}])",
            "(member(T{n}, [[], [{t}], _]), \\+ member({v}, [{c}|T{n}]))",
            "\\+ (member(U{n}-{t}, [{t}-{t}, {t}-{t}]), {b}, U{n} \\== {t})",
            "(member(T{n}, [[{t}], [], [{t}, {t}]]), \\+ (member(U{n}, [{t}|T{n}]), U{n} == {t}))",
            "(T{n} = [{t}, {t}, {t}], \\+ (nth1(I{n}, T{n}, {t}), member(I{n}, T{n})))",
            "forall((member(U{n}, [{t}, {t}]), {b}), U{n} = {t})", "{p}lacks([{t}, {t}], {t})",
            "(U{n} = [{t}, {t}], num({x}), \\+ {p}clash({x}, U{n}))", "(num({v}), \\+ {g})",
            "is_set([{t}, {t}, {t}])", "(member(T{n}, [[{t}], [], _]), is_set([{v}, {t}|T{n}]))",
        )  # fmt: skip

    def _tests(self, depth):
        return self.one_of(
            depth, "var({v})", "nonvar({v})", "{v} == {t}", "{v} \\== {t}", "atomic({v})",
            "{v} @< {c}", "ground({t})", "copy_term({t}, {v})", "compare(<, {c}, {v})",
            "g({t}, {t}) == g({t}, {c})", "g({t}, {v}) \\== g({c}, {t})",
            "g({t}, {t}) \\= g({t}, {c})",
            "(compare(O{n}, g({v}, {v}), g({c}, {c})), O{n} == (<))",
            "(compare(O{n}, g({v}, {v}), g({c}, {c})), O{n} \\== (<) -> {v} = {c} ; {v} = {c})",
        )  # fmt: skip

    def _structures(self, depth):
        return self.one_of(
            depth, "{t} = {t}", "{v} = f({v})", "arg(_, g({t}, {t}), {v})",
            "(num({x}), arg({x}, g({t}, {t}), {v}))", "(nonvar({x}), functor({x}, f, _))",
            "(nonvar({x}), functor({x}, _, A{n}), A{n} > 0 -> arg(1, {x}, {v}) ; {v} = {c})",
            "functor({v}, g, 2)", "(arg(2, g({t}, {t}), A{n}) -> A{n} = {t})",
        )  # fmt: skip

    def _output(self, depth):
        return self.one_of(depth, "say({t})", "write({c})")

    def _findall(self, depth):
        return self.one_of(
            depth, "findall({v}, {b}, [{v}|_])", "findall({t}, {b}, [_, _|_])",
            "findall({v}, {b}, [])", "(findall(N{n}, ({g}, N{n} = {v}), L{n}), member({v}, L{n}))",
            "aggregate_all(count, {b}, {v})", "aggregate_all(bag({v}), {b}, [{v}|_])",
            "(aggregate_all(max(U{n}), (num(U{n}), U{n} \\= {v}), M{n}), M{n} = {v})",
        )  # fmt: skip

    def _bagof(self, depth):
        return self.one_of(
            depth, "bagof({x}, ({g}, num(X), num(Y), num(Z), num(W), W < 2), [{v}|_])",
            "setof({x}, (num({x}), num({y}), {x} >= {y}), [_, {v}|_])",
            "(num({x}), bagof(U{n}, (num(U{n}), U{n} > {x}), [{v}|_]))",
            "(num({x}), setof(U{n}, V{n}^(num(U{n}), num(V{n}), U{n} + V{n} < {x} + 2), [{v}|_]))",
            "(bagof(U{n}, (num(V{n}), num(U{n}), U{n} > V{n}, V{n} \\== {v}), [{v}]), {v} = V{n})",
        )  # fmt: skip

    def _arithmetic(self, depth):
        return self.one_of(
            depth, "(integer({x}), {x} > {c})", "(integer({x}), integer({y}), {x} =\\= {y})",
            "(integer({x}), {v} is {x} mod 3 + 1)", "(between(1, 3, I{n}), {v} = I{n})",
            "(K{n} = {c}, J{n} is K{n} mod 3 + 1, {v} = J{n})",
            "(num({x}), once((num(J{n}), J{n} >= {x})), J{n} > {c})",
            "(num({x}), num({y}), {x} + {y} =:= 4)", "(num({x}), succ({x}, S{n}), {v} = S{n})",
        )  # fmt: skip

    def _lists(self, depth):
        return self.one_of(
            depth, "member({v}, [{t}, {t}])", "memberchk({t}, [{t}, {t}])",
            "select({v}, [{t}, {t}, {c}], [{v}|_])", "pick([{t}, {t}, {t}], {v})",
            "member({t}-{t}, [{t}-{c}, {c}-{t}, {v}])", "memberchk({t}-{v}, [{t}-{c}, {c}-{t}])",
            "(memberchk({t}-M{n}, [{t}-{t}, {t}-{t}]), M{n} = {t})",
            "(member({t}-M{n}, [{t}-{t}, {t}-{t}]) -> M{n} = {t} ; {b})",
            "((memberchk(1-M{n}, [{t}-{t}, 1-{c}]), {v} \\== 1 -> true ; M{n} = 1), {v} = M{n})",
            "(once(({g}, member(M{n}-M{n}, [{t}-{t}, {t}-{t}]))), M{n} = {t})",
            "nth1(_, [{t}, {t}], {v})", "append(_, [{v}|_], [{t}, {c}])",
            "(num({x}), msort([{x}, 2], [{v}|_]))", "permutation([{c}, {t}], [{v}, {v}])",
        )  # fmt: skip

    def _meta(self, depth):
        return self.one_of(
            depth, "call({b})", "maplist(num, [{v}, {v}])", "(G{n} = {b}, call(G{n}))",
            "(member(H{n}, [{g}, {b}]), H{n})", "maplist({p}one, [{v}, {t}])", "call({p}one, {v})",
            "include({p}one, [{t}, {c}], [{v}|_])", "maplist([A{n}]>>{p}one(A{n}), [{v}, {v}])",
            "(num({x}), maplist([A{n}, B{n}]>>member(B{n}, [A{n}, {x}]), [{t}], [{v}]))",
        )  # fmt: skip

    def _catch(self, depth):
        return self.one_of(
            depth, "catch({b}, ball({t}), {b})", "catch(({b}, throw(ball({t}))), ball({v}), true)",
            "({v} == {c} -> throw(ball({c})) ; true)",
        )  # fmt: skip

    def _cleanup(self, depth):
        return self.one_of(depth, "setup_call_cleanup(write(s), once({b}), write(c))")

    def _late_cleanup(self, depth):
        return self.one_of(
            depth, "(setup_call_cleanup(write(s), {b}, write(c)), write(e))",
            "(call_cleanup(({g}, {g}), write(c)), write(e))",
            "(call_cleanup((num(N{n}), tag(_, b), N{n} > 2), write(c)), write(e))",
        )  # fmt: skip

    def _errors(self, depth):
        return self.one_of(
            depth, "(num({x}), _ is 6 // ({x} - 2))", "(pick([1, 2, a], U{n}), U{n} > 0)",
            "(num({x}), {x} > {c})", "({p}one(U{n}), U{n} < 3)", "({g}, {v} >= 1)",
            "(({v} = {c} ; true), succ({v}, _))", "(member(U{n}, [1, 0]), 2 mod U{n} =:= 0)",
            "catch(({b}, {v} > 0, {g}), error(_, _), {v} = {c})",
            "forall(member(U{n}, [1, {v}]), _ is U{n})",
            "(member(U{n}, [1, a]), must_be(integer, U{n}))",
        )  # fmt: skip

    def _chosen_goals(self, depth):
        return self.one_of(
            depth, "maplist(call, [member(G{n}, [true, write(g)]), G{n}, {g}])",
            "maplist(call, [member(G{n}, [{g}, write(g)]), ignore(G{n}), {v} = {c}])",
            "maplist([H{n}]>>H{n}, [member(G{n}, [true, write(g)]), {v} = {c}])",
            "include(call, [member(G{n}, [true, write(g)]), G{n}, {g}], [_, _, _])",
            "maplist(maplist(call), [[member(G{n}, [true, write(g)])], [G{n}, {v} = {c}]])",
            "(member(G{n}, [num, write]), maplist(G{n}, [{c}]))",
        )  # fmt: skip

    def _order(self, depth):
        return self.one_of(
            depth, "{v} @< {v}", "compare(_, {v}, {v})", "msort([{v}, {v}, {t}], [{v}|_])",
            "({v} @> {v} -> {v} = {c} ; {v} = {c})", "((true ; compare(_, {v}, {v})), {g})",
            "(({g} -> U{n} = f(V{n}) ; true), V{n} @< U{n})",
            "(_ = t(U{n}, V{n}), ((true ; V{n} @> U{n}), {c} = {c} ; U{n} @< V{n}))",
        )  # fmt: skip

    def _changes(self, depth):
        return self.one_of(
            depth, "{p}fact({v})", "get_flag(turn, {v})", "(num({x}), \\+ get_flag(turn, {x}))",
            "(num(U{n}), get_flag(turn, U{n}))", "\\+ {p}fact({c})",
        )  # fmt: skip

    def _random(self, depth):
        return self.one_of(
            depth, "(member(E{n}, [1, random(9)]), _ is E{n})", "(R{n} is random(3), {v} = R{n})",
            "(E{n} = random(3), A{n} is E{n}, B{n} is E{n}, A{n} =:= B{n})",
        )  # fmt: skip

    def _floats(self, depth):
        return self.one_of(
            depth, "member({v}, [0.0, -0.0, 1.0])", "{v} = -0.0", "{v} \\= 0.0", "{v} is 0.0",
            "memberchk({v}, [0.0, 1])", "{v} == 0.0",
        )  # fmt: skip

    def _cycles(self, depth):
        return self.one_of(
            depth, "((true ; {x} = f({x})), unify_with_occurs_check({x}, f({x})))",
            "unify_with_occurs_check({t}, f({t}))",
            "unify_with_occurs_check(g({v}, {v}), g({t}, {t}))",
        )  # fmt: skip

    def _reads_before_a_cut(self, depth):
        return self.one_of(depth, "((true ; {x} = {c}), {p}peek({x}, {v}))", "{p}peek({v}, {v})")

    def _database(self, depth):
        return self.one_of(
            depth, "{p}fact({t})", "{p}fact({v})", "retract({p}fact({t}))",
            "({p}fact({c}) -> true ; assertz({p}fact({c})))", "\\+ {p}fact({c})",
            "({p}hook(3) -> true ; asserta(({p}hook(3) :- write(h))))", "{p}hook({v})",
        )  # fmt: skip

    def _globals(self, depth):
        return self.one_of(
            depth, "nb_setval(n, {c})", "nb_getval(n, {t})", "b_setval(b, {t})", "b_getval(b, {t})"
        )

    def _dif(self, depth):
        return self.one_of(depth, "dif({v}, {t})", "dif({v}-{v}, {t}-{t})")

    def _freeze(self, depth):
        return self.one_of(depth, "freeze({v}, {b})", "when(ground({v}-{v}), {g})")

    def clause(self, name, arity, is_fact):
        head = f"{name}({', '.join(self.term(0.2 if is_fact else 0.8) for _ in range(arity))})"
        return f"{head}." if is_fact else f"{head} :- {self.body(0, 4)}."

    def query(self):
        """Choices, a construct that may hide their part in a failure, and a narrow test."""
        rng = self.rng
        choose = [
            self.one_of(0, "{g}", "num({v})", "{p}one({v})") for _ in range(rng.randint(1, 3))
        ]
        middle = [rng.choice(self.kinds)(1) if self.kinds else self.call(), self.goal(0)]
        test = [self.one_of(0, "{v} = {c}", "{g}", "{v} = {v}") for _ in range(rng.randint(1, 2))]
        return ", ".join(choose + middle[: rng.randint(1, 2)] + test)

    def program(self):
        rng, p = self.rng, self.prefix
        lines = [f":- dynamic {p}fact/1, {p}hook/1.", f"{p}fact(1). {p}fact(2). {p}hook(1)."]
        lines += [self.clause(f"{p}one", 1, True) for _ in range(2)]
        lines.append(f"{p}lacks(L, Y) :- member(X, L), X == Y, !, fail. {p}lacks(_, _).")
        lines.append(f"{p}clash(3, [1|_]). {p}clash(Y, L) :- member(X, L), X == Y.")
        if "reads before a cut" in self.features:
            test = self.one_of(0, "var(X)", "\\+ X = {c}", "findall(_, num(X), [_])", "X == {c}")
            value = self.constant()
            lines.append(f"{p}peek(X, Y) :- ({test} -> M = 1 ; M = 2), X = {value}, !, Y = M.")
        for number in range(rng.randint(3, 6)):
            name, arity = f"{p}p{number}", rng.randint(1, 2)
            facts = 1 if number < 2 else 0.25
            if rng.random() < 0.15:
                lines.append(f":- dynamic {name}/{arity}.")
            size = rng.randint(2 if number < 2 else 1, 4)
            lines += [self.clause(name, arity, rng.random() < facts) for _ in range(size)]
            self.predicates.append((name, arity))
        self.names = "XYZW"
        lines += [f"{p}q({number}, X, Y, Z) :- {self.query()}." for number in range(_QUERIES)]
        answers = f"forall({p}q(N, X, Y, Z), say(X-Y-Z))"
        if "errors" in self.features:
            answers = f"catch({answers}, error(E, _), (functor(E, Kind, _), say(Kind)))"
        seed = "set_random(seed(1)), " if "random" in self.features else ""
        lines.append(
            f"{p}main :- {seed}nb_setval(n, 1), b_setval(b, 1), "
            f"forall(between(0, {_QUERIES - 1}, N), "
            f"(catch({answers}, ball(B), say(caught(B))), write('|')))."
        )
        if "changes" in self.features:
            change = rng.choice(["true", f"(retract({p}fact(N)) -> true ; assertz({p}fact(N)))"])
            lines.append(f"{p}change :- flag(turn, N, N mod 3 + 1), {change}.")
        return "\n".join(_reached(lines, p)) + "\n"


def _reached(lines, prefix):
    """Without the clauses that nothing calls, which would only take time to read."""
    names = [re.findall(rf"\b{prefix}(?:p\d|one|lacks|clash|peek)\b", line) for line in lines]
    called = set()
    for line, mentioned in reversed(list(zip(lines, names))):  # a clause calls only earlier ones
        is_root = not mentioned or line.startswith(f"{prefix}q(")
        if is_root or mentioned[0] in called:
            called.update(mentioned)
    return [line for line, each in zip(lines, names) if not each or each[0] in called]


def generate(rng, prefix="", features=None):
    """Most programs have few features: with many, every choice is pinned and nothing jumps."""
    if features is None:
        features = rng.sample(FEATURES, rng.choice([1, 2, 2, 3, 3, 4, 6]))
    features = frozenset(features)
    if "changes" in features:  # these need `main` around them
        features -= {"catch", "errors", "globals", "random"}
    generated = Generated(_Generator(rng, prefix, features).program(), f"{prefix}main", features)
    if "changes" in features:
        queries = tuple(f"{prefix}q({number}, _, _, _)" for number in range(_QUERIES))
        return generated._replace(queries=queries, change=f"{prefix}change")
    return generated
