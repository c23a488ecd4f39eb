"""Gathers the licences of what is really frozen, from the environment in which PyInstaller runs."""

from __future__ import annotations

import platform
import re
import sys
import sysconfig
import textwrap
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distribution, packages_distributions
from pathlib import Path

from installers.contents import CARRIED_LIBRARIES
from installers.tools import ROOT, BuildError, require, run

_WITHOUT_A_TEXT = {"pyside6-essentials": "LGPL-3.0", "shiboken6": "LGPL-3.0", "z3-solver": "MIT"}
_STANDARD_TEXTS = ["LGPL-3.0", "GPL-3.0", "LGPL-2.1", "ICU", "FTL", "Libpng", "LPPL-1.3c"]
_STANDARD_TEXTS_ON_WINDOWS = ["IJG", "libtiff"]
_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING|NOTICE)")
_WIDTH = 80


def gather(frozen: Iterable[tuple[str, str, str]]) -> str:
    """Our notices, then each full text. `frozen` has PyInstaller's entries: name, source and kind."""
    tops = {re.split(r"[/\\.]", name)[0] for name, _, _ in frozen}
    owners = packages_distributions()
    names = {"pyinstaller", *(owner for top in tops for owner in owners.get(top, ()))} - {"vasz"}
    sections = [
        ("vasz", _read(ROOT / "LICENSE")),
        (f"Python {platform.python_version()}", _python()),
        ("Latin Modern Math", _read(ROOT / "resources/fonts/GUST-FONT-LICENSE.txt")),
        *(section for name in sorted(names, key=str.lower) for section in _package(distribution(name))),
        *(_system_library(name) for name in CARRIED_LIBRARIES if name in tops and sys.platform == "linux"),
        *_standard_texts(),
    ]
    rule = "=" * _WIDTH
    return _read(ROOT / "resources/notices.txt") + "".join(
        f"\n{rule}\n{title}\n{rule}\n\n{_wrapped(text)}\n" for title, text in sections
    )


def _package(package: Distribution) -> Iterator[tuple[str, str]]:
    title = f"{package.name} {package.version}"
    files = [file for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
    for file in files:
        yield f"{title}: {'/'.join(file.parts[1:]).removeprefix('licenses/')}", _read(Path(file.locate()))
    if not files:
        licence = _WITHOUT_A_TEXT.get(package.name.lower().replace("_", "-"))
        require(licence, f"{title} would be shipped, but has no licence file")
        if licence == "MIT":
            terms = _read(ROOT / "LICENSE").split("\n\n", 2)[2]
            yield title, f"MIT License\n\nIts copyright is stated in the notices above.\n\n{terms}"
        else:
            yield title, f"Used under the {licence}, whose text is below."


def _python() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return _read(path)
    raise BuildError("this Python has no LICENSE.txt")


def _system_library(name: str) -> tuple[str, str]:
    package = run("dpkg-query", "--search", f"*/{name}.so.*").partition(":")[0]
    return f"{name} (in the portable archive only)", _read(Path("/usr/share/doc", package, "copyright"))


def _standard_texts() -> Iterator[tuple[str, str]]:
    for name in _STANDARD_TEXTS + (_STANDARD_TEXTS_ON_WINDOWS if sys.platform == "win32" else []):
        yield name, _read(Path(str(distribution("spdx").locate_file(f"spdx/data/{name}.txt"))))


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8")
    except UnicodeDecodeError:
        return path.read_text("latin-1")


def _wrapped(text: str) -> str:
    """Some texts have a paragraph to a line."""
    return "\n".join(
        textwrap.fill(line, _WIDTH, break_long_words=False) if len(line) > 1.5 * _WIDTH else line
        for line in text.strip("\n").splitlines()
    )
