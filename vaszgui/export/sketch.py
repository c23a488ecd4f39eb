"""Boxes joined by arrows: what trees and runs are drawn with, on the screen and in every format."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from vaszgui.export.lettering import NORMAL, SMALL, width, write
from vaszgui.export.pacing import paced
from vaszgui.theme import Theme

BOX_HEIGHT = 26.0
BOX_PADDING = 8.0
DROP = 14.0
"""How far an arrow goes down from a box before it turns."""
LABEL_RISE = 18.0
"""How far above a box the label of an arrow that comes down into it lies."""
LABEL_GAP = 6.0
START_ARROW = 20.0
_CORNER = 6.0
NEAR_LEFT = 110.0
"""In a run, arrows meet a box at most this far from its left end, to be in view as its text begins."""

Route: TypeAlias = Literal["straight", "elbow", "branch", "under", "around", "left", "right"]
"""To the next box of a row; down, across and down; down and to the right; back below the row; back below it
and up the left side; or a curve between the left or the right sides."""
Stroke: TypeAlias = Literal["step", "test", "many", "acceleration"]
"""One transition; a zero-test; a run of many steps; from a node back to the ancestor below it."""


@dataclass(slots=True)
class Box:
    """`note` is written below it, or beside it in a `listed` box. `doubt` puts a "?" on its corner."""

    name: str
    rect: QRectF
    text: str
    look: Literal["plain", "faint", "folded"] = "plain"
    note: str = ""
    listed: bool = False
    doubt: bool = False
    start: Literal["left", "above"] | None = None
    lit: bool = False
    selected: bool = False


@dataclass(slots=True)
class Arrow:
    """`reach` is how far a curve swings out, or how far left of its target an "around" arrow passes."""

    source: Box
    target: Box
    route: Route
    stroke: Stroke = "step"
    text: str = ""
    reach: float = 0.0
    lit: bool = False
    shared: bool = False
    """Whether other arrows leave the source along the same line."""

    def points(self) -> list[QPointF]:
        """The corners of its line, or the control points of its curve."""
        a, b = self.source.rect, self.target.rect
        ax, ay, bx, by = a.center().x(), a.center().y(), b.center().x(), b.center().y()
        if self.route in ("elbow", "under", "around") and not self.shared:
            ax, bx = min(ax, a.left() + NEAR_LEFT), min(bx, b.left() + NEAR_LEFT)
        low = a.bottom() + DROP + 8 * self.shared  # a fork must pass under the notes of leaves
        if self.route == "straight":
            points = [(a.right(), ay), (b.left(), by)]
        elif self.route == "elbow":
            ax = bx if not self.shared and a.left() + DROP < bx < a.right() - DROP else ax
            points = [(ax, a.bottom()), (ax, low), (bx, low), (bx, b.top())]
        elif self.route == "branch":
            points = [(a.left() + DROP, a.bottom()), (a.left() + DROP, by), (b.left(), by)]
        elif self.route == "under":
            ax, bx = (ax + DROP, bx - DROP) if self.source is self.target else (ax, bx)
            points = [(ax, a.bottom()), (ax, low + _CORNER), (bx, low + _CORNER), (bx, b.bottom())]
        elif self.route == "around":
            x = b.left() - self.reach
            points = [(ax, a.bottom()), (ax, low + _CORNER), (x, low + _CORNER), (x, by), (b.left(), by)]
        elif self.route == "left":
            x = min(a.left(), b.left()) - self.reach
            points = [(a.left(), ay), (x, ay), (x, by), (b.left(), by)]
        else:
            x = max(a.right(), b.right()) + self.reach
            points = [(a.right(), ay), (x, ay), (x, by), (b.right(), by)]
        return [QPointF(x, y) for x, y in points]

    def label_rect(self, points: list[QPointF]) -> QRectF:
        rect = QRectF(0, 0, width(self.text, SMALL), SMALL + 4)
        if self.route == "elbow":
            rect.moveCenter(points[-1] + QPointF(LABEL_GAP + rect.width() / 2, -LABEL_RISE))
        elif self.route == "straight":
            rect.moveCenter((points[0] + points[1]) / 2 + QPointF(-2, -11))
        else:
            rect.moveCenter((points[1] + points[2]) / 2 + QPointF(0, 10))
        return rect


@dataclass
class Sketch:
    """`bands` are tinted areas with a title, behind the rest. `captions` are placed by their left end."""

    boxes: list[Box] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    bands: list[tuple[QRectF, str]] = field(default_factory=list)
    captions: list[tuple[QPointF, str]] = field(default_factory=list)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        for rect, title in self.bands:
            painter.setPen(QPen(QColor(theme.grid), 1))
            painter.setBrush(QColor(theme.fill))
            painter.drawRoundedRect(rect, 10, 10)
            write(painter, rect.left() + 10, rect.bottom() - 13, title, theme.accent, SMALL, align=0)
        for arrow in paced(
            sorted(self.arrows, key=lambda arrow: (arrow.stroke != "acceleration", arrow.lit))
        ):
            _paint_arrow(painter, theme, arrow)
        for box in paced(self.boxes):
            _paint_box(painter, theme, box)
        for point, text in self.captions:
            write(painter, point.x(), point.y(), text, theme.warning, SMALL, align=0)


def box_width(text: str) -> float:
    return width(text) + 2 * BOX_PADDING


def _paint_box(painter: QPainter, theme: Theme, box: Box) -> None:
    rect, centre = box.rect, box.rect.center()
    ink = theme.muted if box.look == "faint" else theme.ink
    line = theme.accent if box.lit or box.selected else ink
    if box.start:
        tip = QPointF(rect.left(), centre.y()) if box.start == "left" else QPointF(centre.x(), rect.top())
        tail = tip - (QPointF(START_ARROW, 0) if box.start == "left" else QPointF(0, START_ARROW))
        _paint_line(painter, [tail, tip], QPen(QColor(theme.ink), 1.2))
    pen = QPen(QColor(line), 2.4 if box.selected else 1.6 if box.lit else 1.1)
    if box.look == "faint" and not box.selected:
        pen.setDashPattern([2, 2])
    painter.setPen(pen)
    painter.setBrush(QColor(theme.highlight_fill if box.selected else theme.paper))
    if box.look == "folded":
        painter.drawRoundedRect(rect.translated(3, 3), 7, 7)
    painter.drawRoundedRect(rect, 7, 7)
    write(painter, centre.x(), centre.y(), box.text, ink, NORMAL)
    if box.note and box.listed:
        write(painter, rect.right() + 12, centre.y(), box.note, theme.muted, SMALL, align=0)
    elif box.note:
        write(painter, centre.x(), rect.bottom() + 11, box.note, theme.muted, SMALL)
    if box.doubt:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.warning))
        painter.drawEllipse(rect.topRight(), 7, 7)
        write(painter, rect.right(), rect.top(), "?", theme.paper, SMALL)


def _paint_arrow(painter: QPainter, theme: Theme, arrow: Arrow) -> None:
    colour = {"test": theme.test, "acceleration": theme.series[1]}.get(arrow.stroke, theme.ink)
    if arrow.lit and arrow.stroke != "acceleration":
        colour = theme.accent
    pen = QPen(QColor(colour), 2.0 if arrow.lit else 1.1, c=Qt.PenCapStyle.FlatCap)
    points = arrow.points()
    if arrow.route == "elbow" and abs(points[0].x() - points[3].x()) < 0.01:
        line = [points[0], points[3]]
    elif arrow.shared:  # only the last leg shows the stroke
        fork = points[-2] + (QPointF(0, _CORNER) if arrow.route == "elbow" else QPointF(_CORNER, 0))
        trunk = QPen(QColor(theme.accent if arrow.lit else theme.ink), pen.widthF())
        painter.strokePath(_rounded([*points[:-1], fork]), trunk)
        line = [fork, points[-1]]
    else:
        line = points
    if arrow.stroke in ("test", "acceleration"):
        pen.setDashPattern([4, 2.5] if arrow.stroke == "test" else [1.5, 2])
        pen.setWidthF(pen.widthF() + 0.3)
    _paint_line(
        painter, line, pen, curved=arrow.route in ("left", "right"), heads=1 + (arrow.stroke == "many")
    )
    if arrow.text:
        centre = arrow.label_rect(points).center()
        write(painter, centre.x(), centre.y(), arrow.text, colour, SMALL)


def _paint_line(
    painter: QPainter, points: list[QPointF], pen: QPen, curved: bool = False, heads: int = 1
) -> None:
    tip, last = points[-1], QLineF(points[-2], points[-1]).unitVector()
    along, across = QPointF(last.dx(), last.dy()), QPointF(-last.dy(), last.dx())
    shaft = [*points[:-1], tip - along * 5]
    if curved:
        path = QPainterPath(shaft[0])
        path.cubicTo(shaft[1], shaft[2], shaft[3])
    else:
        path = _rounded(shaft)
    painter.strokePath(path, pen)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pen.color())
    for head in range(heads):
        point = tip - along * (6 * head)
        back = point - along * 8
        painter.drawPolygon(QPolygonF([point, back + across * 3.4, point - along * 6, back - across * 3.4]))


def _rounded(points: list[QPointF]) -> QPainterPath:
    path = QPainterPath(points[0])
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        into, out = (corner - before).manhattanLength(), (after - corner).manhattanLength()
        if into > 0.01 and out > 0.01:
            radius = min(_CORNER, into / 2, out)
            path.lineTo(corner - (corner - before) * (radius / into))
            path.quadTo(corner, corner + (after - corner) * (radius / out))
    path.lineTo(points[-1])
    return path
