"""The commands that begin with a colon."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.api.queries import read_goal
from prolog_ib.cli.repl.entries import COMMAND
from prolog_ib.cli.run import stats_text
from prolog_ib.cli.status import terminal_width
from prolog_ib.engine.limits import Limits
from prolog_ib.errors import Halt, PrologError
from prolog_ib.loader import Query
from prolog_ib.policies import POLICIES

if TYPE_CHECKING:
    from prolog_ib.cli.repl.toplevel import TopLevel

_QUERIES = """\
Queries end with a dot, and may take several lines.
  ; or Space    the next answer        Enter or .      no more answers
  [file].       load file.pl           make.           load changed files again
  [user].       type clauses           listing.        show the clauses
  trace.        step through queries   notrace.        stop doing so
  help(Name).   describe a predicate   apropos(Word).  look for one
  Tab           complete               Up, Ctrl-R      earlier queries
  Ctrl-C        stop the query         halt.           leave, as Ctrl-D does
"""
_SWITCH = ("on", "off")


class Command(NamedTuple):
    action: Callable[[TopLevel, str], None]
    usage: str
    summary: str
    words: tuple[str, ...] = ()  # if there are any, the argument is one of them, or is left out


def obey(top: TopLevel, entry: str) -> bool:
    """Carry out an entry, if it is a command."""
    word = entry.removesuffix(".").strip()
    if word in _HABITS and (word, 0) not in top.program.predicates:
        entry = _HABITS[word]
    match = COMMAND.match(entry)
    if not match:
        return False
    name, argument = match[1], match[2].strip()
    command = COMMANDS.get("help" if name == "?" else name)
    if command is None:
        raise PrologError(f"there is no command :{name}; use :{', :'.join(COMMANDS)}")
    if command.words:
        argument = argument.removesuffix(".").strip()
        if argument and argument not in command.words:
            raise PrologError(f":{name} takes {' or '.join(command.words)}, not {argument!r}")
    with top.console.working():
        command.action(top, "" if argument == "." else argument)
    return True


def _policy(top: TopLevel, name: str) -> None:
    top.policy = POLICIES.get(name, top.policy)
    print(f"policy: {top.policy.name}")


def _trace(top: TopLevel, switch: str) -> None:
    top.tracing = switch == "on" if switch else not top.tracing
    print(f"trace: {'on' if top.tracing else 'off'}")


def _stats(top: TopLevel, switch: str) -> None:
    if switch:
        top.shows_stats = switch == "on"
        print(f"stats: {switch}")
    else:
        print(stats_text(top.last_stats) if top.last_stats else "no query has run yet")


def _goal(top: TopLevel, text: str) -> Query:
    if goal := text or top.last_goal:
        return read_goal(top.program, goal)
    raise PrologError("give a goal after the command, or ask one first")


def _why(top: TopLevel, text: str) -> None:
    from prolog_ib.explain.why import why

    print(why(top.program, _goal(top, text)).text(terminal_width()))


def _compare(top: TopLevel, text: str) -> None:
    from prolog_ib.explain.compare import TIMEOUT, compare

    goal = _goal(top, text).term
    allowance = top.allowance.replaced(TIMEOUT, None, None)
    comparison = compare(top.program, goal, None, *allowance)
    print(comparison)
    for run in comparison.runs:
        if run.error:
            raise PrologError(run.error)


def _plan(top: TopLevel, text: str) -> None:
    from prolog_ib.explain.plan import TIMEOUT, explain_plan
    from prolog_ib.images import copy_program

    query, limits = _goal(top, text), Limits(*top.allowance.replaced(TIMEOUT, None, None))
    print(explain_plan(copy_program(top.program), query.term, query.names, limits).text)


def _tree(top: TopLevel, text: str) -> None:
    from prolog_ib.cli.tree import save
    from prolog_ib.explain.tree import query_tree

    query = _goal(top, text)
    save(query_tree(top.program, query, limits=top.limits), None)


def _help(top: TopLevel, _: str) -> None:
    print(_QUERIES)
    print("Commands take one line. Without a GOAL they use the last query.")
    for name, command in COMMANDS.items():
        print(f"  {f':{name} {command.usage}':22}{command.summary}")


def _quit(top: TopLevel, _: str) -> None:
    raise Halt


COMMANDS = {
    "policy": Command(_policy, "[NAME]", f"show or set: {', '.join(POLICIES)}", tuple(POLICIES)),
    "why": Command(_why, "[GOAL]", "why the goal has no answer, or the proof of its first"),
    "compare": Command(_compare, "[GOAL]", "every policy side by side"),
    "plan": Command(_plan, "[GOAL]", "the order in which the search would choose and test"),
    "tree": Command(_tree, "[GOAL]", "draw the search in a new HTML file"),
    "trace": Command(_trace, "[on|off]", "tell each step of the search", _SWITCH),
    "stats": Command(_stats, "[on|off]", "the last query's counts, or those of each", _SWITCH),
    "help": Command(_help, "", "this list"),
    "quit": Command(_quit, "", "leave"),
}

# What users of other systems type. A program's own predicate of that name comes first.
_HABITS = {
    "help": ":help",
    "exit": ":quit",
    "quit": ":quit",
}
