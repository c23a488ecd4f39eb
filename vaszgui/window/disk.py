"""A document as a file on disk. This needs no Qt, so large files are read in an engine process."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, TypeAlias

import vasz
from vasz import ModelFile
from vaszgui import drafts

Stamp: TypeAlias = tuple[int, int] | None
"""The time and size of a file, which change when it is written; None if there is no such file."""


class Loaded(NamedTuple):
    file: ModelFile
    draft: str | None
    stamp: Stamp


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def read(path: Path) -> Loaded:
    before = stamp(path)  # taken first, so that a change made during the reading is noticed later
    return Loaded(*drafts.unpack(vasz.load(path)), before)


def read_text(text: str) -> Loaded:
    return Loaded(*drafts.unpack(vasz.loads(text)), None)


def write(path: Path, file: ModelFile, draft: str | None) -> None:
    """Saves atomically. Raises `OSError` or `InputError`, and then the old file is whole."""
    vasz.save(file if draft is None else vasz.loads(drafts.pack(file, draft)), path)


def is_native(path: Path) -> bool:
    """Only a `.vass` file holds all of a document. Any other is imported, and never saved over."""
    return path.suffix.lower() == ".vass"
