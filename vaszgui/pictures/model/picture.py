"""The model as a picture to export: the canvas's drawing, whole and unselected."""

from __future__ import annotations

from PySide6.QtCore import QRectF

from vasz.modelfile import ModelFile
from vaszgui.pictures.backends import dot
from vaszgui.pictures.backends.painter import qrect
from vaszgui.pictures.geometry import Box, Curve
from vaszgui.pictures.model.autolayout import with_positions
from vaszgui.pictures.model.captions import start_words, transition_words, wrapped
from vaszgui.pictures.model.drawing import Drawing
from vaszgui.pictures.model.placement import estimated_width, rough_node, why_undrawable
from vaszgui.pictures.picture import Diagram, ExportError
from vaszgui.pictures.shapes.nodes import EdgeShape, Figure, NodeShape, NoteShape
from vaszgui.pictures.styles import NODES
from vaszgui.theme import LIGHT, Theme


class ModelPicture(Diagram):
    """`drawing` is a drawing of `file` that exists already.

    A model too large for the canvas can only be written as DOT; the rest raises `ExportError`.
    """

    family = NODES

    def __init__(self, file: ModelFile, vectors: bool = False, drawing: Drawing | None = None) -> None:
        self._file, self._vectors = file, vectors
        self._shapes = None if drawing is None else [*drawing.shapes().values()]

    def shapes(self) -> list[Figure]:
        if self._shapes is None:
            if reason := why_undrawable(self._file.model):
                raise ExportError(f"A model with {reason} is too large to draw. Export it as DOT.")
            drawing = Drawing()
            drawing.update(with_positions(self._file), self._vectors)
            self._shapes = [*drawing.shapes().values()]
        return self._shapes

    def bounds(self) -> QRectF:
        boxes = [shape.box.grown(1) for shape in self.shapes()]
        return qrect(Box.union(boxes)) if boxes else QRectF(0, 0, 1, 1)

    def dot(self, theme: Theme = LIGHT) -> str:
        """Graphviz does its own routing, so these shapes have none, and no model is too large."""
        model, positions, vectors = self._file.model, self._file.layout.positions, self._vectors
        nodes = {name: rough_node(name, complex(*positions.get(name, (0, 0)))) for name in model.states}
        shapes: list[Figure] = [NodeShape(name, node) for name, node in nodes.items()]
        if model.initial is not None:
            centre, spine = nodes[model.initial]
            line, values = Curve.straight(centre - spine - 100, centre), start_words(model, vectors)
            shapes.append(EdgeShape(line, wrapped(values, estimated_width), ends=("", model.initial)))
        for t in model.transitions:
            caption = wrapped(transition_words(t, model.counters, vectors), estimated_width)
            shapes.append(
                EdgeShape(Curve(0, 0, 0, 0), caption, is_test=t.test is not None, ends=(t.source, t.target))
            )
        shapes += (NoteShape.at_corner(note.text, complex(*note.position)) for note in self._file.notes)
        return dot.source("model", shapes, NODES, theme, placed=nodes.keys() <= positions.keys())
