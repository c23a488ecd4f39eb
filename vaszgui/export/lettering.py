"""Text in pictures, measured the same on every device and at every zoom."""

from __future__ import annotations

from functools import cache

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QGuiApplication, QPainter

NORMAL = 13
SMALL = 11


@cache
def font(size: int) -> QFont:
    result = QFont(QFontInfo(QGuiApplication.font()).family())
    result.setPixelSize(size)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    result.setKerning(False)  # so that a text is as wide as its characters together
    return result


class _Advances(dict[str, float]):
    def __init__(self, size: int) -> None:
        self._metrics = QFontMetricsF(font(size))

    def __missing__(self, character: str) -> float:
        self[character] = self._metrics.horizontalAdvance(character)
        return self[character]


_advances = cache(_Advances)


def width(text: str, size: int = NORMAL) -> float:
    """Many times faster than asking Qt, which matters for the labels of a large tree."""
    return sum(map(_advances(size).__getitem__, text))


def write(
    painter: QPainter, x: float, y: float, text: str, colour: str, size: int = NORMAL, align: float = 0.5
) -> None:
    """One line whose middle is at height `y`. `align` is the share of it that lies left of `x`."""
    painter.setFont(font(size))
    painter.setPen(QColor(colour))
    painter.drawText(QPointF(x - align * width(text, size), y + 0.35 * size), text)
