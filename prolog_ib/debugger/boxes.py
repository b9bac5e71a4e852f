"""Byrd's boxes: the search enters a goal by Call or Redo, and leaves it by Exit or Fail.

As in SWI-Prolog, Redo is shown only for the goal that has a choice left, and a goal that exits with
none is not heard of again. A box's reason holds its own level, so no failure within it jumps out
unseen.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.debugger.marking import MARK, is_construct, marked, marked_argument
from prolog_ib.debugger.session import Box, Debugger, Watcher
from prolog_ib.engine.clauses import Clause, is_body, key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.labels import Labels
from prolog_ib.engine.lookup import bound_arguments, find, narrow
from prolog_ib.engine.modules import USER, in_module
from prolog_ib.engine.places import Site
from prolog_ib.engine.reasons import BIT, everything, follow
from prolog_ib.engine.registry import BUILTINS, Builtin, control
from prolog_ib.engine.steps import Frame, Step, spent
from prolog_ib.engine.stored import run_clause
from prolog_ib.terms import Term, deref, is_compound, is_cyclic
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_UNSEEN = frozenset({("trace", 0), ("notrace", 0), ("nodebug", 0), ("$qualified", 2)})
#: These show or keep the goal that they are given, so it must stay as it is.
_KEEP_GOALS = frozenset({"freeze", "when", "assertion", "put_attr", "tnot"})


@control("$debugged")
def _debugged(m: Machine, goal: Term, names: Term, w: int, k: Frame) -> Step:
    """A whole query."""
    if m.tracing or is_cyclic(goal):
        return m.code.call(m, goal, (), w, k)
    root = Box(goal, USER, None, None, w, k)
    m.tracing = m.local["debugger"] = Debugger(m, root, deref(names).value)
    return _enter(m, None, goal, (), _open(m, root), k)


@control("$watched")
def _watched(m: Machine, goal: Term, w: int, k: Frame) -> Step:
    """A whole query, with a box round every call and no port shown."""
    root = Box(goal, USER, None, None, w, k)
    m.tracing = m.local["debugger"] = Watcher(m, root, {})
    body = goal if is_cyclic(goal) else marked(goal, lambda part: Site(part, None, USER))
    return m.code.call(m, body, (), _open(m, root), k)


def _marked_call(m: Machine, site: Term, goal: Term, *rest: Any) -> Step:
    *extra, w, k = rest
    return _enter(m, deref(site).value, goal, tuple(extra), w, k)


for _extra in range(10):
    _reads, _meta = "-" * (_extra + 2), f".{_extra}" + "." * _extra
    BUILTINS[MARK, _extra + 2] = Builtin(MARK, _extra + 2, "control", _marked_call, _reads, _meta)


def _enter(m: Machine, site: Any, goal: Term, extra: Frame, w: int, k: Frame) -> Step:
    debugger: Debugger | None = m.local.get("debugger")
    module = USER
    while True:
        m.glance()
        goal, w = follow(m, goal, w)
        if is_compound(goal, ":", 2) and type(deref(goal[1])) is str:
            (module, w), goal = follow(m, goal[1], w), goal[2]
        elif type(goal) is tuple and goal[0] == "call":
            goal, extra = goal[1], goal[2:] + extra
        else:
            break
    if debugger is None or type(goal) not in (str, tuple) or is_compound(goal, ":", 2):
        return m.code.call(m, _in(module, goal), extra, w, k)
    if extra:
        goal = (*goal, *extra) if type(goal) is tuple else (goal, *extra)
    if is_construct(goal):
        if is_body(goal) and not is_cyclic(goal):  # if not, the error is that of call/1
            goal, w = marked(goal, lambda _: site), w | _shape_reason(m, goal)
        return m.code.call(m, _in(module, goal), (), w, k)
    if key_of(goal) in _UNSEEN or key_of(goal)[0] == MARK or not debugger.needs_box(goal):
        return m.code.call(m, _in(module, goal), (), w, k)
    parent = debugger.current
    if step := _come_back(m, debugger, parent):
        return step
    return _call(m, (_call, Box(goal, module, site, parent, w, k)))


def _in(module: str, goal: Term) -> Term:
    return goal if module == USER else (":", module, goal)


def _shape_reason(m: Machine, construct: Term) -> int:
    """Why a construct that is called has these goals."""
    why, pending = 0, [construct]
    for part in pending:
        part, why = follow(m, part, why)
        if type(part) is tuple and (is_construct(part) or part[0] == ":"):
            pending += part[1:]
    return why


def _open(m: Machine, box: Box) -> int:
    """Push a box's choice, and give the reason for what runs in it."""
    box.level = len(m.choices)
    m.choices.append((_fail, len(m.trail), box))
    return box.w | BIT[box.level] if m.reasons else 0


