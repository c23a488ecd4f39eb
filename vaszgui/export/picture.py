"""What a view hands to the exporters."""

from __future__ import annotations

from typing import Protocol, runtime_checkable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from vaszgui.theme import Theme


class Picture(Protocol):
    """A whole drawing in its own coordinates, free of zoom and selection. It needs no widget."""

    def bounds(self) -> QRectF: ...

    def paint(self, painter: QPainter, theme: Theme) -> None: ...


@runtime_checkable
class Diagram(Picture, Protocol):
    """A picture of a graph, which can also be written as source text."""

    def tikz(self) -> str: ...

    def dot(self) -> str: ...
