"""What lies under the pointer, and inside a rubber band."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from vaszgui.canvas.sheet import Sheet
from vaszgui.pictures.geometry import RADIUS, Box, Curve
from vaszgui.pictures.shapes.nodes import EdgeShape, Item, NoteId, Start


class Part(Enum):
    BODY = auto()
    RIM = auto()
    LINE = auto()
    LABEL = auto()
    TAIL = auto()
    HEAD = auto()


class Hit(NamedTuple):
    item: Item
    part: Part


def pick(sheet: Sheet, point: complex, zoom: float) -> Hit | None:
    """States come first, then the handles of the selected edge, then labels, lines and notes."""
    drawing, slack = sheet.drawing, 7 / zoom
    states = [(s.node.distance(point), name) for name, s in drawing.states.items()]
    distance, name = min(reversed(states), key=lambda state: state[0], default=(slack, ""))
    if distance < min(slack, 9):
        # Seen from afar a state is all body, since moving it is then the likelier wish.
        depth = 6 * drawing.states[name].node.radius / RADIUS if zoom > 0.45 else 0
        on_rim = distance > -depth and sheet.simulation is None
        return Hit(name, Part.RIM if on_rim else Part.BODY)
    for hit, spot in handles(sheet).items():
        if abs(point - spot) <= slack:
            return hit
    edges: list[tuple[Item, EdgeShape]] = [*enumerate(drawing.edges)]
    if drawing.start:
        edges.append((Start.ARROW, drawing.start))
    slack *= 1.5  # a line is hard to hit, and a near miss would make a state
    around = Box.at(point, 2 * complex(slack, slack))
    edges = [(item, shape) for item, shape in edges if around.meets(shape.box)]
    for item, shape in reversed(edges):
        if shape.label and shape.label.grown(2).holds(point):
            return Hit(item, Part.LABEL)
    lines = [(curve.distance(point), item) for item, shape in edges for curve in shape.curves]
    distance, item = min(lines, key=lambda line: line[0], default=(slack, 0))
    if distance < slack:
        return Hit(item, Part.LINE)
    for name, node in drawing.states.items():
        if node.label and node.label.holds(point):
            return Hit(name, Part.BODY)
    under = [index for index, note in enumerate(drawing.notes) if note.box.holds(point)]
    return Hit(NoteId(under[-1]), Part.BODY) if under else None


def node_at(sheet: Sheet, point: complex, slack: float = 10) -> str | None:
    """The node of the document, not of a preview, on which something dropped at `point` lands."""
    near = [(sheet.drawing.states[name].node.distance(point), name) for name in sheet.subject.graph.states]
    distance, name = min(near, default=(slack, ""))
    return name if distance < slack else None


def handles(sheet: Sheet) -> dict[Hit, complex]:
    """The spots by which the ends of the one selected transition can be moved to other states."""
    match sheet.selection:
        case [int(index)] if sheet.simulation is None and sheet.is_editable:
            curves = sheet.drawing.edges[index].curves
            tail, head = _inset(curves[0]), _inset(Curve(*reversed(curves[-1])))
            return {Hit(index, Part.TAIL): tail, Hit(index, Part.HEAD): head}
    return {}


def enclosed(sheet: Sheet, band: Box) -> list[Item]:
    """The states and notes that `band` touches, and the transitions whose middle or label it holds."""
    drawing = sheet.drawing
    items: list[Item] = [name for name, shape in drawing.states.items() if band.meets(shape.node.box)]
    for index, shape in enumerate(drawing.edges):
        if band.holds(shape.curve.middle) or (shape.label and band.holds(shape.label.centre)):
            items.append(index)
    return items + [NoteId(index) for index, note in enumerate(drawing.notes) if band.meets(note.box)]


def _inset(curve: Curve) -> complex:
    """A point near the start, but clear of the rim, from which new transitions are drawn."""
    return curve.at(min(0.3, 21 / max(3 * abs(curve.first - curve.start), 1)))
