"""Prolog flags, operators and character conversions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, boolean, character, integer, number, options
from prolog_ib.builtins.loading import source_module
from prolog_ib.engine.clauses import unqualified
from prolog_ib.engine.modules import USER, strip_module, under_prefixes
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.loader.operators import checked_operators, operator_priority, operator_type
from prolog_ib.terms import NIL, Term, Var, copy_term, deref, is_ground
from prolog_ib.terms.errors import domain_error, instantiation_error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_READ_ONLY = frozenset(
    {
        *("bounded", "max_integer", "min_integer", "max_tagged_integer", "min_tagged_integer"),
        *("integer_rounding_function", "max_arity", "max_char_code", "float_max", "float_min"),
        *("dialect", "version", "version_data", "threads"),
    }
)
# Flags of which only the starting value is implemented.
_FIXED = frozenset(
    {
        *("char_conversion", "character_escapes", "prefer_rationals"),
        *("float_overflow", "float_undefined", "float_zero_div", "float_underflow"),
        *("float_rounding", "float_format", "rational_syntax", "determinism_error", "iso"),
        *("var_prefix", "allow_variable_name_as_functor", "allow_dot_in_atom"),
    }
)
_CHOICES = {
    "unknown": ("error", "warning", "fail"),
    "double_quotes": ("codes", "chars", "atom", "string"),
    "back_quotes": ("codes", "chars", "string"),
    "occurs_check": ("true", "false", "error"),
}


_TYPES = {"boolean": boolean, "atom": atom, "integer": integer, "float": number, "term": deref}


class _Locked(set[str]):
    """The flags that the program has made read-only."""


def _is_boolean(value: Term) -> bool:
    return type(value) is str and value in ("true", "false")


def _checked_value(name: str, old: Term, value: Term) -> Term:
    """A flag keeps the type that it has."""
    if not is_ground(value):
        raise instantiation_error()
    if name in _CHOICES:
        if atom(value) not in _CHOICES[name]:
            raise domain_error(name, value)
    elif _is_boolean(old):
        return "true" if boolean(value) else "false"
    elif type(old) is int:
        return integer(value)
    return copy_term(value)


def _holder(m: Machine, flag: Term) -> tuple[str, dict[str, Term]]:
    """A flag's name, and the table that has it: each module has its own flags for quotes."""
    module, name = strip_module(flag, source_module(m))
    here = m.program.module(module)
    return atom(name), here.flags if here.name != USER and name in here.flags else m.program.flags


@builtin("set_prolog_flag")
def set_prolog_flag(m: Machine, flag: Term, value: Term) -> bool:
    name, flags = _holder(m, flag)
    if name in _READ_ONLY or name in m.program.state(_Locked):
        raise permission_error("modify", "flag", name)
    value = _checked_value(name, flags.get(name), value)
    if name == "stack_limit":
        if value < 1:
            raise domain_error("not_less_than_one", value)
        if m.program.sandbox and value > flags[name]:
            raise permission_error("modify", "flag", name)
    if name in _FIXED and value != flags[name]:
        m.program.warn(f"The flag {name} is not supported, and stays {flags[name] or 'empty'}")
    else:
        flags[name] = value
    return True


@builtin("create_prolog_flag")
def create_prolog_flag(m: Machine, flag: Term, value: Term, wanted: Term) -> bool:
    chosen = options(wanted)
    kind, access = atom(chosen.get("type", "term")), atom(chosen.get("access", "read_write"))
    if kind not in _TYPES:
        raise domain_error("prolog_flag_type", kind)
    if access not in ("read_write", "read_only"):
        raise domain_error("prolog_flag_access", access)
    _TYPES[kind](value)
    name, flags = _holder(m, flag)
    if name not in flags or not boolean(chosen.get("keep", "false")):
        set_prolog_flag(m, flag, value)
    if access == "read_only":
        m.program.state(_Locked).add(name)
    return True


@solutions("current_prolog_flag", reads="??")
def current_prolog_flag(m: Machine, flag: Term, value: Term) -> list[tuple[Term, Term]]:
    if type(flag) is Var:
        return list(m.program.flags_in(source_module(m)).items())
    name, flags = _holder(m, flag)
    found = flags.get(name)
    if _is_boolean(found) and type(value) is str and value in ("on", "off"):
        return [(None, None)] if boolean(value) == boolean(found) else []
    return [] if found is None else [(None, found)]


@builtin("op")
def op(m: Machine, priority: Term, kind: Term, names: Term) -> bool:
    for module, operator in checked_operators(priority, kind, names, source_module(m)):
        m.program.add_operator(operator, module)
    return True


@solutions("current_op", reads="???")
def current_op(m: Machine, priority: Term, kind: Term, name: Term) -> list[tuple[Term, ...]]:
    module, bare = strip_module(name, source_module(m))[0], unqualified(name)
    wanted = (
        None if type(priority) is Var else operator_priority(priority, 1),
        None if type(kind) is Var else operator_type(kind),
        None if type(bare) is Var else bare if bare is NIL else atom(bare),
    )
    return [
        (*found[:2], under_prefixes(name, found[2], module))
        for found in m.program.operators_in(module)
        if all(want is None or want == have for want, have in zip(wanted, found, strict=True))
    ]


class _Conversions(dict[str, str]):
    """What each character would be read as, were the flag `char_conversion` on."""


@builtin("char_conversion")
def char_conversion(m: Machine, given: Term, read_as: Term) -> bool:
    m.program.state(_Conversions)[character(given)] = character(read_as)
    return True


@solutions("current_char_conversion", reads="??")
def current_char_conversion(m: Machine, given: Term, read_as: Term) -> list[tuple[Term, Term]]:
    table = m.program.state(_Conversions)
    if type(read_as) is not Var:
        character(read_as)
    chars = sorted({*map(chr, range(256)), *table}) if type(given) is Var else [character(given)]
    return [(char, table.get(char, char)) for char in chars]
