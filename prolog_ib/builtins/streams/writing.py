"""Writing terms to streams, and collecting output as text."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import CELL_BYTES, atom, boolean, expected, integer, options, text
from prolog_ib.builtins.streams.outputs import Capture
from prolog_ib.builtins.streams.table import begin_capture, end_capture, sink, stream_builtin
from prolog_ib.engine.registry import builtin
from prolog_ib.syntax import portray_clause, write_term
from prolog_ib.terms import (
    CONS,
    NIL,
    Handle,
    Str,
    Term,
    Var,
    deref,
    fresh,
    is_compound,
    is_cyclic,
    list_items,
    make_list,
    variables,
)
from prolog_ib.terms.errors import domain_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_TEXT_SINKS = {("atom", 1), ("string", 1), ("codes", 1), ("codes", 2), ("chars", 1), ("chars", 2)}
_SYMBOL_CHARACTERS = "#$&*+-./:<=>?@^~\\"


def plain(m: Machine, term: Term) -> str:
    """What `write/1` writes."""
    kind = type(term)
    if kind is str:
        return term  # type: ignore[no-any-return]
    if kind is Str:
        return term.text  # type: ignore[no-any-return]
    if kind is int and term.bit_length() < 1000:
        return str(term)
    return write_term(term, m.program.operators, numbervars=True, poll=m.poll)


def quoted(m: Machine, term: Term) -> str:
    """What `writeq/1` writes."""
    return write_term(term, m.program.operators, quoted=True, numbervars=True, poll=m.poll)


def printed(m: Machine, term: Term) -> str:
    """What `print/1` writes."""
    return with_options(m, term, m.program.flags["print_write_options"])


def displayed(m: Machine, term: Term) -> str:
    """What `display/1` writes."""
    return write_term(term, m.program.operators, quoted=True, ignore_ops=True, poll=m.poll)


def laid_out(m: Machine, clause: Term, names: dict[Var, str] | None) -> str:
    """What `portray_clause/1` writes."""
    plain(m, clause)  # the layout never polls, so first see that the text is within the limits
    return portray_clause(clause, m.program.operators, names)


def canonical(m: Machine, term: Term) -> str:
    """What `write_canonical/1` writes."""
    repeated = repeated_variables(term)
    names = dict.fromkeys(variables(term), "_")
    for index, var in enumerate(var for var in list(names) if var in repeated):
        names[var] = write_term(("$VAR", index), numbervars=True)
    return write_term(
        term,
        m.program.operators,
        quoted=True,
        ignore_ops=True,
        brace_terms=False,
        names=names,
        poll=m.poll,
    )


def repeated_variables(term: Term) -> set[Var]:
    visits: dict[int, int] = {}
    repeated = set()
    pending = [term]
    while pending:
        term = deref(pending.pop())
        if type(term) is Var or type(term) is tuple:
            visits[id(term)] = count = visits.get(id(term), 0) + 1
            if type(term) is Var and count == 2:
                repeated.add(term)
            elif type(term) is tuple and count <= 2:  # a third visit would add nothing
                pending += term[1:]
    return repeated


def with_options(m: Machine, term: Term, wanted: Term) -> str:
    """What `write_term/2` writes."""
    settings = options(wanted)

    def is_on(name: str) -> bool:
        return name in settings and boolean(settings[name])

    priority = integer(settings.get("priority", 1200))
    if not 0 <= priority <= 1200:
        raise domain_error("operator_priority", priority)
    spacing = atom(settings.get("spacing", "standard"))
    if spacing not in ("standard", "next_argument"):
        raise domain_error("spacing", spacing)
    names = variable_names(settings)
    if is_on("portray") and ("portray", 1) in m.program.predicates and not is_cyclic(term):
        term = _portrayed(m, term, names)
    written = write_term(
        term,
        m.program.operators,
        quoted=is_on("quoted"),
        ignore_ops=is_on("ignore_ops"),
        numbervars=is_on("numbervars"),
        max_depth=max(0, integer(settings.get("max_depth", 0))),
        priority=priority,
        spacing=spacing == "next_argument",
        names=names,
        poll=m.poll,
    )
    if is_on("fullstop"):
        written += " ." if written.endswith(tuple(_SYMBOL_CHARACTERS)) else "."
        return written + ("\n" if is_on("nl") else " ")
    return written + "\n" if is_on("nl") else written


def variable_names(settings: dict[str, Term]) -> dict[Var, str]:
    names: dict[Var, str] = {}
    for pair in list_items(settings.get("variable_names", NIL)):
        if not is_compound(pair, "=", 2):
            raise expected("variable_assignment", pair)
        name, var = atom(pair[1]), deref(pair[2])
        if type(var) is Var:
            names.setdefault(var, name)
    return names


def _portrayed(m: Machine, term: Term, names: dict[Var, str]) -> Term:
    """The term with a named variable in place of each part that the user's `portray/1` writes."""
    parents: list[tuple[Term, list[Term]]] = []
    whole: Term = ("", term)
    built: list[Term] = [""]
    while parents or len(built) < len(whole):
        if len(built) == len(whole):
            done = tuple(built)
            whole, built = parents.pop()
            built.append(done)
            continue
        part = deref(whole[len(built)])
        # The hook sees a list and its elements, but not its tails.
        is_tail = len(built) == 2 and is_compound(whole, CONS, 2)
        shown = None if type(part) is Var or is_tail else output_of(m, ("portray", part))
        if shown is not None:
            built.append(fresh())
            names[built[-1]] = shown
        elif type(part) is tuple:
            parents.append((whole, built))
            whole, built = part, [part[0]]
        else:
            built.append(part)
    return built[1]


