"""Clauses, queries, errors and warnings."""

import pytest

from prolog_ib.engine.limits import Limits
from prolog_ib.errors import LimitExceeded, PrologSyntaxError
from prolog_ib.loader import LoadError


def test_every_syntax_error_is_reported_and_the_rest_loads(loading):
    loaded = loading.consult("a.pl", "p(1).\np(a b).\np(4).\np(,).\np(5).\n")
    assert [text.split(":")[:2] for text in loading.errors] == [["a.pl", "2"], ["a.pl", "4"]]
    assert loaded.errors == 2
    assert loading.values("p(X)") == ["1", "4", "5"]


@pytest.mark.parametrize(
    ("mistake", "kind"), [("p(a b).", PrologSyntaxError), (":- throw(x).", LoadError)]
)
def test_without_a_handler_the_first_error_undoes_the_load(loading, mistake, kind):
    loading.load("p(1).")
    with pytest.raises(kind) as raised:
        loading.load(f"p(2). q(1). :- op(700, xfx, is_a).\n{mistake}", on_error=None)
    assert raised.value.line == 2
    assert loading.values("p(X) ; current_predicate(q/X) ; current_op(X, _, is_a)") == ["1"]


@pytest.mark.parametrize(
    ("clause", "message"),
    [
        ("write(x).", "No permission to modify static procedure `write/1'"),
        ("1 :- a.", "Type error: `callable' expected, found `1' (an integer)"),
        ("a :- 1.", "Type error: `callable' expected, found `1' (an integer)"),
        ("a --> 1.", "Type error: `callable' expected, found `1' (an integer)"),
        ("_.", "Arguments are not sufficiently instantiated"),
        (
            "a, b.",
            "Cannot define `,'/2: is there a full stop where the clause above needs a comma?",
        ),
        (":- throw(oops).", "Unhandled exception: oops"),
        (":- dynamic a.", "Type error: `predicate_indicator' expected, found `a' (an atom)"),
        (":- dynamic a/(-1).", "Domain error: `not_less_than_zero' expected, found `-1'"),
        (":- use_module(library(nope)).", "library(nope) is not available in this Prolog"),
        (":- ensure_loaded(nowhere).", "File `nowhere' does not exist"),
        (":- initialization(a, b).", "Domain error: `initialization_type' expected, found `b'"),
        (":- thread_create(a, _).", "Threads are not supported: there is no thread_create/2"),
        (":- endif.", "Syntax error: `:- endif` without `:- if`"),
        (":- if(true).", "`:- if` without `:- endif`"),
    ],
)
def test_an_error_names_its_place_and_the_load_goes_on(loading, clause, message):
    loading.consult("a.pl", f"p(1).\n{clause}\np(2).\n")
    assert loading.errors == [f"a.pl:2: {message}"]
    assert loading.values("p(X)") == ["1", "2"]


def test_constraints_without_an_import_get_one_message(loading):
    loading.load("p(X) :- X #= 1.\nq(X) :- X #> 1.\nr(X) :- [X] ins 1..2.")
    (message,) = loading.errors
    assert "put `:- use_module(library(clpfd)).` above" in message


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        ("p(X, Y, _Z, _, _a).", ["Singleton variables: [X,Y,_a]"]),
        (":- X = 1.", ["Singleton variables: [X]"]),
        ("p(_X, _X, _1, _1).", ["Singleton-marked variable appears more than once: _X"]),
        ("p(X) :- ( q(X, Y) ; q(Y) ).", ["Singleton variable in branch: Y"]),
        ("p(X) :- ( q(X, Y), q(Y) ; q(Y) ).", ["Singleton variable in branch: Y"]),
        ("p :- \\+ q(Y), q(Y).", ["Singleton variable in \\+: Y"]),
        ("p :- q(Y), \\+ q(Y).", []),
        ("p(X) :- ( q(X, Y) -> true ; q(Y) ), q(Y).", []),
        ("p(X) :- ( X = _Y ; X = _Y ).", []),
        ("p(X) :- q((q(X, Y) ; q(Y))).", []),
        (":- style_check(-singleton). p(X).", []),
        ("?- p(X).", []),
        (":- fail.", ["Goal (directive) failed: fail"]),
        (":- initialization(fail).", ["Initialization goal failed: fail"]),
        ("p(1). q(1). p(2).", ["Clauses of p/1 are not together in the source-file"]),
        (":- discontiguous p/1. p(1). q(1). p(2).", []),
        ("p(1). :- true. p(2).", []),
    ],
)
def test_warnings(loading, capsys, text, warnings):
    loading.consult("a.pl", text)
    lines = [line for line in capsys.readouterr().err.splitlines() if line[0] != " "]
    assert lines == [f"Warning: a.pl:1: {warning}" for warning in warnings]
    assert not loading.errors


