"""Warnings about variables that are probably typing mistakes."""

from __future__ import annotations

from prolog_ib.syntax import ReadClause
from prolog_ib.terms import Term, Var, is_compound

# Where a variable occurs: for each `;` or `\+` around it, that construct's number and the arm.
Path = tuple[tuple[int, int], ...]

_NEGATED = -1  # the only arm of `\+`
_SEQUENCES = (",", "->", "*->", ":-", "-->", "=>")
_MOST_USES = 12  # a variable that is used more often is taken to be meant
_MOST_NESTING = 12


def variable_warnings(read: ReadClause) -> list[str]:
    """What SWI-Prolog says of variables used once, and of `_Name` used more often."""
    warnings = []
    if read.singletons:
        warnings.append(f"Singleton variables: [{','.join(read.singletons)}]")
    has_branches = ";" in read.text or "\\+" in read.text
    if not has_branches and all(name[0] != "_" for name in read.names):
        return warnings
    uses = _uses(read.term)
    for name, var in read.names.items():
        paths = uses.get(var, [])
        if not 1 < len(paths) <= _MOST_USES:
            continue
        alone = [path for position, path in enumerate(paths) if _is_alone(position, paths)]
        if name[0] != "_" and alone:
            where = "\\+" if alone[0][-1:] and alone[0][-1][1] == _NEGATED else "branch"
            warnings.append(f"Singleton variable in {where}: {name}")
        elif name[0] == "_" and name.lstrip("_")[:1].isupper() and len(alone) < len(paths):
            warnings.append(f"Singleton-marked variable appears more than once: {name}")
    return warnings


def _is_alone(position: int, paths: list[Path]) -> bool:
    """Whether a use inside a branch can pass no value to any other use, nor get one from it."""
    path = paths[position]
    return (
        bool(path)
        and not any(_reaches(earlier, path) for earlier in paths[:position])
        and not any(_reaches(path, later) for later in paths[position + 1 :])
    )


def _reaches(earlier: Path, later: Path) -> bool:
    """Whether a binding made at one place can still hold at the other."""
    arms = dict(later)
    return all(
        arms[construct] == arm if construct in arms else arm != _NEGATED
        for construct, arm in earlier
    )


def _uses(clause: Term) -> dict[Var, list[Path]]:
    """The places of each variable, from left to right."""
    uses: dict[Var, list[Path]] = {}
    constructs = 0
    pending: list[tuple[Term, Path, bool]] = [(clause, (), True)]  # the flag: it stands as a goal
    while pending:
        term, path, is_goal = pending.pop()
        if type(term) is Var:
            uses.setdefault(term, []).append(path)
        elif type(term) is tuple:
            arms = _arms(term) if is_goal and len(path) < _MOST_NESTING else []
            if arms:
                constructs += 1
                pending += [(goal, (*path, (constructs, arm)), True) for arm, goal in arms[::-1]]
            else:
                is_goal = is_goal and len(term) == 3 and term[0] in _SEQUENCES
                pending += [(argument, path, is_goal) for argument in term[:0:-1]]
    return uses


def _arms(goal: Term) -> list[tuple[int, Term]]:
    if is_compound(goal, "\\+", 1):
        return [(_NEGATED, goal[1])]
    arms = []
    while is_compound(goal, ";", 2):
        arms.append(goal[1])
        goal = goal[2]
    return list(enumerate([*arms, goal])) if arms else []
