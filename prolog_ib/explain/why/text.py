"""An explanation in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from textwrap import wrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prolog_ib.explain.why.results import (
        Attempt,
        Cause,
        Conflict,
        Explanation,
        Failure,
        Place,
        ProofStep,
        Stop,
    )

_NARROWEST = 40
_MOST_LISTED = 30  # constraints
_LONGEST_LIST = 120  # characters of the values that a goal is tried with
_WIDEST = 48  # goals up to this width have their places in one column


def render(explanation: Explanation, width: int) -> str:
    lines = [*_verdict(explanation, width), *_hints(explanation.hints)]
    if explanation.caveats:
        lines += ["", f"This explanation may not be minimal: {'; '.join(explanation.caveats)}."]
    return "\n".join(part for line in lines for part in _wrapped(line, max(width, _NARROWEST)))


def _wrapped(line: str, width: int) -> list[str]:
    if len(line) <= width:
        return [line]
    indent = " " * min(len(line) - len(line.lstrip()), width // 2)
    words = line.lstrip()
    return wrap(
        words,
        width,
        initial_indent=indent,
        subsequent_indent=f"{indent}    ",
        break_on_hyphens=False,
    )


def _opening(query: str, before: str, after: str, width: int) -> str:
    """The first line is one line, however long the query."""
    room = max(_NARROWEST // 2, width - len(before) - len(after))
    return f"{before}{query if len(query) <= room else query[: room - 3] + '...'}{after}"


def _lead(explanation: Explanation) -> Iterator[str]:
    """The likeliest cause; or else where the search stops, after any change that would help."""
    causes = explanation.causes
    stop = explanation.stop
    early = len(causes) if stop and any(c.place.where == stop.place.where for c in causes) else 1
    yield from map(_cause, causes[:early])
    if not any(cause.is_likely for cause in causes):
        if stop:
            yield _stop(stop)
            yield from _hints(stop.hints[:1] if not causes else [])
        elif places := [each for each in explanation.calls if each.line]:
            verb = "is raised" if explanation.verdict == "error" else "goes round"
            if explanation.verdict == "error" or explanation.hints:
                yield f"It {verb} at {places[-1].brief}, in {places[-1].text}."
    yield from map(_cause, causes[early:])


def _cause(cause: Cause) -> str:
    where = cause.place.brief or "the query"
    if cause.is_likely:
        return f"Likely cause, {where}: {cause.reason} With {cause.change}, there is an answer."
    return f"Perhaps {where}: it holds with {cause.change}."


def _stop(stop: Stop) -> str:
    after = " and ".join(dict.fromkeys(each.brief for each in stop.partners))
    where = f" at {stop.place.brief}" * bool(stop.place.line) + f", after {after}" * bool(after)
    if stop.first_clause is None:
        return f"It stops{where}: {stop.goal} fails."
    clauses = f" (see {stop.first_clause.brief})" * bool(stop.first_clause.line)
    return f"It stops{where}: no clause{clauses} matches {stop.goal}."


def _verdict(explanation: Explanation, width: int) -> Iterator[str]:
    query, conflict = explanation.query, explanation.conflict
    lead = list(_lead(explanation))
    if conflict is not None:
        yield _opening(query, "", " has no answer.", width)
        yield from lead + [""] * bool(lead)
        if explanation.is_of_constraints:
            yield from _constraints(conflict)
        elif conflict.blameless == 0 and len(conflict.goals) == 1:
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
            yield _opening(query, "", " does not fail: it raises an error.", width)
            yield from lead
            yield from _indented(explanation.message.splitlines())
        else:
            yield _opening(query, "Cannot tell whether ", " has an answer.", width)
            yield from lead
            yield f"The reason: {explanation.message}."
        if len(explanation.calls) > 1:
            yield "The calls that lead there:"
            yield from _indented(_column((each.text, each) for each in explanation.calls))


def _constraints(conflict: Conflict) -> Iterator[str]:
    count, others = len(conflict.goals), conflict.blameless
    rest = f" (the other {others:,} are not to blame)" * (others > 1)
    if count == 1:
        yield f"This constraint cannot hold{rest}:"
    else:
        yield f"These {count} constraints cannot hold together{rest}:"
    yield from _indented(_column((each.text, each) for each in conflict.goals[:_MOST_LISTED]))
    if count > _MOST_LISTED:
        yield f"  and {count - _MOST_LISTED:,} more"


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
            if len(values := _listed(tried + ["others"] * conflict.more)) > _LONGEST_LIST:
                yield "The last is tried with several values."
            else:
                yield f"The last is tried as {values}."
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


def _proof(steps: list[ProofStep]) -> list[str]:
    return list(_column(_rows(steps, "")))


def _rows(steps: list[ProofStep], indent: str) -> Iterator[tuple[str, Place | None]]:
    for step in steps:
        yield f"{indent}{step.goal.text}", step.goal
        yield from _rows(step.steps, f"{indent}  ")
        if step.omitted:
            yield f"{indent}  ...", None


def _column(rows: Iterable[tuple[str, Place | None]]) -> Iterator[str]:
    cells = [(text, place.brief if place else "") for text, place in rows]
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
