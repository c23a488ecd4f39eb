"""What the canvas shows that an exported picture does not: handles, warnings, tooltips and advice."""

from __future__ import annotations

import html
from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from vasz.formats.labels import format_action
from vaszgui.canvas.picking import Hit, Part, handles
from vaszgui.canvas.sheet import Sheet
from vaszgui.pictures.backends.painter import qcolour
from vaszgui.pictures.geometry import Box
from vaszgui.pictures.model.captions import never_fires
from vaszgui.pictures.shapes.marks import Disc, Line, Mark, Pen, Plate, Polygon, Tint
from vaszgui.pictures.shapes.nodes import EdgeShape, Item, NodeShape, Start
from vaszgui.theme import Theme

_LONGEST_TOOLTIP = 600


def hover(sheet: Sheet, hit: Hit) -> Iterator[Mark]:
    """A node shows its rim as a ring to pull edges from. An edge glows with its label."""
    shape = sheet.shapes.get(hit.item)
    if isinstance(shape, NodeShape) and sheet.simulation is None:
        yield shape.outline(None, Pen(Tint("accent", 0.4 if hit.part is Part.RIM else 0.16), 10))
        yield from (Disc(shape.node.rim(way), 3, "paper", Pen("accent", 1.2)) for way in (1, 1j, -1, -1j))
    elif isinstance(shape, EdgeShape):
        yield Line(shape.curve, Pen(Tint("accent", 0.18), 8), "curve")
        if shape.label:
            yield Plate(shape.label.grown(1), Tint("accent", 0.12), radius=4)


def grips(sheet: Sheet, zoom: float) -> Iterator[Mark]:
    for spot in handles(sheet).values():
        yield Plate(Box.at(spot, (8 + 8j) / zoom), "accent", Pen("paper", 1.2 / zoom))


def warnings(sheet: Sheet) -> Iterator[Mark]:
    """A warning sign on the line of each transition that can never fire."""
    pen = Pen("paper", 1.5, round_joins=True)
    for index, transition in enumerate(() if sheet.undrawable else sheet.model.transitions):
        if transition.test is not None and never_fires(transition):
            spot = sheet.drawing.edges[index].curve.middle + sheet.shift * (index in sheet.carried)
            yield Polygon([spot + corner for corner in (-9j, 9.5 + 7j, -9.5 + 7j)], "warning", pen)
            yield from (Line((spot - 2.6j, spot + 0.8j), pen), Line((spot + 4j, spot + 4j), pen))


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
        painter.fillRect(rect.adjusted(-8, -5, 8, 5), qcolour(theme, Tint("paper", 0.92)))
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
