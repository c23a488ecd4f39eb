"""A chart of the counters along a run, with its zero-tests marked and long repetitions squeezed."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from vaszgui.canvas.painting import translucent
from vaszgui.export.lettering import SMALL, width, write
from vaszgui.pictures import notation
from vaszgui.pictures.plots import round_ticks
from vaszgui.pictures.run_outline import Piece, RunOutline
from vaszgui.theme import Theme

EXPORT_SIZE = QSizeF(620, 260)
MOST_COUNTERS = 6
_SEGMENTS = 240
_SHORT_RUN = 160
_LOGARITHMIC_FROM = 1000
_DASHES: list[list[float]] = [[], [4, 2], [1, 2], [6, 2, 1, 2], [8, 3], [2, 2]]


def counters_of(outline: RunOutline) -> list[str]:
    """The counters worth a line: those that the run changes or tests. Of many, the largest come first."""
    model = outline.model
    changed = {name for index in outline.used for name in model.transitions[index].effect} | {model.tested}
    names = [name for name in model.counters if name in changed] or list(model.counters)
    if len(names) <= MOST_COUNTERS:
        return names
    peak: Counter[str] = Counter()
    for position in (0, *(piece.end for piece in outline.stem + outline.loop)):
        peak |= Counter(outline.trace.configuration(position).values)
    return sorted(names, key=lambda name: (name != model.tested, -peak[name]))


class RunChart:
    """A lasso shows two turns of its loop. Each segment is a step, or a fold drawn as a straight line."""

    def __init__(self, outline: RunOutline, counters: Sequence[str], size: QSizeF = EXPORT_SIZE) -> None:
        self.outline, self.counters, self._size = outline, counters, size
        self.cursor: int | None = None
        self.segments = self._segments()
        self.positions = [0, *(segment.end for segment in self.segments)]
        reached = [outline.trace.configuration(position) for position in self.positions]
        self.series = [[int(configuration[name]) for configuration in reached] for name in counters]
        self._top = max([1, *map(max, self.series)])
        small = [100 * value < self._top for values in self.series for value in values if value]
        self._logarithmic = self._top >= _LOGARITHMIC_FROM and 2 * sum(small) >= len(small)
        self._ticks = self._value_ticks(int((size.height() - 60) / 26))
        left = 14 + max(width(notation.number(tick, 7), SMALL) for tick in self._ticks)
        self._legend = self._place_legend(left)
        top = self._legend[-1][0].y() + (28 if outline.loop else 16)
        self._area = QRectF(QPointF(left, top), QPointF(size.width() - 16, max(top + 10, size.height() - 24)))
        fold = max(3, len(self.segments) // 12)
        ends = [0, *accumulate(1 if segment.kind == "step" else fold for segment in self.segments)]
        self._xs = [self._area.left() + self._area.width() * end / max(1, ends[-1]) for end in ends]

    def bounds(self) -> QRectF:
        return QRectF(QPointF(), self._size)

    def position_at(self, x: float) -> int:
        return min(zip(self._xs, self.positions, strict=True), key=lambda pair: abs(pair[0] - x))[1]

    def paint(self, painter: QPainter, theme: Theme) -> None:
        self._paint_background(painter, theme)
        self._paint_axes(painter, theme)
        if self.cursor is not None:
            x = self._x(
                self.cursor if self.cursor <= self.positions[-1] else self.outline.first_turn(self.cursor)
            )
            painter.fillRect(
                QRectF(x - 3, self._area.top(), 6, self._area.height()), translucent(theme.accent, 0.3)
            )
        for i, values in enumerate(self.series):
            points = [QPointF(x, self._y(value)) for x, value in zip(self._xs, values, strict=True)]
            painter.setPen(self._pen(theme, i))
            painter.drawPolyline(QPolygonF(points))
            if len(points) * 12 < self._area.width():
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.series[i]))
                for point in points:
                    painter.drawEllipse(point, 2.4, 2.4)
        for segment, (before, after) in zip(self.segments, pairwise(self._xs), strict=True):
            if self.outline.tests(segment):  # a test reads the value before its step
                x = before if segment.kind == "step" else (before + after) / 2
                _paint_test(painter, theme, QPointF(x, self._area.bottom()))
        self._paint_legend(painter, theme)

    def _segments(self) -> list[Piece]:
        outline, trace = self.outline, self.outline.trace
        segments = outline.stem + outline.loop + outline.pieces(outline.witness.loop or (), trace.length)
        short = trace.length + trace.loop_length <= _SHORT_RUN

        def opened(piece: Piece) -> list[Piece]:
            straight = piece.kind == "turns" or piece.length == piece.times
            return (
                [piece] if straight and not short and piece.length > 12 else outline.inside(piece) or [piece]
            )

        while True:
            finer = [inner for piece in segments for inner in opened(piece)]
            if len(finer) > _SEGMENTS or all(a is b for a, b in zip(finer, segments, strict=False)):
                return segments
            segments = finer

    def _value_ticks(self, most: int) -> list[int]:
        if self._logarithmic:
            return [10**power if power else 0 for power in round_ticks(int(math.log10(self._top)), most)]
        return round_ticks(self._top, most)

    def _x(self, position: int) -> float:
        i = bisect_left(self.positions, position)
        if self.positions[i] == position:
            return self._xs[i]
        share = (position - self.positions[i - 1]) / self.segments[i - 1].length
        return self._xs[i - 1] + share * (self._xs[i] - self._xs[i - 1])

    def _y(self, value: int) -> float:
        share = math.log(value + 1) / math.log(self._top + 1) if self._logarithmic else value / self._top
        return self._area.bottom() - share * self._area.height()

    def _pen(self, theme: Theme, i: int) -> QPen:
        pen = QPen(QColor(theme.series[i]), 1.8, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
        if _DASHES[i]:
            pen.setDashPattern(_DASHES[i])
        return pen

    def _paint_background(self, painter: QPainter, theme: Theme) -> None:
        area, trace = self._area, self.outline.trace
        for turn in range(2 if trace.loop_length else 0):
            first = trace.stem_length + turn * trace.loop_length
            left, right = self._x(first), self._x(first + trace.loop_length)
            band = QRectF(QPointF(left + 1, area.top() - 18), QPointF(right - 1, area.bottom()))
            painter.fillRect(band, QColor(theme.fill))
            titles = (f"loop, turn {turn + 1}", f"turn {turn + 1}", str(turn + 1), "")
            title = next(text for text in titles if width(text, SMALL) < right - left or not text)
            write(painter, band.center().x(), area.top() - 9, title, theme.accent, SMALL)
        for segment, (left, right) in zip(self.segments, pairwise(self._xs), strict=True):
            if segment.kind != "step":
                band = QRectF(left, area.top(), right - left, area.height())
                painter.fillRect(band, translucent(theme.muted, 0.16))
                text = f"×{notation.factor(segment.times)}"
                if segment.times > 1 and width(text, SMALL) < band.width():
                    write(painter, band.center().x(), band.bottom() - 14, text, theme.muted, SMALL)

    def _paint_axes(self, painter: QPainter, theme: Theme) -> None:
        area = self._area
        for tick in self._ticks:
            y = self._y(tick)
            painter.setPen(QPen(QColor(theme.grid if tick else theme.muted), 1))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            write(painter, area.left() - 8, y, notation.number(tick, 7), theme.muted, SMALL, align=1)
        write(painter, 4, area.bottom() + 14, "step", theme.muted, SMALL, align=0)
        free_from = 8 + width("step", SMALL)
        folded = any(segment.kind != "step" for segment in self.segments)
        wanted = self.positions if folded else round_ticks(self.positions[-1], int(area.width() / 34))
        for position in wanted:
            x, text = self._x(position), notation.number(position, 7)
            half = width(text, SMALL) / 2
            centre = min(x, self._size.width() - half - 2)
            if centre - half >= free_from:
                painter.setPen(QPen(QColor(theme.muted), 1))
                painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + 4))
                write(painter, centre, area.bottom() + 14, text, theme.muted, SMALL)
                free_from = centre + half + 12

    def _place_legend(self, left: float) -> list[tuple[QPointF, str]]:
        """The counters come first, then the mark of a zero-test if there is one, then remarks."""
        entries = [notation.shorten(name, 20) for name in self.counters]
        self._has_test = any(map(self.outline.tests, self.segments))
        entries += ["zero-test"] * self._has_test + ["logarithmic scale"] * self._logarithmic
        if (others := len(counters_of(self.outline)) - len(self.counters)) > 0:
            entries.append(f"{others:,} more not shown")
        placed, x, y = [], left, 12.0
        for entry in entries or ["no counters"]:
            if x > left and x + 26 + width(entry, SMALL) > self._size.width():
                x, y = left, y + 16
            placed.append((QPointF(x, y), entry))
            x += 40 + width(entry, SMALL)
        return placed

    def _paint_legend(self, painter: QPainter, theme: Theme) -> None:
        for i, (at, text) in enumerate(self._legend):
            colour = theme.ink
            if i < len(self.counters):
                painter.setPen(self._pen(theme, i))
                painter.drawLine(at, at + QPointF(21, 0))
            elif i == len(self.counters) and self._has_test:
                _paint_test(painter, theme, at + QPointF(16, 0))
            else:
                colour = theme.muted
            write(painter, at.x() + 26, at.y(), text, colour, SMALL, align=0)


def _paint_test(painter: QPainter, theme: Theme, at: QPointF) -> None:
    painter.setPen(QPen(QColor(theme.test), 1.6))
    painter.setBrush(QColor(theme.paper))
    painter.drawPolygon(QPolygonF([at + QPointF(x, y) for x, y in ((0, -5), (5, 0), (0, 5), (-5, 0))]))
