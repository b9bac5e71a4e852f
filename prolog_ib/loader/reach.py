"""What a goal may call, in a program that is still being loaded.

The compiler's analysis cannot serve here: to it, whatever is unknown is an effect.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, strip_module
from prolog_ib.engine.registry import Builtin
from prolog_ib.loader.clauses import callable_key
from prolog_ib.loader.expansion import goal_modes
from prolog_ib.terms import CONS, Key, Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_CONTROL = {(name, 2): "00" for name in (",", ";", "|", "->", "*->")}
_CONTROL |= {("\\+", 1): "0", ("^", 2): ".0"}
_MOST_ADDED = 4  # arguments that call/N is taken to add to a term that is only data
# A jump must not pass over these, but once their query has ended, nothing shows that they ran.
_LEAVE_NO_TRACE = frozenset(
    """
    throw put_attr put_attrs del_attr del_attrs setarg b_setval b_getval nb_getval nb_current
    random random_between random_member random_permutation get_time statistics term_string
    same_term empty_nb_set add_nb_set nb_set_to_list size_nb_set $new_hashtable $applied
    $collect $collected $count $deepest $forget_total $has_last_chunk $unseen
    """.split()  # noqa: SIM905
)


def acts(program: Program, goal: Term, module: str) -> bool:
    """Whether a goal may do more than answer or raise. What is not defined yet does nothing.

    Once a variable is called, any term in the goal or in a clause that it reaches may be a goal.
    """
    bodies, met = [(goal, module)], set()
    data: list[tuple[Iterable[Term], str]] = [([goal], module)]
    calls_data = False
    while bodies or (calls_data and data):
        body, home = bodies.pop() if bodies else (None, "")
        calls = called(program, body, home) if home else _named(*data.pop())
        for key, called_in, call in calls:
            calls_data |= key is None and home != SYSTEM
            target = program.written(key, called_in) if key else None
            if isinstance(target, Builtin):
                if _leaves_trace(target, call):
                    return True
            elif isinstance(target, Predicate) and target not in met:
                met.add(target)
                if target.rules:
                    bodies += [(clause.body, target.module) for clause in target.bucket]
                if not target.library:
                    parts = (part for each in target.bucket for part in (each.head, each.body))
                    data.append((parts, target.module))
    return False


def _leaves_trace(builtin: Builtin, call: Term) -> bool:
    if builtin.name == "format" and builtin.arity == 3 and type(call) is tuple:
        return type(call[1]) is not tuple  # as `atom(A)` is
    return builtin.reads is None and not builtin.meta and builtin.name not in _LEAVE_NO_TRACE


def _named(terms: Iterable[Term], module: str) -> Iterator[tuple[Key | None, str, Term]]:
    """Each predicate that some part of these terms could be made to call."""
    pending = list(terms)
    for part in pending:
        if type(part) is tuple or type(part) is str:
            name, *args = part if type(part) is tuple else (part,)
            pending += args
            if name != CONS:
                for added in range(_MOST_ADDED + 1):
                    yield (name, len(args) + added), module, part


def called(
    program: Program, goal: Term, module: str, shut: Container[Key] = ()
) -> Iterator[tuple[Key | None, str, Term]]:
    """The predicates that a goal names as goals, from left to right, conjunctions aside.

    None stands for a variable. Nothing inside a call of one in `shut` counts.
    """
    pending = [(goal, module, 0)]
    while pending:
        goal, module, extra = pending.pop()
        module, goal = strip_module(goal, module)
        key = callable_key(goal)
        if type(goal) is Var:
            yield None, module, goal
        if key is None or key in shut:
            continue
        if key in ((">>", 2), ("{}", 1)):
            pending.append((goal[-1], module, 0))
            continue
        if extra and key in _CONTROL:  # of a grammar body
            pending += [(part, module, extra) for part in goal[:0:-1]]
            continue
        key = key[0], key[1] + extra
        if key != (",", 2):
            yield key, module, goal
        if type(goal) is tuple:
            modes = _CONTROL.get(key) or goal_modes(program, key, module)
            for mode, argument in reversed(list(zip(modes, goal[1:], strict=False))):
                if mode.isdigit() or mode in "^/":
                    pending.append((argument, module, int({"^": 0, "/": 2}.get(mode, mode))))
