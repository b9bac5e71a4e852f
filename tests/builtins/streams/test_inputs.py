"""Data files as people save them read the same as clean ones."""

import pytest

from prolog_ib import Prolog

TEXT = "drink('café').\ndrink('€5 tea').\n"
PADDING = "%" * 65_524 + "\n"  # puts the two bytes of the first accent in different chunks


@pytest.mark.parametrize("padding", ["", PADDING, PADDING * 2], ids=["short", "cut", "long"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_terms_are_read(codec, line_end, padding, tmp_path, capsys):
    path = tmp_path / "data"
    path.write_bytes((padding + TEXT.replace("\n", line_end)).encode(codec))
    goal = "read_file_to_terms(File, [drink(A), drink(B)], [])"
    answer = Prolog("").once(goal, inputs={"File": str(path)})
    assert (answer["A"], answer["B"]) == ("café", "€5 tea")
    assert ("Windows-1252" in capsys.readouterr().err) == (codec == "cp1252")


def test_a_syntax_error_names_its_file_and_line(tmp_path):
    path = tmp_path / "data"
    path.write_text("a.\n\nb c.\n")
    goal = "catch(read_file_to_terms(F, _, []), error(syntax_error(_), file(F, Line, _, _)), true)"
    assert Prolog("").once(goal, inputs={"F": str(path)})["Line"] == 3
