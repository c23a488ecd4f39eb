"""The model as a picture to export: the canvas's drawing, whole and unselected."""

from __future__ import annotations

from functools import cached_property

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from vasz.modelfile import ModelFile
from vaszgui.canvas.autolayout import with_positions
from vaszgui.canvas.drawing import Drawing
from vaszgui.canvas.geometry import Box
from vaszgui.canvas.painting import Tone, new_drawing, paint_all, qrect
from vaszgui.canvas.placement import why_undrawable
from vaszgui.canvas.shapes import Item, Shape
from vaszgui.export.model_dot import model_dot
from vaszgui.export.model_tikz import model_tikz
from vaszgui.export.render import ExportError
from vaszgui.theme import Theme


class ModelPicture:
    """A `Diagram` of `file`. `drawing` is a drawing of it that exists already.

    A model too large for the canvas can only be written as DOT; the rest raises `ExportError`.
    """

    def __init__(self, file: ModelFile, vectors: bool = False, drawing: Drawing | None = None) -> None:
        self._file, self._vectors = file, vectors
        self._drawn = None if drawing is None else drawing.shapes()

    @cached_property
    def _shapes(self) -> dict[Item, Shape]:
        if self._drawn is not None:
            return self._drawn
        if reason := why_undrawable(self._file.model):
            raise ExportError(f"A model with {reason} is too large to draw. Export it as DOT.")
        drawing = new_drawing()
        drawing.update(with_positions(self._file), self._vectors)
        return drawing.shapes()

    def bounds(self) -> QRectF:
        boxes = [shape.box.grown(1) for shape in self._shapes.values()]
        return qrect(Box.union(boxes)) if boxes else QRectF(0, 0, 1, 1)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_all(painter, [(shape, Tone.PLAIN) for shape in self._shapes.values()], theme)
        painter.restore()

    def tikz(self) -> str:
        return model_tikz(self._file.model, self._shapes)

    def dot(self) -> str:
        return model_dot(self._file, self._vectors)