def _run_in(m: Machine, debugger: Debugger, box: Box) -> None:
    m.on_backtrack(partial(setattr, debugger, "current", debugger.current))
    debugger.current = box


def _port(m: Machine, port: str, box: Box, text: str = "") -> Frame | None:
    """The step that a command asks for, if the search is not simply to go on."""
    command = m.local["debugger"].port(m, port, box, text)
    return (_give_up, box, command) if command else None


def _give_up(m: Machine, frame: Frame) -> Step:
    _, box, command = frame
    m.cut(box.level + 1)
    box.has_exited, box.shown = False, -1
    if command == "fail":
        return everything(m)
    m.undo(m.choices[-1][1])
    m.cut(box.level)
    return (_call, box)


def _call(m: Machine, frame: Frame) -> Step:
    box: Box = frame[1]
    debugger: Debugger = m.local["debugger"]
    w = _open(m, box)
    if step := _port(m, "call", box):
        return step
    _run_in(m, debugger, box)
    name, *args = box.goal if type(box.goal) is tuple else (box.goal,)
    target = m.program.lookup(key := (name, len(args)), box.module)
    is_tabled = target is not m.program.written(key, box.module)
    if isinstance(target, Predicate) and not target.library and not is_tabled:
        return _take_clauses(m, box, target, in_module(target, args, box.module), w)
    if target and name not in _KEEP_GOALS:
        for position, mode in enumerate(target.meta[: len(args)]):
            args[position], w = marked_argument(m, args[position], mode, w)
    try:
        step = m.code.call(m, _in(box.module, (name, *args) if args else name), (), w, (_exit, box))
        return step[0](m, step) if type(step) is tuple and not m.code.mode.careful else step
    except Thrown as thrown:
        text = f"{debugger.text_of(box.goal)} raises {debugger.text_of(thrown.ball)}"
        if step := _port(m, "exception", box, text):
            return step
        raise


def _take_clauses(m: Machine, box: Box, predicate: Predicate, args: list[Term], w: int) -> Step:
    program, bound = m.program, bound_arguments(args, m.reasons)
    node, passed = narrow(program.lock, predicate.bucket, bound, m.reasons)
    clauses = []
    while (found := find(node, program.generation, bound, passed))[0] is not None:
        (clause, node), passed = found
        clauses.append(clause)
    pins = m.reasons and program.compiler.analysis.pins(box.goal, box.module)
    if pins:
        m.pin()
    return Labels(clauses, partial(_attempt, box, args), w, (_exit, box), pins).advance(m, found[1])


def _attempt(box: Box, args: list[Term], m: Machine, clause: Clause, w: int, k: Frame) -> Step:
    debugger: Debugger = m.local["debugger"]
    is_heard_of = box.has_exited or 0 <= box.shown < debugger.shown
    _be_inside(box)
    if is_heard_of and (step := _port(m, "redo", box)):
        return step
    box.shown = debugger.shown
    return run_clause(args, m, debugger.copy_of(clause), w, k)


def _be_inside(box: Box | None) -> None:
    while box is not None and box.has_exited:
        box.has_exited, box = False, box.parent


def _come_back(m: Machine, debugger: Debugger, box: Box) -> Frame | None:
    """Redo, for a choice that is no clause: one of a disjunction, or of a library predicate."""
    if not box.has_exited:
        return None
    _be_inside(box)
    return _port(m, "redo", box, box.text)


def _exit(m: Machine, frame: Frame) -> Step:
    box: Box = frame[1]
    debugger: Debugger = m.local["debugger"]
    if step := _come_back(m, debugger, box) or _port(m, "exit", box):
        return step
    box.has_exited = True
    box.top = len(m.choices) if m.has_choices(box.level) else 0
    if not box.top and not debugger.is_watching():
        m.cut(box.level)
    assert box.parent
    _run_in(m, debugger, box.parent)
    return box.k


@spent
def _fail(m: Machine, choice: Frame, rejection: int) -> Step:
    box: Box = choice[2]
    m.backtracks -= 1  # there is no alternative here
    if box.has_exited and not box.top:
        return rejection
    m.choices.append(choice)  # a retry needs it
    step = _come_back(m, m.local["debugger"], box) or _port(m, "fail", box)
    if step and step[2] == "retry":
        return step
    m.cut(box.level)
    return rejection
