import gzip
from random import Random

import pytest

from prolog_ib.csp import dimacs
from prolog_ib.errors import PrologError

CLEAN = "c café\np cnf 3 2\n1 -2 0\n2 3 0\n"
CLAUSES = [[1, -2], [2, 3]]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CLEAN, None),
        (CLEAN.replace("\n", "\r\n"), None),
        (CLEAN.replace("\n", "\r"), None),
        (CLEAN.rstrip(), None),
        (CLEAN + "%\n0\n\n", None),
        (CLEAN + "\x1a", None),
        ("p  cnf\t3   2 \n\n  1 -2  0\nc between\n +2 3 0", None),
        ("P CNF 3 2\n1 -2 0 2 3 0", None),
        ("p cnf 3 2\n1\n-2\n0\n2\n3 0", None),
        ("p cnf 3 2\n1 -2 0\n2 3", ":3: the last clause has no final 0"),
        ("p cnf 3 2\n1 -2\n2 3 0", ":2: each line with no final 0 (1 in all) is a clause"),
        ("p cnf 3 1\n1 -2 0\n2 3 0", ":1: the header declares 1 clauses, but the file holds 2"),
    ],
)
def test_formulas(text, warning):
    variables, clauses, warnings = dimacs.parse(text)
    assert (variables, clauses) == (3, CLAUSES)
    assert [warning in each for each in warnings] == ([True] if warning else [])


def test_the_header_decides_whether_a_line_runs_on():
    assert dimacs.parse("p cnf 1 1\n1\n-1 0").clauses == [[1, -1]]
    assert dimacs.parse("p cnf 1 2\n1\n-1 0").clauses == [[1], [-1]]
    assert dimacs.parse("p cnf 1 2\n1 0\n0").clauses == [[1], []]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("p edge 4 2\ne 1 2\ne 3 2", None),
        ("p col 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2", None),
        ("p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2", None),
        ("p edge 4 4\ne 1 2\ne 2 3", ":1: the header's 4 edges are taken to be the file's 2"),
        ("p edge 4 1\ne 1 2\ne 2 3", ":1: the header declares 1 edges"),
        ("p edge 4 2\nn 1 7\nn 2 9\ne 1 2\ne 2 3", ":2: 'n' lines (vertex weights) are ignored"),
        ("p edge 4 4\ne 1 2\ne 4 4\ne 2 3\ne 3 3", ":3: vertex 4 has an edge to itself"),
        ("p edge 4 2\ne 1 2\ne 4 4\ne 2 3", ":3: vertex 4 has an edge to itself"),
    ],
)
def test_graphs(text, warning):
    vertices, edges, warnings = dimacs.parse(text)
    assert (vertices, edges) == (range(1, 5), [(1, 2), (2, 3)])
    assert [warning in each for each in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c nothing", "f: no 'p cnf' or 'p edge' line"),
        ("1 2 0", "f:1: expected 'p cnf VARIABLES CLAUSES'"),
        ("p wcnf 2 1\n5 1 2 0", "f:1: expected 'p cnf VARIABLES CLAUSES'"),
        ("p cnf 99999999999 0", "f:1: the sizes must be"),
        ("p cnf 2 1\n1 x 0", "f:2: expected a whole number, found 'x'"),
        ("p cnf 2 1\n1 3 0", "f:2: variable 3 is beyond the header's 2"),
        ("p cnf 2 3\n1 2 0", "f:1: the header declares 3 clauses, but the file holds 1"),
        ("p cnf 2 2\n1\n2\n-1 0", "f:2: this line has no final 0"),
        ("p cnf 2 1\n1 2 0\n0", "f:3: this 0 is an empty clause or a stray"),
        ("p cnf 2 1\n1 2 0\n%\n-1 0", "f:4: text follows the '%'"),
        ("p edge 2 1\ne 0 1", "f:2: vertex 0 is not from 1 to 2"),
        ("p edge 2 1\n1 2", "f:2: expected 'e VERTEX VERTEX'"),
        ("p edge 3 3\ne 1 2", "f:1: the header declares 3 edges, but the file holds 1"),
    ],
)
def test_mistakes_name_the_line(text, message):
    with pytest.raises(PrologError) as raised:
        dimacs.parse(text, "f")
    assert str(raised.value).startswith(message)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "f").write_text(CLEAN, encoding=encoding)
    assert dimacs.read(tmp_path / "f") == (3, CLAUSES, [])


def test_gzip_is_known_by_its_content(tmp_path, monkeypatch):
    packed = gzip.compress(CLEAN.encode("utf-16"))
    (tmp_path / "f").write_bytes(packed)
    assert dimacs.read(tmp_path / "f") == (3, CLAUSES, [])
    for damaged in packed[:-9], packed[:12] + bytes(20) + packed[32:], packed[:-8] + bytes(8):
        with pytest.raises(PrologError, match="cannot read f: its gzip data is damaged"):
            dimacs.decode(damaged, "f")
    monkeypatch.setattr(dimacs, "MAX_BYTES", 10)
    with pytest.raises(PrologError, match="unpacks to more than 10 bytes"):
        dimacs.decode(packed, "f")


def test_any_text_gives_a_result_or_an_error_of_ours():
    random, outcomes = Random(0), set()
    for _ in range(3000):
        words = random.choices(["0", "1", "2", "-2", "\n", "\n", "e", "%", "c"], k=6)
        try:
            header = f"p {random.choice(['cnf', 'edge'])} 2 {random.randrange(3)}\n"
            outcomes.add(type(dimacs.parse(header + " ".join(words))))
        except PrologError:
            outcomes.add(PrologError)
    assert outcomes == {dimacs.Formula, dimacs.Graph, PrologError}
