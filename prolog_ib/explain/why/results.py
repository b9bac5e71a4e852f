"""What `why` finds. Terms appear as text, so a result outlives the program and is fit for JSON."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from prolog_ib.explain.why.text import render

Verdict = Literal["fails", "succeeds", "error", "undecided"]

_LONG_PATH = 28
_WIDTH = 100


@dataclass
class Place:
    """A goal, or the head of a clause, as it was written. A goal of the query has no line."""

    text: str
    file: str | None = None
    line: int | None = None

    @property
    def where(self) -> str:
        if self.line is None:
            return ""
        return f"{self.file}:{self.line}" if self.file else f"line {self.line}"

    @property
    def brief(self) -> str:
        """The same, without the folders of a long path."""
        return self.where if len(self.where) <= _LONG_PATH else os.path.basename(self.where)

    def __str__(self) -> str:
        return f"{self.text} ({self.brief})".lstrip() if self.where else self.text


@dataclass
class ProofStep:
    """A goal that holds, with the clause that proves it and the steps of that clause's body."""

    goal: Place  # with the answer's values; a built-in has no line
    steps: list[ProofStep] = field(default_factory=list)
    omitted: int = 0  # steps of the body that are not shown


@dataclass
class Conflict:
    """The cause set of a conjunction: goals that cannot hold together."""

    goals: list[Place]
    blameless: int = 0  # how many other goals the conjunction has
    tried: list[str] = field(default_factory=list)  # the first values that the last goal met
    more: bool = False  # it met others too
    failure: Failure | None = None  # why the first of `tried` fails
    hints: list[str] = field(default_factory=list)


@dataclass
class Clash:
    """A call and a head that do not unify."""

    argument: int  # from 1
    call: str  # the parts that differ
    head: str


@dataclass
class Attempt:
    """Why a clause, a branch of `;`, or the goal that a call is given has no answer."""

    kind: Literal["clause", "branch", "goal"]
    number: int  # from 1
    place: Place  # `text` is the head, and is empty where the head matches
    clash: Clash | None = None
    conflict: Conflict | None = None
    note: str = ""  # what a cut or a condition did


@dataclass
class Failure:
    """Why one goal has no answer."""

    goal: str
    reason: str = ""  # a sentence, where `attempts` do not say it all
    attempts: list[Attempt] = field(default_factory=list)
    omitted: int = 0  # clauses that are not shown
    skipped: int = 0  # recursive calls between the goal that was tried and this one
    proof: list[ProofStep] = field(default_factory=list)  # of a goal that is negated
    instead: list[ProofStep] = field(default_factory=list)  # what holds, with another last argument
    hints: list[str] = field(default_factory=list)
    first_clause: Place | None = None  # if no head matches
    is_repeated: bool = False  # the same call has been explained already


@dataclass
class Cause:
    """A change to the program, or to the query, with which the query has an answer."""

    place: Place
    reason: str  # what is odd there, if anything
    change: str
    is_likely: bool  # there is evidence for it, beyond that it works


@dataclass
class Stop:
    """The innermost goal that fails."""

    place: Place
    goal: str  # with its values
    first_clause: Place | None  # if no head matches
    partners: list[Place]  # the goals before it in its cause set
    hints: list[str]


@dataclass
class Explanation:
    """The answer to "why?". `str()` gives it in words."""

    query: str
    verdict: Verdict
    conflict: Conflict | None = None  # if it fails
    answer: dict[str, str] = field(default_factory=dict)  # the first, if it succeeds
    proof: list[ProofStep] = field(default_factory=list)
    message: str = ""  # the error, or what stopped the search
    calls: list[Place] = field(default_factory=list)  # those that led there, outermost first
    hints: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)  # why it may not be minimal
    causes: list[Cause] = field(default_factory=list)  # the likeliest first
    stop: Stop | None = None  # if it fails
    is_of_constraints: bool = False  # the goals of `conflict` are constraints, from any clauses

    @property
    def minimal(self) -> bool:
        """Whether the query fails, and no goal can be left out of any of its conflicts."""
        return self.verdict == "fails" and not self.caveats

    def as_dict(self) -> dict[str, Any]:
        """The same as plain dictionaries and lists."""
        return asdict(self) | {"minimal": self.minimal}

    def __str__(self) -> str:
        return self.text()

    def text(self, width: int = _WIDTH) -> str:
        """The words, in lines of at most so many characters."""
        return render(self, width)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """A notebook shows the words."""
        printer.text(str(self))
