"""The debugger's part in one query: which ports it shows, and what each command does."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from prolog_ib.debugger.dialogue import HELP, Dialogue
from prolog_ib.debugger.marking import marked_clause
from prolog_ib.engine.clauses import Clause, key_of
from prolog_ib.engine.places import Site, calls_at
from prolog_ib.engine.showing import VariableNames
from prolog_ib.engine.steps import SPENT, Frame
from prolog_ib.engine.tracing import Observer
from prolog_ib.errors import Aborted
from prolog_ib.spying import Reach, Switches
from prolog_ib.syntax import write_term
from prolog_ib.terms import Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_DEPTH = 10  # how much of a term is shown
_MOST_NAMED = 4  # goals that a jump has passed over
_MOST_GOALS = 12  # that `g` lists
_NOT_SKIPPING = sys.maxsize


class Box:
    """One call. A choice with no alternative stands for it, and hears of its failure."""

    def __init__(
        self, goal: Term, module: str, site: Site | None, parent: Box | None, w: int, k: Frame
    ) -> None:
        self.goal = goal
        self.module = module
        self.site = site
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.w = w
        self.k = k
        self.level = 0  # of that choice
        self.text = ""  # the goal as it was called, if that was shown
        self.has_exited = False  # and the search has not come back into it since
        self.top = 0  # how many choices were open at its last exit, or 0 if it left none
        self.shown = -1  # how many ports had been shown when it last took a clause


class Debugger(Observer):
    def __init__(self, m: Machine, root: Box, names: dict[str, Var]) -> None:
        self.m = m
        self.program = m.program
        self.switches = m.program.state(Switches)
        self.dialogue = Dialogue(m)
        self.current = root  # the box whose body is running
        self.shown = 0
        self._is_creeping = self.switches.tracing
        self._skips_below = _NOT_SKIPPING  # ports are hidden until a box this deep is left
        self._passed: list[Box] = []  # boxes that jumps have passed over since the last port
        self._names = VariableNames(names)
        self._copies: dict[Clause, Clause] = {}
        self._reach: tuple[object, Reach] | None = None

    def creep(self, on: bool) -> None:
        self._is_creeping, self._skips_below = on, _NOT_SKIPPING

    def copy_of(self, clause: Clause) -> Clause:
        if clause.body == "true":
            return clause
        if clause not in self._copies:
            self._copies[clause] = marked_clause(clause)
        return self._copies[clause]

    def needs_box(self, goal: Term) -> bool:
        if self.current.depth >= self._skips_below:
            return False
        is_on = self.program.flags["debug"] == "true"
        if is_on and self._is_creeping:
            return True
        spied = {name for name, _ in self.switches.spied if is_on}
        if self._reach is None or self._reach[0] != spied:
            self._reach = spied, Reach(self.program, spied)
        return self._reach[1].leads_on(goal)

    def is_watching(self) -> bool:
        return self._is_creeping and self.program.flags["debug"] == "true"

    def port(self, m: Machine, port: str, box: Box, text: str = "") -> str | None:
        """Show a port if it is to be seen. Gives "retry" or "fail", if that is the command."""
        passed, self._passed = self._passed, []
        if box.depth > self._skips_below or (box.depth == self._skips_below and port == "redo"):
            return None
        if self._skips_below != _NOT_SKIPPING:
            self._skips_below, passed = _NOT_SKIPPING, []
        if passed and self.is_watching():
            self._jump(m, port, box, passed)
        if not box.parent or self.program.flags["debug"] != "true":
            return None
        if not (self._is_creeping or self._is_spied(box)):
            return None
        text = text or self.text_of(box.goal)
        box.text = box.text or text
        return self._stop(m, port, box, text)

    def jumped(self, level: int, conflict: int) -> None:
        choices = self.m.choices
        live = [n for n in range(level + 1, len(choices)) if choices[n][0] not in SPENT]
        owners = [self._owner(n) for n in live] if self.is_watching() else []
        self._passed[:0] = dict.fromkeys(owners)
        if level >= 0 and type(box := choices[level][-1]) is Box:
            box.top = 0

    def _owner(self, level: int) -> Box:
        """The innermost box that a choice was made in."""
        for below in range(level - 1, -1, -1):
            box = self.m.choices[below][-1]
            if type(box) is Box and (not box.has_exited or box.top > level):
                return box
        return self.current

    def _jump(self, m: Machine, port: str, box: Box, passed: list[Box]) -> None:
        names = [each.text or self.text_of(each.goal) for each in passed[:_MOST_NAMED]]
        more = len(passed) - len(names)
        over = ", ".join(names) + (f" and {more} more" if more else "")
        target = box.parent if port == "call" and box.parent else box
        goal = target.text or (self.text_of(target.goal) if target.parent else "the query")
        way = "out of" if port == "fail" else "back to"
        self._stop(m, "jump", target, f"{way} {goal}, over {over}")

    def _is_spied(self, box: Box) -> bool:
        name, arity = key_of(box.goal)
        return not self.switches.spied.isdisjoint({(name, arity), (name, None)})

    def _stop(self, m: Machine, port: str, box: Box, text: str) -> str | None:
        if port not in self.switches.visible:
            return None
        self.shown += 1
        star = "*" if port != "jump" and self._is_spied(box) else " "
        line = f" {star} {port.capitalize()}: ({box.depth}) {text}"
        m.glance()
        if port not in self.switches.leashed:
            self.dialogue.write(f"{line}\n")
            return None
        while True:
            command = self.dialogue.ask(m, line)
            if command == "abort":
                raise Aborted
            if command in ("retry", "fail") and port == "jump":
                self.dialogue.write(f"    A jump is no goal, and cannot {command}.\n")
            elif not self._informs(command, box):
                break
        self._is_creeping = command != "leap" and (self.dialogue.is_attended or self._is_creeping)
        if command == "nodebug":
            self.switches.tracing, self.program.flags["debug"] = False, "false"
        elif command == "up":
            self._skips_below = box.depth - 1
        elif command == "skip" and port in ("call", "redo"):
            self._skips_below = box.depth
        return command if command in ("retry", "fail") else None

    def _informs(self, command: str, box: Box) -> bool:
        """Carry out a command, if it is one that stays at the port."""
        if command == "help":
            self.dialogue.write(HELP)
        elif command == "goals":
            self._list_goals(box)
        elif command == "spy":
            self.switches.spied.add(key_of(box.goal))
        elif command == "nospy":
            self.switches.spied -= {key_of(box.goal), (key_of(box.goal)[0], None)}
        else:
            return False
        return True

    def _list_goals(self, box: Box) -> None:
        for _ in range(_MOST_GOALS):
            if box.parent is None:
                return
            calls = calls_at(self.program, (box.site,)) if box.site else []
            place = "".join(f"   {call.file or '<text>'}:{call.line}" for call in calls)
            self.dialogue.write(f"    ({box.depth}) {self.text_of(box.goal)}{place}\n")
            box = box.parent
        self.dialogue.write("    ...\n" * bool(box.parent))

    def text_of(self, term: Term) -> str:
        operators = self.program.operators
        return write_term(
            term, operators, quoted=True, spacing=True, max_depth=_DEPTH, names=self._names
        )


class Watcher(Debugger):
    """Only keeps track of which goal is running."""

    def needs_box(self, goal: Term) -> bool:
        return True

    def is_watching(self) -> bool:
        return False

    def port(self, m: Machine, port: str, box: Box, text: str = "") -> None:
        return None
