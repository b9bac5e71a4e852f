"""What direct code can name, besides its constants and a runner's own globals."""

import math
from itertools import compress, permutations
from types import FunctionType
from typing import Any

from prolog_ib.arithmetic import checked, evaluate
from prolog_ib.builtins.trees import inserted
from prolog_ib.direct import runtime, scanning
from prolog_ib.engine.unify import unify
from prolog_ib.terms import (
    CONS,
    NIL,
    Handle,
    Nil,
    Str,
    Var,
    fresh,
    list_items,
    make_list,
    split_list,
)

_NAMED: tuple[Any, ...] = (
    type, len, abs, range, reversed, int, float, str, tuple, compress, permutations,
    math.sqrt, math.floor, math.ceil, math.trunc, math.sin, math.cos, checked, evaluate,
    Var, Str, Nil, Handle, fresh, make_list, split_list, list_items, unify, inserted,
)  # fmt: skip
HELPERS: dict[str, Any] = {
    **{item.__name__: item for item in _NAMED},
    **{
        name: item
        for module in (runtime, scanning)
        for name, item in vars(module).items()
        if isinstance(item, FunctionType) and item.__module__ == module.__name__
    },
    "NIL": NIL,
    "CONS": CONS,
    "inf": math.inf,
}
