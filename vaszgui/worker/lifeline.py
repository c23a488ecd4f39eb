"""Ties an engine process, and any it starts, to the life of the window.

A Python thread could not do this: it never runs while native code holds the interpreter lock. So the
killing is left to the system. On Windows the process joins a job object, which ends with its last
handle. Elsewhere it leads a process group, which a sleeping shell kills when the window's pipe closes.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _EXTENDED_LIMIT_INFORMATION = 9
    _KILL_ON_JOB_CLOSE = 0x2000
    _SET_QUOTA_AND_TERMINATE = 0x0101

    class _JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with the unused fields run together."""

        _fields_ = (
            ("times", ctypes.c_int64 * 2),
            ("flags", wintypes.DWORD),
            ("working_set", ctypes.c_size_t * 2),
            ("processes", wintypes.DWORD),
            ("affinity", ctypes.c_size_t),
            ("classes", wintypes.DWORD * 2),
            ("io", ctypes.c_uint64 * 6),
            ("memory", ctypes.c_size_t * 4),
        )

    def hold(pid: int) -> Callable[[], None]:
        """Called by the window. Returns a function that kills the process and its descendants."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        limits = _JobLimits(flags=_KILL_ON_JOB_CLOSE)
        kernel.SetInformationJobObject(
            job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        )
        process = wintypes.HANDLE(kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
        kernel.AssignProcessToJobObject(job, process)
        kernel.CloseHandle(process)

        def kill() -> None:
            kernel.CloseHandle(job)

        return kill

    def follow_parent() -> None:
        """Called by the engine process. On Windows `hold` does all the work."""

else:
    import signal
    import subprocess
    from contextlib import suppress

    _watchers: list[subprocess.Popen[bytes]] = []

    def hold(pid: int) -> Callable[[], None]:
        """Called by the window. Returns a function that kills the process and its descendants."""

        def kill() -> None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(pid, signal.SIGKILL)

        return kill

    def follow_parent() -> None:
        """Called by the engine process, before anything else."""
        from multiprocessing import parent_process

        parent = parent_process()
        assert parent is not None
        os.setpgid(0, 0)
        watch = f"read _; kill -s KILL -- -{os.getpid()}"
        _watchers.append(subprocess.Popen(["/bin/sh", "-c", watch], stdin=parent.sentinel, env={}))
