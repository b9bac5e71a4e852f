"""The manual's lines for each predicate."""

from prolog_ib.engine.registry import late

late("prolog_ib.help.predicates", "help apropos")
