"""What dragging does: one class for each gesture, chosen by what was under the pointer."""

from __future__ import annotations

import math
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vasz import edits
from vasz.modelfile import ModelFile
from vaszgui.canvas import commands
from vaszgui.canvas.camera import Camera
from vaszgui.canvas.geometry import GRID, RADIUS, Box, Node, along, arc, as_point, left_of, snapped, unit
from vaszgui.canvas.painting import Tone, paint_all, qpoint, qrect, translucent
from vaszgui.canvas.picking import Hit, Part, enclosed, state_at
from vaszgui.canvas.shapes import EdgeShape, Item, NoteId, Start
from vaszgui.canvas.sheet import Sheet
from vaszgui.theme import Theme

ANGLE_STEP = 15
_MOST_ROUTED_LIVE = 32
"""With more shapes than this, edges only follow a dragged state, and find their routes at the drop."""


class Gesture:
    """A drag that began at `origin`, on the sheet. Until `drop` it only shows what it would do."""

    description = ""
    help = ""
    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls = True
    """Whether the view follows the pointer past its edge."""

    def __init__(self, sheet: Sheet, origin: complex) -> None:
        self.sheet, self.origin = sheet, origin
        self.outcome = sheet.file

    def drag(self, point: complex, snapping: bool) -> None:
        raise NotImplementedError

    def drop(self) -> None:
        self.sheet.commit(self.description, self.outcome)

    def cancel(self) -> None:
        self.sheet.preview(None)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        """Paints whatever the preview of the outcome does not show."""

    def _show(self, outcome: ModelFile) -> None:
        if outcome != self.outcome:
            self.outcome = outcome
            self.sheet.preview(outcome)


class Move(Gesture):
    """Moves the selected states and notes. The one that was grabbed is the one that snaps."""

    def __init__(self, sheet: Sheet, origin: complex, item: str | NoteId) -> None:
        super().__init__(sheet, origin)
        position = (
            sheet.file.layout.positions[item]
            if isinstance(item, str)
            else sheet.file.notes[item.index].position
        )
        self._grabbed, self._shift = complex(*position), 0j

    def drag(self, point: complex, snapping: bool) -> None:
        wanted = self._grabbed + point - self.origin
        shift = snapped(wanted, GRID if snapping else 1) - self._grabbed
        if shift == self._shift:
            return
        self._shift = shift
        if len(self.sheet.shapes) > _MOST_ROUTED_LIVE:
            self.sheet.carry_selection(shift)
        else:
            self._show(commands.shifted(self.sheet.file, self.sheet.selection, shift))

    def drop(self) -> None:
        self.sheet.commit("Move", commands.shifted(self.sheet.file, self.sheet.selection, self._shift))


class Connect(Gesture):
    """Draws a transition to a state, to its own source, or to a new state."""

    help = "Let go on a state, on this one for a self-loop, or on empty space for a new state."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, sheet: Sheet, origin: complex, source: str) -> None:
        super().__init__(sheet, origin)
        self.source = source
        self.target: str | complex = source
        sheet.select([])
        self.aim(source)

    def drag(self, point: complex, snapping: bool) -> None:
        # Close to its source there is no room for a new state, and a loop is what the hand draws.
        near_source = self.sheet.drawing.states[self.source].node.distance(point) < 2 * RADIUS
        target = state_at(self.sheet, point, RADIUS) or (self.source if near_source else None)
        self.aim(target or snapped(point, GRID if snapping else 1))

    def aim(self, target: str | complex) -> None:
        if isinstance(target, str):
            if target != self.target or self.outcome is self.sheet.file:
                self._show(commands.with_transition(self.sheet.file, self.source, target))
        else:
            self._show(self.sheet.file)
        self.target = target

    def drop(self) -> None:
        commands.connect(self.sheet, self.source, self.target)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        if isinstance(self.target, str):
            paint_all(painter, [(self.sheet.drawing.edges[-1], Tone.SELECTED)], theme)
            return
        ghost = Node(self.target)
        _paint_arrow(painter, self.sheet.drawing.states[self.source].node, ghost, theme)
        painter.setPen(QPen(QColor(theme.accent), 1.4, Qt.PenStyle.DashLine))
        painter.setBrush(translucent(theme.accent, 0.08))
        painter.drawEllipse(qpoint(self.target), RADIUS, RADIUS)


class Reconnect(Gesture):
    """Moves one end of a transition to another state. Dropped anywhere else, it does nothing."""

    description = "Reconnect transition"
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, sheet: Sheet, origin: complex, index: int, head: bool) -> None:
        super().__init__(sheet, origin)
        self._index, self._head = index, head
        transition = sheet.model.transitions[index]
        self._kept = transition.source if head else transition.target
        self._loose: complex | None = None

    def drag(self, point: complex, snapping: bool) -> None:
        state = state_at(self.sheet, point)
        self._loose = None if state else point
        if state is None:
            self._show(self.sheet.file)
        else:
            ends = (self._kept, state) if self._head else (state, self._kept)
            self._show(commands.with_ends(self.sheet.file, self._index, *ends))

    def paint(self, painter: QPainter, theme: Theme) -> None:
        if self._loose is not None:
            kept = self.sheet.drawing.states[self._kept].node
            free = Node(self._loose + RADIUS * unit(self._loose - kept.centre))
            _paint_arrow(painter, *((kept, free) if self._head else (free, kept)), theme)