def output_of(m: Machine, goal: Term) -> str | None:
    """What a goal writes, or None if it fails. Its bindings are undone."""
    capture = begin_capture(m)
    try:
        return capture.text() if m.solve_once(("\\+", ("\\+", goal))) else None
    finally:
        end_capture(m, capture)


def _declare_writer(name: str, render: Callable[[Machine, Term], str], end: str = "") -> None:
    @stream_builtin(name)
    def write_rendered(m: Machine, stream: Term, term: Term) -> bool:
        sink(m, stream).write(render(m, term) + end)
        return True


_declare_writer("write", plain)
_declare_writer("writeln", plain, "\n")
_declare_writer("writeq", quoted)
_declare_writer("print", printed)
_declare_writer("write_canonical", canonical)
_declare_writer("display", displayed)


@stream_builtin("write_term")
def write_term_(m: Machine, stream: Term, term: Term, wanted: Term) -> bool:
    sink(m, stream).write(with_options(m, term, wanted))
    return True


@stream_builtin("portray_clause")
def portray_clause_(m: Machine, stream: Term, term: Term) -> bool:
    return portray_clause_with(m, stream, term, NIL)


@builtin("portray_clause")
def portray_clause_with(m: Machine, stream: Term, term: Term, wanted: Term) -> bool:
    names = variable_names(options(wanted))
    sink(m, stream).write(laid_out(m, term, names))
    return True


def check_text_sink(target: Term) -> None:
    """Refuse all but `atom(A)`, `string(S)`, `codes(Cs)`, `chars(Cs)`, and those with a tail."""
    if type(target) is not tuple or (target[0], len(target) - 1) not in _TEXT_SINKS:
        raise expected("output", target)


def deliver(m: Machine, target: Term, value: str) -> bool:
    """Give text to a sink that `check_text_sink` accepts."""
    kind, result, *tail = target
    if kind in ("atom", "string"):
        return m.unify(result, value if kind == "atom" else Str(value))
    m.reserve(CELL_BYTES * len(value))
    return m.unify(result, make_list(list(map(ord, value)) if kind == "codes" else value, *tail))


def put_text(m: Machine, target: Term, value: str) -> bool:
    """Give text to a stream, or to a sink such as `atom(A)`."""
    if type(target) is tuple:
        check_text_sink(target)
        return deliver(m, target, value)
    sink(m, target).write(value)
    return True


@builtin("normalize_space")
def normalize_space(m: Machine, target: Term, value: Term) -> bool:
    return put_text(m, target, " ".join(text(value).split()))


def _capture(term: Term) -> Capture:
    if type(term) is Handle and type(term.value) is Capture:
        return term.value
    raise type_error("stream", term)


@builtin("$begin_capture")
def begin_capture_(m: Machine, target: Term, stream: Term) -> bool:
    check_text_sink(target)
    return m.unify(stream, begin_capture(m).handle)


@builtin("$end_capture")
def end_capture_(m: Machine, stream: Term) -> bool:
    end_capture(m, _capture(stream))
    return True


@builtin("$captured")
def captured(m: Machine, target: Term, stream: Term) -> bool:
    check_text_sink(target)
    return deliver(m, target, _capture(stream).text())
