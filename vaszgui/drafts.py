"""Drafts: typed `.vass` text that does not parse, kept beside the last model that did."""

from __future__ import annotations

from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

import vasz
from vasz import InputError, ModelFile

_HEADING = "# Typed text that did not parse. The editor shows it again when this file is opened."
_PREFIX = "#| "


def parse(text: str) -> ModelFile | InputError:
    try:
        return vasz.loads(text)
    except InputError as error:
        return error


def pack(file: ModelFile, draft: str | None) -> str:
    """A valid `.vass` text that holds both: the draft follows the model as a comment."""
    text = vasz.dumps(file)
    if draft is None:
        return text
    return text + "".join(f"{line}\n" for line in [_HEADING, *(_PREFIX + d for d in draft.split("\n"))])


def unpack(file: ModelFile) -> tuple[ModelFile, str | None]:
    """The inverse of `pack`, for a file that has been read."""
    if not any(line.comment == _HEADING for line in file.source):
        return file, None
    lines = vasz.dumps(file).split("\n")
    if _HEADING not in lines:
        return file, None
    start = lines.index(_HEADING)
    block = list(takewhile(lambda line: line.startswith(_PREFIX.strip()), lines[start + 1 :]))
    draft = "\n".join(line[len(_PREFIX) :] for line in block)
    if not isinstance(parse(draft), InputError):  # mended by hand: it must not replace the model unasked
        return file, None
    return vasz.loads("\n".join(lines[:start] + lines[start + 1 + len(block) :])), draft


class _Hunk(NamedTuple):
    """The lines from `start` up to `end` become `lines`."""

    start: int
    end: int
    lines: list[str]


def merge(base: str, typed: str, drawn: str) -> str:
    """`typed`, with the changes from `base` to `drawn` too. Where both changed a line, `typed` wins."""
    lines = base.split("\n")
    hunks = _hunks(lines, typed.split("\n"))
    hunks += [
        new
        for new in _hunks(lines, drawn.split("\n"))
        if not any(new == old or (new.start < old.end and old.start < new.end) for old in hunks)
    ]
    for hunk in reversed(sorted(hunks, key=lambda hunk: hunk[:2])):  # noqa: C413  (ties must flip too)
        lines[hunk.start : hunk.end] = hunk.lines
    return "\n".join(lines)


def _hunks(old: list[str], new: list[str]) -> list[_Hunk]:
    """Replacements go line by line, so that two changes clash only if they touch the same line."""
    hunks = []
    for tag, start, end, first, last in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag != "equal":
            paired = min(end - start, last - first)
            hunks += [_Hunk(start + i, start + i + 1, [new[first + i]]) for i in range(paired)]
            if end - start != last - first:
                hunks.append(_Hunk(start + paired, end, new[first + paired : last]))
    return hunks