class MoveStart(Gesture):
    """Carries the start arrow to another state."""

    description = "Move the start"

    def drag(self, point: complex, snapping: bool) -> None:
        state = state_at(self.sheet, point, 2 * RADIUS)
        self._show(edits.set_initial(self.sheet.file, state) if state else self.sheet.file)


class Bend(Gesture):
    """Bends an edge so that it follows the pointer. Near the straight line it snaps straight."""

    description = "Bend transition"

    def __init__(self, sheet: Sheet, origin: complex, index: int) -> None:
        super().__init__(sheet, origin)
        transition = sheet.model.transitions[index]
        source = sheet.centre(transition.source)
        chord = sheet.centre(transition.target) - source
        self._index, self._bend, self._left = index, sheet.drawing.edges[index].bend, left_of(chord)
        self._share = max(math.sin(math.pi * along(origin - source, unit(chord)) / max(abs(chord), 1)), 0.5)

    def drag(self, point: complex, snapping: bool) -> None:
        bend = round(self._bend + along(point - self.origin, self._left) / self._share)
        if snapping:
            bend = 0 if abs(bend) < 8 else 5 * round(bend / 5)
        shape = replace(commands.edge_layout(self.sheet.file, self._index), bend=bend)
        self._show(edits.set_edge_layout(self.sheet.file, self._index, shape))


class TurnLoop(Gesture):
    """Turns a self-loop round its state."""

    description = "Turn self-loop"

    def __init__(self, sheet: Sheet, origin: complex, index: int) -> None:
        super().__init__(sheet, origin)
        self._index, self._node = index, sheet.drawing.states[sheet.model.transitions[index].source].node

    def drag(self, point: complex, snapping: bool) -> None:
        step = ANGLE_STEP if snapping else 1
        angle = step * round(self._node.bearing(point) / step) % 360
        shape = replace(commands.edge_layout(self.sheet.file, self._index), angle=angle)
        self._show(edits.set_edge_layout(self.sheet.file, self._index, shape))


class MoveLabel(Gesture):
    description = "Move label"

    def __init__(self, sheet: Sheet, origin: complex, index: int) -> None:
        super().__init__(sheet, origin)
        self._index, self._offset = index, label_offset(sheet.drawing.edges[index])

    def drag(self, point: complex, snapping: bool) -> None:
        offset = as_point(self._offset + point - self.origin)
        shape = replace(commands.edge_layout(self.sheet.file, self._index), label=offset)
        self._show(edits.set_edge_layout(self.sheet.file, self._index, shape))


class RubberBand(Gesture):
    """Adds what it encloses to what was selected when it began."""

    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, sheet: Sheet, origin: complex) -> None:
        super().__init__(sheet, origin)
        self._before: list[Item] = sheet.selection
        self._band = Box.around([origin])

    def drag(self, point: complex, snapping: bool) -> None:
        self._band = Box.around([self.origin, point])
        self.sheet.select([*self._before, *enclosed(self.sheet, self._band)])

    def cancel(self) -> None:
        self.sheet.select(self._before)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.setPen(QPen(QColor(theme.accent), 0))
        painter.setBrush(translucent(theme.accent, 0.08))
        painter.drawRect(qrect(self._band))


class Pan(Gesture):
    scrolls = False

    def __init__(self, sheet: Sheet, origin: complex, camera: Camera) -> None:
        super().__init__(sheet, origin)
        self._camera = camera

    def drag(self, point: complex, snapping: bool) -> None:
        self._camera.pan((point - self.origin) * self._camera.zoom)


def gesture_for(sheet: Sheet, hit: Hit | None, origin: complex) -> Gesture:
    match hit:
        case None:
            return RubberBand(sheet, origin)
        case Hit(str(state), Part.RIM):
            return Connect(sheet, origin, state)
        case Hit(Start.ARROW):
            return MoveStart(sheet, origin)
        case Hit(int(index), Part.TAIL | Part.HEAD):
            return Reconnect(sheet, origin, index, head=hit.part is Part.HEAD)
        case Hit(int(index), Part.LABEL):
            return MoveLabel(sheet, origin, index)
        case Hit(int(index)):
            is_loop = sheet.drawing.edges[index].angle is not None
            return TurnLoop(sheet, origin, index) if is_loop else Bend(sheet, origin, index)
    assert isinstance(hit.item, str | NoteId)
    return Move(sheet, origin, hit.item)


def label_offset(shape: EdgeShape) -> complex:
    return shape.label.centre - shape.curve.middle if shape.label else 0


def _paint_arrow(painter: QPainter, source: Node, target: Node, theme: Theme) -> None:
    paint_all(painter, [(EdgeShape(arc(source, target, 0)), Tone.SELECTED)], theme)
