"""Where labels go: beside their edge, on the first spot where nothing else is drawn."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import TypeAlias

from vaszgui.canvas.geometry import Box, Curve, half_extent, left_of

GAP = 5.0
"""Between an edge and its label."""
_CELL = 4.0
_ROW = 1 << 24
_MOST_CELLS_ACROSS = 500
_PLACES = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)

Cells: TypeAlias = frozenset[int]


def curve_cells(curve: Curve) -> Cells:
    points = curve.points(min(int(curve.length / _CELL) + 2, _MOST_CELLS_ACROSS))
    return frozenset([int(p.imag // _CELL) * _ROW + int(p.real // _CELL) for p in points])


def box_cells(box: Box) -> Cells:
    return frozenset(_cells_in(box))


def label_cells(box: Box | None) -> Cells:
    """With room at the sides, or two labels in a row would read as one."""
    return box_cells(box._replace(left=box.left - 6, right=box.right + 6)) if box else frozenset()


def _cells_in(box: Box) -> Iterable[int]:
    left, top, right, bottom = (int(side // _CELL) for side in box)
    right = min(right, left + _MOST_CELLS_ACROSS) + 1
    rows = range(top * _ROW, bottom * _ROW + 1, _ROW)
    return chain.from_iterable([range(row + left, row + right) for row in rows])


class Crowding:
    """Counts what is drawn on each cell of a fine grid.

    A line that crosses a box shares few cells with it and a state or another label shares many, which
    ranks the evils as a reader would.
    """

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()

    def add(self, cells: Cells) -> None:
        self._counts.update(cells)

    def remove(self, cells: Cells) -> None:
        counts = self._counts
        for cell in cells:
            if (count := counts.pop(cell)) > 1:
                counts[cell] = count - 1

    def within(self, box: Box) -> int:
        return sum(map(self._counts.get, _cells_in(box), repeat(0)))


def place_label(curve: Curve, size: complex, side: int, crowding: Crowding, tries: int) -> Box:
    """The best of the first `tries` spots. `side` is 1 to favour the left of the curve, -1 its right."""
    best, least = next(_spots(curve, size, side)), float("inf")
    for rank, box in zip(range(tries), _spots(curve, size, side), strict=False):
        cost = crowding.within(box)
        if not cost:
            return box
        if cost + rank / 20 < least:
            best, least = box, cost + rank / 20
    return best


def _spots(curve: Curve, size: complex, side: int) -> Iterator[Box]:
    def beside(t: float, towards: int, gap: float) -> Box:
        normal = left_of(curve.velocity(t)) * towards
        return Box.at(curve.at(t) + normal * (gap + half_extent(size, normal)), size)

    for places, gaps in ((_PLACES[:3], (GAP, GAP + 2)), (_PLACES[3:], (GAP + 1,)), (_PLACES, (12, 22))):
        for gap in gaps:
            for t in places:
                yield beside(t, side, gap)
        for t in places:
            yield beside(t, -side, gaps[0] + 1)
    for gap in (34, 48):
        for t in _PLACES[:5]:
            yield beside(t, side, gap)
