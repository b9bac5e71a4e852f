"""A clause, or the query, as the tree of what its author wrote, so that a part can be changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from prolog_ib.analysis import is_connective
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.modules import USER
from prolog_ib.explain.why.written import Scribe, Written
from prolog_ib.terms import Key, Term, Var, deref, is_compound

Role = Literal["head", "goal", "control", "data", "sum"]  # a sum is data that is evaluated
Path = tuple[int, ...]

COMPARISONS = ("<", "=<", ">", ">=", "=:=", "=\\=")
_MOST_PARTS = 1000


class Part(NamedTuple):
    written: Written
    path: Path
    role: Role
    within: Part | None  # the head or goal that holds it, unless it is one

    @property
    def term(self) -> Term:
        return self.written.term


class Draft:
    def __init__(self, scribe: Scribe, whole: Written, clause: Clause | None = None) -> None:
        self.scribe = scribe
        self.whole = whole
        self.clause = clause
        self.module = clause.owner.module if clause else USER
        self.extra = 2 * is_compound(whole.term, "-->", 2)  # arguments that are not written
        self.parts = list(self._walk())
        self.counts = Counter(part.term for part in self.parts if type(part.term) is Var)

    def key_of(self, part: Part) -> Key:
        """Of a head or a goal."""
        name, *args = part.term if type(part.term) is tuple else (part.term,)
        return name, len(args) + (2 if self.extra and not self.is_under(part, "{}") else 0)

    def is_under(self, part: Part, *names: str) -> bool:
        """Whether a part lies within a compound that has one of these names."""
        term = self.whole.term
        for position in part.path:
            if term[0] in names:
                return True
            term = deref(term[position])
        return False

    def having(self, *roles: Role) -> list[Part]:
        return [part for part in self.parts if part.role in roles]

    def name(self, var: Var) -> str:
        return self.scribe.names.get(var, "_")

    def _walk(self) -> Iterator[Part]:
        whole = self.whole
        if self.clause and (self.extra or is_compound(whole.term, ":-", 2)):
            pending = [self._goal(whole.part(2), (2,)), Part(whole.part(1), (1,), "head", None)]
        else:
            pending = [Part(whole, (), "head", None) if self.clause else self._goal(whole, ())]
        for _ in range(_MOST_PARTS):
            if not pending:
                return
            yield (part := pending.pop())
            if type(part.term) is tuple:
                pending += [self._argument(part, n) for n in range(len(part.term) - 1, 0, -1)]

    def _goal(self, written: Written, path: Path) -> Part:
        term = written.term
        if is_connective(term) or is_compound(term, "{}", 1) or is_compound(term, ":", 2):
            return Part(written, path, "control", None)
        is_callable = type(term) in (str, tuple) and not is_compound(term, "[|]", 2)
        return Part(written, path, "goal" if is_callable else "data", None)

    def _argument(self, part: Part, position: int) -> Part:
        written, path, name = part.written.part(position), (*part.path, position), part.term[0]
        role: Role = "sum" if part.role == "sum" else "data"
        if part.role == "control" and (name, position) != (":", 1):
            return self._goal(written, path)
        if part.role == "goal":
            target = self.scribe.program.written((name, len(part.term) - 1), self.module)
            if target and target.meta[position - 1 : position] == "0":
                return self._goal(written, path)
            if name in COMPARISONS or (name, position) == ("is", 2) or name.startswith("#"):
                role = "sum"
        return Part(written, path, role, part.within or part)


def replaced(term: Term, path: Path, new: Term) -> Term:
    above = []
    for position in path:
        above.append(term := deref(term))
        term = term[position]
    for parent, position in zip(reversed(above), reversed(path)):
        new = (*parent[:position], new, *parent[position + 1 :])
    return new
