"""Runs PyInstaller, once for all the installers that are asked for."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from installers.tools import ICON, PACKAGING, WORK, emptied, pip_install, run, say
from installers.wheels import build_environment, packages


@cache
def frozen() -> Path:
    """The folder that holds `vasz/`, and on macOS `vasz.app`. Icons and licences are left in `WORK`."""
    programs, (_, wheel) = build_environment(), packages()
    say("Freezing the wheel")
    pip_install(programs, wheel)
    run(programs / "python", PACKAGING / "icons.py", ICON, WORK)
    made, scratch = emptied(WORK / "frozen"), emptied(WORK / "pyinstaller")
    run(
        programs / "pyinstaller",
        "--distpath",
        made,
        "--workpath",
        scratch,
        PACKAGING / "vasz.spec",
        cwd=scratch,
    )
    return made
