"""Plans for the differential test: each side of the race made to win, and programs to plan."""

from tests.differential.generator import Generated
from tests.differential.paths import Path


def _planned(stats):
    return stats.planned > 0


_ALWAYS = {"options": {"lookahead": "always"}, "reached": _planned}
PATHS = [
    Path("planned", constants={"prolog_ib.planner.race.HEAD_START": -1}, **_ALWAYS),
    Path("rearranged", constants={"prolog_ib.planner.race.HEAD_START": 0}, **_ALWAYS),
    Path(
        "raced",
        constants={"prolog_ib.planner.race.HEAD_START": 2, "prolog_ib.planner.loops.TICK": 1},
        **_ALWAYS,
    ),
    Path(
        "planned midway",
        options={},
        constants={
            "prolog_ib.engine.meter.SLICE": 7,
            "prolog_ib.engine.trials.BEATS": 3,
            "prolog_ib.planner.switching._THICK": 0,
            "prolog_ib.engine.trials._BACKTRACKS_A_BEAT": 0,
        },
        reached=_planned,
    ),
]

# `@` stands for the program's prefix.
_HELPERS = """
@take(X, [X|T], T). @take(X, [H|T], [H|R]) :- @take(X, T, R).
@out([H|T], [H|R], X) :- @out(T, R, X). @out([X|T], T, X).
@draw([], _). @draw([X|Xs], P) :- @take(X, P, R), @draw(Xs, R).
@back([], _). @back([X|Xs], P) :- @out(P, R, X), @back(Xs, R).
@mix([], []). @mix([X|Xs], M) :- @mix(Xs, Ys), @take(X, M, Ys).
@own(X, [X|_]). @own(X, [_|T]) :- @own(X, T).
@cut([], []). @cut([H|T], L) :- append(V, [H|U], L), append(V, U, W), @cut(T, W).
@del(_, [], []). @del(X, [X|T], R) :- !, @del(X, T, R). @del(X, [H|T], [H|R]) :- @del(X, T, R).
@rid([], _). @rid([X|Xs], P) :- member(X, P), @del(X, P, R), @rid(Xs, R).
@put([], _). @put([N|Ns], S) :- @own(N, S), @put(Ns, S).
@some([], []). @some([X|Xs], [X|Ys]) :- @some(Xs, Ys). @some([_|Xs], Ys) :- @some(Xs, Ys).
@apart([]). @apart([X|Xs]) :- \\+ @own(X, Xs), @apart(Xs).
@unlike([]). @unlike([X|Xs]) :- memberchk(X, Xs), !, fail. @unlike([_|Xs]) :- @unlike(Xs).
@total([], 0). @total([X|Xs], S) :- @total(Xs, T), S is T + X.
@add([], S, S). @add([X|Xs], A, S) :- B is A + X, @add(Xs, B, S).
@count(_, [], 0). @count(X, [X|T], N) :- @count(X, T, M), N is M + 1.
@count(X, [Y|T], N) :- X \\= Y, @count(X, T, N).
@rises([]). @rises([_]). @rises([A, B|T]) :- A =< B, @rises([B|T]).
@sign(X, low) :- X < 2, !. @sign(2, two) :- !. @sign(_, high).
@most(X, Y, X) :- X >= Y. @most(X, Y, Y) :- X < Y.
@loose(X, Y, X) :- X >= Y. @loose(X, Y, Y) :- X =< Y.
@even(0) :- !. @even(N) :- N > 1, M is N - 2, @even(M).
@twice(N) :- N > 0, M is N - 1, (M =:= 0 ; M < 2 ; @twice(M)).
@tell(t(A, B, _, K)) :- @own(A, [1, 2, 1]), A \\== B, @told(A-K).
@told(A-K) :- @own(X, [1, 2]), X \\== A, say(X-K), !.
@first(t(A, B, C, _), X) :- @own(X, [A, B, C]), integer(X), X > 0, !, say(A-X).
@sort(t(A, B, _, _)) :- A == B, !, say(same).
@sort(t(_, 1, _, _)) :- !.
@sort(t(A, _, C, _)) :- @own(X, [A, C]), X == 2, say(X).
@sort(_).
@two(t(A, _, _, K), A) :- A == 1, say(K).
@two(t(_, B, _, _), B) :- B \\== 1, @own(X, [1, 2]), say(X).
@kind(1, a). @kind(2, f(b)). @kind(3, [c]). @kind(2, a).
"""
_INTEGERS = [[0, 1, 2], [1, 2, 3], [2, 1, 2], [3, 0, 1], [1, 2, 3, 4], [2, -1, 0], [1, 1, 3]]
_OTHERS = [[1, 1.0, 2], [0.5, 2, 0], ["a", 1, 2], [0.0, "-0.0", 1], ["f(1)", "f(2)", 2]]

