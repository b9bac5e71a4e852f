"""Uncaught balls in plain words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.loader.libraries import unsupported
from prolog_ib.syntax import write_term
from prolog_ib.terms import NIL, Key, Str, Term, Var, deref, indicator, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_DEPTH = 12  # how much of a term a message shows
_LENGTH = 400
_SUGGESTIONS = 3

# By the functor of the formal term. Its arguments fill the fields.
_WORDING: dict[Key, str] = {
    ("instantiation_error", 0): "Arguments are not sufficiently instantiated",
    ("uninstantiation_error", 1): "Uninstantiated argument expected, found {0}",
    ("domain_error", 2): "Domain error: `{0}' expected, found `{1}'",
    ("existence_error", 2): "{0} `{1}' does not exist",
    ("existence_error", 3): "{0} `{1}' does not exist in {2}",
    ("permission_error", 3): "No permission to {0} {1} `{2}'",
    ("representation_error", 1): "Cannot represent due to `{0}'",
    ("evaluation_error", 1): "Arithmetic: evaluation error: {0}",
    ("resource_error", 1): "Not enough resources: {0}",
    ("syntax_error", 1): "Syntax error: {0}",
    ("format", 1): "Format error: {0}",
    ("format_argument_type", 2): "Format error: ~{0} cannot write `{1}'",
    ("assertion_error", 2): "Assertion failed: {1}",
    ("occurs_check", 2): "Cannot unify {0} with {1}: would create an infinite tree",
    ("python_error", 2): "Python raised {0}: {1}",
    ("determinism_error", 4): "{0} must succeed once, and only once ({2})",
    ("io_error", 2): "I/O error in {0} on stream {1}",
}
# The same, where the first argument calls for other words.
_SPECIAL_WORDING: dict[tuple[str, int, str], str] = {
    ("type_error", 2, "evaluable"): "Arithmetic: `{1}' is not a function",
    ("existence_error", 2, "source_sink"): "File `{1}' does not exist",
    ("existence_error", 2, "matching_rule"): "No rule matches {1}",
    ("resource_error", 1, "stack_overflow"): "Stack limit exceeded",
}
_SIGNALS = {"time_limit_exceeded": "Time limit exceeded", "$aborted": "Execution aborted"}
_FILES = ("source_sink", "file", "sandboxed_file", "directory")  # need no second pair of quotes
_KINDS = {int: "an integer", float: "a float", str: "an atom", Str: "a string", Var: "a variable"}


def describe(program: Program, ball: Term) -> str:
    """What went wrong, for a person: one line, and for an unknown predicate perhaps a hint."""
    ball = deref(ball)
    if not is_compound(ball, "error", 2) or type(deref(ball[1])) not in (str, tuple):
        if type(ball) is str and ball in _SIGNALS:
            return _SIGNALS[ball]
        return f"Unhandled exception: {show(program, ball)}"
    formal, context = deref(ball[1]), deref(ball[2])
    name, *args = map(deref, formal) if type(formal) is tuple else (formal,)
    if name == "existence_error" and len(args) == 2:
        missing = _missing(program, *args)
        if missing:
            return missing
    text = _formal(program, name, args) or f"Unknown error term: {show(program, formal)}"
    text = _in_context(program, text, context)
    if (
        name == "resource_error"
        and args == ["stack_overflow"]
        and is_compound(context, "context", 2)
    ):
        return text + _tabling_hint(program, _key(deref(context[1])))
    return text


def _tabling_hint(program: Program, running: Key | None) -> str:
    from prolog_ib.loader.recursion import left_recursive

    culprit = left_recursive(program, running)
    if culprit is None:
        return ""
    name = show_key(program, culprit.key)
    return f"\n    {name} is left-recursive: `:- table {name}.` above its clauses may make it end"


def _in_context(program: Program, text: str, context: Term) -> str:
    if is_compound(context, "context", 2):
        key, detail = _key(deref(context[1])), deref(context[2])
        if key and not key[0].startswith("$"):
            text = f"{show_key(program, key)}: {text}"
        return text if type(detail) is Var else f"{text} ({_plain(program, detail)})"
    if is_compound(context, "file", 4) or is_compound(context, "stream", 4):
        source, line, column = map(deref, context[1:4])
        if type(line) is int and type(column) is int:
            return f"{_plain(program, source)}:{line}:{column}: {text}"
    return f"{text} ({_plain(program, context)})" if type(context) in (str, Str) else text


def show(program: Program, term: Term) -> str:
    """A term as a message shows it: quoted, and cut short if it is large."""
    text = write_term(term, program.operators, quoted=True, numbervars=True, max_depth=_DEPTH)
    return text if len(text) <= _LENGTH else f"{text[:_LENGTH]}..."


def show_key(program: Program, key: Key) -> str:
    return show(program, indicator(*key))


def _plain(program: Program, term: Term) -> str:
    if type(term) is Str:
        return term.text
    return term if type(term) is str else show(program, term)


def _formal(program: Program, name: str, args: list[Term]) -> str | None:
    first = args[0] if args and type(args[0]) is str else ""
    shown = [show(program, arg) for arg in args]
    if name in ("syntax_error", "format") and args:
        shown[0] = _plain(program, args[0])
    if name in ("existence_error", "permission_error") and len(args) > 1 and args[-2] in _FILES:
        shown[-1] = _plain(program, args[-1])
    if name == "permission_error" and len(args) == 3:
        shown[1] = shown[1].replace("_", " ")
        if _key(args[2]) == (",", 2):
            return "Cannot define `,'/2: is there a full stop where the clause above needs a comma?"
    wording = _SPECIAL_WORDING.get((name, len(args), first)) or _WORDING.get((name, len(args)))
    if wording:
        return wording.format(*shown)
    if name == "type_error" and len(args) == 2:
        return f"Type error: `{shown[0]}' expected, found `{shown[1]}' ({_kind(args[1])})"
    return None


def _kind(term: Term) -> str:
    if term is NIL:
        return "an empty list"
    if type(term) is tuple:
        return "a list" if is_compound(term, "[|]", 2) else "a compound"
    return _KINDS.get(type(term), "a blob")


def _key(term: Term) -> Key | None:
    """The predicate that a dereferenced `Name/Arity` or `Module:Name/Arity` stands for."""
    if is_compound(term, ":", 2):
        term = deref(term[2])
    if not is_compound(term, "/", 2):
        return None
    name, arity = deref(term[1]), deref(term[2])
    return (name, arity) if type(name) is str and type(arity) is int else None


def _missing(program: Program, kind: Term, culprit: Term) -> str | None:
    """The words for a predicate or a library that does not exist."""
    if kind == "procedure" and (key := _key(culprit)):
        text = f"Unknown procedure: {show(program, culprit)}"
        if reason := unsupported(key):
            return f"{reason}: there is no {key[0]}/{key[1]}"
        homes = sorted(each.module for each in program.all_predicates() if each.key == key)
        if homes:
            listed = " and ".join(show(program, (":", home, indicator(*key))) for home in homes)
            return f"{text}\n    There are {listed}: import one, or name its module"
        near = " or ".join(show_key(program, other) for other in _near(program, key))
        return f"{text}\n    Did you mean {near}?" if near else text
    if kind == "source_sink" and is_compound(culprit, "library", 1):
        reason = unsupported(write_term(culprit[1], max_depth=_DEPTH))
        shown = show(program, culprit)
        return (
            f"{reason}: there is no {shown}"
            if reason
            else f"{shown} is not available in this Prolog"
        )
    return None


def _near(program: Program, key: Key) -> list[Key]:
    """The name at other arities; or else like names, the program's own and this arity first."""
    from difflib import SequenceMatcher

    name, arity = key
    known = [other for other in program.known() if other != key and not other[0].startswith("$")]
    namesakes = sorted(other for other in known if other[0] == name)
    if namesakes:
        return sorted(sorted(namesakes, key=lambda other: abs(other[1] - arity))[:_SUGGESTIONS])
    matcher = SequenceMatcher(b=name.lower()[:_LENGTH])
    ranked, own_keys = [], {each.key for each in program.all_predicates()}
    for other in known:
        matcher.set_seq1(other[0].lower())
        own = other in own_keys
        needed = 0.7 if own else 0.8
        if (own or other[1] == arity) and matcher.quick_ratio() >= needed:
            likeness = 0.99 if _transposed(name, other[0]) else matcher.ratio()
            if likeness >= needed:
                ranked.append((not own, other[1] != arity, -likeness, other))
    ranked.sort()
    return [entry[-1] for entry in ranked[:_SUGGESTIONS] if entry[:2] == ranked[0][:2]]


def _transposed(name: str, other: str) -> bool:
    """Whether the names differ only by two letters that have changed places."""
    return sorted(name) == sorted(other) and sum(map(str.__ne__, name, other)) == 2
