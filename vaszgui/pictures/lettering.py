"""Text in pictures, measured the same on every device and at every zoom. Loads Qt only to measure."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from PySide6.QtGui import QFont

LINE_HEIGHT = 17.0


class Face(NamedTuple):
    """Without kerning a text is as wide as its characters together, which is far quicker to find."""

    size: int
    kerned: bool = False


NAME, LABEL, NORMAL, SMALL = Face(15, kerned=True), Face(13, kerned=True), Face(13), Face(11)


class Word(NamedTuple):
    """A name that the user chose, followed by mathematics: `x` and `+1,`. Either may be empty."""

    name: str
    maths: str = ""
    is_label: bool = False


Writing: TypeAlias = str | tuple[Word, ...]
"""One line: plain text, or words that a back end may set as mathematics."""


def plain(writing: Writing) -> str:
    return writing if isinstance(writing, str) else " ".join(word.name + word.maths for word in writing)


def one_line(writing: Writing) -> str:
    return writing if isinstance(writing, str) else " ".join(plain(writing).splitlines())


@cache
def font(face: Face) -> QFont:
    from PySide6.QtGui import QFont, QFontInfo

    result = QFont(QFontInfo(QFont()).family())
    result.setPixelSize(face.size)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    result.setKerning(face.kerned)
    return result


@cache
def _advance(face: Face) -> Callable[[str], float]:
    from PySide6.QtGui import QFontMetricsF

    return lru_cache(maxsize=20_000)(QFontMetricsF(font(face)).horizontalAdvance)


def width(writing: Writing, face: Face = SMALL) -> float:
    text, advance = one_line(writing), _advance(face)
    return advance(text) if face.kerned else sum(map(advance, text))
