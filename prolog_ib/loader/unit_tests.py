"""`begin_tests/1,2` and `end_tests/1`. Each unit is a module; library/plunit.pl runs its tests."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.loader.clauses import callable_key, one_or_many
from prolog_ib.loader.messages import show
from prolog_ib.terms import (
    NIL,
    Key,
    Term,
    Var,
    deref,
    fresh,
    is_compound,
    make_list,
)
from prolog_ib.terms.errors import (
    Thrown,
    domain_error,
    error,
    instantiation_error,
    type_error,
)

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

TEST_HEADS = (("test", 1), ("test", 2))

_GOALS = {("condition", 1), ("setup", 1), ("cleanup", 1)}
_UNIT_OPTIONS = {*_GOALS, ("blocked", 1), ("occurs_check", 1), ("sto", 1), ("timeout", 1)}
_TEST_OPTIONS = {*_UNIT_OPTIONS, ("forall", 1), ("fixme", 1), ("nondet", 0)}
_COMPARISONS = {(name, 2) for name in ("=", "==", "=:=", "=@=")}
_OCCURS_CHECKS = ("true", "false", "error")
_STO = {"finite_trees": "true", "rational_trees": "false"}


class TestUnit(NamedTuple):
    name: str
    outer: str  # the module around it


def begin_tests(session: Session, name: Term, options: Term = NIL) -> None:
    consult, name = session.current, deref(name)
    assert consult
    if type(name) is not str:
        raise instantiation_error() if type(name) is Var else type_error("atom", name)
    module = session.program.module(f"plunit_{name}")
    session.program.inherit(module.name, [consult.module])
    consult.test_units.append(TestUnit(name, consult.module))
    consult.module = module.name
    checked = _checked(session, options, is_test=False)
    consult.add_fact("plunit", ("$test_unit", name, (":", module.name, checked)))


def end_tests(session: Session, name: Term) -> None:
    consult = session.current
    assert consult
    if not consult.test_units:
        raise error(("syntax_error", "`:- end_tests` without `:- begin_tests`"))
    unit = consult.test_units.pop()
    consult.module = unit.outer
    if deref(name) != unit.name:
        session.warn(f"end_tests({show(session.program, name)}) ends the unit {unit.name}")


def test_fact(session: Session, head: Term, body: Term) -> Term:
    """A clause of `test/1,2`, as the fact that `run_tests/0` looks for."""
    consult = session.current
    assert consult
    options = _checked(session, head[2] if len(head) == 3 else NIL, is_test=True)
    return ("$test", consult.test_units[-1].name, head[1], options, (":", consult.module, body))


def _checked(session: Session, given: Term, is_test: bool) -> Term:
    """The options in their plainest forms. A bad one is reported, and makes the run fail."""
    try:
        options = [_option(item, is_test) for item in one_or_many(given)]
        results = [option for option in options if callable_key(option) == ("expect", 1)]
        if len({callable_key(each[1]) for each in results}) > 1 or (
            len(results) > 1 and callable_key(results[0][1]) != ("true", 1)
        ):
            raise domain_error("compatible_test_options", given)
        return make_list(options)
    except Thrown as thrown:
        session.report_thrown(thrown)
        return make_list(["invalid"])


def _option(option: Term, is_test: bool) -> Term:
    if type(option) is Var:
        raise instantiation_error()
    key = None if is_compound(option, ":", 2) else callable_key(option)
    if is_test and key and (result := _result(option, key)) is not None:
        return ("expect", result)
    if key in (_TEST_OPTIONS if is_test else _UNIT_OPTIONS):
        value = deref(option[1]) if type(option) is tuple else None
        if key == ("sto", 1):
            if type(value) is str and value in _STO:
                return ("occurs_check", _STO[value])
        elif key == ("occurs_check", 1):
            if type(value) is str and value in _OCCURS_CHECKS:
                return option
        elif key != ("timeout", 1) or type(value) in (int, float):
            return option
    raise domain_error("test_option" if is_test else "test_unit_option", option)


def _result(option: Term, key: Key) -> Term:
    """What an option expects of the body, or None."""
    if key in _COMPARISONS:
        return ("true", option)
    match key:
        case "true", 0:
            return ("true", "true")
        case "fail" | "false", 0:
            return "fail"
        case "true", 1:
            return option
        case "all" | "set", 1 if type(check := deref(option[1])) is tuple and len(check) == 3:
            return option
        case "throws" | "exception", 1:
            return ("throws", option[1])
        case "error", 1 | 2:
            return ("throws", ("error", option[1], option[2] if key[1] == 2 else fresh()))
    return None