_ONE = [
    "member(<v>, <d>)", "@own(<v>, <d>)", "@digit(<v>)", "between(0, 2, <v>)", "nth1(_, <d>, <v>)",
    "(<v> = 1 ; <v> = 2 ; <v> = 1)", "select(<v>, <d>, _)", "@pair(<v>, _)", "@fact(<v>)",
]  # fmt: skip
_NEXT = [
    "between(<o>, 3, <v>)",
    "@pair(<o>, <v>)",
    "member(<v>, [<o>, 2])",
    "between(-1, <o>, <v>)",
]
_ALL = [
    "permutation(<p>, <l>)", "permutation(<l>, <p>)", "@draw(<l>, <d>)", "@back(<l>, <d>)",
    "@mix(<p>, <l>)", "@mix(<l>, <p>)", "@put(<p>, <l>)", "@cut(<l>, <p>)", "@rid(<l>, <d>)",
    "maplist(@digit, <l>)", "@draw(<p>, <l>)", "maplist([E]>>member(E, <d>), <l>)",
    "select(A, <d>, R1), select(B, R1, R2), member(C, R2)",
    "@some(<d>, S), length(S, A), @total(S, B), @add(S, 1, C)",
    "@some(<d>, S), member(A, S), sum_list(S, B), \\+ member(3, S), @count(2, S, C)",
    "member(A, [1, 2]), permutation([A, 2, 3], [B, C, _])",
    "@kind(A, K), @digit(B), permutation([2, K, A], [B, C, _])",
    "@kind(A, K), @digit(C), select(C, [K, 1, f(A)], R), member(B, R)",
    "@kind(A, K), @digit(B), @mix([K, 2], [B, C])",
    "@kind(A, K), select(B, [2, K, 1], [C|_]), @take(f(_), [K, f(C)], _)",
    "permutation([A, 2, B], [1, 2, 3]), nth0(C, [1, 2, 3], A)",
]  # fmt: skip
_TESTS = [
    "<e> <r> <e>", "<e> <r> <e>", "<e> =:= <e>", "<v> \\= <v>", "<v> \\== <c>", "<v> = <v>",
    "<v> is <e>", "<v> @< <v>", "\\+ <t>", "(<t> ; <t>)", "(<t> -> <t> ; <t>)", "once((<t> ; <t>))",
    "(<x> =\\= 0, <e> / <x> <r> <e>)", "(<x> > 0, <e> mod <x> <r> <c>)", "<e> // <x> <r> <c>",
    "(<x> =:= 0 -> true ; 6 // <x> <r> <c>)", "is_set(<m>)", "@apart(<m>)", "@unlike(<m>)",
    "@rises(<m>)", "(@count(<v>, <m>, <n>), <N> <r> <c>)", "(@sign(<v>, <n>), <N> \\== high)",
    "(@most(<v>, <v>, <n>), <N> <r> <e>)", "(@loose(<v>, <v>, <n>), <N> <r> <e>)",
    "@pair(<v>, <v>)", "\\+ @pair(<v>, <v>)", "member(<v>, <m>)",
    "memberchk(<v>-<v>, [<v>-1, 2-<v>, <v>-<v>])", "(sort(<m>, <n>), length(<N>, <c>))",
    "sort(<m>, [_, _, _])", "msort(<m>, [1, 2, 3])", "(msort(<m>, [<n>|_]), <N> <r> <c>)",
    "(sum_list(<m>, <n>), <N> <r> <e>)", "@even(<v>)", "(max_list(<m>, <n>), <N> <r> <v>)",
    "\\+ @even(<v>)", "@twice(<v>)", "integer(<v>)",
    "(findall(<n>, (member(<N>, <m>), <N> > 1), K), length(K, <c>))",
    "(@kind(<v>, <n>), <N> \\= a)", "forall(member(<n>, <m>), <N> <r> <c>)",
    "(atom_length(<v>, <n>), <N> <r> <v>)", "@kind(<v>, K)",
    "(nth1(<v>, [3, 1, 2], <n>), <N> <r> <v>)", "plus(<v>, <v>, <v>)", "succ(<v>, <v>)",
    "(atom_concat(<v>, <v>, <n>), <N> \\== '12')", "(include(<(1), <m>, K), K \\== [])",
    "@fact(<v>)", "(between(1, 200, <n>), <N> * <N> =:= <e>)",
    "(between(<v>, 90, <n>), 20 * <N> <r> 50 + <e>, <N> < 5)", "(nth1(<n>, <m>, 2), <N> <r> <v>)",
    "(<n> is <e>, <N> = <v>)", "(@kind(<v>, K), K = f(_))",
]  # fmt: skip
_SPELT = [
    "(<n> is <w>, number_codes(<N>, K), reverse(K, K))",
    "(<n> is <w>, atom_chars(<N>, K), msort(K, [F|_]), '0' @< F)",
    "(<n> is <w>, name(<N>, K), last(K, Z), Z <r> 49 + <v>)",
    "(<n> is <w>, number_chars(<N>, K), maplist(atom_number, K, Ds), sum_list(Ds, Z), Z <r> <e>)",
    "(<n> is <w>, string_codes(<N>, K), is_set(K))", "(<n> is <w>, atom_length(<N>, K), K <r> <v>)",
    "(<n> is <w>, atomic_list_concat([<v>, <N>, <c>], K), atom_number(K, Z), Z mod 3 <r> <v>)",
    "(atomic_list_concat(<m>, '', K), atom_codes(K, [Z|_]), Z <r> 49)",
    "(atomic_list_concat(<m>, K), K \\== '012', atom_length(K, <c>))",
    "(atomic_list_concat(<m>, K), number_codes(K, Z), Z \\= [49|_])",
    "(nth0(<v>, [a, b, '1', a], <n>), atom_chars(K, [<N>, b]), member(K, [ab, '1b', 1, f(x)]))",
    "(atomic_list_concat([<v>, x, <v>], K), K @< '2x', \\+ memberchk(K, ['1x1', 3]), atom(K))",
    "(<n> is 47 + <v>, number_codes(K, [<N>, 49]), K <r> 11)",
    "(<n> is 48 + <v>, atom_codes(K, [<N>, 48]), atom_number(K, Z), Z <r> 10)",
    "(<n> is 48 + <v>, name(K, [48, <N>]), K <r> <v>)",
    "(nth0(<v>, ['0', '7', '9', '1'], <n>), number_chars(K, [<N>, '5', <N>]), K <r> 757)",
    "(<n> is <w>, number_codes(<N>, \"05\"))", "(<n> is <w>, atom_number(<N>, K), K <r> 9)",
]  # fmt: skip
_WIDE = ["<e>", "5 * <v>", "(50 * <v> + <v>)", "(<v> * <v> * 11)", "(99 + <v>)", "abs(37 * <e>)"]
_OPERATIONS = [
    "<v>", "<v>", "<v>", "<c>", "(<e> + <e>)", "(<e> - <e>)", "<c> * <v>", "<v> * <v>", "abs(<e>)",
    "(10 * <v> + <v>)", "min(<v>, <v>)", "(<e> mod 2)", "(<e> // 2)", "<v> ** 2", "(<v> / 2)",
]  # fmt: skip
_USES = [
    "forall(@go(T), say(T))",
    "(findall(T, @go(T), L), say(L))",
    "(@go(T), say(T), fail ; true)",
    "(@go(T) -> say(T) ; say(none))",
    "(@go(T), @tell(T), fail ; true)",
    "(@go(T), @sort(T), fail ; true)",
    "(@go(T), @two(T, X), say(X), fail ; true)",
    "(@go(T), @first(T, X), X > 1, say(X), fail ; true)",
    "(@go(T), T = t(A, B, _, _), (A \\== B -> say(T) ; true), fail ; true)",
    "(@go(T), (arg(1, T, A), @own(A, [1, 2, 1]) -> say(A), @tell(T)), say(end) ; true)",
    "forall(@go(T), (arg(2, T, 2) -> say(T) ; true))",
    "(setof(T, @go(T), L) -> say(L) ; true)",
    "(aggregate_all(count, @go(_), N), say(N))",
    "forall((@go(T), T = t(A, _, _, _), A == 2), say(T))",
    "forall((@go(T), T = t(_, B, C, _), (C == 1 -> say(T) ; true), B == 1), say(T))",
    "forall(@go(T), (say(T), (retract(@fact(2)) -> assertz(@fact(0)) ; true)))",
    "(@go(T), T = t(_, _, 2, _), say(T), (retract(@fact(1)) -> true), fail ; true)",
]


