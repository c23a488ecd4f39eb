"""Our icons: line drawings in resources/icons, coloured for the theme each time they are painted."""

from __future__ import annotations

from functools import cache, lru_cache
from importlib.resources import files

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from vaszgui import theme

_clones: list[QIconEngine] = []


def icon(name: str, colour: str = "ink") -> QIcon:
    """The icon `resources/icons/<name>.svg`, drawn in the `Theme` field called `colour`."""
    _source(name)
    return QIcon(_ThemedIcon(name, colour))


def application_icon() -> QIcon:
    return icon("vasz")


@cache
def _source(name: str) -> str:
    return files("vaszgui.resources").joinpath("icons", f"{name}.svg").read_text("utf-8")


@lru_cache(maxsize=512)
def _pixmap(name: str, colour: str, opacity: float, width: int, height: int) -> QPixmap:
    pixmap = QPixmap(width, height)
    pixmap.fill(Qt.GlobalColor.transparent)
    side = min(width, height)
    with QPainter(pixmap) as painter:
        painter.setOpacity(opacity)
        renderer = QSvgRenderer(_source(name).replace("currentColor", colour).encode())
        renderer.render(painter, QRectF((width - side) / 2, (height - side) / 2, side, side))
    return pixmap


class _ThemedIcon(QIconEngine):
    def __init__(self, name: str, colour: str) -> None:
        super().__init__()
        self._name, self._colour = name, colour

    def clone(self) -> QIconEngine:
        _clones.append(_ThemedIcon(self._name, self._colour))  # PySide does not hand it over to Qt
        return _clones[-1]

    def availableSizes(
        self, mode: QIcon.Mode = QIcon.Mode.Normal, state: QIcon.State = QIcon.State.Off
    ) -> list[QSize]:
        return [QSize(side, side) for side in (16, 32, 64, 128)]

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        if size.isEmpty():
            return QPixmap()
        colour = getattr(theme.current(), "paper" if mode == QIcon.Mode.Selected else self._colour)
        opacity = 0.35 if mode == QIcon.Mode.Disabled else 1.0
        return QPixmap(_pixmap(self._name, colour, opacity, size.width(), size.height()))

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ratio = painter.device().devicePixelRatioF()
        pixmap = self.pixmap(rect.size() * ratio, mode, state)
        painter.drawPixmap(rect, pixmap, QRect(QPoint(), pixmap.size()))
