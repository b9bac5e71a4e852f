"""An explanation in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prolog_ib.explain.why.results import Attempt, Conflict, Explanation, Failure, Place, Step

_WIDEST = 48  # goals up to this width have their places in one column


def render(explanation: Explanation) -> str:
    lines = [*_verdict(explanation), *_hints(explanation.hints)]
    if explanation.caveats:
        lines += ["", f"This explanation may not be minimal: {'; '.join(explanation.caveats)}."]
    return "\n".join(lines)


def _verdict(explanation: Explanation) -> Iterator[str]:
    query, conflict = explanation.query, explanation.conflict
    if conflict is not None:
        yield f"{query} has no answer."
        if conflict.blameless == 0 and len(conflict.goals) == 1:
            yield from _indented(_details(conflict.failure))
        else:
            yield from _indented(_conflict(conflict))
    elif explanation.verdict == "succeeds":
        values = ", ".join(f"{name} = {value}" for name, value in explanation.answer.items())
        yield f"{query} succeeds{values and f', first with {values}'}."
        if explanation.proof or explanation.message:
            yield explanation.message or "Proof:"
        yield from _indented(_proof(explanation.proof))
    else:
        if explanation.verdict == "error":
            yield f"{query} does not fail: it raises an error."
            yield from _indented(explanation.message.splitlines())
        else:
            yield f"Cannot tell whether {query} has an answer: {explanation.message}."
        if len(explanation.calls) > 1:
            yield "The calls that lead there:"
            yield from _indented(_column((each.text, each) for each in explanation.calls))


def _conflict(conflict: Conflict) -> Iterator[str]:
    goals, tried = conflict.goals, conflict.tried
    details = list(_details(conflict.failure))
    has_values = tried and _differs(tried[0], goals[-1].text)
    fails = f"becomes {tried[0]}, which fails" if has_values else "fails"
    end = ":" if details else "."
    if len(goals) == 1:
        yield f"{goals[0]} {fails}{end}"
    else:
        rest = f" (the other {conflict.blameless} are not to blame)" * (conflict.blameless > 1)
        yield f"These {len(goals)} goals cannot hold together{rest}:"
        yield from _indented(_column((each.text, each) for each in goals), 4)
        if len(tried) > 1 or (tried and conflict.more):
            yield f"The last is tried as {_listed(tried + ['others'] * conflict.more)}."
            if details:
                yield f"It fails each time. Take {tried[0]}:"
        elif has_values or details:
            yield f"The last {fails}{end}"
    yield from _indented(details)
    yield from _hints(conflict.hints)


def _details(failure: Failure | None) -> Iterator[str]:
    if failure is None:
        return
    if failure.skipped:
        calls = "call" if failure.skipped == 1 else "calls"
        yield f"After {failure.skipped:,} more recursive {calls}, it reaches {failure.goal}."
    if failure.reason:
        yield failure.reason
    yield from _indented(_proof(failure.proof))
    for attempt in failure.attempts:
        yield from _attempt(attempt)
    if failure.omitted and not failure.reason:
        yield f"Its {failure.omitted:,} other clauses give no answer either."
    if failure.instead:
        yield "What holds instead is:"
        yield from _indented(_proof(failure.instead))
    yield from _hints(failure.hints)


def _attempt(attempt: Attempt) -> Iterator[str]:
    name = f"{attempt.kind.capitalize()} {attempt.number}"
    lines = _conflict(attempt.conflict) if attempt.conflict else ()
    if attempt.kind == "goal":
        yield from lines
    elif clash := attempt.clash:
        yield f"{name}, {attempt.place}, does not match:"
        difference = f"it has {clash.head} where the call has {clash.call}"
        yield f"  in argument {clash.argument}, {difference}."
    else:
        note = attempt.note or ("matches, but" if attempt.kind == "clause" else "gives no answer")
        yield f"{name} {attempt.place}".rstrip() + f" {note}{':' if attempt.conflict else '.'}"
        yield from _indented(lines)


def _proof(steps: list[Step]) -> list[str]:
    return list(_column(_rows(steps, "")))


def _rows(steps: list[Step], indent: str) -> Iterator[tuple[str, Place | None]]:
    for step in steps:
        yield f"{indent}{step.goal.text}", step.goal
        yield from _rows(step.steps, f"{indent}  ")
        if step.omitted:
            yield f"{indent}  ...", None


def _column(rows: Iterable[tuple[str, Place | None]]) -> Iterator[str]:
    cells = [(text, place.where if place else "") for text, place in rows]
    width = max((len(text) for text, _ in cells if len(text) <= _WIDEST), default=0)
    return (f"{text.ljust(width)}   {where}".rstrip() for text, where in cells)


def _hints(hints: list[str]) -> list[str]:
    return [f"Hint: {hint}" for hint in hints]


def _indented(lines: Iterable[str], width: int = 2) -> Iterator[str]:
    return (" " * width + line for line in lines)


def _differs(one: str, other: str) -> bool:
    return one.replace(" ", "") != other.replace(" ", "")


def _listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
