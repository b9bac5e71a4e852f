"""Commands, the environment, and whole directories."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from fnmatch import fnmatchcase
from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atomic_text, boolean, options, text
from prolog_ib.builtins.files import attempt
from prolog_ib.builtins.streams.opening import path_of
from prolog_ib.builtins.streams.table import Streams
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import NIL, Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_WAIT_SECONDS = 0.02


@builtin("shell", unsafe=True)
def shell(m: Machine, command: Term, status: Term = 0) -> bool:
    m.program.state(Streams).stdout.flush()
    with subprocess.Popen(text(command), shell=True) as process:
        try:
            while True:
                try:
                    return m.unify(status, process.wait(_WAIT_SECONDS))
                except subprocess.TimeoutExpired:
                    m.poll()
        finally:
            process.kill()


@builtin("setenv", unsafe=True)
def setenv(m: Machine, name: Term, value: Term) -> bool:
    os.environ[atomic_text(name)] = atomic_text(value)
    return True


@builtin("unsetenv", unsafe=True)
def unsetenv(m: Machine, name: Term) -> bool:
    os.environ.pop(atomic_text(name), None)
    return True


@builtin("tty_size", unsafe=True)
def tty_size(m: Machine, rows: Term, columns: Term) -> bool:
    size = shutil.get_terminal_size()
    return m.unify(rows, size.lines) and m.unify(columns, size.columns)


@builtin("same_file", unsafe=True)
def same_file(m: Machine, one: Term, other: Term) -> bool:
    paths = path_of(one), path_of(other)
    return paths[0] == paths[1] or (all(map(os.path.exists, paths)) and os.path.samefile(*paths))


@builtin("is_absolute_file_name", reads="+")
def is_absolute_file_name(m: Machine, file: Term) -> bool:
    return type(file) not in (tuple, Var) and os.path.isabs(text(file))


@builtin("relative_file_name", unsafe=True)
def relative_file_name(m: Machine, file: Term, other: Term, relative: Term) -> bool:
    base = os.path.dirname(path_of(other))
    if type(file) is Var:
        return m.unify(file, os.path.normpath(os.path.join(base, path_of(relative))))
    return m.unify(relative, os.path.relpath(path_of(file), base or "."))


@builtin("copy_file", unsafe=True)
def copy_file(m: Machine, old: Term, new: Term) -> bool:
    attempt(lambda path: shutil.copy(path, path_of(new)), "open", "source_sink", old)
    return True


@builtin("make_directory_path", unsafe=True)
def make_directory_path(m: Machine, directory: Term) -> bool:
    attempt(partial(os.makedirs, exist_ok=True), "create", "directory", directory)
    return True


@builtin("delete_directory_and_contents", unsafe=True)
def delete_directory_and_contents(m: Machine, directory: Term) -> bool:
    attempt(shutil.rmtree, "delete", "directory", directory)
    return True


@builtin("delete_directory_contents", unsafe=True)
def delete_directory_contents(m: Machine, directory: Term) -> bool:
    for name in attempt(os.listdir, "read", "directory", directory):
        path = os.path.join(path_of(directory), name)
        if os.path.isdir(path) and not os.path.islink(path):
            attempt(shutil.rmtree, "delete", "directory", path)
        else:
            attempt(os.remove, "delete", "file", path)
    return True


@builtin("wildcard_match", reads="+++")
def wildcard_match(m: Machine, pattern: Term, subject: Term, wanted: Term = NIL) -> bool:
    fold = str if boolean(options(wanted).get("case_sensitive", "true")) else str.lower
    pending = [fold(text(pattern))]
    while pending:
        m.glance()
        each = pending.pop()
        if group := re.search(r"(?<!\\)\{([^{}]*)\}", each):
            before, after = each[: group.start()], each[group.end() :]
            pending += [before + word + after for word in group[1].split(",")]
        elif fnmatchcase(fold(text(subject)), re.sub(r"\\(.)", r"[\1]", each)):
            return True
    return False