@pytest.mark.parametrize(
    ("text", "queries"),
    [
        ("p(1). ?- p(X). ?- p(2).", ["?- p(X).", "?- p(2)."]),
        (":- p(X), X > 0. p(1).", [":- p(X), X > 0."]),
        (":- findall(X, p(X), L). p(1).", [":- findall(X, p(X), L)."]),
        (":- phrase(s, L). s --> [].", [":- phrase(s, L)."]),
        (":- distinct(X, Y).\ndistinct(a, b).", [":- distinct(X, Y)."]),
        (":- p(X). :- op(700, xfx, in). p(a in b).", [":- p(X)."]),
        ("p(1). :- p(1). p(2).", []),
        (":- dynamic p/1. :- \\+ p(_). p(1).", []),
        (":- catch(p(_), _, true). p(1).", []),
        (":- initialization(p(_)). p(1).", []),
        ("?- op(700, xfx, in), dynamic(q/1). p(a in b).", []),
    ],
)
def test_queries_are_kept_for_the_caller(loading, text, queries):
    assert [query.text for query in loading.load(text).queries] == queries
    assert not loading.errors


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (":- if(fail). p(1). :- elif(true). p(2). :- else. p(3). :- endif. p(4).", ["2", "4"]),
        (":- if(fail). :- if(true). p(1). :- else. p(a b). :- endif. :- endif. p(3).", ["3"]),
        ("term_expansion(two(X), [p(X), p(X)]). two(a).", ["a", "a"]),
        (":- module(m, [p/1, op(700, xfx, is_a)]). m:p(a is_a b).", ["a is_a b"]),
        ("p(1). end_of_file. p(2).", ["1"]),
        (":- dynamic p/1, [q//0, m:r/1]. :- initialization(assertz(p(2))). p(1).", ["1", "2"]),
        (":- dynamic p/1. :- initialization(assertz(p(2)), now). p(1).", ["2", "1"]),
        (':- set_prolog_flag(double_quotes, chars). p("ab").', ["[a,b]"]),
        (
            "q(f(_), Y) => Y = f. q(_, Y) => Y = other. p(X) :- q(f(1), X) ; q(_, X).",
            ["f", "other"],
        ),
        ("a, [x] --> [y]. p(X) :- phrase(a, [y, z], X).", ["[x,z]"]),
        ("a --> [], !. a --> [x]. p(X) :- phrase(a, [x]) -> X = yes ; X = no.", ["no"]),
        ("a --> [x, y]. a --> [z], a. p(H) :- H = a(_, []), clause(H, true).", ["a([x,y],[])"]),
        ("a --> [x] ; [y]. p(X) :- phrase(a, X).", ["[x]", "[y]"]),
        ("a(X) --> X. p(X) :- phrase(a([b, c]), X).", ["[b,c]"]),
    ],
)
def test_what_a_text_defines(loading, text, values):
    loading.load(text)
    assert not loading.errors
    assert loading.values("p(X)") == values


@pytest.mark.parametrize(("clause", "name"), [("main.", "main"), ("main(_).", "main(")])
def test_the_main_goal_is_left_to_the_caller(loading, clause, name):
    goal = loading.load(f":- initialization(main, main). {clause}").main
    assert (goal if type(goal) is str else f"{goal[0]}(") == name


def test_limits_bound_a_directive(loading):
    with pytest.raises(LimitExceeded):
        loading.load("loop :- loop. :- loop.", limits=Limits(max_inferences=1000))


@pytest.mark.parametrize(
    ("text", "printed", "queries"),
    [
        ("p :- write(a). ?- p. :- write(b).", "ab", 0),
        ("?- maplist([X]>>write(X), [a]).", "a", 0),
        ("g --> { write(a) }. ?- phrase((g, g), []).", "aa", 0),
        ("p :- write(a) ; missing. ?- p.", "a", 0),
        ("p(X) :- missing(X). ?- p(_).", "", 1),
        ("?- aggregate_all(count, member(_, [a]), _).", "", 1),
        ("?- setof(X, member(X, [a]), L), must_be(list, L), nth1(1, L, _).", "", 1),
        ("?- p. p :- write(a).", "", 1),
        ("run(G) :- G. ?- run(write(a)).", "a", 0),
        ("step(write). run :- step(F), G =.. [F, a], G. ?- run.", "a", 0),
        ("run(G) :- G. p(1). q :- write(a). ?- run(p(_)).", "", 1),
        ("?- dif(X, a), format(atom(X), b, []), findnsols(1, a, true, _).", "", 1),
        ("p. ?- p. ?- halt.", "", 1),
    ],
)
def test_a_query_with_effects_is_a_directive(loading, capsys, text, printed, queries):
    assert len(loading.load(text).queries) == queries
    assert capsys.readouterr().out == printed
