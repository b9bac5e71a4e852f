"""The magics, in a real Jupyter kernel."""

import re
from pathlib import Path

import pytest

from prolog_ib import Prolog, PrologError
from prolog_ib.api.notebook import split_cell

nbformat = pytest.importorskip("nbformat")
manager = pytest.importorskip("jupyter_client.manager")
pytest.importorskip("ipykernel")

TOUR = Path(__file__).parents[2] / "docs" / "tour.ipynb"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a cell, and gives what it showed: each kind of text under its MIME type or stream."""
    folder = tmp_path_factory.mktemp("kernel")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        kernel, client = manager.start_new_kernel(kernel_name="python3")

    def run(code, cell_id=None):
        content = {"code": code, "silent": False, "stop_on_error": False}
        request = client.session.msg("execute_request", content, metadata={"cellId": cell_id})
        client.shell_channel.send(request)
        shown = {}
        while True:
            message = client.get_iopub_msg(timeout=120)
            body = message["content"]
            if message["parent_header"].get("msg_id") != request["header"]["msg_id"]:
                continue
            if body.get("execution_state") == "idle":
                return shown
            assert message["msg_type"] != "error", body
            texts = {body["name"]: body["text"]} if "text" in body else body.get("data", {})
            for kind, text in texts.items():
                shown[kind] = shown.get(kind, "") + text

    try:
        assert run("%load_ext prolog_ib") == {}
        yield run
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)


def cells(html):
    return re.findall(r"<code[^>]*>(.*?)</code>", html)


def test_the_example_notebook(run):
    sources = [c.source for c in nbformat.read(TOUR, 4).cells if c.cell_type == "code"]
    family, added, older, why, tree = shown = [run(source) for source in sources[1:]]
    assert not any("stderr" in each for each in shown)
    assert cells(family["text/html"]) == ["Old", "Young", "ann", "cy", "ann", "di"]
    assert added["text/plain"] == "2"
    assert cells(older["text/html"])[4:] == ["di", "cy", "2009-11-23", "2009"]
    assert "parent(" in why["text/plain"]
    assert tree["text/html"].startswith("<iframe")


@pytest.mark.parametrize("cell_id", [None, "a-cell"])
def test_a_cell_replaces_its_earlier_self(run, cell_id):
    name = "with_id" if cell_id else "without"
    run(f"%%prolog\n{name}(1).\n{name}_too(1).", cell_id)
    shown = run(
        f"%%prolog\n{name}(2).\n?- {name}(X).\n?- current_predicate({name}_too/1).", cell_id
    )
    assert "stderr" not in shown
    assert cells(shown["text/html"]) == ["X", "2"]
    assert shown["text/plain"].endswith("false.")


def test_mistakes_have_a_place_and_no_traceback(run):
    assert "mine:2:" in run("%%prolog mine\n?- true.\nbroken(.")["stderr"]
    assert "--limit" in run("%%prolog --limit 0\n?- true.")["stderr"]
    shown = run("%prolog member(X, [1, a]), Y is X + 1")
    assert cells(shown["text/html"]) == ["X", "Y", "1", "2"]
    assert "a/0" in shown["stderr"]


def test_braces_and_dollars_are_prolog(run):
    run("X = 5")
    assert cells(run("%prolog X = 1, Y = {X}, Z = '$X'")["text/html"])[4] == "{1}"


def test_an_endless_goal_stops_at_the_limit(run):
    shown = run("%%prolog --limit 2\n?- between(1, inf, N)")
    assert cells(shown["text/html"]) == ["N", "1", "2"]
    assert "there are more" in shown["text/plain"]


def test_a_table_uses_up_nothing_and_escapes_its_cells():
    answers = Prolog().query("member(X, ['<b>', 2]) ; throw(oops)")
    html = answers._repr_html_()
    assert cells(html) == ["X", "&#x27;&lt;b&gt;&#x27;", "2"]
    assert "oops" in html
    assert [next(answers)["X"], next(answers)["X"]] == ["<b>", 2]
    with pytest.raises(PrologError, match="oops"):
        next(answers)


def test_queries_are_cut_out_of_a_cell_and_its_lines_stay():
    clauses, goals = split_cell("a('?- b. '). % ?- c.\n?- d,\n e.\nf.")
    assert clauses.split("\n") == ["a('?- b. '). % ?- c.", "     ", "   ", "f."]
    assert goals == [" d,\n e"]
