"""A call of a routine, or a loop in its place.

step(S, Next)       one solution:   if (v1 := r2(a1)) is not None:
                    several:        for v1 in r2(a1):
"""

from __future__ import annotations

from collections.abc import Callable, Set
from typing import TYPE_CHECKING, TypeAlias

from prolog_ib.direct.draft import Draft
from prolog_ib.direct.failures import remembering
from prolog_ib.direct.matching import build, followed, held, unify
from prolog_ib.direct.patterns import Pattern, Shaper
from prolog_ib.direct.symbols import (
    GROUND,
    LIST,
    OPEN,
    UNBOUND,
    Fails,
    Value,
    form_of,
    holds,
    is_cell,
    is_closed,
    join,
    size,
)
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Term, Var, deref, fresh, variables

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Routine

Rest: TypeAlias = Callable[[], Term]  # gives a term with all that is read after a call

MOST_NODES, MOST_OUTPUTS = 64, 20  # of an argument that keeps its shape
_MOST_VARIANTS = 60  # of one predicate, after which no argument does
_MOST_FORMS = 4  # variants of one shape, after which integers and lists are not told apart


def call_predicate(
    f: Draft, predicate: Predicate, args: list[Term], is_once: bool, is_tail: bool, later: Rest
) -> bool:
    """False if the call has become a loop, so that nothing follows it."""
    if _call_into_slot(f, predicate, args, is_once, later):
        return True
    modes = f.catalogue.modes(predicate).ljust(len(args), ".")
    partial = [
        arg
        for arg, mode in zip(args, modes)
        if mode not in "0123456789^/" and type(deref(arg)) is tuple and form_of(arg) is UNBOUND
    ]
    for arg in partial:
        if size(arg, MOST_NODES) > MOST_NODES or len(list(variables(arg))) > MOST_OUTPUTS:
            held(f, arg)
    shaper, pattern = _shaped(f, args, modes)
    if partial and _is_growing(f, predicate, pattern):
        for arg in partial:
            held(f, arg)
        shaper, pattern = _shaped(f, args, modes)
    if is_tail and predicate is f.routine.subject and _repeat(f, shaper, pattern):
        return False
    pattern = _widened(f, predicate, pattern)
    if partial or predicate.library:
        # The program's own predicates compute a whole argument even for `_`: a loop may time them.
        whole = [arg for arg in map(deref, args) if type(arg) is Var and not predicate.library]
        kept = {*variables(later()), *whole}
        unwanted = frozenset(out.number for var, out in shaper.outputs.items() if var not in kept)
        pattern = pattern._replace(unwanted=unwanted)
    routine = f.catalogue.routine(predicate, pattern, is_once, f.routine)
    _call(f, routine, shaper, _name_for(f, predicate, routine))
    return True


def _name_for(f: Draft, predicate: Predicate, routine: Routine) -> str:
    """A search that calls itself, with other choices still to try, remembers what has failed."""
    if not any(outer.subject is predicate for outer in f.routine.lineage()):
        f.emit(f"forget({f.constant(predicate)})" * (predicate in f.catalogue.remembered))
    elif f.has_choice and not predicate.library and OPEN not in routine.pattern.forms:
        f.catalogue.remembered.add(predicate)
        f.routine.remembers.add(routine)
        return remembering(routine)
    return routine.name


def _call_into_slot(
    f: Draft, predicate: Predicate, args: list[Term], is_once: bool, later: Rest
) -> bool:
    """An argument that arg/3 has taken from an open term is guessed to be an output."""
    slots = [arg for arg in map(deref, args) if type(arg) is not Var and not is_closed(arg)]
    if len(slots) != 1 or type(slots[0]) is not Value or ("slot", slots[0]) not in f.known:
        return False
    if not (missed := f.guess("slot", predicate)):
        return False
    x, output = followed(f, slots[0]).name, fresh()
    f.emit(f"if type({x}) is not Var: {missed}")
    others = [output if deref(arg) is slots[0] else arg for arg in args]
    call_predicate(f, predicate, others, is_once, False, later)
    if is_closed(output):  # `filled` knows by the `why` that it is ground
        f.emit(f"{x}.why = {x}.ref = {build(f, output)}", f"trail.append({x})")
        f.may_bind()
    else:
        unify(f, output, slots[0])
    return True


def fill(f: Draft, args: list[Term], later: Rest) -> None:
    """What functor/3 or length/2 has made is guessed to be ground after the first call on it."""
    for term in map(deref, args):
        is_blank = type(term) is Value and term.form is OPEN and ("blank", term) in f.known
        if is_blank and holds(later(), term) and (missed := f.guess("filled")):
            form = f.known["blank", term]
            value = f.assign(f"filled{'_list' * (form is LIST)}(m, {term.name})", form)
            f.emit(f"if {value.name} is None: {missed}")
            f.replace(term, value)


