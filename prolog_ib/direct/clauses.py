"""A routine from its clauses: each is tried in turn, and the text is put together at the end.

app([], L, L).                          def r1(a1, a2):
app([H|T], L, [H|R]) :- app(T, L, R).       s0 = []
                                            for _ in fuel:
with two lists and an output                    if a1 is NIL:
                                                    out0 = a2
                                                    for x in reversed(s0): out0 = (CONS, x, out0)
                                                    return out0
                                                if a1 is NIL: return
                                                _, v1, v2 = a1
                                                s0.append(v1)
                                                a1 = v2
                                                continue
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING

from prolog_ib.analysis import conjuncts
from prolog_ib.direct import Refused
from prolog_ib.direct.control import Ending, Task, solve_body
from prolog_ib.direct.draft import Draft, Exit
from prolog_ib.direct.exclusion import Overlap, overlap
from prolog_ib.direct.inlining import renamed, written_goals
from prolog_ib.direct.matching import build, unify
from prolog_ib.direct.patterns import parameters
from prolog_ib.direct.symbols import GROUND, LIST, OPEN, UNBOUND, Value, form_of, join
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Term, Var, deref, fresh

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Catalogue, Routine

_MOST_CLAUSES = 1000
_MOST_SCANNED = 4  # clauses that are all tried in turn
_FAN_OUT = 4
_MOST_SHARED = 30  # levels of structure
_MOST_DEPTH, _MOST_LOOPS = 95, 18  # of the blocks that Python lets a function have


def write_routine(catalogue: Catalogue, routine: Routine) -> None:
    """Give the routine its text, and say what has been learnt of it."""
    f = Draft(catalogue, routine)
    f.parameters = parameters(routine.pattern)
    args, f.outputs = routine.pattern.instance(f.parameters)
    for value in f.parameters:
        if value.form is OPEN:
            x = value.name
            f.emit(f"while type({x}) is Var and {x}.ref is not None: {x} = {x}.ref")
            f.remember((value, f.epoch), value)
    wanted = [var for n, var in enumerate(f.outputs) if n not in routine.pattern.unwanted]
    ending = Ending(lambda: _succeed(f), tuple(wanted), routine.is_once, is_exit=True)
    with f.path():
        if isinstance(routine.subject, Predicate):
            _clauses(f, routine.subject, args, ending)
        else:
            solve_body(f, Task(written_goals(args[0], ""), routine.subject), ending)
    catalogue.spend(sum(bool(line) for _, line in f.lines) + 8)
    _learn(f)
    routine.text = "\n".join(_text(f))


def _clauses(f: Draft, predicate: Predicate, args: list[Term], ending: Ending) -> None:
    f.catalogue.read(predicate, f.routine)
    clauses = predicate.clauses()
    if len(clauses) > _MOST_CLAUSES:
        raise Refused(f"it reaches {predicate.name}/{predicate.arity}, which has too many rules")
    followers = _overlap(f, clauses, args)
    if len(clauses) > 1:
        args = [_taken_apart(f, arg, [c.head[n] for c in clauses]) for n, arg in enumerate(args, 1)]

    def write(clause: Clause) -> None:
        with f.path(has_next=clause is not clauses[-1]):
            f.has_choice = clause in followers.clauses
            head, body = renamed(f.catalogue, clause)
            unify(f, ("", *args), ("", *(head[1:] if args else ())))
            solve_body(f, Task(body, predicate.module), ending)

    if not (position := _switch(clauses, args)):
        for clause in clauses:
            write(clause)
        return
    mask = _candidates(f, args[position - 1], [_name(clause, position) for clause in clauses])
    for number in _guarded(f, mask, 0, len(clauses)):
        write(clauses[number])


def _taken_apart(f: Draft, arg: Term, written: list[Term]) -> Term:
    """A ground input, matched once with the structure that all the clauses give it."""
    if type(arg) is not Value or arg.form is OPEN or type(shape := _common(written)) is not tuple:
        return arg
    unify(f, arg, shape)
    return shape


def _common(terms: Sequence[Term], depth: int = _MOST_SHARED) -> Term:
    functors = {(term[0], len(term)) if type(term) is tuple else None for term in terms}
    if len(functors) > 1 or None in functors or not depth:
        return fresh()
    return (terms[0][0], *[_common(column, depth - 1) for column in list(zip(*terms))[1:]])


def _overlap(f: Draft, clauses: list[Clause], args: list[Term]) -> Overlap:
    """Which clauses leave a choice, on the guess that an open argument is bound if that helps."""
    routine, pattern = f.routine, f.routine.pattern
    missed = f.guess("bound", pattern.shapes) if OPEN in pattern.forms else None
    if (routine, missed is None) not in f.catalogue.facts:
        committing = {clause for clause in clauses if "!" in conjuncts(clause.body)}
        opens = [n for n, arg in enumerate(args, 1) if type(arg) is Value and arg.form is OPEN]
        bound = opens if missed else []
        f.catalogue.facts[routine, missed is None] = overlap(clauses, committing, pattern, bound)
    found: Overlap = f.catalogue.facts[routine, missed is None]
    if found.bound:
        f.emit(f"if type({args[found.bound - 1].name}) is Var: {missed}")
        f.remember("bound", (args[found.bound - 1],))
    return found


def _name(clause: Clause, position: int) -> Hashable:
    """Equal in Python for any two terms that unify. None for a variable."""
    arg = clause.head[position]
    return arg[0] if type(arg) is tuple else None if type(arg) is Var or arg != arg else arg


def _switch(clauses: list[Clause], args: list[Term]) -> int:
    """The input, from 1, at which the clauses have the most names, if they have many; or 0."""
    counts = {
        n: len({_name(clause, n) for clause in clauses}) + (arg.form is not OPEN)
        for n, arg in enumerate(args, 1)
        if type(arg) is Value
    }
    best = max(counts, key=counts.__getitem__, default=0)
    return best if best and counts[best] > 3 and len(clauses) > _MOST_SCANNED else 0


def _candidates(f: Draft, value: Value, names: list[Hashable]) -> str:
    """A local with a bit for each clause that the value may match."""
    others = sum(1 << number for number, name in enumerate(names) if name is None)
    masks: dict[Hashable, int] = {}
    for number, name in enumerate(names):
        masks[name] = masks.get(name, others) | 1 << number
    x = value.name
    text = f"{f.constant(masks)}.get({x}[0] if type({x}) is tuple else {x}, {f.constant(others)})"
    return f.assign(
        f"-1 if type({x}) is Var else {text}" if value.form is OPEN else text, GROUND
    ).name


def _guarded(f: Draft, mask: str, low: int, high: int) -> Iterator[int]:
    """The number of each clause, at a place that is reached only if its bit is set."""
    step = -(-(high - low) // _FAN_OUT)
    for start in range(low, high, step):
        end = min(start + step, high)
        f.enter(f"if {mask} & {f.constant((1 << end) - (1 << start))}:")
        yield from _guarded(f, mask, start, end) if end - start > 1 else [start]
        f.depth -= 1


def _succeed(f: Draft) -> None:
    unwanted = f.routine.pattern.unwanted
    terms = {n: deref(var) for n, var in enumerate(f.outputs) if n not in unwanted}
    alone = [term for term in terms.values() if type(term) is Var]
    texts = {
        n: build(f, term)
        for n, term in terms.items()
        if type(term) is not Var or alone.count(term) > 1
    }
    # Building one output may have given a variable to another.
    texts |= {n: build(f, term) for n, term in terms.items() if type(term) is Var and term.ref}
    forms = [form_of(terms[n]) if n in texts else UNBOUND for n in range(len(f.outputs))]
    f.results = list(map(join, f.results or forms, forms))
    f.emit(Exit([texts.get(n) for n in range(len(f.outputs))], not f.has_choice))


def _learn(f: Draft) -> None:
    routine, results = f.routine, f.results
    if results is not None:
        for n, element in f.stacks.items():
            results[n] = join(join(results[n], LIST), OPEN if element is OPEN else LIST)
        routine.results = tuple(map(join, routine.results or results, results))
    has_more = any(type(line) is Exit and not line.is_last for _, line in f.lines)
    routine.is_generator |= has_more and not routine.is_once
    routine.trails |= f.trails


def _text(f: Draft) -> Iterator[str]:
    routine = f.routine
    yield f"def {routine.name}({', '.join(value.name for value in f.parameters)}):"
    yield from (f"    s{n} = []" for n in f.stacks)
    yield "    for _ in fuel:"
    lines = [
        (depth, text)
        for depth, line in [*f.lines, (0, "return")]
        for text in (_exit(f, line) if isinstance(line, Exit) else [line])
        if text
    ]
    loops: list[int] = []
    previous = -1, ""
    for depth, text in lines:
        loops = [outer for outer in loops if outer < depth] + [depth] * text.startswith("for ")
        if depth > _MOST_DEPTH or len(loops) > _MOST_LOOPS:
            raise Refused("one of its clauses is nested too deeply")
        if previous[1].endswith(":") and depth <= previous[0]:
            yield "    " * (previous[0] + 3) + "pass"
        if depth < previous[0] or not previous[1].startswith(("return", "continue", "break")):
            yield "    " * (depth + 2) + text
            previous = depth, text
    yield "    give_up()"
    if routine.is_generator:
        yield "    yield"  # which makes it one, even if no other is left


def _exit(f: Draft, success: Exit) -> Iterator[str]:
    routine, texts = f.routine, []
    for n, (text, form) in enumerate(zip(success.results, routine.results or ())):
        if form is UNBOUND:
            continue
        if n in f.stacks:
            yield f"out{n} = {text or 'fresh()'}"
            yield f"for x in reversed(s{n}): out{n} = (CONS, x, out{n})"
        texts.append(f"out{n}" if n in f.stacks else text or "fresh()")
    yield f"{'yield' if routine.is_generator else 'return'} {', '.join(texts) or 'True'}"
    if routine.is_generator and success.is_last:
        yield "return"
