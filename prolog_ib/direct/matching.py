"""Unification and comparison of symbolic terms, and building them.

[H|T] = a1, a list         if a1 is not NIL:
                               _, v1, v2 = a1
Out = [H|T], Out unbound   nothing: it is built when it is needed
"""

from __future__ import annotations

from prolog_ib.direct import Refused
from prolog_ib.direct.draft import Draft
from prolog_ib.direct.runtime import is_plain
from prolog_ib.direct.symbols import (
    GROUND,
    INTEGER,
    LIST,
    NUMBER,
    OPEN,
    UNBOUND,
    Fails,
    Value,
    form_of,
    is_cell,
    is_closed,
    is_constant,
    size,
)
from prolog_ib.terms import NIL, Term, Var, compare, deref, resolve, variables

_MOST_UNROLLED = 24  # nodes of a pattern that an open value is matched with in line
_MOST_NESTED = 12  # parentheses in one expression


def build(f: Draft, term: Term, depth: int = 0) -> str:
    """An expression for the term. Its unbound variables become real ones."""
    term = deref(term)
    if type(term) is Value:
        return term.name
    if type(term) is Var:
        value = f.assign("fresh()", OPEN)
        f.bind(term, value)
        f.remember((value, f.epoch), value)
        return value.name
    if type(term) is not tuple:
        return f.constant(term)
    if built := f.known.get(id(term)):
        return str(built[0].name)
    if is_constant(term):
        return f.constant(resolve(term))
    if depth == _MOST_NESTED:
        return held(f, term).name
    return f"({', '.join([build(f, part, depth + 1) for part in term])})"


def held(f: Draft, term: Term) -> Value:
    """The term as a value, which is built once for the rest of the path."""
    term = deref(term)
    if type(term) is Value:
        return term
    text = build(f, term)
    if type(term) is not tuple or text.isidentifier():
        return Value(text, form_of(term))
    value = f.assign(text, form_of(term))
    f.remember(id(term), (value, term))  # the term is kept so that its `id` is not used again
    return value


def followed(f: Draft, term: Term) -> Value:
    """`held`, and dereferenced."""
    value = held(f, term)
    if value.form is not OPEN or type(deref(term)) is tuple:
        return value
    value = deref(term)  # a variable has just been given one
    if (value, f.epoch) not in f.known:
        name = (end := f.assign(value.name, OPEN)).name
        f.emit(f"while type({name}) is Var and {name}.ref is not None: {name} = {name}.ref")
        f.remember((value, f.epoch), end)
        f.remember((end, f.epoch), end)
    return f.known[value, f.epoch]  # type: ignore[no-any-return]


def examined(f: Draft, term: Term) -> str:
    """`followed`, by a name: Python warns of a literal that is indexed."""
    value = followed(f, term)
    return value.name if value.name.isidentifier() else f.assign(value.name, value.form).name


def settled(f: Draft, term: Term, purpose: str) -> Value:
    """`held`, and on a guess known to be ground."""
    if form_of(term) is OPEN and (missed := f.guess("ground", purpose)):
        value = f.assign(f"grounded(m, {build(f, term)})", GROUND)
        f.emit(f"if {value.name} is None: {missed}")
        return value
    return held(f, term)


def unify(f: Draft, left: Term, right: Term) -> None:
    pending = [(left, right)]
    while pending:
        a, b = map(deref, pending.pop())
        if type(b) is Var or (type(b) is Value and type(a) is not Var and not _is_open(a)):
            a, b = b, a
        if a is b:
            continue
        if type(a) is Var:
            if type(b) is tuple and a in variables(b):
                raise Refused("it makes a cyclic term")
            f.bind(a, b)
        elif type(a) is not Value:
            if type(a) is tuple and type(b) is tuple and a[0] == b[0] and len(a) == len(b):
                pending += zip(a[:0:-1], b[:0:-1])
            elif type(a) is tuple or type(b) is tuple or compare(a, b):
                raise Fails
        elif a.form is OPEN:
            _unify_open(f, a, b)
        elif type(b) is tuple and (not is_constant(b) or size(b, 3) <= 3):
            pending += reversed(list(zip(_parts(f, a, b), b[1:])))
        else:
            f.test(identical(f, a, b))


def _is_open(term: Term) -> bool:
    return type(term) is Value and term.form is OPEN


