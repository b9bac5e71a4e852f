"""Grammar rules and bodies, translated at run time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.registry import builtin
from prolog_ib.loader.dcg import translate_body, translate_rule
from prolog_ib.terms import Term, Var, is_compound
from prolog_ib.terms.errors import instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


@builtin("$grammar_goal", reads="?---")
def grammar_goal(m: Machine, body: Term, before: Term, after: Term, goal: Term) -> bool:
    """The goal that `phrase/3` calls."""
    if type(body) is Var:
        raise instantiation_error()
    return m.unify(goal, translate_body(body, before, after))


@builtin("dcg_translate_rule", reads="+-")
def dcg_translate_rule(m: Machine, rule: Term, clause: Term) -> bool:
    return is_compound(rule, "-->", 2) and m.unify(clause, translate_rule(rule))
