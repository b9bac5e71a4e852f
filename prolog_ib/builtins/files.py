"""Files and directories."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from prolog_ib.builtins.arguments import atom, atomic_text, boolean, one_of, options
from prolog_ib.builtins.streams.opening import file_error, path_of
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.loader.files import path_text
from prolog_ib.loader.search import alias_paths, is_alias
from prolog_ib.terms import NIL, Term, Var, is_compound, list_items, make_list
from prolog_ib.terms.errors import domain_error, existence_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Result = TypeVar("Result")

_EXTENSIONS = {
    **{kind: [""] for kind in ("txt", "directory", "regular", "executable")},
    **{kind: ["pl", "prolog", ""] for kind in ("prolog", "source")},
}


def attempt(operation: Callable[[str], Result], action: str, kind: str, file: Term) -> Result:
    try:
        return operation(path_of(file))
    except OSError as cause:
        raise file_error(cause, action, kind, file) from None


@builtin("exists_file", unsafe=True)
def exists_file(m: Machine, file: Term) -> bool:
    return os.path.isfile(path_of(file))


@builtin("exists_directory", unsafe=True)
def exists_directory(m: Machine, directory: Term) -> bool:
    return os.path.isdir(path_of(directory))


@builtin("access_file", unsafe=True)
def access_file(m: Machine, file: Term, mode: Term) -> bool:
    return _accessible(path_of(file), atom(mode))


def _accessible(path: str, mode: str) -> bool:
    if mode in ("write", "append", "update"):
        return os.access(path if os.path.exists(path) else os.path.dirname(path) or ".", os.W_OK)
    permissions = {"read": os.R_OK, "exist": os.F_OK, "execute": os.X_OK, "search": os.X_OK}
    if mode != "none" and mode not in permissions:
        raise domain_error("io_mode", mode)
    return mode == "none" or os.access(path, permissions[mode])


@builtin("delete_file", unsafe=True)
def delete_file(m: Machine, file: Term) -> bool:
    attempt(os.remove, "delete", "file", file)
    return True


@builtin("rename_file", unsafe=True)
def rename_file(m: Machine, old: Term, new: Term) -> bool:
    attempt(lambda path: os.replace(path, path_of(new)), "rename", "file", old)
    return True


@builtin("make_directory", unsafe=True)
def make_directory(m: Machine, directory: Term) -> bool:
    attempt(os.mkdir, "create", "directory", directory)
    return True


@builtin("delete_directory", unsafe=True)
def delete_directory(m: Machine, directory: Term) -> bool:
    attempt(os.rmdir, "delete", "directory", directory)
    return True


@builtin("directory_files", unsafe=True)
def directory_files(m: Machine, directory: Term, entries: Term) -> bool:
    names = attempt(os.listdir, "read", "directory", directory)
    return m.unify(entries, make_list([".", "..", *sorted(names)]))


@builtin("expand_file_name", unsafe=True)
def expand_file_name(m: Machine, pattern: Term, files: Term) -> bool:
    return m.unify(files, make_list(_expanded(path_of(pattern))))


def _expanded(pattern: str) -> list[str]:
    from glob import glob

    path = os.path.expandvars(pattern)
    return [path] if set(path).isdisjoint("*?[") else sorted(glob(path))


@builtin("size_file", unsafe=True)
def size_file(m: Machine, file: Term, size: Term) -> bool:
    return m.unify(size, attempt(os.path.getsize, "size", "file", file))


@builtin("time_file", unsafe=True)
def time_file(m: Machine, file: Term, stamp: Term) -> bool:
    return m.unify(stamp, attempt(os.path.getmtime, "time", "file", file))


@builtin("working_directory", unsafe=True)
def working_directory(m: Machine, old: Term, new: Term) -> bool:
    if not m.unify(old, os.path.join(attempt(os.path.abspath, "read", "directory", "."), "")):
        return False
    attempt(os.chdir, "chdir", "directory", path_of(new) or ".")
    return True


@builtin("tmp_file", unsafe=True)
def tmp_file(m: Machine, base: Term, name: Term) -> bool:
    from tempfile import gettempdir

    unique = f"prolog_{atomic_text(base)}_{os.urandom(8).hex()}"
    return m.unify(name, os.path.join(gettempdir(), unique))


@builtin("getenv", unsafe=True)
def getenv(m: Machine, name: Term, value: Term) -> bool:
    found = dict(os.environ).get(atomic_text(name))
    return found is not None and m.unify(value, found)


@solutions("absolute_file_name", unsafe=True)
def absolute_file_name(
    m: Machine, file: Term, absolute: Term, wanted: Term = NIL
) -> list[tuple[Term, ...]]:
    is_swapped = absolute is NIL or type(absolute) is tuple  # the older order of the arguments
    settings = options(absolute if is_swapped else wanted)
    found = list(dict.fromkeys(_candidates(m, file, settings)))
    if one_of("solutions", settings.get("solutions", "first"), "first all") == "first":
        found = found[:1]
    on_none = one_of("file_errors", settings.get("file_errors", "error"), "error fail")
    if not found and on_none == "error":
        raise existence_error("source_sink", file)
    return [(None, None, path) if is_swapped else (None, path) for path in found]


def _candidates(m: Machine, file: Term, settings: dict[str, Term]) -> Iterator[str]:
    base = path_of(settings.get("relative_to", "."))
    base = base if os.path.isdir(base) else os.path.dirname(base)
    kind = one_of("file_type", settings.get("file_type", "txt"), " ".join(_EXTENSIONS))
    extensions = _EXTENSIONS[kind]
    if "extensions" in settings:
        extensions = [*map(atomic_text, list_items(settings["extensions"])), ""]
    access = settings.get("access", "none")
    modes = [access] if type(access) is str else [*map(atom, list_items(access))]
    if is_alias(file):
        names = list(alias_paths(m.program, file, lambda goal: m.solve_once(goal) and goal))
    else:
        names = [path_text(file) if is_compound(file, "/", 2) else path_of(file)]
    if boolean(settings.get("expand", "false")):
        names = [path for name in names for path in _expanded(name)]
    for name in names:
        path = attempt(os.path.abspath, "read", "file", os.path.join(base, name))
        for candidate in (_with_extension(path, extension) for extension in extensions):
            if kind == "directory":
                right_kind = os.path.isdir(candidate)
            else:
                right_kind = modes == ["none"] or not os.path.isdir(candidate)
            if right_kind and all(_accessible(candidate, mode) for mode in modes):
                yield candidate


def _with_extension(base: str, extension: str) -> str:
    suffix = "." + extension.removeprefix(".")
    return base if suffix == "." or base.endswith(suffix) else base + suffix


@builtin("file_name_extension", reads="+++")
def file_name_extension(m: Machine, base: Term, extension: Term, name: Term) -> bool:
    if type(name) is Var:
        return m.unify(name, _with_extension(atomic_text(base), atomic_text(extension)))
    stem, suffix = os.path.splitext(atomic_text(name))
    if type(extension) is Var:
        return m.unify(base, stem) and m.unify(extension, suffix[1:])
    return atomic_text(extension).removeprefix(".") == suffix[1:] and m.unify(base, stem)


@builtin("file_base_name", reads="?-")
def file_base_name(m: Machine, file: Term, name: Term) -> bool:
    return m.unify(name, os.path.basename(atomic_text(file).rstrip("/")))


@builtin("file_directory_name", reads="?-")
def file_directory_name(m: Machine, file: Term, directory: Term) -> bool:
    path = atomic_text(file)
    return m.unify(directory, os.path.dirname(path.rstrip("/") or path) or ".")


@builtin("directory_file_path", reads="+++")
def directory_file_path(m: Machine, directory: Term, file: Term, path: Term) -> bool:
    if type(directory) is Var or type(file) is Var:
        return file_directory_name(m, path, directory) and file_base_name(m, path, file)
    return m.unify(path, os.path.join(atomic_text(directory), atomic_text(file)))
