"""Code that builds terms, and code that matches them: unification, unrolled."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from prolog_ib.cells import Mutable, needs_cells
from prolog_ib.compiler.scope import EVERY, Scope
from prolog_ib.compiler.source import Writer
from prolog_ib.terms import NIL, Term, Var, is_ground, variables

_MOST_NODES = 100  # a larger term is copied from a template, as Python limits nesting
_MOST_MATCHED = 24  # a larger pattern is built and then unified
_DEEPEST_MATCH = 4


def is_larger(term: Term, nodes: int) -> bool:
    pending = [term]
    for part in pending:
        if type(part) is tuple:
            pending += part[1:]
            if len(pending) > nodes:
                return True
    return False


def build(s: Scope, term: Term) -> str:
    """An expression for the term. Its new variables are made first."""
    out = s.out
    if type(term) is Var:
        if term not in s.places:
            s.assign(term, "Var()")
            out.emit(f"{s.places[term]}.ref = None", f"{s.places[term]}.serial = next(SERIALS)")
            if out.origin.clause and (name := out.code.names(out.origin.clause).get(term)):
                out.emit(f"m.tracing.name({s.places[term]}, {out.constant(name)})")
        return s.place(term)
    mutable = out.code.program.mutable
    if mutable and type(term) is tuple and needs_cells(mutable, term):
        return _build_with_cells(s, mutable, term)
    if type(term) is not tuple or is_ground(term):
        return out.constant(term)
    if is_larger(term, _MOST_NODES):
        names = tuple(variables(term))
        values = ", ".join([build(s, var) for var in names])
        return f"instantiate({out.constant(term)}, {out.constant(names)}, {values})"
    return f"({', '.join([build(s, part) for part in term])})"


def _build_with_cells(s: Scope, mutable: Mutable, term: Term) -> str:
    if is_larger(term, _MOST_NODES):
        names = tuple(variables(term))
        values = "".join([f", {build(s, var)}" for var in names])
        constants = ", ".join(map(s.out.constant, (mutable, term, names)))
        return f"instantiate_with_cells({constants}{values})"
    form = "cell({})" if mutable.has(term[0]) else "{}"
    args = [form.format(build(s, arg)) for arg in term[1:]]
    return f"({', '.join([build(s, term[0]), *args])})"


def unify_terms(s: Scope, left: Term, right: Term) -> None:
    if type(right) is Var and (type(left) is not Var or right not in s.places):
        left, right = right, left
    if type(left) is Var and left not in s.places and left not in variables(right):
        s.places[left] = s.hold(build(s, right))
    else:
        match(s, s.hold(build(s, left)), right)


def match(s: Scope, place: str, pattern: Term, depth: int = 0) -> None:
    """Unify the term at `place` with a pattern."""
    if type(pattern) is Var and pattern not in s.places:
        if depth:
            s.assign(pattern, place)
        else:
            s.places[pattern] = place
    elif type(pattern) is not Var and type(pattern) is not tuple:
        match_atomic(s, place, s.out.constant(pattern), "", equals(s.out, "x", pattern))
    elif type(pattern) is Var or depth >= _DEEPEST_MATCH or is_larger(pattern, _MOST_MATCHED):
        place, other = s.hold(place), s.hold(build(s, pattern))
        if depth and type(pattern) is Var and other.isidentifier() and s.is_attempt:
            _tell_apart(s, place, other)
        _unify(s, place, other)
    else:
        _match_compound(s, place, pattern, depth)


def equals(out: Writer, place: str, atomic: Term) -> str:
    """The condition that the value at `place` is this constant."""
    if atomic is NIL:
        return f"{place} is NIL"
    if type(atomic) is float and not abs(atomic) > 0:  # a zero, or not a number
        return f"same_float({place}, {out.constant(atomic)})"
    if type(atomic) in (int, float):
        return f"{place} == {out.constant(atomic)} and type({place}) is {type(atomic).__name__}"
    return f"{place} == {out.constant(atomic)}"


@contextmanager
def following(s: Scope, name: str, why: str) -> Iterator[None]:
    """Dereference a local, adding to `why`. The block runs if it is unbound; `else:` may follow."""
    with s.out.block(f"while type({name}) is Var:"):
        with s.out.block(f"if {name}.ref is None:"):
            yield
            s.out.emit("break")
        s.out.reason(f"{why} |= {name}.why")
        s.out.emit(f"{name} = {name}.ref")


def _bind(s: Scope, var: str, value: str, why: str) -> None:
    s.out.emit(f"{var}.ref = {value}")
    # Before a cut: another choice might have bound the variable, and so have led past the cut.
    s.out.reason(f"{var}.why = q = {EVERY}" if s.commits else f"{var}.why = {why}")
    s.out.emit(f"m.trail.append({var})")


def match_atomic(s: Scope, place: str, value: str, why: str, is_equal: str) -> None:
    """`is_equal` compares the local `x` with the value."""
    out = s.out
    out.emit(f"x = {place}")
    out.reason(f"r = w | {why}" if why else "r = w")
    with following(s, "x", "r"):
        _bind(s, "x", value, "r")
    with out.block("else:"):
        s.fail_if(f"not ({is_equal})", "r")
        s.has_read("r")


def _match_compound(s: Scope, place: str, pattern: Term, depth: int) -> None:
    out, name = s.out, s.out.local("x")
    out.emit(f"{name} = {place}")
    # The parts are taken out into locals, so the way to them becomes part of `w`.
    with following(s, name, "w"):
        writing = s.fork()
        _bind(writing, name, build(writing, pattern), "w")
    with out.block("else:"):
        functor = f"{name}[0] != {out.constant(pattern[0])} or len({name}) != {len(pattern)}"
        s.fail_if(f"type({name}) is not tuple or {functor}", "w")
        match_arguments(s, name, pattern, depth + 1)


def match_arguments(s: Scope, name: str, pattern: Term, depth: int = 1) -> None:
    """The rest of a match, once the functors are known to agree."""
    targets, pending = ["_"], []
    for part in pattern[1:]:
        if type(part) is Var and part not in s.places:
            s.places[part] = s.out.name_of(part)
            targets.append(s.places[part])
        else:
            targets.append(s.out.local("x"))
            pending.append((targets[-1], part))
    if len(targets) > 1:
        mutable = s.out.code.program.mutable
        parts = f"map(content, {name})" if mutable and mutable.has(pattern[0]) else name
        s.out.emit(f"{', '.join(targets)} = {parts}")
    for target, part in pending:
        match(s, target, part, depth)


def _tell_apart(s: Scope, part: str, known: str) -> None:
    """Fail with no call where a key differs, as it mostly does in a search of a list."""
    value = f"({known}.ref if type({known}) is Var else {known})"
    is_key = f"((x := type({part})) is str or x is int)"
    conflict = f"w | {known}.why if type({known}) is Var else w"
    s.fail_if(f"{is_key} and type(y := {value}) is x and y != {part}", conflict)


def _unify(s: Scope, left: str, right: str) -> None:
    out = s.out
    if not left.isidentifier():
        left, right = right, left
    keyword = "if"
    if left.isidentifier():  # most often one side is an output
        with out.block(
            f"if type({left}) is Var and {left}.ref is None and type({right}) is not Var:"
        ):
            _bind(s, left, right, "w")
        keyword = "elif"
    if not out.mode.reasons:
        out.emit(f"{keyword} not unify(m, {left}, {right}): {s.failing('')}")
        return
    function = "unify_to_commit" if s.commits else "unify_why"
    out.emit(f"{keyword} (r := {function}(m, {left}, {right}, w)) >= 0: {s.failing('r')}")
    if s.commits:
        out.emit("else: q |= ~r")
