"""The memory limit where there is no /proc."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

from prolog_ib import resident

HOARD = """
from prolog_ib import LimitExceeded, Prolog
from prolog_ib import resident
resident._from_proc = lambda: open("")
hoarder = Prolog("keep(A, N, L) :- atom_concat(A, N, B), M is N + 1, M < 1000, keep(A, M, [B|L]).")
try:
    hoarder.once("keep(A, 0, [])", inputs={"A": "x" * 500_000}, max_memory=32 << 20)
except LimitExceeded as problem:
    print(problem.limit)
"""


def test_large_atoms_count_without_proc():
    pytest.importorskip("resource")
    # A shell comes between, because on Linux a process starts with its parent's peak.
    command = ["sh", "-c", '"$0" -c "$1"; :', sys.executable, HOARD]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "max_memory\n"


def test_the_layout_of_what_macos_reports():
    def proc_pidinfo(pid, flavor, arg, info, size):
        info[0], info[1] = 1 << 40, 12345
        return size if (flavor, size) == (4, 96) else 0

    assert resident.on_macos(SimpleNamespace(proc_pidinfo=proc_pidinfo)) == 12345


def test_the_layout_of_what_windows_reports():
    def fill(process, counters, size):
        counters.contents.sizes[:2] = 99999, 12345
        return counters.contents.cb == size

    assert resident.on_windows(SimpleNamespace(K32GetProcessMemoryInfo=fill)) == 12345