class _Filler:
    def __init__(self, rng):
        self.rng = rng
        self.locals = 0
        self.domains = _INTEGERS + _OTHERS * (rng.random() < 0.25)

    def fill(self, text, depth=0, **fixed):
        rng, (first, *rest) = self.rng, text.split("<")
        fixed.setdefault("x", rng.choice("ABC"))
        parts = [first]
        for part in rest:
            if part[1:2] != ">":
                parts.append("<" + part)
                continue
            if part[0] == "n":
                self.locals += 1
                fixed["N"] = f"N{self.locals}"
            key = part[0].replace("n", "N")
            parts += [fixed[key] if key in fixed else self.part(key, depth), part[2:]]
        return "".join(parts)

    def part(self, key, depth):
        rng = self.rng
        if key in "dp":
            items = rng.choice(self.domains)[: 3 if key == "p" else 4]
            return f"[{', '.join(map(str, items))}]"
        if key == "e":
            return self.fill(rng.choice(_OPERATIONS[: 4 if depth > 1 else None]), depth + 1)
        if key == "w":
            return self.fill(rng.choice(_WIDE), depth + 1)
        if key == "t":
            return f"({self.fill(rng.choice(_TESTS[: 8 if depth > 1 else None]), depth + 1)})"
        if key == "m":
            items = rng.sample("ABC", 3) if rng.random() < 0.7 else rng.choices("ABC2", k=3)
            return f"[{', '.join(items)}]"
        return rng.choice(
            {
                "v": "ABC",
                "c": "0123",
                "l": ["[A, B, C]"],
                "r": ["<", ">", "=<", ">=", "=\\=", "=:="],
            }[key]
        )


