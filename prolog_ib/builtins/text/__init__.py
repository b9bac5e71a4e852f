"""Atoms, strings and characters.

Most of these predicates accept any kind of text where they would give one kind, so that
`atom_concat(a, b, X)` gives `ab` but also holds for `"ab"`. Binding such an argument can add a
solution, and so it is declared as `+`.
"""

from prolog_ib.builtins.text import character_types, conversions, pieces, term_text

__all__ = ["character_types", "conversions", "pieces", "term_text"]
