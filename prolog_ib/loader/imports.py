"""`module/2`, and what an import of a module or a library does."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.engine.modules import SYSTEM, USER, Module, Operator, full_indicator, split
from prolog_ib.loader.clauses import general_head
from prolog_ib.loader.declarations import indicated
from prolog_ib.loader.libraries import AVAILABLE
from prolog_ib.loader.messages import show
from prolog_ib.loader.operators import checked_operators
from prolog_ib.terms import NIL, Key, Term, Var, deref, is_compound, list_items
from prolog_ib.terms.errors import domain_error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session
    from prolog_ib.loader.sources import SourceFile

_MOST_ARGUMENTS = 10  # of a library predicate


class Request(NamedTuple):
    """How a source is to be loaded: the options of `load_files/2`."""

    when: str = "true"  # the option `if`
    imports: Term = "all"
    reexport: bool = False
    must_be_module: bool = False
    encoding: str = "default"


def declare_module(session: Session, name: Term, exports: Term, dialects: Term = NIL) -> None:
    consult, name = session.current, deref(name)
    assert consult
    if type(name) is Var and consult.path:
        name = consult.path.replace("\\", "/").rpartition("/")[2].partition(".")[0]
    if type(name) is not str:
        raise instantiation_error() if type(name) is Var else type_error("atom", name)
    module = session.program.module(name)
    if module.name != USER:
        if module.file not in (None, consult.path):
            session.warn(f"The module {name} is also declared in {module.file}: the two are merged")
        else:
            module.exports, module.exported_operators = {}, []
        module.file = consult.path
        session.program.inherit(module.name, [USER])
    consult.module = consult.record.module = module.name
    consult.module_line = consult.line
    for item in list_items(exports):
        export(session, (":", module.name, item))


def export(session: Session, given: Term) -> None:
    name, item = split(given)
    module = session.program.module(name)
    if is_compound(item, "op", 3):
        for _, operator in checked_operators(item[1], item[2], item[3], name):
            session.program.add_operator(operator, name)
            module.exported_operators.append(operator)
    else:
        module.exports.update({key: None for _, key in indicated(item)})


def import_one(session: Session, given: Term) -> None:
    """`import(Module:Name/Arity)`, into the module that is being loaded."""
    for home, key in indicated(given):
        _import(session, session.program.module(session.source_module), key, home)


def import_file(session: Session, record: SourceFile, into: str, request: Request) -> None:
    """Import from a file that has been read, or is being read."""
    if record.module is not None:
        source = session.program.module(record.module)
        import_from(session, source, into, request.imports, request.reexport)
        if request.imports == "all" and into not in record.importers:
            record.importers.append(into)
    elif request.must_be_module:
        raise domain_error("module_header", next(iter(record.parts), "user"))
    else:
        for key, name in _selected(Module(record.context), deref(request.imports))[0]:
            if name != key[0]:
                _alias(session, session.program.module(into), name, key, record.context)


def import_library(session: Session, name: str, into: str, wanted: Term, again: bool) -> None:
    """Only operators, aliases and which of two namesakes is meant depend on this."""
    offer, library = AVAILABLE[name], Module(SYSTEM)
    if offer.python_module:
        import_module(offer.python_module)
    library.exported_operators = list(offer.operators)
    if into != USER:
        from prolog_ib.loader.exports import EXPORTS

        names = EXPORTS.get(name.removeprefix("clp/"), "").split()
        keys = [(each, arity) for each in names for arity in range(_MOST_ARGUMENTS)]
        library.exports = dict.fromkeys(keys)
    import_from(session, library, into, wanted, again)


def import_from(session: Session, source: Module, into: str, wanted: Term, again: bool) -> None:
    """`wanted` is `all`, a list or `except(List)`. With `again`, export what is imported."""
    program, target = session.program, session.program.module(into)
    if source is target:
        return
    names, operators = _selected(source, deref(wanted))
    for operator in operators:
        program.add_operator(operator, into)
    for key, name in names:
        if name != key[0]:
            _alias(session, target, name, key, source.name)
        elif source.name != SYSTEM:
            if key not in source.exports:
                shown = show(program, full_indicator(source.name, key))
                session.warn(f"{shown} is not exported, but is imported all the same")
            _import(session, target, key, source.name)
        elif into != USER and key not in target.imports:
            program.import_predicate(key, SYSTEM, into)
    if again:
        target.exported_operators += operators
        passed_on = [(name, key[1]) for key, name in names]
        is_real = source.name != SYSTEM
        target.exports.update({key: None for key in passed_on if is_real or program.lookup(key)})


def _selected(source: Module, wanted: Term) -> tuple[list[tuple[Key, str]], list[Operator]]:
    """The predicates, each with the name that it gets, and the operators."""
    operators = source.exported_operators
    if type(wanted) is str and wanted == "all":
        return [(key, key[0]) for key in source.exports], operators
    is_exception = is_compound(wanted, "except", 1)
    named: list[tuple[Key, str]] = []
    renamed: list[tuple[Key, str]] = []
    matched: list[Operator] = []
    for item in list_items(wanted[1] if is_exception else wanted):
        if is_compound(item, "op", 3):
            pattern = [deref(part) for part in item[1:]]
            if Var in map(type, pattern):
                matched += [each for each in operators if all(map(_fits, pattern, each))]
            else:
                matched += [each for _, each in checked_operators(item[1], item[2], item[3])]
        elif is_compound(item, "as", 2):
            if type(alias := deref(item[2])) is not str:
                raise type_error("atom", alias)
            renamed += [(key, alias) for _, key in indicated(item[1])]
        else:
            named += [(key, key[0]) for _, key in indicated(item)]
    if not is_exception:
        return named + renamed, matched
    left_out = {key for key, _ in named + renamed}
    kept = [(key, key[0]) for key in source.exports if key not in left_out]
    return kept + renamed, [each for each in operators if each not in matched]


def _fits(pattern: Term, value: Term) -> bool:
    return type(pattern) is Var or (type(pattern) is type(value) and pattern == value)


def _import(session: Session, target: Module, key: Key, home: str) -> None:
    program = session.program
    old, new = program.defined(key, target.name), program.defined(key, home)
    if old is None or (new is old and old.module != target.name):
        program.import_predicate(key, home, target.name)
    elif old is not new:
        shown = show(program, full_indicator(home, key))
        why = "has its own" if old.module == target.name else f"already has that of {old.module}"
        session.warn(f"{shown} is not imported: {target.name} {why}")


def _alias(session: Session, target: Module, name: str, key: Key, home: str) -> None:
    program, alias = session.program, (name, key[1])
    if alias in target.predicates:
        return
    goal = general_head(key)
    original = program.lookup(key, home)
    meta = program.module(getattr(original, "module", home)).metas.get(key)
    if meta is not None and key[1]:
        program.declare_meta(alias, (name, *meta[1:]), target.name)
    head = (name, *goal[1:]) if key[1] else name
    program.add_clause((":-", head, (":", home, goal)), module=target.name)


def check_exports(session: Session, name: str) -> None:
    program = session.program
    for key in program.module(name).exports:
        if program.lookup(key, name) is None:
            shown = show(program, full_indicator(name, key))
            session.warn(f"Exported procedure {shown} is not defined")
