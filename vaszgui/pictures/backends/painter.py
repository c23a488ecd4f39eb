"""Shapes as QPainter calls, for the screen and for PDF and PNG."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache, partial
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen, QPolygonF

from vaszgui.pictures.geometry import Box, Curve, unit
from vaszgui.pictures.lettering import Face, Writing, font, runs
from vaszgui.pictures.pacing import paced
from vaszgui.pictures.shapes import Shape, marks_in
from vaszgui.pictures.shapes.marks import CORNER, Colour, Disc, Line, Mark, Pen, Plate, Polygon, Text, Tint
from vaszgui.theme import Theme

_PIECE = 280.0


def qpoint(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def qrect(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


def box_of(rect: QRectF) -> Box:
    return Box(rect.left(), rect.top(), rect.right(), rect.bottom())


def qcolour(theme: Theme, colour: Colour) -> QColor:
    if not isinstance(colour, Tint):
        return QColor(theme.colour(colour))
    result = qcolour(theme, colour.colour)
    if not colour.opaque:
        result.setAlphaF(colour.share)
        return result
    channels = zip(bytes.fromhex(theme.paper[1:]), bytes.fromhex(result.name()[1:]), strict=True)
    red, green, blue = (round(low + (high - low) * colour.share) for low, high in channels)
    return QColor(red, green, blue)


def paint(painter: QPainter, shapes: Iterable[Shape], theme: Theme) -> None:
    paint_marks(painter, paced(marks_in(shapes)), theme)


def paint_marks(
    painter: QPainter, marks: Iterable[Mark], theme: Theme, weight: float = 1, area: Box | None = None
) -> None:
    """Lines but the finest are `weight` times as wide as usual. What lies outside `area` may be left out."""
    pen = cache(partial(_pen, theme, weight))
    brush = cache(lambda fill: QBrush() if fill is None else QBrush(qcolour(theme, fill)))
    ink = cache(partial(qcolour, theme))
    for mark in marks:
        if isinstance(mark, Text):
            painter.setPen(ink(mark.colour))
            write(painter, mark.at, mark.writing, mark.face, mark.align)
        elif isinstance(mark, Line):
            _paint_line(painter, mark, pen(mark.pen), area)
        elif isinstance(mark, Plate) and not (mark.pen or mark.radius):
            painter.fillRect(qrect(mark.box), brush(mark.fill))
        else:
            painter.setPen(pen(mark.pen))
            painter.setBrush(brush(mark.fill))
            if isinstance(mark, Polygon):
                painter.drawPolygon(_polygon(*mark.points))
            elif isinstance(mark, Disc):
                painter.drawEllipse(qpoint(mark.centre), mark.radius, mark.radius)
            else:
                painter.drawRoundedRect(qrect(mark.box), mark.radius, mark.radius)


def write(painter: QPainter, at: complex, writing: Writing, face: Face, align: float = 0.0) -> None:
    """A `Text`, in the painter's pen."""
    laid, wide = runs(writing, face)
    for run in laid:
        painter.setFont(font(run.face))
        painter.drawText(qpoint(at - align * wide + run.at), run.text)


def _pen(theme: Theme, weight: float, pen: Pen | None) -> QPen:
    if pen is None:
        return QPen(Qt.PenStyle.NoPen)
    result = QPen(qcolour(theme, pen.colour), pen.width * weight if pen.width > 1 else pen.width)
    if pen.flat:
        result.setCapStyle(Qt.PenCapStyle.FlatCap)
    if pen.round_joins:
        result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if pen.dashes:
        result.setDashPattern(pen.dashes)
    return result


def _paint_line(painter: QPainter, line: Line, pen: QPen, area: Box | None) -> None:
    if line.course == "curve":
        for box, path in _pieces(*line.points):
            if area is None or area.meets(box):
                painter.strokePath(path, pen)
    elif line.course == "rounded":
        painter.strokePath(rounded(line.points), pen)
    else:
        painter.setPen(pen)
        if line.course == "joined":
            painter.drawPolyline(_polygon(*line.points))
        else:
            painter.drawLines([QLineF(a.real, a.imag, b.real, b.imag) for a, b in pairwise(line.points)])


@lru_cache(maxsize=4096)
def _pieces(*points: complex) -> list[tuple[Box, QPainterPath]]:
    """A long curve is in pieces, so that those out of view cost nothing."""
    curve, pieces = Curve(*points), []
    count = min(int(curve.length / _PIECE), 64)
    for part in [curve.part(i / count, (i + 1) / count) for i in range(count)] if count > 1 else [curve]:
        path = QPainterPath(qpoint(part.start))
        path.cubicTo(qpoint(part.first), qpoint(part.second), qpoint(part.end))
        pieces.append((Box.around(part), path))
    return pieces


@lru_cache(maxsize=4096)
def _polygon(*points: complex) -> QPolygonF:
    return QPolygonF([*map(qpoint, points)])


def rounded(points: Sequence[complex]) -> QPainterPath:
    path = QPainterPath(qpoint(points[0]))
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        into, out = corner - before, after - corner
        if abs(into) > 0.01 and abs(out) > 0.01:
            radius = min(CORNER, abs(into) / 2, abs(out))
            path.lineTo(qpoint(corner - unit(into) * radius))
            path.quadTo(qpoint(corner), qpoint(corner + unit(out) * radius))
    path.lineTo(qpoint(points[-1]))
    return path
