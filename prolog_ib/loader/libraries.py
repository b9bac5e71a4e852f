"""The names that `library(Name)` may have. Every library predicate is there without an import."""

from __future__ import annotations

from prolog_ib.terms import Key

AVAILABLE = frozenset(
    """
    aggregate ansi_term apply apply_macros arithmetic assoc backcomp between charsio ctypes date
    dcg/basics dcg/high_order debug dialect dif edinburgh error filesex gensym heaps
    http/dcg_basics listing lists main occurs option ordsets pairs plunit pprint prolog_code pio
    pure_input quintus random rbtrees readln readutil solution_sequences sort statistics strings
    system terms time ugraphs when writef yall
    """.split()  # noqa: SIM905
)

NO_CONSTRAINTS = "Finite-domain constraints are not supported"
NO_TABLING = "Tabling is not supported"

_CONSTRAINTS: set[str | Key] = {
    *("clpfd", "clp/clpfd", "clpz", "bounds", "clp/bounds"),
    *((name, 2) for name in ("#=", "#\\=", "#<", "#>", "#=<", "#>=", "ins")),
    *(("label", 1), ("labeling", 2), ("indomain", 1), ("all_distinct", 1)),
    *(("tuples_in", 2), ("global_cardinality", 2), ("scalar_product", 4), ("zcompare", 3)),
    *(("fd_domain", 3), ("fd_labeling", 1), ("fd_all_different", 1), ("fd_dom", 2)),
}
_TABLING: set[str | Key] = {"tabling", ("table", 1), ("tnot", 1), ("abolish_all_tables", 0)}
_ASSIGNMENT: set[str | Key] = {"nb_set", ("setarg", 3), ("nb_setarg", 3), ("nb_linkarg", 3)}
_ATTRIBUTES: set[str | Key] = {("put_attr", 3), ("get_attr", 3), ("del_attr", 2)}

_MISSING = {
    **dict.fromkeys(_CONSTRAINTS, NO_CONSTRAINTS),
    **dict.fromkeys(_TABLING, NO_TABLING),
    **dict.fromkeys(_ASSIGNMENT, "Changing a term in place is not supported (see nb_setval/2)"),
    **dict.fromkeys(_ATTRIBUTES, "Attributes other than dif, freeze and when are not supported"),
}


def unsupported(wanted: str | Key) -> str | None:
    """Why a library or a predicate is missing, if it is part of a feature that we do not have."""
    return _MISSING.get(wanted)
