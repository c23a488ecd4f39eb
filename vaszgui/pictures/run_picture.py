"""A run drawn as a line of configurations, and a lasso as a stem and a loop. Rows wrap like text."""

from __future__ import annotations

from bisect import bisect_left

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from vaszgui.export import sketch_source
from vaszgui.export.lettering import SMALL, width
from vaszgui.export.sketch import BOX_HEIGHT, START_ARROW, Arrow, Box, Route, Sketch, Stroke, box_width
from vaszgui.pictures import notation
from vaszgui.pictures.run_outline import Piece, RunOutline
from vaszgui.theme import Theme

PAGE_WIDTH = 760.0
_ROW = 74.0
_SHORTEST_ARROW = 44.0
_GUTTER = 16.0
_BAND_PADDING = 10.0


class RunPicture:
    """Box i shows the configuration at `positions[i]`, and arrow i is `pieces[i]`, which leaves it.

    The last arrow of a lasso returns to the box where the loop began.
    """

    def __init__(self, outline: RunOutline, page_width: float = PAGE_WIDTH) -> None:
        self.outline = outline
        self.pieces = outline.stem + outline.loop
        self.positions = [0, *(piece.end for piece in (self.pieces[:-1] if outline.loop else self.pieces))]
        self._knot = len(outline.stem) if outline.loop else None
        self._labels = [outline.text(piece) for piece in self.pieces]
        self._sketch = Sketch()
        self._place_boxes(page_width)
        boxes = self._sketch.boxes
        for i in range(len(boxes) - 1):
            self._join(i, boxes[i + 1], "straight" if boxes[i].rect.y() == boxes[i + 1].rect.y() else "elbow")
        if self._knot is not None:
            self._close_loop(self._knot)
        self._bounds = self._extent(boxes, self._sketch.arrows)
        self._bounds |= boxes[0].rect.translated(
            *((0, -START_ARROW) if self._knot == 0 else (-START_ARROW, 0))
        )
        for band, _ in self._sketch.bands:
            self._bounds |= band
        if outline.productive:
            text = f"Shown for n = {notation.number(outline.n)}; it can be fired for every n ≥ 1."
            corner = self._bounds.bottomLeft() + QPointF(0, 16)
            self._sketch.captions.append((corner, text))
            self._bounds |= QRectF(corner.x(), corner.y(), width(text, SMALL), 8)

    def select(self, position: int) -> QRectF:
        """Marks the configuration at a position and the arrow into it, or the fold that holds it."""
        position = self.outline.first_turn(position)
        arrow = bisect_left([piece.end for piece in self.pieces], position) if position else None
        box = self._sketch.boxes[0] if arrow is None else self._sketch.arrows[arrow].target
        for other in self._sketch.boxes:
            other.selected = other is box and (arrow is None or self.pieces[arrow].end == position)
        for i, line in enumerate(self._sketch.arrows):
            line.lit = i == arrow
        return box.rect

    def position_at(self, point: QPointF) -> int | None:
        """The position of the box at `point`, or after the arrow whose label is there."""
        for box, position in zip(self._sketch.boxes, self.positions, strict=True):
            if box.rect.contains(point):
                return position
        for arrow, piece in zip(self._sketch.arrows, self.pieces, strict=True):
            if arrow.label_rect(arrow.points()).adjusted(-10, -10, 10, 10).contains(point):
                return piece.end
        return None

    def bounds(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, theme: Theme) -> None:
        self._sketch.paint(painter, theme)

    def tikz(self) -> str:
        return sketch_source.tikz(self._sketch, self._bounds)

    def dot(self) -> str:
        return sketch_source.dot(self._sketch, "run", sideways=True)

    def _place_boxes(self, page_width: float) -> None:
        """A loop that does not fit in the rest of its row begins a new one."""
        texts = [self.outline.configuration(position) for position in self.positions]
        widths = [box_width(text) for text in texts]
        gaps = [0.0, *(max(_SHORTEST_ARROW, width(label, SMALL) + 26) for label in self._labels)]
        room = page_width - START_ARROW - _GUTTER - 2 * _BAND_PADDING
        x = y = 0.0
        for i, text in enumerate(texts):
            needed = gaps[i] + widths[i]
            if i == self._knot:
                whole_loop = sum(widths[i:]) + sum(gaps[i + 1 : len(texts)])
                needed = gaps[i] + _BAND_PADDING + max(whole_loop, width(self._title(), SMALL))
            if i and x + needed > room:
                x, y = 0.0, y + _ROW + (_BAND_PADDING if i == self._knot else 0)
            elif i:
                x += gaps[i] + (_BAND_PADDING if i == self._knot else 0)
            self._sketch.boxes.append(Box(f"c{i}", QRectF(x, y, widths[i], BOX_HEIGHT), text))
            x += widths[i]
        self._sketch.boxes[0].start = "above" if self._knot == 0 else "left"

    def _join(self, i: int, target: Box, route: Route) -> None:
        arrow = Arrow(
            self._sketch.boxes[i], target, route, self._stroke(self.pieces[i]), self._labels[i], _GUTTER
        )
        self._sketch.arrows.append(arrow)

    def _stroke(self, piece: Piece) -> Stroke:
        return "many" if piece.kind != "step" else "test" if self.outline.tests(piece) else "step"

    def _close_loop(self, knot: int) -> None:
        boxes = self._sketch.boxes
        one_row = boxes[knot].rect.y() == boxes[-1].rect.y()
        self._join(len(boxes) - 1, boxes[knot], "under" if one_row else "around")
        band = self._extent(boxes[knot:], self._sketch.arrows[knot:])
        band.adjust(-_BAND_PADDING, -_BAND_PADDING / 2, _BAND_PADDING, 24)
        band.setTop(min(band.top(), boxes[knot].rect.top() - _BAND_PADDING))
        band.setWidth(max(band.width(), width(self._title(), SMALL) + 2 * _BAND_PADDING))
        self._sketch.bands.append((band, self._title()))

    def _title(self) -> str:
        return f"loop: {self.outline.gain()}"

    @staticmethod
    def _extent(boxes: list[Box], arrows: list[Arrow]) -> QRectF:
        extent = QRectF()
        for box in boxes:
            extent |= box.rect
        for arrow in arrows:
            points = arrow.points()
            extent |= arrow.label_rect(points)
            for point in points:
                extent |= QRectF(point.x() - 1, point.y() - 1, 2, 2)
        return extent
