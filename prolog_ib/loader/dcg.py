"""Grammar rules to clauses.

The translation is steadfast: the list that remains is unified only after a cut or a `{Goal}`.
"""

from __future__ import annotations

from prolog_ib.engine.modules import strip_module, under_prefixes
from prolog_ib.terms import (
    CONS,
    NIL,
    Str,
    Term,
    Var,
    deref,
    fresh,
    is_compound,
    is_cyclic,
    make_list,
    split_list,
)
from prolog_ib.terms.errors import (
    instantiation_error,
    permission_error,
    representation_error,
    type_error,
)

_SEQUENCES = (",", "->", "*->")
_ALTERNATIVES = (";", "|")
_CONSTRUCTS = {
    *((name, 2) for name in (*_SEQUENCES, *_ALTERNATIVES, CONS, ":")),
    ("\\+", 1),
    ("{}", 1),
    ("{}", 0),
    ("!", 0),
}
_PLAIN_STEPS = 1000  # parts translated before the body is tested for a cycle


def _is_nonterminal(term: Term) -> bool:
    """Whether a dereferenced term is translated by just adding two arguments."""
    if type(term) is tuple:
        return (term[0], len(term) - 1) not in _CONSTRUCTS
    return type(term) is str and (term, 0) not in _CONSTRUCTS


def translate_rule(rule: Term) -> Term:
    """The clause for `Head --> Body` or `Head, Pushback --> Body`."""
    _, head, body = deref(rule)
    head = deref(head)
    before, after = fresh(), fresh()
    if is_compound(head, ",", 2):
        rest = fresh()
        goal = (",", translate_body(body, before, rest), translate_body(head[2], after, rest))
        head = head[1]
    else:
        goal = translate_body(body, before, after)
    written, (module, head) = head, strip_module(head)
    if type(head) is Var:
        raise instantiation_error()
    if head is NIL or (type(head) in (str, tuple) and not _is_nonterminal(head)):
        raise permission_error("define", "dcg_nonterminal", head)
    return (":-", under_prefixes(written, _extended(head, before, after), module), goal)


def rule_clause(rule: Term) -> Term:
    """As `translate_rule`, with the first terminals in the head, where an index can use them."""
    _, head, body = translate_rule(rule)
    first, rest = body[1:] if is_compound(body, ",", 2) else (body, None)
    if is_compound(first, "=", 2) and first[1] is head[-2] and type(first[2]) is tuple:
        head, body = (*head[:-2], first[2], head[-1]), rest
    return head if body is None else (":-", head, body)


def translate_body(body: Term, before: Term, after: Term) -> Term:
    """The goal that holds when `body` spans the list `before`, up to its suffix `after`."""
    goals: list[Term] = []
    # A part to translate, or the name of a construct whose parts are the newest goals.
    pending: list[tuple[Term, Term, Term] | str] = [(body, before, after)]
    steps = 0
    while pending:
        task = pending.pop()
        if isinstance(task, str):
            goals.append(_joined(task, goals))
            continue
        steps += 1
        if steps == _PLAIN_STEPS and is_cyclic(body):
            raise representation_error("acyclic_term")
        part, start, end = task
        part = deref(part)
        name = part[0] if type(part) is tuple and len(part) == 3 else None
        if name in _SEQUENCES:
            middle = fresh()
            pending += (name, (part[2], middle, end), (part[1], start, middle))
        elif name in _ALTERNATIVES:
            pending += (";", (part[2], start, end), (part[1], start, end))
        elif name == ":":
            goals.append(part[1])
            pending += (":", (part[2], start, end))
        elif is_compound(part, "\\+", 1):
            pending += (",", (NIL, end, start), "\\+", (part[1], start, fresh()))
        else:
            goals.append(_simple(part, start, end))
    return goals[0]


def _joined(name: str, goals: list[Term]) -> Term:
    last = goals.pop()
    if name == "\\+":
        return (name, last)
    first = goals.pop()
    if name == "," and is_compound(first, ",", 2):
        return (",", first[1], (",", first[2], last))
    return (name, first, last)


def _simple(part: Term, before: Term, after: Term) -> Term:
    if type(part) is Var:
        return ("phrase", part, before, after)
    if type(part) is Str:
        return ("=", before, make_list(list(map(ord, part.text)), after))
    if part is NIL or is_compound(part, CONS, 2):
        terminals, tail = split_list(part)
        if tail is NIL:
            return ("=", before, make_list(terminals, after))
        if type(tail) is Var:
            return ("$append", part, after, before)
        raise type_error("list_or_partial_list", part)
    if is_compound(part, "{}", 1):
        return (",", part[1], ("=", after, before))
    if type(part) is str and part in ("!", "{}"):
        return (",", "!" if part == "!" else "true", ("=", after, before))
    return _extended(part, before, after)


def _extended(nonterminal: Term, before: Term, after: Term) -> Term:
    if type(nonterminal) is str:
        return (nonterminal, before, after)
    if type(nonterminal) is tuple:
        return (*nonterminal, before, after)
    raise type_error("callable", nonterminal)
