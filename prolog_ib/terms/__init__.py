"""Terms, and what can be done with them without a machine."""

from prolog_ib.terms.lists import list_items, make_list, split_list
from prolog_ib.terms.order import compare, same_float, sort_keys
from prolog_ib.terms.types import (
    CONS,
    NIL,
    SERIALS,
    Handle,
    Key,
    Nil,
    Str,
    Term,
    Var,
    age,
    deref,
    fresh,
    indicator,
    is_compound,
)
from prolog_ib.terms.walk import copy_term, is_cyclic, is_ground, resolve, variables

__all__ = [
    "CONS",
    "NIL",
    "SERIALS",
    "Handle",
    "Key",
    "Nil",
    "Str",
    "Term",
    "Var",
    "age",
    "compare",
    "copy_term",
    "deref",
    "fresh",
    "indicator",
    "is_compound",
    "is_cyclic",
    "is_ground",
    "list_items",
    "make_list",
    "resolve",
    "same_float",
    "sort_keys",
    "split_list",
    "variables",
]
