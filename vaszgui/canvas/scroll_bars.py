"""Scroll bars for an endless sheet."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QScrollBar, QWidget

from vaszgui.canvas.camera import Camera
from vaszgui.canvas.sheet import Sheet

_MARGIN = 40
_FARTHEST = 2**30


class ScrollBars(QObject):
    """They lie over the edges of the surface, and show only while part of the drawing is out of view."""

    def __init__(self, sheet: Sheet, camera: Camera, surface: QWidget) -> None:
        super().__init__(surface)
        self._sheet, self._camera, self._surface = sheet, camera, surface
        self.horizontal = QScrollBar(Qt.Orientation.Horizontal, surface)
        self.vertical = QScrollBar(Qt.Orientation.Vertical, surface)
        for bar in (self.horizontal, self.vertical):
            bar.setSingleStep(40)
            bar.setCursor(Qt.CursorShape.ArrowCursor)
            bar.actionTriggered.connect(self._scroll)
            bar.sliderReleased.connect(self._refresh)
        camera.moved.connect(self._refresh)
        sheet.selection_changed.connect(self._refresh)
        surface.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._refresh()
        return False

    def _scroll(self) -> None:
        across, down = (bar.sliderPosition() - bar.value() for bar in (self.horizontal, self.vertical))
        self._camera.pan(-complex(across, down))

    def _refresh(self) -> None:
        bounds, offset, view = self._sheet.bounds, self._camera.offset, self._surface.size()
        drawn = self._camera.rect(bounds) if bounds else self._surface.rect()
        for bar, low, high, page, position in (
            (self.horizontal, drawn.left(), drawn.right(), view.width(), -offset.real),
            (self.vertical, drawn.top(), drawn.bottom(), view.height(), -offset.imag),
        ):
            if not bar.isSliderDown():
                first, last = min(low - _MARGIN, 0) + position, max(high + _MARGIN - page, 0) + position
                bar.setRange(_clamped(first), _clamped(last))
                bar.setPageStep(page)
                bar.setValue(_clamped(position))
                bar.setVisible(low < 0 or high > page)
        thickness = self.vertical.sizeHint().width()
        width = view.width() - thickness * self.vertical.isVisibleTo(self._surface)
        self.horizontal.setGeometry(0, view.height() - thickness, width, thickness)
        self.vertical.setGeometry(view.width() - thickness, 0, thickness, view.height())


def _clamped(pixels: float) -> int:
    return int(max(-_FARTHEST, min(pixels, _FARTHEST)))
