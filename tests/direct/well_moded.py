"""Random programs whose predicates have inputs and outputs, so that they reach direct code.

Each argument has a type, and a clause uses only the variables that it has been given or has made.
`slips` is how often the generator breaks these rules, which brings errors, floats and variables.
"""

from typing import NamedTuple

PRELUDE = """
edge(a, b). edge(b, c). edge(a, c). edge(c, 1). edge(1, f(a)). edge(f(a), 2). edge(2, a).
weight(0, 1). weight(1, 1.0). weight(2, 3). weight(1.0, 2). weight(3, 0).
:- dynamic known/2.
known(1, [1, 2]). known(2, []). known(X, [X]) :- integer(X), X > 1.
mine(X, [X|_]).
mine(X, [_|T]) :- mine(X, T).
each([], _, []).
each([X|Xs], G, [Y|Ys]) :- call(G, X, Y), each(Xs, G, Ys).
wrap(X, f(X)).
is_shown(X) :- ( var(X) -> write(v) ; atomic(X) -> write(X) ; true ).
plus_one(X, Y) :- Y is X + 1.
items([]) --> [].
items([X|Xs]) --> [X], items(Xs).
pair(X, Y) --> [X], ( [Y] -> [] ; { Y = none } ).
front([], T, T).
front([X|Xs], [X|L], T) :- front(Xs, L, T).
kind(a, 1). kind(b, 2) :- !. kind(f(X), X). kind(g(_, Y), Y). kind(c, 3). kind([H|_], H).
kind(d, 4). kind(a, 5). kind(X, other) :- \\+ integer(X).
"""
TYPES = ["int", "list", "term"]


class Generated(NamedTuple):
    text: str
    goals: list[str]


class _Signature(NamedTuple):
    name: str
    inputs: list[str]
    outputs: list[str]


