"""A body: conjunctions, conditions, negation and all-solutions goals.

    ( X > 0 -> Y = X ; Y = 0 ), p(Y)        if a1 > 0: ... r2(a1) ...
                                            else:      ... r2(0) ...

What follows a construct is written once for each of its ends, if it is short. Otherwise the
construct becomes a routine of its own, as does any goal that must keep its cuts to itself.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from prolog_ib.analysis import Trait, cuts, is_connective
from prolog_ib.direct import Refused, arithmetic, calls, closures, lists, natives, tables
from prolog_ib.direct.draft import Draft, Place
from prolog_ib.direct.inlining import only_clause, renamed, written_goals
from prolog_ib.direct.matching import build, held, settled, unify
from prolog_ib.direct.primitives import PRIMITIVES
from prolog_ib.direct.symbols import (
    GROUND,
    INTEGER,
    LIST,
    OPEN,
    Fails,
    Value,
    is_closed,
    join,
    size,
)
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER, in_module
from prolog_ib.engine.registry import BUILTINS, EXPANSIONS, Builtin
from prolog_ib.terms import NIL, Term, Var, deref, is_compound, variables

if TYPE_CHECKING:
    pass

_MOST_COPIED = 40  # nodes of the goals that are written again for each end of a construct
_MOST_DEPTH, _MOST_LOOPS = 50, 10  # beyond these, the rest of a body is a routine of its own


class Task(NamedTuple):
    """A goal that is still to be written."""

    term: Term
    module: str
    within: tuple[Predicate, ...] = ()  # the predicates whose clauses stand in line around it

    def part(self, term: Term) -> Task:
        return Task(term, self.module, self.within)


class Ending(NamedTuple):
    """What comes after the last goal."""

    write: Callable[[], None] | None  # None if the caller goes on from there, and so only once
    reads: tuple[Term, ...]
    is_once: bool  # it wants no second solution
    is_exit: bool = False  # it is the success of the routine


Tasks: TypeAlias = tuple[Task, ...]


def solve_body(f: Draft, body: Task, ending: Ending) -> None:
    """Goals that lead to a cut leave their loops before the rest is written."""
    tasks = _conjuncts(body)
    while places := [n for n, task in enumerate(tasks) if cuts(task.term)]:
        if tasks[places[0]].term != "!":
            break
        before, tasks = tasks[: places[0]], tasks[places[0] + 1 :]
        _once(f, before, _reads(tasks, ending))
        f.cut()
    _solve(f, tasks, ending)


def _conjuncts(task: Task) -> Tasks:
    found, pending = [], [task.term]
    while pending:
        term = deref(pending.pop())
        if is_compound(term, ",", 2):
            pending += term[:0:-1]
        else:
            found.append(task.part(term))
    return tuple(found)


def _reads(tasks: Tasks, ending: Ending) -> tuple[Term, ...]:
    return (*[task.term for task in tasks], *ending.reads)


def _as_term(tasks: Tasks, ending: Ending) -> Term:
    return ("", *_reads(tasks, ending))


def _solve(f: Draft, tasks: Tasks | None, ending: Ending) -> None:
    while tasks:
        f.catalogue.spend(1)
        is_deep = f.depth > _MOST_DEPTH or f.loops > _MOST_LOOPS
        if is_deep and not any(cuts(task.term) for task in tasks):
            whole: Term = "true"
            for task in reversed(tasks):
                whole = (",", (":", task.module, task.term), whole)
            tasks = _apart(f, Task(whole, USER), (), ending)
        else:
            tasks = _goal(f, tasks[0], tasks[1:], ending)
    if tasks is not None and ending.write:
        ending.write()


def _goal(f: Draft, task: Task, rest: Tasks, ending: Ending) -> Tasks | None:
    """Write one goal. Gives the goals to go on with, or None if it has written them too."""
    goal = deref(task.term)
    if type(goal) is not tuple and type(goal) is not str:
        raise f.give_up()  # an error, or a goal that is not known until it is called
    name, *args = goal if type(goal) is tuple else (goal,)
    key = name, len(args)
    if key == (closures.UNSEEN, 1) and task.module == SYSTEM:
        raise closures.unseen(f, args[0])
    if key == (":", 2):
        if type(module := deref(args[0])) is not str:
            raise f.give_up()
        return (Task(args[1], module, task.within), *rest)
    target = f.catalogue.resolve(key, task.module)
    if target is None:
        raise f.give_up()
    is_once = ending.is_once if not rest else deref(rest[0].term) == "!"
    if isinstance(target, Builtin) and target is BUILTINS.get(key):
        if target.kind == "inline" and key not in PRIMITIVES:
            return _construct(f, task.part(goal), name, args, rest, ending)
        if key in EXPANSIONS and (body := closures.expanded(EXPANSIONS[key], args)) is not None:
            return (task.part(_arithmetic(f, task, body)), *rest)
    args = in_module(target, args, task.module)
    if key == ("aggregate_all", 3) and closures.is_ours(target):
        spec = ("sum", 1) if (spec := deref(args[0])) == "count" else spec
        if is_compound(spec, "sum", 1):
            _add_up(f, spec[1], Task(("call", args[1]), USER, task.within), args[2])
            return rest
    later = partial(_as_term, rest, ending)
    if (simpler := closures.simplified(f, target, args, later)) is not None:
        return (Task(simpler, USER, task.within), *rest)
    if key == ("permutation", 2) and closures.is_ours(target) and lists.write_orders(f, *args):
        return rest
    if member := lists.as_member(target):
        if lists.write_member(f, args[member.item], args[1 - member.item], member.manner, is_once):
            return rest
        target = lists.definition(target)
    if isinstance(target, Builtin):
        writer = PRIMITIVES.get(key) if target is BUILTINS.get(key) else None
        if writer is None or writer(f, *args) is NotImplemented:
            natives.write_native(f, target, args, is_once)
        return rest
    if tables.write_lookup(f, target, args):
        return rest
    if clause := only_clause(f, task.within, target, args):
        head, body = renamed(f.catalogue, clause)
        unify(f, (name, *args), (name, *(head[1:] if args else ())))
        return (Task(body, target.module, (*task.within, target)), *rest)
    if not calls.call_predicate(f, target, args, is_once, ending.is_exit and not rest, later):
        return None
    calls.fill(f, args, later)
    return rest


def _arithmetic(f: Draft, task: Task, body: Term) -> Term:
    """The first branch of an expansion that fits the modes. Should its guard fail, give up."""
    while is_compound(body, ";", 2):
        _, (_, guard, goal), body = body
        start, condition = _condition(f, task.part(guard), (goal,))
        if condition == "False":
            f.forget(start)
            continue
        if condition != "True":
            with f.path():
                f.enter(f"if not ({condition}):")
                raise f.give_up()
        return goal
    return body


def _construct(
    f: Draft, task: Task, name: str, args: list[Term], rest: Tasks, ending: Ending
) -> Tasks | None:
    later = _reads(rest, ending)
    match name:
        case "true" | "otherwise":
            pass
        case "fail" | "false" | "$give_up" | "$refute":
            raise Fails
        case "!":
            f.cut()
        case ",":
            return (*_conjuncts(task), *rest)
        case "call" if (cases := closures.dispatched(f, args)) is not None:
            return (task.part(cases), *rest)
        case "call":
            inner = _called(f, task, args[0], args[1:])
            return _apart(f, inner, rest, ending) if cuts(inner.term) else (inner, *rest)
        case "once":
            _once(f, (task.part(("call", args[0])),), later)
        case "ignore":
            return (task.part((";", ("->", ("call", args[0]), "true"), "true")), *rest)
        case "\\+" | "not":
            _negate(f, task.part(("call", args[0])))
        case "\\=":
            _negate(f, task.part(("=", *args)))
        case "forall":
            _negate(f, task.part((",", ("call", args[0]), ("\\+", args[1]))))
        case "findall":
            _collect(f, args[0], task.part(("call", args[1])), args[2], *args[3:])
        case "->":
            _once(f, (task.part(("call", args[0])),), (args[1], *later))
            return (task.part(args[1]), *rest)
        case "*->":
            return (task.part(("call", args[0])), task.part(args[1]), *rest)
        case ";" | "|":
            return _fork(f, task, deref(args[0]), args[1], rest, ending)
        case _:
            raise Refused(f"it reaches {name}/{len(args)}")
    return rest


def _called(f: Draft, task: Task, closure: Term, extra: list[Term]) -> Task:
    module, closure = task.module, deref(closure)
    while is_compound(closure, ":", 2) and type(deref(closure[1])) is str:
        module, closure = deref(closure[1]), deref(closure[2])
    if type(closure) is not tuple and type(closure) is not str:
        raise f.give_up()
    if extra:
        closure = (*(closure if type(closure) is tuple else (closure,)), *extra)
    goals = [closure]
    for goal in map(deref, goals):
        if is_connective(goal):
            goals += goal[1:]
        elif type(goal) not in (tuple, str, Var):
            raise f.give_up()  # call/1 looks at the whole of a body first
    return Task(written_goals(closure, ""), module, task.within)


def _apart(f: Draft, task: Task, rest: Tasks, ending: Ending) -> Tasks:
    """Call the goal as a routine of its own."""
    live = set(variables(_as_term(rest, ending)))
    calls.call_goal(f, task.term, task.module, live, ending.is_once and not rest)
    return rest


def _once(f: Draft, tasks: Tasks, reads: tuple[Term, ...]) -> None:
    start = f.here()
    _solve(f, tasks, Ending(None, reads, True))
    if f.loops > start.loops:
        f.test(f.reached(start))


def _condition(f: Draft, task: Task, reads: tuple[Term, ...]) -> tuple[Place, str]:
    """Where the goal starts, and whether it succeeded. What it bound stays bound."""
    start = f.here()
    f.falls = True
    try:
        _solve(f, (task,), Ending(None, reads, True))
    except Fails:
        f.close(start)
        return start, "False"
    return start, f.reached(start)


def _negate(f: Draft, task: Task) -> None:
    start, condition = _condition(f, task, ())
    f.forget(start)
    if condition.startswith("(") and f.has_bound_since(start):
        condition = f.assign(condition, GROUND).name
    f.undo(start)
    if condition == "True":
        raise Fails
    if condition != "False":
        f.test(f"not ({condition})")


def _fork(
    f: Draft, task: Task, left: Term, right: Term, rest: Tasks, ending: Ending
) -> Tasks | None:
    if is_compound(left, "*->", 2):  # a pure condition can be asked twice
        if Trait.ACTS in f.catalogue.program.compiler.analysis.traits(left[1], task.module):
            raise Refused("it reaches a soft cut whose condition has an effect")
        both = (",", ("call", left[1]), left[2])
        return (task.part((";", ("->", ("\\+", left[1]), right), both)), *rest)
    is_short = size(("", *[later.term for later in rest]), _MOST_COPIED) <= _MOST_COPIED
    if not cuts(task.term) and not (is_short and ending.write):
        return _apart(f, task, rest, ending)
    if not is_compound(left, "->", 2):
        with f.path(has_next=True):
            f.has_choice = True
            _solve(f, (task.part(left), *rest), ending)
        return (task.part(right), *rest)
    reads = (left[2], *_reads(rest, ending))
    start, condition = _condition(f, task.part(("call", left[1])), reads)
    if condition == "True":
        return (task.part(left[2]), *rest)
    has_bound = f.has_bound_since(start)
    if condition != "False":
        with f.path():
            f.enter(f"if {condition}:")
            _solve(f, (task.part(left[2]), *rest), ending)
        f.enter("else:")
    f.forget(start)
    if has_bound:
        f.undo(start)
    return (task.part(right), *rest)


def _collect(f: Draft, template: Term, task: Task, result: Term, tail: Term = NIL) -> None:
    found, forms = f.local("found"), [LIST]

    def keep() -> None:
        value = template if is_closed(template) else settled(f, template, "findall")
        forms.append(LIST if is_closed(value) else OPEN)
        text = build(f, value)
        f.emit(f"{found}.append({text if is_closed(value) else f'copied(m, {text})'})")

    f.emit(f"{found} = []")
    with f.path(has_next=True):
        _solve(f, (task,), Ending(keep, (template,), False))
    end = held(f, tail)
    form = join(end.form, OPEN if OPEN in forms else LIST)
    unify(f, result, f.assign(f"make_list({found}, {end.name})", form))


def _add_up(f: Draft, term: Term, task: Task, result: Term) -> None:
    total, forms = f.assign("0", INTEGER), [INTEGER]

    def add() -> None:
        number = arithmetic.evaluated(f, term)
        forms.append(number.form)
        f.emit(f"{total.name} += {number.name}")

    with f.path(has_next=True):
        _solve(f, (task,), Ending(add, (term,), False))
    if (form := reduce(join, forms)) is not INTEGER:
        f.emit(f"checked(m, {total.name})")
    unify(f, result, Value(total.name, form))
