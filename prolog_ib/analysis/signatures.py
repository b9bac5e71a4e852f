"""When the commonest built-in and library predicates cannot raise, and what they then give."""

from __future__ import annotations

from typing import Final, NamedTuple

from prolog_ib.analysis.kinds import EMPTY, INTEGER, NATURAL, NEGATIVE, OTHER, POSITIVE
from prolog_ib.terms import Key


class Argument(NamedTuple):
    needs: int = 0  # the values that raise no error, if not all; `EMPTY` stands for a list
    gives: int = 0  # the atomic values that it may be bound to; it is then ground
    is_input: bool = False  # it must be ground at the call
    #: The arguments that are marked "list" or "element" all have elements of one kind.
    role: str = ""


_ANY = Argument()
_INTEGER = Argument(INTEGER, is_input=True)
_ELEMENT = Argument(role="element")
_LIST = Argument(role="list")
_CHECKED_LIST = Argument(EMPTY, role="list")
_GIVEN_LIST = Argument(EMPTY, is_input=True, role="list")
_INDEX = Argument(NATURAL, NATURAL)
_TYPE_TESTS = "var nonvar atom number integer float atomic compound callable string is_list ground"

#: On success, the lists and elements of a call are ground if its first list is.
SIGNATURES: Final[dict[Key, tuple[Argument, ...]]] = {
    **{(name, 0): () for name in ("true", "otherwise", "!", "repeat")},
    **{(name, 1): (_ANY,) for name in [*_TYPE_TESTS.split(), "is_set"]},
    **{(name, 2): (_ANY, _ANY) for name in ("\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "dif")},
    ("between", 3): (_INTEGER, _INTEGER, Argument(INTEGER, INTEGER)),
    ("succ", 2): (Argument(NATURAL, is_input=True), Argument(NATURAL, POSITIVE)),
    ("length", 2): (_CHECKED_LIST, _INDEX),
    ("member", 2): (_ELEMENT, _LIST),
    ("memberchk", 2): (_ELEMENT, _CHECKED_LIST),
    ("nth0", 3): (_INDEX, _LIST, _ELEMENT),
    ("nth1", 3): (Argument(NATURAL, POSITIVE), _LIST, _ELEMENT),
    ("sort", 2): (_GIVEN_LIST, _LIST),
    ("msort", 2): (_GIVEN_LIST, _LIST),
    ("$must_be_list", 1): (Argument(EMPTY, is_input=True),),
    ("$may_be_list", 1): (Argument(EMPTY),),
    ("$may_start_list", 1): (Argument(EMPTY),),
    ("$list_mode", 2): (_ANY, Argument(gives=OTHER)),
}

#: These take a list of integers, and give one.
FOLDS: Final = frozenset({("sum_list", 2), ("sumlist", 2), ("max_list", 2), ("min_list", 2)})

#: Functions from integers to an integer, with the values that the last operand may have.
FUNCTIONS: Final[dict[Key, int]] = {
    **{(name, 1): INTEGER for name in ("-", "+", "abs", "sign")},
    **{(name, 2): INTEGER for name in ("+", "-", "*", "min", "max", "gcd", "/\\", "\\/", "xor")},
    **{(name, 2): POSITIVE | NEGATIVE for name in ("//", "mod", "rem", "div")},
    **{(name, 2): NATURAL for name in ("^", "**", "<<", ">>")},
}

#: These change a term that is already ground.
SETTERS: Final = frozenset({"setarg", "nb_setarg", "nb_linkarg"})
#: Effects that bind nothing, and keep no variable by which another goal could.
HARMLESS: Final = frozenset({"assert", "asserta", "assertz", "retractall", "nb_setval", "throw"})