class _Clause:
    """Writes one clause. In a template, I, L and T are inputs, and i, l and t outputs."""

    GOALS = """
        <i> is <E> | <i> is <E> | <E> < <E> | <E> >= <E> | <E> =:= <E> | <E> =\\= <E> | <I> > 0
        <T> == <T> | <T> \\== <T> | <T> \\= <T> | <T> @< <T> | <T> @>= <T> | compare(<t>, <T>, <T>)
        <T> = <t> | <L> = <l> | <t> = <T> | atom(<T>) | integer(<T>) | atomic(<T>) | var(<T>)
        compound(<T>) | number(<T>) | is_list(<T>) | ground(<T>) | nonvar(<T>) | callable(<T>)
        between(<I>, 3, <i>) | member(<i>, <L>) | member(<t>, [<T>, <T>]) | mine(<i>, <L>)
        member(<T>, [<T>, <T>, <T>]) | memberchk(<I>, <L>) | memberchk(<T>-<t>, [a-<T>, <T>-1])
        select(<i>, <L>, <l>) | append(<L>, <L>, <l>) | append(<l>, <l>, <L>) | length(<L>, <i>)
        reverse(<L>, <l>) | nth0(<I>, <L>, <i>) | nth1(<i>, <L>, <i>) | last(<L>, <i>)
        msort(<L>, <l>) | sort([<T>, <T>, <T>], <t>) | sum_list(<L>, <i>) | numlist(1, 3, <l>)
        max_list(<L>, <i>) | subtract(<L>, <L>, <l>) | delete(<L>, <I>, <l>) | succ(<I>, <i>)
        succ(<i>, <I>) | permutation([<I>, <I>], <l>) | flatten([<L>, [<L>]], <l>)
        functor(<T>, <t>, <i>) | functor(<t>, g, 2) | arg(<I>, g(<T>, <T>), <t>) | <T> =.. <t>
        arg(<i>, g(<T>, <T>), <t>) | <t> =.. [g, <T>, <T>] | copy_term(<T>, <t>) | length(<t>, 2)
        edge(<T>, <t>) | edge(<t>, <T>) | edge(<t>, <t>) | weight(<I>, <i>) | known(<I>, <l>)
        kind(<T>, <t>) | atom_length(ab, <i>) | atom_concat(<t>, <t>, ab) | atom_concat(a, <I>, <t>)
        maplist(plus_one, <L>, <l>) | each(<L>, wrap, <t>) | front(<L>, <l>, <L>)
        front(<L>, <t>, <t>) | maplist([P, Q]>>(Q is P * <I>), <L>, <l>)
        foldl([P, Q, R]>>(R is P + Q), <L>, 0, <i>) | include([P]>>(P > <I>), <L>, <l>)
        maplist([P, Q]>>(Q = P-<T>), <L>, <t>) | maplist(between(0, 2), <L>)
        phrase(items(<l>), <L>, <l>) | phrase(pair(<i>, <t>), <L>, <l>) | must_be(integer, <I>)
        is_shown(<I>) | format('~a.', [b]) | aggregate_all(max(P, Q), nth1(Q, <L>, P), <t>)
        number_codes(<I>, <l>) | atom_chars(<T>, <t>) | atom_length(<T>, <i>) | sort(<L>, <l>)
        number_codes(<i>, [49, 48]) | atom_chars(<t>, [a, '1']) | atom_number('12', <i>)
        permutation(<L>, <l>) | permutation(<L>, [<i>, <i>])
        member(C, [wrap, edge, =]), call(C, <T>, <t>) | member(D, [fail, <I> > 0, true]), D
        catch(<i> is <E> / <I>, _, fail) | catch(<T> > 1 / <I>, error(evaluation_error(_), _), true)
        select(<i>, <L>, _) | append(_, [<i>|_], <L>) | length(<L>, <I>)
        list_to_assoc([1-<T>, 2-b], S), put_assoc(<I>, S, c, U), get_assoc(<I>, U, <t>)
    """
    TEMPLATES = tuple(
        goal.strip() for line in GOALS.strip().split("\n") for goal in line.split(" | ")
    )

    def __init__(self, random, callable_, slips):
        self.random, self.callable, self.slips = random, callable_, slips
        self.known = {kind: [] for kind in TYPES}
        self.made = []
        self.count = 0

    def chance(self, share):
        return self.random.random() < share

    def new(self, kind):
        self.count += 1
        self.made.append((kind, f"V{self.count}"))
        return f"V{self.count}"

    def settle(self):
        for kind, name in self.made:
            self.known[kind].append(name)
        self.made = []

    def given(self, kind, depth=2):
        choice = self.random.choice
        if self.chance(self.slips):
            return choice(
                [self.new(kind), "1.0", "0.5", "a", "(1+1)", '"s"', self.given("term", 0)]
            )
        if self.known[kind] and self.chance(0.7):
            return choice(self.known[kind][-3:])
        if kind == "int":
            return choice(["0", "1", "1", "2", "3"])
        if kind == "list":
            if depth and self.chance(0.4):
                return f"[{self.given('int')}|{self.given('list', depth - 1)}]"
            return choice(["[]", "[1]", "[2,1]", "[1,2,3]", "[0,2,2,1]"])
        if depth and self.chance(0.35):
            parts = [self.given("term", depth - 1) for _ in range(choice([1, 2]))]
            return f"{'fg'[len(parts) - 1]}({', '.join(parts)})"
        return choice(["a", "b", "c", "1.0", self.given("int"), self.given("list", 0)])

    def wanted(self, kind):
        if self.chance(0.08):
            return self.given(kind)
        if kind != "int" and self.chance(0.12):
            if kind == "list":
                return f"[{self.wanted('int')}|{self.wanted('list')}]"
            return self.random.choice(["f({})", "g({}, _)", "g({0}, {0})"]).format(self.new("term"))
        return self.new(kind)

    def expression(self, depth=2):
        if not depth or self.chance(0.45):
            return self.given("int")
        shape = self.random.choice(
            ["({} + {})", "({} - {})", "({} * {})", "max({}, {})", "({} mod (abs({}) + 1))"] * 3
            + ["(({} - 2) // (1 + {}))", "({} / 2 - {})", "(({} - 2) rem 2 + sign({}))"]
            + ["({} ^ 2 - {})", "({} >> 1 xor {})", "truncate({} / {})", "floor(sqrt({}) + {})"]
        )
        return shape.format(self.expression(depth - 1), self.expression(depth - 1))

    def filled(self, template):
        kinds = {"i": "int", "l": "list", "t": "term"}
        first, *pieces = template.split("<")
        for piece in pieces:
            letter = piece[0] if piece[1:2] == ">" else ""
            if not letter:
                first += "<" + piece
            elif letter == "E":
                first += self.expression() + piece[2:]
            else:
                make = self.given if letter.isupper() else self.wanted
                first += make(kinds[letter.lower()]) + piece[2:]
        return first

    def call(self, signature, first=None):
        inputs = [self.given(kind) for kind in signature.inputs]
        args = [first or inputs[0], *inputs[1:], *map(self.wanted, signature.outputs)]
        return f"{signature.name}({', '.join(args)})"

    def inner(self, depth, kind=None, result=None):
        """Goals whose variables stay their own, but for a result."""
        known = {name: list(names) for name, names in self.known.items()}
        made, self.made = self.made, []
        goals = [self.goal(depth - 1) for _ in range(self.random.randint(1, 2))]
        value = self.given(kind) if kind else None
        self.known, self.made = known, made
        return ", ".join(goals + [f"{result} = {value}"] * bool(result)), value

    def construct(self, depth):
        kind, shape = self.random.choice(TYPES), self.random.randrange(10)
        if shape < 5:
            result = self.new(kind)
            test = self.inner(depth)[0] + [" -> ", " -> ", " -> ", " *-> ", ", "][shape]
            left, right = (self.inner(depth, kind, result)[0] for _ in range(2))
            return f"( {test}{left} ; {right} )"
        goals, value = self.inner(depth, "int" if shape != 6 else "term")
        if shape == 5:
            return f"findall({value}, ({goals}), {self.wanted('list')})"
        if shape == 6:
            name = self.random.choice(["findall", "bagof", "setof"])
            return f"{name}({value}, ({goals}), {self.wanted('term')})"
        if shape == 7:
            spec = self.random.choice(["count", f"sum({value})", f"max({value})"])
            return f"aggregate_all({spec}, ({goals}), {self.wanted('int')})"
        wrap = ["\\+ ({})", "once(({}))", "ignore(({}))", "call(({}))", "catch(({}), _, true)"]
        return self.random.choice([*wrap, f"forall(({{}}), {value} >= 0)"]).format(goals)

    def goal(self, depth=2):
        if depth and self.chance(0.22):
            text = self.construct(depth)
        elif self.callable and self.chance(0.35):
            text = self.call(self.random.choice(self.callable))
        elif self.chance(0.08):
            text = "!"
        else:
            text = self.filled(self.random.choice(self.TEMPLATES))
        self.settle()
        return text

    def clause(self, signature, recursion):
        """`recursion` is None, "base" or "step", on the first argument."""
        is_list, goals = signature.inputs[0] == "list", []
        head = [self.wanted(kind) for kind in signature.inputs]
        if recursion == "base":
            head[0] = "[]" if is_list else "0"
        elif recursion:
            head[0] = f"[{self.new('int')}|Less]" if is_list else "N"
            goals = [] if is_list else ["integer(N), N > 0, Less is N - 1"]
        self.made = [(kind, name) for kind, name in self.made if any(name in arg for arg in head)]
        self.settle()
        goals += [self.goal() for _ in range(self.random.choice([0, 1, 1, 2, 3]))]
        if recursion == "step":
            goals.append(self.call(signature, "Less"))
            self.settle()
            goals += [self.goal() for _ in range(self.chance(0.4))]
        results = [self.given(kind) for kind in signature.outputs]
        if results and self.chance(0.2):
            goals.append(f"Out = {results[0]}")
            results[0] = "Out"
        return f"{signature.name}({', '.join(head + results)}) :- {', '.join(goals) or 'true'}.\n"


def generate(random, prefix=""):
    slips = random.choice([0, 0, 0.02, 0.08])
    signatures, text = [], ""
    for number in range(random.randint(2, 4)):
        inputs = random.choices(TYPES, k=random.randint(1, 2))
        signature = _Signature(
            f"{prefix}p{number}", inputs, random.choices(TYPES, k=random.randint(0, 2))
        )
        kinds = [None] * random.randint(1, 3)
        if inputs[0] != "term" and random.random() < 0.7:
            kinds = ["base", *["step"] * random.randint(1, 2)]
            random.shuffle(kinds)
        text += "".join(
            _Clause(random, signatures, slips).clause(signature, kind) for kind in kinds
        )
        signatures = [*signatures, signature]
    goals = [_Clause(random, [], slips).call(each) for each in signatures for _ in range(2)]
    return Generated(text, goals)
