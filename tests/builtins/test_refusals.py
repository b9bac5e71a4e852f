"""What cannot be honoured raises an error, and what is loaded late is declared truly."""

from importlib import import_module

import pytest

from prolog_ib.builtins import rare
from prolog_ib.engine.registry import BUILTINS
from tests.support import error


@pytest.mark.parametrize(
    ("goal", "option"),
    [
        ("open(f, write, _, [close_on_abort(true)])", "close_on_abort(true)"),
        ("open(f, write, _, [locale(nl)])", "locale(nl)"),
        ("open(pipe(ls), read, _)", "pipe(ls)"),
        ("set_stream(user_output, write_errors(ignore))", "write_errors(ignore)"),
        ("term_string(_, a, [character_escapes(false)])", "character_escapes(false)"),
        ("write_term(a, [max_text(1)])", "max_text(1)"),
        ("freeze(X, true), write_term(X, [attributes(write)])", "attributes(write)"),
        ("portray_clause(user_output, a, [quoted(false)])", "quoted(false)"),
        ("set_stream(user_output, buffer_size(10))", "buffer_size(10)"),
        ("set_stream(user_output, close_on_exec(false))", "close_on_exec(false)"),
        ("concurrent(2, [true], [stack_limit(1)])", "stack_limit(1)"),
        ("uuid(_, [version(1)])", "version(1)"),
    ],
)
def test_an_option_is_refused(goal, option, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert error("", goal) == f"domain_error(supported_option,{option})"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("module", rare.NAMES)
def test_a_late_module_declares_the_names_that_are_listed_for_it(module):
    name = import_module(f"{rare.__name__}.{module}").__name__
    declared = {each.name for each in BUILTINS.values() if each.function.__module__ == name}
    assert declared == set(rare.NAMES[module].split())
