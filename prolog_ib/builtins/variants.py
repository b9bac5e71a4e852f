"""How alike two terms are: variants, instances, unifiers and hashes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import CELL_BYTES, natural
from prolog_ib.engine.registry import builtin
from prolog_ib.engine.unify import unify
from prolog_ib.syntax import write_term
from prolog_ib.terms import Term, Var, compare, deref, is_ground, make_list, variables
from prolog_ib.terms.errors import domain_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_HASH_BYTES = 3


def _frontier(left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
    """The pairs of subterms at which two terms stop having the same compound structure."""
    met: set[tuple[int, int]] = set()
    pending = [(left, right)]
    while pending:
        left, right = map(deref, pending.pop())
        if not (type(left) is tuple is type(right) and len(left) == len(right)):
            yield left, right
        elif (id(left), id(right)) not in met:
            met.add((id(left), id(right)))
            pending += zip(left[::-1], right[::-1])


@builtin("=@=", reads="++")
def variant(m: Machine, left: Term, right: Term) -> bool:
    forth: dict[Var, Var] = {}
    back: dict[Var, Var] = {}
    for a, b in _frontier(left, right):
        if type(a) is Var and type(b) is Var:
            if forth.setdefault(a, b) is not b or back.setdefault(b, a) is not a:
                return False
        elif type(a) is not type(b) or compare(a, b):
            return False
    return True


@builtin("\\=@=", reads="++")
def not_variant(m: Machine, left: Term, right: Term) -> bool:
    return not variant(m, left, right)


@builtin("subsumes_term", reads="++")
def subsumes_term(m: Machine, general: Term, specific: Term) -> bool:
    values: dict[Var, Term] = {var: var for var in variables(specific)}
    return not any(
        compare(values.setdefault(a, b) if type(a) is Var else a, b)
        for a, b in _frontier(general, specific)
    )


def _unifier(m: Machine, left: Term, right: Term) -> list[Term] | None:
    """The bindings that would make two terms equal, newest first. None of them is left in place."""
    mark = len(m.trail)
    unified = unify(m, left, right)
    equations = []
    while len(m.trail) > mark:
        var = m.trail.pop()
        equations.append(("=", var, var.ref))
        var.ref = None
    return equations if unified else None


@builtin("unifiable", reads="++-")
def unifiable(m: Machine, left: Term, right: Term, unifier: Term) -> bool:
    equations = _unifier(m, left, right)
    if equations and type(left) is Var:  # whichever of two variables is the older
        equations = [("=", left, right)]
    return equations is not None and m.unify(unifier, make_list(equations))


@builtin("?=", reads="++")
def decided(m: Machine, left: Term, right: Term) -> bool:
    return not _unifier(m, left, right)


def variant_digest(m: Machine, term: Term) -> bytes:
    """The same for all variants, and in every run."""
    from hashlib import sha1

    names = {var: f"_{number}" for number, var in enumerate(variables(term))}
    text = write_term(term, quoted=True, ignore_ops=True, names=names, poll=m.poll)
    return sha1(text.encode("utf-8", "surrogatepass"), usedforsecurity=False).digest()


@builtin("term_hash", reads="+-")
def term_hash(m: Machine, term: Term, code: Term) -> bool:
    return not is_ground(term) or m.unify(
        code, int.from_bytes(variant_digest(m, term)[:_HASH_BYTES])
    )


@builtin("term_hash", reads="+++-")
def term_hash_to_depth(m: Machine, term: Term, depth: Term, size: Term, code: Term) -> bool:
    """Of the term down to a depth, which must be ground so far."""
    if natural(size) == 0:
        raise domain_error("not_less_than_one", size)
    level = [term]
    shapes: list[Term] = []
    for _ in range(natural(depth)):
        m.glance()
        m.reserve(CELL_BYTES * len(shapes))
        shapes += [("/", t[0], len(t)) if type(t) is tuple else t for t in level]
        level = [deref(arg) for t in level if type(t) is tuple for arg in t[1:]]
        if not level:
            break
    digest = variant_digest(m, whole := make_list(shapes))
    return not is_ground(whole) or m.unify(code, int.from_bytes(digest[:_HASH_BYTES]) % size)


@builtin("variant_sha1", "variant_hash", reads="+-")
def variant_sha1(m: Machine, term: Term, code: Term) -> bool:
    return m.unify(code, variant_digest(m, term).hex())