def generate(rng, prefix):
    """Three values are chosen in one of many ways, and tested in some of many."""
    filler = _Filler(rng)
    if rng.random() < 0.5:
        goals = [filler.fill(rng.choice(_ALL))]
    else:
        goals = [filler.fill(rng.choice(_ONE), v="A")]
        goals += [filler.fill(rng.choice(_ONE + _NEXT), v=v, o=o) for o, v in ("AB", "BC")]
    goals += [filler.fill(rng.choice(_TESTS)) for _ in range(rng.randint(1, 3))]
    if rng.random() < 0.2:
        goals[-1] = filler.fill(rng.choice(_SPELT))
    if rng.random() < 0.15:
        goals.insert(rng.randint(len(goals) - 1, len(goals)), "!")
    use = rng.choice(_USES)
    if rng.random() < 0.25:
        use = f"catch({use}, error(E, _), (functor(E, Name, _), say(Name)))"
    digits, pairs = rng.choice(filler.domains), rng.choices(range(12), k=6)
    lines = [
        ":- dynamic @fact/1. \n@fact(1). @fact(2). @fact(3).",
        _HELPERS,
        " ".join(f"@digit({digit})." for digit in digits),
        " ".join(f"@pair({pair // 3}, {pair % 3 + 1})." for pair in pairs),
        f"@go(t(A, B, C, K)) :- {', '.join(goals)}.",
        *["@go(t(0, 0, 0, last))."] * (rng.random() < 0.15),
        f"@main :- {use}.\n",
    ]
    return _program(lines, prefix)


