"""The Windows installer."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from installers.checks import check_installed
from installers.freezing import frozen
from installers.tools import LICENCES, PACKAGING, VERSION, WORK, elsewhere, output, require, run, say

_OPENS_A_MODEL = r"Software\Classes\vasz.model\shell\open\command"


def nsis() -> Path:
    require(not _opening_command(), "vasz is installed, and the check would replace it. Uninstall it first.")
    programs, installer = frozen() / "vasz", output(f"vasz-{VERSION}-windows-x64-setup.exe")
    say("Packing the installer")
    shutil.copy(LICENCES, programs)
    compile_script(programs, WORK / "vasz.ico", installer)
    _check(installer)
    return installer


def compile_script(programs: Path, icon: Path, installer: Path) -> None:
    """Works on any system that has NSIS."""
    makensis = shutil.which("makensis") or Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS/makensis.exe")
    values = {"VERSION": VERSION, "PROGRAMS": programs, "ICON": icon, "INSTALLER": installer}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    run(makensis, "-WX", *defines, PACKAGING / "windows/vasz.nsi")


def _check(installer: Path) -> None:
    shortcut = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/vasz.lnk")
    with elsewhere() as away:
        folder = away / "vasz"
        # NSIS wants the folder last and unquoted, even if it has spaces.
        require(subprocess.call(f'"{installer}" /S /D={folder}') == 0, "the installer failed")
        try:
            require(shortcut.exists(), "there is no Start menu entry")
            require(str(folder) in _opening_command(), "the file type is not registered")
            check_installed(folder)
        finally:
            subprocess.call(f'"{folder / "uninstall.exe"}" /S _?={folder}')  # `_?=` makes it wait
        left = shortcut.exists() or _opening_command() or (folder / "vaszgui.exe").exists()
        require(not left, "the uninstaller left something behind")


def _opening_command() -> str:
    if sys.platform == "win32":
        import winreg

        with suppress(FileNotFoundError):
            return winreg.QueryValue(winreg.HKEY_CURRENT_USER, _OPENS_A_MODEL)
    return ""
