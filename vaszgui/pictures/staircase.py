"""The cover at one state, projected on two counters: a staircase, with ω beyond a break in each axis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from vasz import OMEGA, Configuration, Cover
from vasz.omega import Omega, Value
from vaszgui.canvas.painting import translucent
from vaszgui.export.lettering import NORMAL, SMALL, width, write
from vaszgui.pictures import notation
from vaszgui.pictures.plots import round_ticks
from vaszgui.theme import Theme

Corner: TypeAlias = tuple[Value, Value]

EXPORT_SIZE = QSizeF(440, 360)
_BEYOND = 40.0  # from the end of the numbers to ω
_LATTICE = 24  # up to here, each configuration is a dot
_LABELLED = 14
_DIGITS = 7
_GRID = 800


def corners(elements: Iterable[Configuration], x: str, y: str | None) -> list[Corner]:
    """The basis of the projection, from left to right. Without `y`, that coordinate is 0."""
    highest: dict[Value, Value] = {}
    for element in elements:
        across, up = element.values.get(x, 0), 0 if y is None else element.values.get(y, 0)
        if up > highest.get(across, -1):
            highest[across] = up
    result: list[Corner] = []
    for across in sorted(highest, reverse=True):
        if not result or highest[across] > result[-1][1]:
            result.append((across, highest[across]))
    return result[::-1]


def thinned(points: list[Corner]) -> list[Corner]:
    """Of very many corners, one in each cell of a grid that is finer than the eye can see."""
    if len(points) <= _GRID:
        return points
    inner = [(int(x), int(y)) for x, y in points[1:-1]]  # only the ends can be at ω
    across, up = inner[-1][0] // _GRID + 1, inner[0][1] // _GRID + 1
    return [points[0], *{(x // across, y // up): (x, y) for x, y in inner}.values(), points[-1]]


def best_view(cover: Cover) -> tuple[str, str, str | None] | None:
    """A state and two counters that are likely to show a staircase: those that vary most."""
    counters = cover.elements.counters
    if not cover.basis or not counters:
        return None
    at: dict[str, list[Configuration]] = {}
    for element in cover.basis:
        at.setdefault(element.state, []).append(element)
    state = max(at, key=lambda state: (len(at[state]), len({at[state][0][name] for name in counters})))
    seen: dict[str, set[Value]] = {name: set() for name in counters}
    for element in at[state][:2000]:
        for name, value in element.values.items():
            seen[name].add(value)
    chosen = sorted(sorted(counters, key=lambda name: -len(seen[name]))[:2], key=counters.index)
    return state, chosen[0], chosen[1] if len(chosen) > 1 else None


class Axis:
    """Values as shares of an axis. If a few values are too unequal to tell apart, they are evenly spaced."""

    def __init__(self, values: Iterable[Value]) -> None:
        distinct = set(values)
        self.omega = OMEGA in distinct
        finite = sorted({0, *(value for value in distinct if not isinstance(value, Omega))})
        self.top = max(finite[-1] + 1, 3)
        crowded = any((b - a) * 60 < self.top for a, b in pairwise(finite))
        self.to_scale = not crowded or len(finite) > _LABELLED
        self._rank = {value: rank for rank, value in enumerate(finite)}

    def share(self, value: int) -> float:
        if self.to_scale:
            return value / self.top * (1 if self.top <= _LATTICE else 0.95)
        return self._rank[value] / (len(self._rank) - 0.5)

    def ticks(self, most: int) -> list[int]:
        return round_ticks(self.top, most) if self.to_scale else list(self._rank)

    def with_omega(self, ticks: list[int]) -> list[Value]:
        return [*ticks, OMEGA] if self.omega else [*ticks]


class Staircase:
    """`others` are the corners of a second cover, drawn as a dashed outline and called `other_name`."""

    def __init__(
        self,
        points: Sequence[Corner],
        names: tuple[str, str | None],
        title: str,
        size: QSizeF = EXPORT_SIZE,
        others: Sequence[Corner] = (),
        other_name: str = "",
    ) -> None:
        self.points, self.names, self.title, self.others, self._size = points, names, title, others, size
        self.marked: Corner | None = None
        self._other_name = other_name
        self.x_axis, self.y_axis = (Axis(point[i] for point in (*points, *others)) for i in (0, 1))
        self._flat = names[1] is None
        if self._flat:
            self._size = size = size.boundedTo(QSizeF(size.width(), 130))
        self._y_ticks = [] if self._flat else self.y_axis.ticks(int((size.height() - 110) / 20))
        self._remarks = self._make_remarks()
        left = 18 + max([10.0, *(width(notation.number(tick, _DIGITS), SMALL) for tick in self._y_ticks)])
        right = size.width() - 34 - width(notation.shorten(names[0], 12)) - _BEYOND * self.x_axis.omega
        top, bottom = 44 + _BEYOND * self.y_axis.omega, size.height() - 26 - 15 * len(self._remarks)
        if self._flat:
            top = bottom = min(bottom, 70)
        self._area = QRectF(left, top, max(right - left, 10), max(bottom - top, 0))

    def bounds(self) -> QRectF:
        return QRectF(QPointF(), self._size)

    def place(self, point: Corner) -> QPointF:
        (x, y), area = point, self._area
        return QPointF(
            area.right() + _BEYOND
            if isinstance(x, Omega)
            else area.left() + self.x_axis.share(x) * area.width(),
            area.top() - _BEYOND
            if isinstance(y, Omega)
            else area.bottom() - self.y_axis.share(y) * area.height(),
        )

    def corner_at(self, at: QPointF) -> Corner | None:
        near = [(QLineF(at, self.place(point)).length(), point) for point in self.points]
        return min(near)[1] if near and min(near)[0] < 14 else None

    def paint(self, painter: QPainter, theme: Theme) -> None:
        write(painter, self._size.width() - 8, 12, self.title, theme.ink, SMALL, align=1)
        self._paint_grid(painter, theme)
        if self.points:
            edge = self._outline(self.points)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(translucent(theme.accent, 0.17))
            painter.drawPolygon(QPolygonF([self._area.bottomLeft(), *edge]))
        self._paint_axes(painter, theme)
        if self.points:
            self._paint_edge(painter, self.points, QPen(QColor(theme.accent), 4 if self._flat else 1.8))
        if self.others:
            self._paint_edge(
                painter,
                self.others,
                QPen(QColor(theme.series[1]), 1.8, Qt.PenStyle.DashLine, Qt.PenCapStyle.FlatCap),
            )
        self._paint_breaks(painter, theme)
        self._paint_lattice(painter, theme)
        self._paint_corners(painter, theme)
        for line, (text, colour) in enumerate(self._remarks):
            y = self._area.bottom() + 32 + 15 * line
            write(
                painter, self._area.left(), y, text, getattr(theme, colour, theme.series[1]), SMALL, align=0
            )

    def _make_remarks(self) -> list[tuple[str, str]]:
        remarks = []
        if not self.points:
            remarks.append(("The cover has nothing at this state.", "muted"))
        if not (self.x_axis.to_scale and self.y_axis.to_scale):
            remarks.append(("Not to scale: the values are evenly spaced.", "muted"))
        if self._other_name:
            remarks.append(
                (f"Dashed: {self._other_name}" + ("" if self.others else " (nothing here)"), "other")
            )
        return remarks

    def _outline(self, points: Sequence[Corner]) -> list[QPointF]:
        """From the y axis, down the stairs, to the x axis."""
        edge, x = [], self._area.left()
        for place in map(self.place, points):
            edge += [QPointF(x, place.y()), place]
            x = place.x()
        return [*edge, QPointF(x, self._area.bottom())]

    def _paint_edge(self, painter: QPainter, points: Sequence[Corner], pen: QPen) -> None:
        """The side at ω is left open: the set has no last row or column there."""
        edge = self._outline(points)
        edge = edge[points[0][1] is OMEGA : len(edge) - (points[-1][0] is OMEGA)]
        painter.setPen(pen)
        painter.drawLines([QLineF(*ends) for ends in pairwise(edge)])  # far faster than one long line

    def _x_ticks(self) -> list[int]:
        widest = width(notation.number(self.x_axis.top, _DIGITS), SMALL)
        return self.x_axis.ticks(int(self._area.width() / (widest + 14)))

    def _far(self) -> QPointF:
        """The corner opposite the origin, ω included."""
        return self._area.topRight() + QPointF(_BEYOND * self.x_axis.omega, -_BEYOND * self.y_axis.omega)

    def _paint_grid(self, painter: QPainter, theme: Theme) -> None:
        area, far = self._area, self._far()
        painter.setPen(QPen(QColor(theme.grid), 0.8))
        for tick in self._x_ticks():
            x = self.place((tick, 0)).x()
            painter.drawLine(QLineF(x, area.bottom(), x, far.y()))
        for tick in self._y_ticks:
            y = self.place((0, tick)).y()
            painter.drawLine(QLineF(area.left(), y, far.x(), y))

    def _paint_axes(self, painter: QPainter, theme: Theme) -> None:
        origin, far = self._area.bottomLeft(), self._far()
        _paint_axis(painter, theme, origin, QPointF(far.x() + 20, origin.y()))
        write(
            painter, far.x() + 25, origin.y(), notation.shorten(self.names[0], 12), theme.ink, NORMAL, align=0
        )
        free_from = 0.0
        for tick in self.x_axis.with_omega(self._x_ticks()):
            x, text = self.place((tick, 0)).x(), notation.number(tick, _DIGITS)
            if x - width(text, SMALL) / 2 >= free_from or tick is OMEGA:
                write(painter, x, origin.y() + 14, text, theme.ink, NORMAL if tick is OMEGA else SMALL)
                free_from = x + width(text, SMALL) / 2 + 6
        if self.names[1] is not None:
            _paint_axis(painter, theme, origin, QPointF(origin.x(), far.y() - 20))
            write(
                painter, origin.x() - 4, far.y() - 31, notation.shorten(self.names[1], 16), theme.ink, align=0
            )
            for tick in self.y_axis.with_omega(self._y_ticks):
                y, text = self.place((0, tick)).y(), notation.number(tick, _DIGITS)
                write(
                    painter, origin.x() - 9, y, text, theme.ink, NORMAL if tick is OMEGA else SMALL, align=1
                )

    def _paint_breaks(self, painter: QPainter, theme: Theme) -> None:
        """A gap across the whole plot, with two slashes where it cuts the axis."""
        area, far, paper = self._area, self._far(), QColor(theme.paper)
        x, y = area.right() + _BEYOND / 2, area.top() - _BEYOND / 2
        slashes = []
        if self.x_axis.omega:
            painter.fillRect(QRectF(QPointF(x - 3, far.y() - 3), QPointF(x + 3, area.bottom() + 3)), paper)
            slashes += [
                QLineF(at - 2.5, area.bottom() + 6, at + 2.5, area.bottom() - 6) for at in (x - 3, x + 3)
            ]
        if self.y_axis.omega:
            painter.fillRect(QRectF(QPointF(area.left() - 3, y - 3), QPointF(far.x() + 3, y + 3)), paper)
            slashes += [QLineF(area.left() - 6, at + 2.5, area.left() + 6, at - 2.5) for at in (y - 3, y + 3)]
        painter.setPen(QPen(QColor(theme.ink), 1.2))
        painter.drawLines(slashes)

    def _paint_lattice(self, painter: QPainter, theme: Theme) -> None:
        xs, ys = self.x_axis.top, 0 if self._flat else self.y_axis.top
        if max(xs, ys) > _LATTICE or xs * 9 > self._area.width() or ys * 9 > self._area.height():
            return
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.accent))
        for x in range(xs + 1):
            for y in range(ys + 1):
                if any(x <= right and y <= top for right, top in self.points):
                    painter.drawEllipse(self.place((x, y)), 1.8, 1.8)

    def _paint_corners(self, painter: QPainter, theme: Theme) -> None:
        radius = 4.5 if len(self.points) < 40 else 2.0
        last = labelled = None
        for point in sorted({*self.points, *filter(None, [self.marked])}):
            at, marked = self.place(point), point == self.marked
            if marked or last is None or (at - last).manhattanLength() >= 2:
                painter.setPen(QPen(QColor(theme.paper), 1) if radius > 2 else Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.series[1] if marked else theme.accent))
                painter.drawEllipse(at, radius + 2 * marked, radius + 2 * marked)
                last = at
            if marked or len(self.points) <= _LABELLED:
                values = [notation.number(value) for value in point[: 1 if self._flat else 2]]
                text = f"({', '.join(values)})"
                box = QRectF(at.x() + 6, at.y() - 18, width(text, SMALL), 13)
                box.moveRight(min(box.right(), self._size.width() - 2))
                if marked or labelled is None or not labelled.intersects(box):
                    write(painter, box.left(), box.center().y(), text, theme.ink, SMALL, align=0)
                    labelled = box


def _paint_axis(painter: QPainter, theme: Theme, origin: QPointF, tip: QPointF) -> None:
    along = (tip - origin) / QLineF(origin, tip).length()
    across = QPointF(-along.y(), along.x())
    painter.setPen(QPen(QColor(theme.ink), 1.2))
    painter.drawLine(origin, tip - along * 6)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.ink))
    painter.drawPolygon(QPolygonF([tip, tip - along * 8 + across * 3.2, tip - along * 8 - across * 3.2]))


def title(cover: Cover, state: str) -> str:
    """Says whenever the picture is not of the whole, exact cover."""
    kind = "Part of the cover" if cover.status == "partial" else "Cover"
    filtered = f" for {notation.shorten(cover.filter, 24)}" if cover.filter else ""
    projected = ", projected" if len(cover.elements.counters) > 2 else ""
    return f"{kind}{filtered} at {notation.shorten(state, 20)}{projected}"
