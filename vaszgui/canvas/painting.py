"""Paints the shapes of a drawing. The canvas and the exported picture both come through here."""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum, auto
from functools import cache, lru_cache, partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from vaszgui.canvas.captions import LINE_HEIGHT, line_text
from vaszgui.canvas.drawing import Drawing
from vaszgui.canvas.geometry import RADIUS, Box, Curve, unit
from vaszgui.canvas.shapes import NOTE_MARGIN, EdgeShape, NoteShape, Shape, StateShape
from vaszgui.theme import Theme

NAME_SIZE = 15
LABEL_SIZE = 13
_LEGIBLE_ZOOM = 0.3
_BASELINE = 12.8
_HEAD = 11.0
_RING = 3.6
_PIECE = 280.0


class Tone(Enum):
    """What the look of a shape says about it."""

    PLAIN = auto()
    DIMMED = auto()
    SELECTED = auto()
    HIGHLIGHTED = auto()
    LIVE = auto()
    """The simulator's current state, or a transition that it can fire."""
    BLOCKED = auto()


def qpoint(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def qrect(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


def curve_path(curve: Curve) -> QPainterPath:
    path = QPainterPath(qpoint(curve.start))
    path.cubicTo(qpoint(curve.first), qpoint(curve.second), qpoint(curve.end))
    return path


def translucent(colour: str | QColor, alpha: float) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(alpha)
    return faded


@cache
def font(size: int) -> QFont:
    """Unhinted, so that a text has the same width at every zoom and on every device."""
    chosen = QFont()
    chosen.setPixelSize(size)
    chosen.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return chosen


def one_line(text: str) -> str:
    return " ".join(text.splitlines())


@lru_cache(maxsize=20_000)
def name_width(text: str) -> float:
    return QFontMetricsF(font(NAME_SIZE)).horizontalAdvance(one_line(text))


@lru_cache(maxsize=20_000)
def label_width(text: str) -> float:
    return QFontMetricsF(font(LABEL_SIZE)).horizontalAdvance(one_line(text))


def new_drawing() -> Drawing:
    """An empty drawing that measures its texts in the fonts they are painted in."""
    return Drawing(name_width, label_width)


def paint_all(
    painter: QPainter,
    figures: Collection[tuple[Shape, Tone]],
    theme: Theme,
    zoom: float = 1,
    area: Box | None = None,
) -> None:
    """Paints shapes in the order given, and then their labels. What lies outside `area` may be left out.

    Seen from afar, lines keep a visible width, and texts too small to read are dropped.
    """
    legible, ink = zoom >= _LEGIBLE_ZOOM, cache(partial(_Ink, theme, max(1, 0.55 / zoom)))
    for shape, tone in figures:
        if isinstance(shape, EdgeShape):
            _paint_edge(painter, shape, ink(tone, shape.is_test), area)
        elif isinstance(shape, StateShape):
            _paint_state(painter, shape, ink(tone, False), legible)
        else:
            _paint_note(painter, shape, theme, None if tone is Tone.PLAIN else ink(tone, False).solid)
    for shape, tone in figures if legible else ():
        if isinstance(shape, EdgeShape) and shape.label and (area is None or area.meets(shape.label)):
            _paint_label(painter, shape, shape.label, ink(tone, shape.is_test))


class _Ink:
    """The pens and colours of one tone. Lines are `weight` times as wide as usual."""

    def __init__(self, theme: Theme, weight: float, tone: Tone, is_test: bool) -> None:
        colours = {Tone.SELECTED: theme.accent, Tone.HIGHLIGHTED: theme.series[1], Tone.LIVE: theme.good}
        strong, faint = colours.get(tone), tone in (Tone.DIMMED, Tone.BLOCKED)
        self.text = QColor(strong or (theme.muted if faint else theme.test if is_test else theme.ink))
        self.name = QColor(strong or theme.muted)
        self.state_text = self.text if faint else QColor(theme.ink)
        self.paper, self.backing = QBrush(QColor(theme.paper)), translucent(theme.paper, 0.8)
        self.fill = (
            self.paper
            if faint
            else QBrush(_blend(theme.paper, strong, 0.12) if strong else QColor(theme.fill))
        )
        line = _blend(theme.paper, theme.muted, 0.45) if faint else self.text
        width, flat = 2.2 if strong else 1.4, Qt.PenCapStyle.FlatCap
        self.head = QBrush(line)
        self.solid = QPen(line, width * weight, c=flat)
        self.edge = QPen(self.solid)
        if is_test:
            self.edge.setDashPattern([6 / width, 3.5 / width])
        self.leader = QPen(line if faint else self.name, 0.9, Qt.PenStyle.DotLine)
        self.glow = None
        if strong and tone is not Tone.SELECTED:
            self.glow = QPen(translucent(strong, 0.2), 8 * weight, c=flat)


def _blend(ground: str, colour: str, share: float) -> QColor:
    below, above = QColor(ground), QColor(colour)
    channels = ((below.red(), above.red()), (below.green(), above.green()), (below.blue(), above.blue()))
    red, green, blue = (round(low + (high - low) * share) for low, high in channels)
    return QColor(red, green, blue)


def _paint_note(painter: QPainter, shape: NoteShape, theme: Theme, outline: QPen | None) -> None:
    painter.setPen(outline or QPen(_blend(theme.paper, theme.warning, 0.4), 1))
    painter.setBrush(_blend(theme.paper, theme.warning, 0.06))
    painter.drawRoundedRect(qrect(shape.box), 4, 4)
    painter.setFont(font(LABEL_SIZE))
    painter.setPen(QColor(theme.ink))
    left, top = shape.box.left + NOTE_MARGIN.real, shape.box.top + NOTE_MARGIN.imag
    for row, line in enumerate(shape.lines):
        painter.drawText(QPointF(left, top + LINE_HEIGHT * row + _BASELINE), line)


def _paint_state(painter: QPainter, shape: StateShape, ink: _Ink, with_name: bool) -> None:
    rect = qrect(shape.box)
    painter.setBrush(ink.fill)
    for pen in (ink.glow, ink.solid) if ink.glow else (ink.solid,):
        painter.setPen(pen)
        if shape.node.spine:
            painter.drawRoundedRect(rect, RADIUS, RADIUS)
        else:
            painter.drawEllipse(rect)
    if with_name:
        painter.setFont(font(NAME_SIZE))
        painter.setPen(ink.state_text)
        painter.drawText(qpoint(shape.node.centre - name_width(shape.name) / 2 + 4.6j), one_line(shape.name))


class _Arrow:
    """An edge as Qt paints it. A long line is in pieces, so that those out of view cost nothing."""

    def __init__(self, curve: Curve) -> None:
        start, first, second, end = curve
        # The head points along the last stretch of the curve, which on a loop is not yet its tangent.
        ahead = unit(end - curve.at(1 - _HEAD / max(3 * abs(end - second), 3 * _HEAD)))
        tip = end - ahead * 0.6
        notch = tip - ahead * _HEAD * 0.72
        corners = (tip, tip - ahead * complex(_HEAD, 4.2), notch, tip - ahead * complex(_HEAD, -4.2))
        self.head = QPolygonF([qpoint(corner) for corner in corners])
        self.ring = qpoint(start + unit(first - start) * (_RING + 1.2))
        line = Curve(start, first, second + (notch - end) * 0.5, notch + ahead)
        count = min(int(line.length / _PIECE), 64)
        parts = [line.part(i / count, (i + 1) / count) for i in range(count)] if count > 1 else [line]
        self.pieces = [(Box.around(part), curve_path(part)) for part in parts]


_arrow = lru_cache(maxsize=4096)(_Arrow)


def _paint_edge(painter: QPainter, shape: EdgeShape, ink: _Ink, area: Box | None) -> None:
    """The line and its arrowhead. A zero-test is dashed and starts from a ring, the 0 that it reads."""
    arrow = _arrow(shape.curve)
    for box, path in arrow.pieces:
        if area is None or area.meets(box):
            if ink.glow:
                painter.strokePath(path, ink.glow)
            painter.strokePath(path, ink.edge)
    if shape.leader:
        painter.setPen(ink.leader)
        painter.drawLine(*map(qpoint, shape.leader))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink.head)
    painter.drawPolygon(arrow.head)
    if shape.is_test:
        painter.setPen(ink.solid)
        painter.setBrush(ink.paper)
        painter.drawEllipse(arrow.ring, _RING, _RING)


def _paint_label(painter: QPainter, shape: EdgeShape, box: Box, ink: _Ink) -> None:
    painter.fillRect(qrect(box), ink.backing)
    painter.setFont(font(LABEL_SIZE))
    for row, words in enumerate(shape.caption.lines):
        text = line_text(words)
        x, y = (box.left + box.right - label_width(text)) / 2, box.top + LINE_HEIGHT * row + _BASELINE
        if words[0].is_label:
            painter.setPen(ink.name)
            painter.drawText(QPointF(x, y), one_line(words[0].text))
            x, text = x + label_width(words[0].text + " "), line_text(words[1:])
        if text:
            painter.setPen(ink.text)
            painter.drawText(QPointF(x, y), one_line(text))
