"""Writing terms to streams, and collecting output as text."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import (
    CELL_BYTES,
    atom,
    boolean,
    expected,
    integer,
    natural,
    one_of,
    options,
    refusal,
    text,
)
from prolog_ib.builtins.streams.encodings import CODECS
from prolog_ib.builtins.streams.outputs import Capture, Output
from prolog_ib.builtins.streams.table import begin_capture, end_capture, sink, stream_builtin
from prolog_ib.engine.modules import USER
from prolog_ib.engine.registry import builtin
from prolog_ib.syntax import format_number, portray_clause, write_term
from prolog_ib.syntax.writer import Style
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
_CLAUSE_DEFAULTS = {"quoted": "true", "numbervars": "true", "spacing": "next_argument"}
_BACK_QUOTES = "codes chars string symbol_char"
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


def laid_out(m: Machine, clause: Term, names: dict[Var, str] | None, module: str = USER) -> str:
    """What `portray_clause/1` writes."""
    plain(m, clause)  # the layout never polls, so first see that the text is within the limits
    return portray_clause(clause, m.program.operators_in(module), names)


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


def with_options(m: Machine, term: Term, wanted: Term, stream: Output | None = None) -> str:
    """What `write_term/2` writes, if it writes to this stream."""
    settings = options(wanted, refused="max_text truncated")

    def is_on(name: str, default: bool = False) -> bool:
        return boolean(settings[name]) if name in settings else default

    priority = integer(settings.get("priority", 1200))
    if not 0 <= priority <= 1200:
        raise domain_error("operator_priority", priority)
    spacing = one_of("spacing", settings.get("spacing", "standard"), "standard next_argument")
    max_depth = max(0, integer(settings.get("max_depth", 0)))
    if not is_on("cycles", True) and not max_depth and is_cyclic(term):
        raise domain_error("cyclic_term", term)
    shown = one_of("attributes", settings.get("attributes", "ignore"), "ignore dots write portray")
    if shown != "ignore" and m.residual_goals(term):
        raise refusal("attributes", shown)
    names = variable_names(settings)
    portrays = is_on("portray") or is_on("portrayed")
    if hook := _portray_hook(m, settings, wanted, portrays):
        term = term if is_cyclic(term) else _portrayed(m, term, names, hook)
    escapes = "unicode" if is_on("character_escapes_unicode", True) else "prolog"
    back_quotes = one_of("back_quotes", settings.get("back_quotes", "codes"), _BACK_QUOTES)
    style = Style(
        list_name="." if is_on("dotlists") else _cons(is_on("quoted")) if is_on("no_lists") else "",
        escapes=escapes if is_on("character_escapes", True) else "",
        highest="\x7f" if is_on("quote_non_ascii") else _highest(stream),
        string_quote="`" if back_quotes == "string" else '"',
        float_text=_float_writer(m, settings.get("float_format", "")),
        after=stream.last[-1] if stream and is_on("partial") else " ",
    )
    written = write_term(
        term,
        m.program.operators_in(atom(settings.get("module", USER))),
        quoted=is_on("quoted"),
        ignore_ops=is_on("ignore_ops"),
        numbervars=is_on("numbervars", portrays),
        max_depth=max_depth,
        priority=priority,
        spacing=spacing == "next_argument",
        brace_terms=is_on("brace_terms", True),
        names=names,
        style=style,
        poll=m.poll,
    )
    if is_on("fullstop"):
        written += " ." if written.endswith(tuple(_SYMBOL_CHARACTERS)) else "."
        return written + ("\n" if is_on("nl") else " ")
    return written + "\n" if is_on("nl") else written


def _cons(is_quoted: bool) -> str:
    return f"'{CONS}'" if is_quoted else CONS


def _highest(stream: Output | None) -> str:
    codec = CODECS[stream.encoding] if stream else ""
    return {"ascii": "\x7f", "latin-1": "\xff"}.get(codec, "\U0010ffff")


def _float_writer(m: Machine, template: Term) -> Callable[[float], str]:
    from prolog_ib.builtins.format import formatted  # which imports this module

    if text(template) in ("", "~15|"):
        return format_number
    return lambda number: formatted(m, template, number) or ""


def _portray_hook(
    m: Machine, settings: dict[str, Term], wanted: Term, portrays: bool
) -> Callable[[Term], Term] | None:
    """What gives the goal that may write a subterm, or None for a subterm that has none."""
    if "portray_goal" in settings:
        return lambda part: ("call", settings["portray_goal"], part, wanted)
    if m.program.visible(("portray", 1)) is None:
        return None
    if portrays:
        return lambda part: ("portray", part)
    if one_of("blobs", settings.get("blobs", "default"), "default portray") == "portray":
        return lambda part: ("portray", part) if type(part) is Handle else None
    return None


def variable_names(settings: dict[str, Term]) -> dict[Var, str]:
    names: dict[Var, str] = {}
    for pair in list_items(settings.get("variable_names", NIL)):
        if not is_compound(pair, "=", 2):
            raise expected("variable_assignment", pair)
        name, var = atom(pair[1]), deref(pair[2])
        if type(var) is Var:
            names.setdefault(var, name)
    return names


def _portrayed(m: Machine, term: Term, names: dict[Var, str], hook: Callable[[Term], Term]) -> Term:
    """The term with a named variable in place of each part that the user's hook writes."""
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
        goal = None if type(part) is Var or is_tail else hook(part)
        shown = None if goal is None else output_of(m, goal)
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
_declare_writer("write_canonical", canonical)
_declare_writer("display", displayed)


@stream_builtin("writeq")
def writeq(m: Machine, target: Term, term: Term) -> bool:
    stream, written = sink(m, target), quoted(m, term)
    if not written.isascii() and max(written) > (highest := _highest(stream)):
        operators, style = m.program.operators, Style(highest=highest)
        written = write_term(term, operators, quoted=True, numbervars=True, style=style)
    stream.write(written)
    return True


@stream_builtin("print")
def print_(m: Machine, stream: Term, term: Term) -> bool:
    return write_term_(m, stream, term, m.program.flags["print_write_options"])


@stream_builtin("write_term")
def write_term_(m: Machine, target: Term, term: Term, wanted: Term) -> bool:
    stream = sink(m, target)
    stream.write(with_options(m, term, wanted, stream))
    return True


@stream_builtin("portray_clause")
def portray_clause_(m: Machine, stream: Term, term: Term) -> bool:
    return portray_clause_with(m, stream, term, NIL)


@builtin("portray_clause")
def portray_clause_with(m: Machine, stream: Term, term: Term, wanted: Term) -> bool:
    settings = options(wanted, refused="max_depth ignore_ops portray_goal")
    for name, usual in _CLAUSE_DEFAULTS.items():
        if settings.get(name, usual) != usual:
            raise refusal(name, settings[name])
    margin = " " * natural(settings.get("indent", 0))
    module = atom(settings.get("module", USER))
    lines = laid_out(m, term, variable_names(settings), module).splitlines(keepends=True)
    sink(m, stream).write("".join(margin + line for line in lines))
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
