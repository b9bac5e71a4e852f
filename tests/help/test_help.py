import subprocess
import sys
from collections import Counter

import pytest

from prolog_ib import Prolog, PrologError
from prolog_ib.help.entries import entries
from prolog_ib.startup import new_program


def printed(goal, program=""):
    return Prolog(program, sandbox=True).once(f"with_output_to(string(S), {goal})")["S"]


def test_every_predicate_has_one_line_and_every_line_a_predicate():
    """To add a line, see prolog_ib/help/entries.py."""
    public = {key for key in new_program().known() if key[0] == "$" or not key[0].startswith("$")}
    described = Counter(entry.key for entry in entries())
    assert sorted(public - described.keys()) == []
    assert sorted(described.keys() - public) == []
    assert [key for key, count in described.items() if count > 1] == []


def test_every_argument_has_a_mode():
    assert [e.head for e in entries() if any(mode[0] not in "+-?@:^" for mode in e.modes)] == []


@pytest.mark.parametrize(
    ("subject", "heads"),
    [
        ("append", ["append(+File)", "append(+Lists, ?Whole)", "append(?Front, ?Back, ?Whole)"]),
        ("lists:append/2", ["append(+Lists, ?Whole)"]),
        ("nl(_)", ["nl(+Stream)"]),
        ("nl/7", ["nl", "nl(+Stream)"]),
        ("digit//1", ["digit(?Code)//"]),
        ("=:=", ["+Left =:= +Right"]),
        ("mod", ["mod/2"]),
    ],
)
def test_heads(subject, heads):
    assert [line for line in printed(f"help({subject})").splitlines() if line[0] != " "] == heads


def test_a_predicate_of_the_program():
    assert printed("help(p)", "\np(1). p(2).").endswith("2 clauses, from <text>:2.\n")


def test_a_name_that_is_misspelt():
    assert "Did you mean append" in printed("help(apend)")
    with pytest.raises(PrologError, match="not sufficiently instantiated"):
        printed("help(_)")


def test_apropos_puts_names_before_descriptions():
    lines = printed("apropos(sort)").splitlines()
    assert lines[0].startswith("sort/2 ")
    assert max(map(len, lines)) <= 80
    assert printed("apropos('Shuffles list')").startswith("random_permutation/2 ")
    assert printed("apropos(zzz)").startswith("No predicate")


def test_a_plain_query_imports_neither_help_nor_tabling():
    code = "import sys, prolog_ib; prolog_ib.Prolog('p.').once('p'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "prolog_ib.api" in modules
    assert not {"prolog_ib.help", "prolog_ib.tabling", "asyncio"} & set(modules)
