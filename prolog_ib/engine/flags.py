"""The Prolog flags that a program starts with."""

from __future__ import annotations

import os
import sys

from prolog_ib.terms import NIL, Term, make_list

DEFAULT_FLAGS: dict[str, Term] = {
    # ISO
    "bounded": "false",
    "max_integer": 2**63 - 1,
    "min_integer": -(2**63),
    "integer_rounding_function": "toward_zero",
    "char_conversion": "false",
    "debug": "false",
    "max_arity": "unbounded",
    "unknown": "error",
    "double_quotes": "string",
    # SWI-Prolog
    "back_quotes": "codes",
    "occurs_check": "false",
    "stack_limit": 1 << 30,  # bytes
    "dialect": "swi",
    "version": 90004,
    "version_data": ("swi", 9, 0, 4, NIL),
    "argv": NIL,
    "encoding": "utf8",
    "iso": "false",
    "autoload": "true",
    "character_escapes": "true",
    "gc": "true",
    "last_call_optimisation": "true",
    "optimise": "false",
    "prefer_rationals": "false",
    "threads": "false",
    "verbose": "normal",
    "max_char_code": sys.maxunicode,
    "max_tagged_integer": 2**56 - 1,
    "min_tagged_integer": -(2**56),
    "float_max": sys.float_info.max,
    "float_min": sys.float_info.min,
    "float_overflow": "error",
    "float_undefined": "error",
    "float_zero_div": "error",
    "float_underflow": "ignore",
    "float_rounding": "to_nearest",
    "float_format": "",
    "rational_syntax": "compatibility",
    "var_prefix": "false",
    "allow_variable_name_as_functor": "false",
    "allow_dot_in_atom": "false",
    "determinism_error": "error",
    "max_procedure_arity": 1024,
    "address_bits": 64,
    "cpu_count": 1,  # that a program can use
    "emulated_dialect": "swi",
    "generate_debug_info": "true",
    "verbose_load": "silent",
    "xref": "false",
    "color_term": "false",
    "tty_control": "false",
    "windows" if os.name == "nt" else "unix": "true",
    "answer_write_options": make_list(
        [("quoted", "true"), ("portray", "true"), ("max_depth", 10), ("spacing", "next_argument")]
    ),
    "print_write_options": make_list(
        [("portray", "true"), ("numbervars", "true"), ("quoted", "true")]
    ),
}