def call_goal(f: Draft, goal: Term, module: str, live: Set[Var], is_once: bool) -> None:
    """`live` holds the variables that are read after it."""
    shaper = Shaper(f.catalogue)
    pattern = shaper.pattern([shaper.goal(goal, "0", module)])
    unwanted = frozenset(out.number for var, out in shaper.outputs.items() if var not in live)
    pattern = pattern._replace(unwanted=unwanted)
    routine = f.catalogue.routine(module, pattern, is_once, f.routine)
    _call(f, routine, shaper, routine.name)


def _shaped(f: Draft, args: list[Term], modes: str) -> tuple[Shaper, Pattern]:
    shaper = Shaper(f.catalogue)
    return shaper, shaper.pattern(list(map(shaper.argument, args, modes)))


def _is_growing(f: Draft, predicate: Predicate, pattern: Pattern) -> bool:
    variants = f.catalogue.variants.get(predicate, {})
    if any(known.shapes == pattern.shapes for known, _ in variants):
        return False
    nodes = size(("", *pattern.shapes), 1000)
    return len(variants) > _MOST_VARIANTS or any(
        routine.subject is predicate and size(("", *routine.pattern.shapes), 1000) < nodes
        for routine in f.routine.lineage()
    )


def _widened(f: Draft, predicate: Predicate, pattern: Pattern) -> Pattern:
    """A pattern that covers this one, and that more calls can share."""
    is_open = [form is OPEN for form in pattern.forms]

    def is_alike(other: Pattern) -> bool:
        return other.shapes == pattern.shapes and [form is OPEN for form in other.forms] == is_open

    for routine in f.routine.lineage():
        if routine.subject is predicate and is_alike(routine.pattern):
            return pattern._replace(forms=tuple(map(join, pattern.forms, routine.pattern.forms)))
    alike = [known for known, _ in f.catalogue.variants.get(predicate, {}) if is_alike(known)]
    if len(alike) < _MOST_FORMS or pattern in alike:
        return pattern
    return pattern._replace(forms=tuple(join(form, GROUND) for form in pattern.forms))


def _repeat(f: Draft, shaper: Shaper, pattern: Pattern) -> bool:
    """Write a last call of the routine itself as a loop, if each output is a tail of its own."""
    own = f.routine.pattern
    if f.has_choice or f.loops or pattern.shapes != own.shapes:
        return False
    if tuple(map(join, pattern.forms, own.forms)) != own.forms:
        return False
    fronts = []
    for output, inner in zip(f.outputs, shaper.outputs):
        front, tail = [], deref(output)
        while is_cell(tail):
            front.append(tail[1])
            tail = deref(tail[2])
        if tail is not inner or not shaper.outputs.keys().isdisjoint(variables(("", *front))):
            return False
        fronts.append(front)
    for number, front in enumerate(fronts):
        for element in () if number in own.unwanted else front:
            f.emit(f"s{number}.append({build(f, element)})")
            f.stacks[number] = join(f.stacks.get(number, GROUND), form_of(element))
    texts = [build(f, term) for term in shaper.inputs]
    moves = {value.name: text for value, text in zip(f.parameters, texts) if value.name != text}
    f.emit(f"{', '.join(moves)} = {', '.join(moves.values())}" if moves else "", "continue")
    return True


def _call(f: Draft, routine: Routine, shaper: Shaper, name: str) -> None:
    inputs = [held(f, t).name if form_of(t) is OPEN else build(f, t) for t in shaper.inputs]
    call = f"{name}({', '.join(inputs)})"
    pairs = zip(shaper.outputs, routine.results or ())
    results = {var: Value(f.local(), form) for var, form in pairs if form is not UNBOUND}
    target = ", ".join(value.name for value in results.values())
    is_sealed = OPEN not in (*routine.pattern.forms, *(routine.results or ()))
    binds = routine.trails
    if routine.is_generator:
        if binds:
            f.may_bind()
        f.loop(f"for {target or '_'} in {call}:")
    else:
        if binds and is_sealed:  # nothing can reach what it has bound
            mark, binds = f.assign("len(trail)", GROUND).name, False
            call = f.assign(call, GROUND).name
            f.emit(f"del trail[{mark}:]")
        whole = target if len(results) == 1 else f.local()
        if binds:
            f.may_bind()
        f.test(f"({whole} := {call}) is not None" if results else call)
        if len(results) > 1:
            f.emit(f"{target} = {whole}")
    if routine.results is None:
        raise Fails
    for var, value in results.items():
        f.bind(var, value)
