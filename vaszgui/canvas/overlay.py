"""What the canvas shows that an exported picture does not: handles, warnings, tooltips and advice."""

from __future__ import annotations

import html

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from vasz.formats.labels import format_action
from vaszgui.canvas.captions import never_fires
from vaszgui.canvas.geometry import RADIUS, heading
from vaszgui.canvas.painting import curve_path, qpoint, qrect, translucent
from vaszgui.canvas.picking import Hit, Part, handles
from vaszgui.canvas.shapes import EdgeShape, Item, Start, StateShape
from vaszgui.canvas.sheet import Sheet
from vaszgui.theme import Theme

_LONGEST_TOOLTIP = 600


def paint_hover(painter: QPainter, sheet: Sheet, hit: Hit, theme: Theme) -> None:
    """A state shows its rim as a ring to pull transitions from. An edge glows with its label."""
    shape = sheet.shapes.get(hit.item)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if isinstance(shape, StateShape) and sheet.simulation is None:
        painter.setPen(QPen(translucent(theme.accent, 0.4 if hit.part is Part.RIM else 0.16), 10))
        painter.drawRoundedRect(qrect(shape.box), RADIUS, RADIUS)
        painter.setPen(QPen(QColor(theme.accent), 1.2))
        painter.setBrush(QColor(theme.paper))
        for angle in range(0, 360, 90):
            painter.drawEllipse(qpoint(shape.node.rim(heading(angle))), 3, 3)
    elif isinstance(shape, EdgeShape):
        painter.strokePath(curve_path(shape.curve), QPen(translucent(theme.accent, 0.18), 8))
        if shape.label:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(translucent(theme.accent, 0.12))
            painter.drawRoundedRect(qrect(shape.label.grown(1)), 4, 4)


def paint_handles(painter: QPainter, sheet: Sheet, zoom: float, theme: Theme) -> None:
    painter.setPen(QPen(QColor(theme.paper), 1.2 / zoom))
    painter.setBrush(QColor(theme.accent))
    for spot in handles(sheet).values():
        painter.drawRect(QRectF(spot.real - 4 / zoom, spot.imag - 4 / zoom, 8 / zoom, 8 / zoom))


def paint_warnings(painter: QPainter, sheet: Sheet, theme: Theme) -> None:
    """A warning sign on the line of each transition that can never fire."""
    for index, transition in enumerate(() if sheet.undrawable else sheet.model.transitions):
        if transition.test is not None and never_fires(transition):
            spot = sheet.drawing.edges[index].curve.middle + sheet.shift * (index in sheet.carried)
            painter.setPen(QPen(QColor(theme.paper), 1.5, j=Qt.PenJoinStyle.RoundJoin))
            painter.setBrush(QColor(theme.warning))
            painter.drawPolygon([qpoint(spot + corner) for corner in (-9j, 9.5 + 7j, -9.5 + 7j)])
            painter.drawLine(qpoint(spot - 2.6j), qpoint(spot + 0.8j))
            painter.drawPoint(qpoint(spot + 4j))


def advice(sheet: Sheet) -> tuple[str, list[str]]:
    """A heading and lines for a canvas that shows no model. Under a young model, a line alone."""
    if sheet.undrawable:
        return f"Too large to draw: {sheet.undrawable}", [
            "The Transitions table lists and searches all of it, and every analysis works as usual.",
            "A net may become a small diagram once its places are turned into control states.",
        ]
    if not sheet.shapes:
        return "Double-click to add a state", [
            "Then drag from its rim to draw a transition, and type a label such as x+1 or x==0.",
            "With the keyboard: N adds a state, T a transition, L a self-loop.",
        ]
    if sheet.model.states and not sheet.model.transitions:
        return "", [
            "Drag from a state's rim to draw a transition. Let go on the state itself for a self-loop."
        ]
    return "", []


def paint_advice(painter: QPainter, title: str, lines: list[str], view: QRectF, theme: Theme) -> None:
    """In the middle of the view if there is a title, and else at its foot."""
    small, large = painter.font(), painter.font()
    large.setPointSizeF(max(small.pointSizeF(), 9) * 1.6)
    blocks = [(title, large, theme.ink)] * bool(title) + [(line, small, theme.muted) for line in lines]
    flags, column = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, view.adjusted(24, 0, -24, 0)
    rects = [QFontMetricsF(face).boundingRect(column, flags, text) for text, face, _ in blocks]
    height = sum(rect.height() + 10 for rect in rects)
    top = view.center().y() - height / 2 if title else view.bottom() - height - 12
    for (text, face, colour), rect in zip(blocks, rects, strict=True):
        rect.moveTop(top)
        painter.fillRect(rect.adjusted(-8, -5, 8, 5), translucent(theme.paper, 0.92))
        painter.setFont(face)
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(QPointF(column.left(), top), column.size()), flags, text)
        top += rect.height() + 10


def explanation(sheet: Sheet, item: Item) -> list[str]:
    """What the item is, and why it looks as it does."""
    model, simulation = sheet.model, sheet.simulation
    if isinstance(item, int):
        transition = model.transitions[item]
        action = format_action(transition, model.counters)
        lines = [f"{model.label(item)}: {transition.source} → {transition.target}  {action}".rstrip()]
        if simulation and item in simulation.enabled:
            lines.append("Enabled: click to fire it.")
        elif simulation:
            lines.append(f"Disabled: {simulation.reasons.get(item, f'the run is in {simulation.state}')}")
        lines += filter(None, [never_fires(transition)])
        return lines + ["No run ever fires this transition."] * sheet.is_dimmed(item)
    if isinstance(item, str):
        lines = [f"State {item}" + ", where runs start" * (item == model.initial)]
        return lines + ["No run ever reaches this state."] * sheet.is_dimmed(item)
    if item is Start.ARROW:
        return ["The start. Double-click to set the start values, or drag it to another state."]
    return ["A note. Double-click to edit it."]


def tooltip(sheet: Sheet, item: Item) -> str:
    """Escaped, since Qt would take a name such as <b> for markup."""
    lines = [
        line if len(line) < _LONGEST_TOOLTIP else f"{line[:_LONGEST_TOOLTIP]}…"
        for line in explanation(sheet, item)
    ]
    wrapping = "pre-wrap" if max(map(len, lines)) > 80 else "pre"
    return f"<p style='white-space:{wrapping}'>{'<br>'.join(map(html.escape, lines))}</p>"