_SHAPES = [
    "1", "2", "a", "[]", "f(1)", "f(a)", "g(1, 2)", "[1]", "[2, 1]", "[1, a, 1]", "1-a", "2-f(1)",
]  # fmt: skip
_OPEN = ["f(_)", "K", "[1|_]", "_-a", "f(K)", "_"]
_RELATIONS = [
    "<s> = <s>", "<s> \\= <s>", "<s> == <s>", "<s> \\== <s>", "member(<s>, <k>)", "@own(<s>, <k>)",
    "memberchk(<s>, <k>)", "\\+ member(<s>, <k>)", "select(<s>, <k>, <o>)", "@out(<k>, <o>, <s>)",
    "@take(<s>, <k>, <o>)", "@take(<s>, <o>, <k>)", "permutation(<k>, <o>)", "@mix(<k>, <o>)",
    "permutation(<k>, [<s>, <s>, _])", "append(<o>, [<s>|<o>], <k>)", "nth1(<o>, <k>, <s>)",
    "reverse(<k>, <o>)", "last(<k>, <s>)", "nextto(<s>, <s>, <k>)", "@del(<s>, <k>, <o>)",
    "delete(<k>, <s>, <o>)", "subtract(<k>, <k>, <o>)", "@some(<k>, <o>)", "@apart(<k>)",
    "is_list(<s>)", "atomic(<s>)", "compound(<s>)", "var(<s>)", "ground(<s>)", "is_set(<k>)",
    "(<s> = <s> -> <o> = y ; <o> = n)", "(<s> = <s> ; <s> = <s>)", "once(member(<s>, <k>))",
    "(nonvar(<x>), functor(<x>, <o>, 1))", "(compound(<x>), arg(<o>, <x>, <s>))",
    "(nonvar(<x>), <x> =.. [_|<o>])", "(is_list(<x>), length(<x>, <o>))", "copy_term(<s>, <o>)",
    "(is_list(<x>), member(<s>, <x>))", "(is_list(<x>), select(<s>, <x>, <o>))", "@unlike(<k>)",
    "findall(V, member(V-_, <k>), <o>)", "@count(<s>, <k>, <o>)", "dif(<s>, <s>)", "@put([1], <k>)",
    "(ground(<x>), msort([<x>, 2, f(1)], <o>))", "(ground(<x>), <x> @< f(1))", "@kind(<o>, <s>)",
]  # fmt: skip


class _Shaper(_Filler):
    def part(self, key, depth):
        rng = self.rng
        if key == "o":
            return rng.choice(["D", "E", "_", "C"])
        if key == "k":
            return f"[{', '.join(self.part('s', 1) for _ in range(rng.choice([2, 3, 3])))}]"
        if rng.random() < 0.7:
            return rng.choice("AABBCCDE")
        if depth == 0 and rng.random() < 0.5:
            return self.fill(rng.choice(["f(<s>)", "[<s>|_]", "<s>-<s>", "[<s>, <s>]"]), 1)
        return rng.choice(_SHAPES + _OPEN)


def generate_shapes(rng, prefix):
    """The values are terms of several shapes, some with variables, and goals take them apart."""
    shaper, shapes = _Shaper(rng), _SHAPES + _OPEN * (rng.random() < 0.3)
    goals = [f"member({v}, [{', '.join(rng.choices(shapes, k=3))}])" for v in "ABC"]
    goals = goals[: rng.choice([2, 3])]
    goals += [shaper.fill(rng.choice(_RELATIONS)) for _ in range(rng.randint(1, 3))]
    lines = [
        _HELPERS,
        f"@go(t(A, B, C, D, E, K)) :- {', '.join(goals)}.",
        "@main :- forall(@go(T), (acyclic_term(T) -> say(T) ; say(cyclic))).\n",
    ]
    return _program(lines, prefix)


def _program(lines, prefix):
    text = "\n".join(lines).replace("@<", "\0").replace("@", prefix).replace("\0", "@<")
    return Generated(text, f"{prefix}main", frozenset())


GENERATORS = {"search": generate, "shapes": generate_shapes}
