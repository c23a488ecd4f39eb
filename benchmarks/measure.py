"""Measures one whole process: start-up, reading and printing included. Needs Linux or macOS."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

VASZ = [sys.executable, "-m", "vasz"]


class Measurement(NamedTuple):
    """`cpu` is user and system time of all threads. `status` is negative if a signal ended the process."""

    status: int
    cpu: float
    wall: float
    megabytes: float
    output: str

    @property
    def timed_out(self) -> bool:
        """Told by the signal: on a busy machine the measured time can fall well short of the limit."""
        return -self.status in (signal.SIGXCPU, signal.SIGALRM)


def measure(command: Sequence[str], cpu_seconds: int) -> Measurement:
    """Runs a command, which is killed once it has used `cpu_seconds`, or has waited ten times as long.

    A child inherits the peak memory of its parent, so a small fresh process starts it.
    """
    if not hasattr(os, "wait4"):
        sys.exit("the benchmarks measure processes in a way that needs Linux or macOS")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "output"
        launcher = [sys.executable, __file__, str(cpu_seconds), str(output), *command]
        status, cpu, wall, megabytes = json.loads(subprocess.check_output(launcher))
        return Measurement(status, cpu, wall, megabytes, output.read_text("utf-8", errors="replace"))


def _launch(cpu_seconds: int, output: str, command: list[str]) -> None:
    import resource

    def set_limits() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds + 1))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.alarm(10 * cpu_seconds)

    with open(output, "wb") as sink:
        began = time.monotonic()
        child = subprocess.Popen(
            command, stdout=sink, stderr=subprocess.DEVNULL, preexec_fn=set_limits, start_new_session=True
        )
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.monotonic() - began
    with suppress(OSError):  # whatever it started and left behind
        os.killpg(child.pid, signal.SIGKILL)
    child.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([child.returncode, usage.ru_utime + usage.ru_stime, wall, megabytes]))


if __name__ == "__main__":
    _launch(int(sys.argv[1]), sys.argv[2], sys.argv[3:])
