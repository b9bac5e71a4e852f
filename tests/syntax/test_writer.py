"""Terms to text. The expected texts are those of SWI-Prolog 9."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from prolog_ib.syntax import Operators, portray_clause, read_term, write_term
from prolog_ib.terms import CONS, NIL, Str, compare, fresh, make_list


@pytest.mark.parametrize(
    "text",
    [
        "1-(2-3)",
        "(1+2)*3",
        "1- -1",
        "- 1",
        "-a",
        "- -a",
        "- (a+b)",
        "a=(\\+b)",
        "(-)=(-)",
        "[-]",
        "a:-b,c;d",
        "f((a,b),(a:-b))",
        "a rem b",
        "{a,b}",
        "[a,b|c]",
        "f('A','a b','',[],'\\n',\"s\",',','|',;,'.')",
        "'don\\'t'",
        "'\\x1B\\'",
    ],
)
def test_quoted_text_is_written_as_it_was_read(text):
    assert write_term(read_term(text).term, quoted=True) == text


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("f('A b', \"s\")", {}, "f(A b,s)"),
        ("1 + 2", {"ignore_ops": True}, "+(1,2)"),
        ("f('$VAR'(1), '$VAR'(27))", {"numbervars": True}, "f(B,B1)"),
        ("f(a, [b, c])", {"spacing": True}, "f(a, [b, c])"),
        ("a = b", {"priority": 699}, "(a=b)"),
        ("[1, 2, 3, 4, 5, 6]", {"max_depth": 3}, "[1,2|...]"),
        ("f(g(h(i)))", {"max_depth": 2}, "f(g(...))"),
    ],
)
def test_options(text, options, expected):
    assert write_term(read_term(text).term, **options) == expected


@pytest.mark.parametrize(
    ("shape", "expected"), [(("f",), "@(S_1,[S_1=f(S_1)])"), ((CONS, "a"), "@(S_1,[S_1=[a|S_1]])")]
)
def test_a_cyclic_term_is_written_as_equations(shape, expected):
    knot = fresh()
    knot.ref = (*shape, knot)
    assert write_term(knot, numbervars=True) == expected


@pytest.mark.parametrize(
    "text",
    [
        "f(A, _, A, 'B c', [1, 2]).\n",
        ":- a,\n   b.\n",
        "a :-\n    b,\n    (   c\n    ->  d\n    ;   e\n    ),\n    \\+ f.\n",
        "a -->\n    b,\n    { c\n    }.\n",
        "a :-\n    forall(b,\n           ( c,\n             d\n           )).\n",
    ],
)
def test_a_clause_is_laid_out_as_in_a_listing(text):
    assert portray_clause(read_term(text).term) == text


OPERATORS = Operators()
OPERATORS.add(200, "xf", "cm")
OPERATORS.add(500, "xfy", "or")
OPERATORS.add(700, "fx", "Not")
OPERATORS.add(700, "xfx", "is a")
NAMES = {fresh(): name for name in ("X", "Y", "_z")}

atoms = (
    st.sampled_from(sorted({name for _, _, name in OPERATORS}))
    | st.sampled_from(["-", "+", ",", "a", "cm", "[]", "{}", ".", "!", "", CONS, "/*"])
    | st.text(max_size=3)
)
leaves = (
    atoms
    | st.integers()
    | st.floats()
    | st.text(max_size=3).map(Str)
    | st.sampled_from([NIL, *NAMES])
)
terms = st.recursive(
    leaves,
    lambda inner: (
        st.tuples(atoms, inner)
        | st.tuples(atoms, inner, inner)
        | st.builds(make_list, st.lists(inner, max_size=3), st.just(NIL) | inner)
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(terms, st.sampled_from([{}, {"spacing": True}, {"ignore_ops": True}]))
@example(("or", "a", ("+", "b", "c")), {})
def test_what_is_written_quoted_reads_back(term, options):
    text = write_term(term, OPERATORS, quoted=True, names=NAMES, **options)
    clause = read_term(text, OPERATORS)
    for var, name in NAMES.items():
        if name in clause.names:
            clause.names[name].ref = var
    assert compare(clause.term, term) == 0, text
