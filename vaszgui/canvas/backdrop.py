"""The painted sheet, kept between frames so that only what changed is painted again."""

from __future__ import annotations

import math
from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QPolygonF, QRegion

from vaszgui.canvas.camera import Camera
from vaszgui.canvas.geometry import GRID, Box
from vaszgui.canvas.painting import Tone, paint_all
from vaszgui.canvas.shapes import Item, Shape
from vaszgui.theme import Theme

_Figure = tuple[Shape, Tone]

_LEGIBLE_ZOOM = 0.3
_MOST_PATCHES = 24


class Backdrop:
    """A pixmap of everything that stands still.

    While something is dragged, each figure that changes comes loose: it is rubbed out of the pixmap once,
    and painted over it in every frame. A frame then costs what moves, not what is there.
    """

    def __init__(self, camera: Camera) -> None:
        self.shows_grid = True
        self._camera = camera
        self._pixmap = QPixmap()
        self._fixed: dict[Item, _Figure] = {}
        self._loose: set[Item] = set()
        self._conditions: object = None
        self._offset = 0j

    def paint(
        self,
        painter: QPainter,
        shapes: Mapping[Item, Shape],
        tones: Mapping[Item, Tone],
        theme: Theme,
        dragging: bool,
    ) -> None:
        """Leaves `painter` in the coordinates of the sheet."""
        figures = {item: (shape, tones.get(item, Tone.PLAIN)) for item, shape in shapes.items()}
        changed = {item for item, figure in figures.items() if self._fixed.get(item) != figure}
        self._loose = self._loose | changed if dragging else set()
        fixed = {item: figure for item, figure in figures.items() if item not in self._loose}
        stale = [
            figure[0].box for item, figure in self._fixed.items() if item in changed or item not in fixed
        ]
        stale += [fixed[item][0].box for item in changed - self._loose]
        self._fixed = fixed
        self._repair(self._damage(stale, theme, painter.device().devicePixelRatioF()), theme)
        painter.drawPixmap(0, 0, self._pixmap)
        loose = [figure for item, figure in figures.items() if item in self._loose]
        self._paint_figures(painter, loose, self._camera.visible, theme)

    def _damage(self, stale: list[Box], theme: Theme, ratio: float) -> QRegion:
        """The part of the pixmap to paint again, after scrolling or replacing it if need be."""
        camera = self._camera
        whole = QRect(0, 0, int(camera.size.real), int(camera.size.imag))
        conditions = (camera.size, camera.zoom, theme, ratio, self.shows_grid)
        shift, self._offset = camera.offset - self._offset, camera.offset
        if conditions != self._conditions:
            self._conditions = conditions
            self._pixmap = QPixmap(math.ceil(whole.width() * ratio), math.ceil(whole.height() * ratio))
            self._pixmap.setDevicePixelRatio(ratio)
            return QRegion(whole)
        damage = QRegion()
        if shift:
            if not ratio.is_integer() or abs(shift) > abs(camera.size):
                return QRegion(whole)
            self._pixmap.scroll(int(shift.real * ratio), int(shift.imag * ratio), self._pixmap.rect())
            damage = QRegion(whole).subtracted(whole.translated(int(shift.real), int(shift.imag)))
        for box in stale if len(stale) <= _MOST_PATCHES else [Box.union(stale)]:
            patch = camera.rect(box.grown(6 + 2 / camera.zoom)).intersected(QRectF(whole))
            damage = damage.united(patch.toAlignedRect())
        return damage

    def _repair(self, damage: QRegion, theme: Theme) -> None:
        if damage.isEmpty():
            return
        camera, rect = self._camera, QRectF(damage.boundingRect())
        area = Box.around([camera.to_sheet(rect.topLeft()), camera.to_sheet(rect.bottomRight())])
        figures = list(self._fixed.values())
        if damage.rectCount() > 1:
            near = (figure for figure in figures if area.meets(figure[0].box.grown(8)))
            figures = [f for f in near if damage.intersects(_clamped(camera.rect(f[0].box.grown(8)), rect))]
        with QPainter(self._pixmap) as painter:
            painter.setClipRegion(damage)
            painter.fillRect(rect, QColor(theme.paper))
            if self.shows_grid:
                self._paint_grid(painter, area, theme)
            self._paint_figures(painter, figures, area, theme)

    def _paint_figures(self, painter: QPainter, figures: list[_Figure], area: Box, theme: Theme) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setTransform(self._camera.transform())
        area = area.grown(8)
        in_view = [figure for figure in figures if area.meets(figure[0].box)]
        paint_all(painter, in_view, theme, text=self._camera.zoom >= _LEGIBLE_ZOOM)

    def _paint_grid(self, painter: QPainter, area: Box, theme: Theme) -> None:
        camera, step = self._camera, GRID
        while step * camera.zoom < 14:
            step *= 2
        columns = range(math.floor(area.left / step), math.ceil(area.right / step) + 1)
        row = QPolygonF([QPointF(round(camera.to_view(column * step).x()), 0) for column in columns])
        painter.setPen(QPen(QColor(theme.grid), 2, c=Qt.PenCapStyle.SquareCap))
        for line in range(math.floor(area.top / step), math.ceil(area.bottom / step) + 1):
            painter.drawPoints(row.translated(0, round(camera.to_view(line * step * 1j).y())))


def _clamped(rect: QRectF, within: QRectF) -> QRect:
    return rect.intersected(within).toAlignedRect()