def _parts(f: Draft, value: Value, compound: Term) -> list[Value]:
    """Test that a dereferenced value has the compound's functor, and give its arguments."""
    if value.form in (INTEGER, NUMBER) or (value.form is LIST and not is_cell(compound)):
        raise Fails
    name = value.name
    if value.form is LIST:
        f.test(f"{name} is not NIL")
        parts = [Value(f.local(), GROUND), Value(f.local(), LIST)]
    else:
        functor = f"{name}[0] == {f.constant(compound[0])}"
        f.test(f"type({name}) is tuple and {functor} and len({name}) == {len(compound)}")
        parts = [Value(f.local(), value.form) for _ in compound[1:]]
    f.emit(f"_, {', '.join(part.name for part in parts)} = {name}")
    if value.form is not OPEN:
        f.remember(id(compound), (value, compound))
    return parts


def _unify_open(f: Draft, value: Value, other: Term) -> None:
    is_partial = type(other) is tuple and form_of(other) is UNBOUND
    if is_partial and size(other, _MOST_UNROLLED) <= _MOST_UNROLLED:
        return _read_or_write(f, followed(f, value), other)
    x, y = followed(f, value).name, held(f, other)
    if y.form is OPEN:
        f.test(f"unify(m, {x}, {y.name})")
        return f.may_bind()
    is_atomic = y.form is INTEGER or (type(other) is not Value and type(other) is not tuple)
    if is_atomic:
        same = identical(f, Value(x, GROUND), other)
    else:
        same = f"{x} == {y.name} if type({x}) is str else unify(m, {x}, {y.name})"
    flag = f.local("ok")
    f.emit(f"if {flag} := type({x}) is Var: {x}.ref = {y.name}; trail.append({x})")
    f.test(f"{flag} or ({same})")
    f.may_bind()


def _read_or_write(f: Draft, value: Value, compound: Term) -> None:
    """Take the value apart, or else bind it. Both ways meet, with the new variables in locals."""
    new = list(variables(compound))
    if value in f.known.get("bound", ()):
        for part, inner in zip(_parts(f, value, compound), compound[1:]):
            unify(f, part, inner)
        return
    names, flag, x = [f.local() for _ in new], f.local("ok"), value.name

    def meet() -> None:
        f.emit(*[f"{name} = {build(f, var)}" for name, var in zip(names, new)], f"{flag} = True")

    f.emit(f"{flag} = False")
    with f.path():
        f.enter(f"if type({x}) is Var:")
        f.emit(f"{x}.ref = {build(f, compound)}", f"trail.append({x})")
        meet()
    with f.path():
        f.enter("else:")
        f.falls = True
        for part, inner in zip(_parts(f, value, compound), compound[1:]):
            unify(f, part, inner)
        meet()
    f.test(flag)
    f.may_bind()
    for name, var in zip(names, new):
        f.bind(var, Value(name, OPEN))


def identical(f: Draft, left: Term, right: Term) -> str:
    """The condition for `Left == Right`. Python's own `==` would take 1 for 1.0."""
    a, b = deref(left), deref(right)
    if a is b:
        return "True"
    if type(a) is Var or type(b) is Var:
        return "False"
    if type(a) is not Value:
        a, b = b, a
    if type(a) is not Value:
        if type(a) is not tuple or type(b) is not tuple:
            return str(type(a) is type(b) and not compare(a, b))
        if a[0] != b[0] or len(a) != len(b):
            return "False"
    elif type(b) is str or b is NIL:
        return f"{followed(f, a).name} {'is' if b is NIL else '=='} {f.constant(b)}"
    elif INTEGER in (a.form, form_of(b)):
        x, y = (followed(f, side) for side in (a, b))
        checks = [f" and type({v.name}) is int" for v in (x, y) if v.form is not INTEGER]
        return f"{x.name} == {y.name}{''.join(checks)}"
    x, y = followed(f, a), followed(f, b)
    if not is_closed(x) or not is_closed(y):
        return f"not order(m, {x.name}, {y.name})"
    if type(b) is tuple and is_constant(b) and is_plain(resolve(b)):
        return f"{x.name} == {y.name} and is_plain({x.name})"
    if type(b) is tuple or LIST in (x.form, y.form):
        return f"same(m, {x.name}, {y.name})"
    is_exact = f"type({x.name}) is str or type({x.name}) is int is type({y.name})"
    return f"({x.name} == {y.name} if {is_exact} else same(m, {x.name}, {y.name}))"
