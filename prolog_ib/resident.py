"""How many bytes of memory the process occupies, on each system."""

from __future__ import annotations

import os
import sys
from typing import Any

_PROC_PIDTASKINFO = 4  # macOS: twelve 64-bit words, of which the second is the resident size


def resident_bytes() -> int:
    """0 if the system will not say."""
    for measure in (_from_proc, _from_system_library, _peak):
        try:
            if size := measure():
                return size
        except (OSError, ImportError, AttributeError):
            continue
    return 0


def _from_proc() -> int:
    with open("/proc/self/statm", "rb") as statm:
        return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _from_system_library() -> int:
    platform: str = sys.platform
    if platform not in ("darwin", "win32"):
        return 0
    import ctypes

    if platform == "darwin":
        return on_macos(ctypes.CDLL(None))
    return on_windows(ctypes.WinDLL("kernel32"))  # type: ignore[attr-defined]


def on_macos(system: Any) -> int:
    from ctypes import c_uint64, sizeof

    info = (c_uint64 * 12)()
    filled = system.proc_pidinfo(os.getpid(), _PROC_PIDTASKINFO, c_uint64(0), info, sizeof(info))
    return int(info[1]) if filled == sizeof(info) else 0


def on_windows(kernel: Any) -> int:
    from ctypes import Structure, c_size_t, c_uint32, c_void_p, pointer, sizeof

    class Counters(Structure):  # PROCESS_MEMORY_COUNTERS; the second size is the working set
        _fields_ = (("cb", c_uint32), ("faults", c_uint32), ("sizes", c_size_t * 8))

    counters = Counters(sizeof(Counters))
    this_process = c_void_p(-1)
    done = kernel.K32GetProcessMemoryInfo(this_process, pointer(counters), sizeof(counters))
    return int(counters.sizes[1]) if done else 0


def _peak() -> int:
    """The last resort: growth goes unseen until it passes the process's earlier peak."""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
