"""Text to terms. The expected readings are those of SWI-Prolog 9."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prolog_ib.errors import PrologSyntaxError
from prolog_ib.syntax import Operators, Reader, clause_end, read_spans, read_term, write_term
from prolog_ib.syntax.brackets import MAX_DEPTH
from prolog_ib.terms import NIL, Str, make_list


def canonical(text, operators=None):
    clause = read_term(text, operators)
    names = {var: name for name, var in clause.names.items()}
    return write_term(clause.term, quoted=True, ignore_ops=True, names=names)


def read_all(text):
    """Each clause's term, or the line of its error."""
    reader, found = Reader(text, Operators()), []
    while True:
        try:
            clause = reader.read()
        except PrologSyntaxError as mistake:
            found.append(mistake.line)
            continue
        if clause is None:
            return found
        found.append(clause.term)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
        ("1 - 2 - 3", "-(-(1,2),3)"),
        ("2 ^ 3 ^ 4", "^(2,^(3,4))"),
        ("1 + 2 * 3", "+(1,*(2,3))"),
        ("-1", "-1"),
        ("- 1", "-(1)"),
        ("-(1)", "-(1)"),
        ("X-1", "-(X,1)"),
        ("X - -1", "-(X,-1)"),
        ("-1^2", "^(-1,2)"),
        ("- - a", "-(-(a))"),
        ("\\+ (a,b)", "\\+(','(a,b))"),
        ("\\+(a,b)", "\\+(a,b)"),
        ("1 rem(2)", "rem(1,2)"),
        ("- = -", "=(-,-)"),
        ("[- | -]", "[-|-]"),
        ("f(:-, a)", "f(:-,a)"),
        ("f(a :- b)", "f(:-(a,b))"),
        ("(a | b)", "'|'(a,b)"),
        (":- dynamic a/1, b/2", ":-(dynamic(','(/(a,1),/(b,2))))"),
        ("[a, b | [c]]", "[a,b,c]"),
        ("'[|]'(a, [ ])", "[a]"),
        ("'{}'(a)", "{a}"),
        ("a /* x /* y */ */ + % z\n b", "+(a,b)"),
        ("été(Été, 中文, →)", "été(Été,中文,→)"),
        ("f(a,\xa0b)", "f(a,b)"),
        ("1\ufeff000", "1000"),
    ],
)
def test_structure(text, expected):
    assert canonical(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("'it''s'", "it's"),
        ("'a\\x41\\b\\101\\\\u00e9\\n'", "aAbAé\n"),
        ("'one \\\n   two'", "one two"),
        ("'a. b % c'", "a. b % c"),
        ('"a""b\'"', Str("a\"b'")),
        ("`ab`", make_list([97, 98])),
        ("[]", NIL),
        ("'[]'", "[]"),
    ],
)
def test_quoted_text(text, expected):
    assert read_term(text).term == expected


@pytest.mark.parametrize(
    ("flag", "expected"),
    [("codes", "f([97],X)"), ("chars", "f([a],X)"), ("atom", "f(a,X)"), ("string", 'f("a",X)')],
)
def test_double_quotes_flag(flag, expected):
    clause = read_term('f("a", X)', flags={"double_quotes": flag})
    assert write_term(clause.term, quoted=True, names={clause.names["X"]: "X"}) == expected


@pytest.mark.parametrize(
    ("text", "line", "column", "advice"),
    [
        ("a :- b\nc.", 1, 7, "expected `.` to end the clause, or `,`"),
        ("a(1).\nb(2)", 2, 5, "expected `.`"),
        ("f(a b).", 1, 5, "expected an operator, `,` or `)`"),
        ("f(a,).", 1, 5, "expected a term"),
        ("f(a].", 1, 4, "expected `)`"),
        ("f(a.", 1, 2, "never closed"),
        ("a).", 1, 2, "no opening bracket"),
        ("[a|b,c].", 1, 5, "only one term can follow"),
        ("a = b = c.", 1, 3, "priority clash"),
        ("f (a).", 1, 3, "no space"),
        ("Likes(a).", 1, 6, "is a variable"),
        ("a :- X <= 1.", 1, 8, "did you mean `=<`"),
        ("a :- X != 1.", 1, 8, "`!=` is not an operator"),
        ("a :- X #= 1.", 1, 8, "clpfd"),
        ("a.b.", 1, 2, "a space or a new line"),
        ("a('b).", 1, 3, "quote is never closed"),
        ("a. /* b", 1, 4, "comment is never closed"),
        ("a('\\q').", 1, 4, "unknown escape"),
        ("a(1r3).", 1, 3, "rational"),
        ("a(\x01).", 1, 3, "U+0001"),
        ("a(\u2018b c\u2019).", 1, 3, "typographic quote"),
        ("a :- write(\u201cHi\u201d), nl.", 1, 12, "typographic quote"),
        ("a(X) :- X is 2 \u2013 1.", 1, 16, "typographic dash"),
    ],
)
def test_an_error_names_its_place_and_cause(text, line, column, advice):
    reader = Reader(text, Operators(), file="f.pl")
    with pytest.raises(PrologSyntaxError) as raised:
        while reader.read():
            pass
    assert str(raised.value).startswith(f"f.pl:{line}:{column}: ")
    assert advice in raised.value.reason


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a.\nb c.\nd.\ne(.\nf.", ["a", 2, "d", 4, "f"]),
        ("a('b).\nc('d').\ne.", [1, ("c", "d"), "e"]),
        ("#!/usr/bin/env swipl\na.", ["a"]),
        ("\ufeffa.\r\nb.% end", ["a", "b"]),
        ("a(0'.). b(0''').", [("a", 46), ("b", 39)]),
        ("% nothing\n", []),
    ],
)
def test_reading_goes_clause_by_clause(text, expected):
    assert read_all(text) == expected


def test_an_operator_applies_from_the_next_clause():
    operators = Operators()
    reader = Reader("a likes b. a likes b. 3 cm.", operators)
    with pytest.raises(PrologSyntaxError):
        reader.read()
    operators.add(700, "xfx", "likes")
    operators.add(100, "xf", "cm")
    assert [reader.read().term, reader.read().term] == [("likes", "a", "b"), ("cm", 3)]


def test_names_singletons_and_line():
    clause = Reader("\n\nf(X, Y, X, _, _Z).", Operators()).read()
    assert (list(clause.names), clause.singletons, clause.line) == (["X", "Y", "_Z"], ["Y"], 3)


def test_spans_cover_each_subterm():
    text = " f(X), (a ; b) "
    _, span = read_spans(text)
    assert [text[part.start : part.end] for part in span.args] == ["f(X)", "(a ; b)"]


@pytest.mark.parametrize(("text", "end"), [("a. b", 2), ("a('. ", None), ("a =.. b", None)])
def test_clause_end(text, end):
    assert clause_end(text) == end


@pytest.mark.parametrize("text", ["f(" * 5000 + "X" + ")" * 5000, "a," * 5000 + "a"], ids=len)
def test_depth_needs_no_host_recursion(text):
    clause = read_term(text)
    assert write_term(clause.term, names=dict.fromkeys(clause.names.values(), "X")) == text


def test_nesting_past_the_limit_is_refused():
    with pytest.raises(PrologSyntaxError, match="nested more than"):
        read_term("[" * (MAX_DEPTH + 2) + "a")


PIECES = [*"()[]{},|.'\"`\\% \n\r-_0aX!;é²\u2019\x00", "0'", "/*", "*/", ":-", "1.0e", "16'", "\\x"]


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_terms_or_syntax_errors(text):
    assert len(read_all(text)) <= len(text)
