"""`load_files/2`, of which `consult/1`, `use_module/1,2` and the like are special cases."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.modules import USER, split
from prolog_ib.loader import files, imports
from prolog_ib.loader.clauses import one_or_many
from prolog_ib.loader.imports import Request
from prolog_ib.loader.search import locate, our_library, refuse_in_sandbox
from prolog_ib.terms import NIL, Term, Var, deref, fresh, is_compound, list_items
from prolog_ib.terms.errors import Thrown, domain_error, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

_BOOLEAN = ("true", "false")
# The values of each option that we honour. Those below the gap ask for what we do anyway.
_VALUES: dict[str, tuple[str, ...] | None] = {
    "if": ("true", "changed", "not_loaded", "exists"),
    "must_be_module": _BOOLEAN,
    "reexport": _BOOLEAN,
    "encoding": ("default", *files.CODECS),
    **dict.fromkeys(("imports", "module", "stream")),
    #
    **dict.fromkeys(("silent", "optimise", "autoload", "register", "check_script"), _BOOLEAN),
    **dict.fromkeys(("expand", "sandboxed"), ("false",)),
    "qcompile": ("never", "auto", "large", "part"),
    "scope_settings": ("true",),
    "dialect": ("swi",),
    "format": ("source",),
}


def load_files(session: Session, specs: Term, options: Term = NIL) -> None:
    given = dict(map(_option, list_items(options)))
    request = Request(
        given.get("if", "true"),
        given.get("imports", "all"),
        given.get("reexport") == "true",
        given.get("must_be_module") == "true",
        given.get("encoding", "default"),
    )
    for module, spec in each_source(specs):
        module = split((":", given.get("module", module), NIL))[0]
        if "stream" in given:
            read = session.solved(("read_string", given["stream"], fresh(), fresh()))
            assert read
            name = files.path_text(spec)
            session.load_text(deref(read[3]).text, name, module, request, name)
        else:
            obey(session, (":", module, spec), request)


def _option(option: Term) -> tuple[str, Term]:
    if is_compound(option, "=", 2) and type(deref(option[1])) is str:
        option = (deref(option[1]), option[2])
    if type(option) is Var:
        raise instantiation_error()
    if type(option) is tuple and len(option) == 2 and option[0] in _VALUES:
        value, allowed = deref(option[1]), _VALUES[option[0]]
        if allowed is None or (type(value) is str and value in allowed):
            return option[0], value
    raise domain_error("load_files_option", option)


def obey(session: Session, specs: Term, request: Request) -> None:
    for module, spec in each_source(specs):
        if library := our_library(spec):
            imports.import_library(session, library, module, request.imports, request.reexport)
        elif type(spec) is str and spec == "user":
            refuse_in_sandbox(session, spec)
            session.load_input(module)
        elif name := _located(session, spec, request):
            if _is_due(session, name, request.when):
                session.load_file(name, module, request)
            elif record := session.sources.files.get(os.path.realpath(name)):
                imports.import_file(session, record, module, request)


def _located(session: Session, spec: Term, request: Request) -> str | None:
    try:
        return locate(session, spec)
    except Thrown as thrown:
        if request.when == "exists" and is_compound(thrown.ball[1], "existence_error", 2):
            return None
        raise


def _is_due(session: Session, name: str, when: str) -> bool:
    record = session.sources.files.get(os.path.realpath(name))
    if record is None or when == "true":
        return not session.is_reading(name)
    is_stale = when != "not_loaded" and any(map(files.has_changed, record.parts.values()))
    return is_stale and not session.is_reading(name)


def make(session: Session) -> None:
    """Reload each file that has changed, or that includes one that has."""
    refuse_in_sandbox(session, "make")
    for path, record in list(session.sources.files.items()):
        if os.path.isfile(path) and any(map(files.has_changed, record.parts.values())):
            name = next(iter(record.parts))
            name = name if os.path.realpath(name) == path else path
            session.load_file(name, record.context, Request(imports=NIL))
            for importer in record.importers:
                imports.import_file(session, session.sources.files[path], importer, Request())


def unload_file(session: Session, spec: Term) -> None:
    refuse_in_sandbox(session, spec)
    name = _located(session, split(spec)[1], Request("exists")) or files.path_text(spec)
    for path in (os.path.realpath(name), name):
        if path in session.sources.files:
            session.sources.unload(session.program, path)


def each_source(specs: Term, module: str = USER) -> Iterator[tuple[str, Term]]:
    module, specs = split(specs, module)
    for spec in one_or_many(specs):
        home, spec = split(spec, module)
        if type(spec) is Var:
            raise instantiation_error()
        yield home, spec
