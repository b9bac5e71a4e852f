"""Running a command, and reading what it cost."""

import os
import resource
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).parent.parent
#: The unit of `ru_maxrss`, in megabytes.
RSS_UNIT = 1e-6 if sys.platform == "darwin" else 1024e-6


class Process(NamedTuple):
    status: int
    output: str
    seconds: float  # of CPU, user and system
    megabytes: float  # resident, at the peak


def run(command: Sequence[str | Path], limit: int = 60) -> Process:
    """Run a command to its end, or until the system stops it at `limit` CPU seconds."""
    # An installed package has its bytecode cached.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with subprocess.Popen(
        command,
        cwd=CHECKOUT,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit)),
    ) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    seconds = usage.ru_utime + usage.ru_stime
    return Process(child.returncode, output, seconds, usage.ru_maxrss * RSS_UNIT)
