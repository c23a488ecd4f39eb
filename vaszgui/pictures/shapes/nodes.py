"""Nodes joined by curves, and notes: what a canvas holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from vaszgui.pictures.geometry import RADIUS, Box, Curve, Node, left_of, unit
from vaszgui.pictures.lettering import LABEL, LINE_HEIGHT, NAME, Word, Writing, plain, width
from vaszgui.pictures.shapes.marks import Aside, Colour, Disc, Line, Mark, Pen, Plate, Text, Tint, arrowhead

_NOTE_MARGIN = 10 + 6j
_FIRST_LINE = 8.25
_HEAD = 11 + 4.2j
_NOTCH = 0.72 * _HEAD.real
_RING = 3.6


@dataclass(frozen=True)
class NoteId:
    index: int


class Start(Enum):
    ARROW = "the start arrow"


Item: TypeAlias = str | int | NoteId | Start
"""A node by its name, an edge by its index, a note, or the start arrow."""


class Tone(Enum):
    """What the look of a shape says about it."""

    PLAIN = auto()
    DIMMED = auto()
    SELECTED = auto()
    HIGHLIGHTED = auto()
    LIVE = auto()
    """The simulator's current state, or a transition that it can fire."""
    BLOCKED = auto()


class Ink:
    """The pens and colours of one tone."""

    def __init__(self, tone: Tone, is_test: bool) -> None:
        colours: dict[Tone, str | int] = {Tone.SELECTED: "accent", Tone.HIGHLIGHTED: 1, Tone.LIVE: "good"}
        strong, faint = colours.get(tone), tone in (Tone.DIMMED, Tone.BLOCKED)
        self.text = strong or ("muted" if faint else "test" if is_test else "ink")
        self.name, self.node_text = strong or "muted", "muted" if faint else "ink"
        self.fill: Colour = "paper" if faint else Tint(strong, 0.12, opaque=True) if strong else "fill"
        line, weight = Tint("muted", 0.45, opaque=True) if faint else self.text, 2.2 if strong else 1.4
        self.solid = Pen(line, weight, flat=True)
        self.edge = self.solid._replace(dashes=(6 / weight, 3.5 / weight) * is_test)
        self.leader = Pen(line if faint else self.name, 0.9, (1, 2))
        self.glow = [Pen(Tint(strong, 0.2), 8, flat=True)] if strong and tone is not Tone.SELECTED else []


_ink = cache(Ink)


class Caption(NamedTuple):
    lines: tuple[tuple[Word, ...], ...] = ()
    size: complex = 0

    @property
    def text(self) -> str:
        return "\n".join(map(plain, self.lines))

    def marks(self, box: Box, ink: Ink) -> Iterator[Mark]:
        yield Plate(box, Tint("paper", 0.8))
        for row, words in enumerate(self.lines):
            at = complex(box.centre.real - width(words, LABEL) / 2, box.top + _FIRST_LINE + LINE_HEIGHT * row)
            if words[0].is_label:
                yield Text(at, words[:1], ink.name, LABEL, align=0)
                at, words = at + width((words[0], Word("")), LABEL), words[1:]
            if words:
                yield Text(at, words, ink.text, LABEL, align=0)


NO_CAPTION = Caption()


@dataclass(frozen=True)
class NodeShape:
    """A state."""

    name: str
    node: Node

    @cached_property
    def box(self) -> Box:
        return self.node.box

    @property
    def at(self) -> complex:
        return self.node.centre

    @property
    def lines(self) -> tuple[Writing, ...]:
        return ((Word(self.name),),)

    @property
    def styles(self) -> list[str]:
        return ["long state" if self.node.spine else "state"]

    @property
    def asides(self) -> list[Aside]:
        return []

    def outline(self, fill: Colour | None, pen: Pen) -> Mark:
        return Plate(self.box, fill, pen, RADIUS) if self.node.spine else Disc(self.at, RADIUS, fill, pen)

    def marks(self, ink: Ink, legible: bool) -> Iterator[Mark]:
        yield from (self.outline(ink.fill, pen) for pen in (*ink.glow, ink.solid))
        if legible:
            yield Text(self.at - 0.65j, self.lines[0], ink.node_text, NAME)


@dataclass(frozen=True)
class EdgeShape:
    """A transition, or the start arrow, whose first end is "". `label` is None if nothing is written."""

    curve: Curve
    caption: Caption = NO_CAPTION
    label: Box | None = None
    is_test: bool = False
    bend: float = 0.0
    angle: float | None = None
    """The direction of a self-loop or of the start arrow."""
    leader: tuple[complex, complex] | None = None
    """A thin line from the curve to a label that had to go far from it."""
    ends: tuple[str, str] = ("", "")
    corners: tuple[complex, ...] = ()
    """Where an arc of a net turns. Its `curve` is then only the leg that bears the label."""

    @property
    def outside(self) -> int:
        """The side for a label, 1 being the left: outside a curve, and above or right of a straight line."""
        left = left_of(self.curve.end - self.curve.start)
        return 1 if self.angle is not None or (self.bend or left.real / 10 - left.imag) > 0 else -1

    @cached_property
    def box(self) -> Box:
        line = Box.around(self.curve.points(8)).grown(5 + abs(self.bend) / 50)
        return Box.union([line, self.label]) if self.label else line

    @property
    def lines(self) -> tuple[Writing, ...]:
        return self.caption.lines

    @property
    def styles(self) -> list[str]:
        return ["zero test"] * self.is_test

    def marks(self, ink: Ink) -> Iterator[Mark]:
        """Without its label. A zero-test is dashed and starts from a ring, the 0 that it reads."""
        start, first, second, end = self.curve
        # The head points along the last stretch of the curve, which on a loop is not yet its tangent.
        ahead = unit(end - self.curve.at(1 - _HEAD.real / (3 * max(abs(end - second), _HEAD.real))))
        notch = end - ahead * (0.6 + _NOTCH)
        for pen in (*ink.glow, ink.edge):
            yield Line((start, first, second + (notch - end) * 0.5, notch + ahead), pen, "curve")
        if self.leader:
            yield Line(self.leader, ink.leader)
        yield arrowhead(end - ahead * 0.6, ahead, _HEAD, _NOTCH, ink.solid.colour)
        if self.is_test:
            yield Disc(start + unit(first - start) * (_RING + 1.2), _RING, "paper", ink.solid)


@dataclass(frozen=True)
class NoteShape:
    lines: tuple[str, ...]
    box: Box
    name = ""
    styles = ("note",)
    asides = ()

    @staticmethod
    def at_corner(text: str, corner: complex) -> NoteShape:
        lines = tuple(text.split("\n"))
        size = complex(max(width(line, LABEL) for line in lines), LINE_HEIGHT * len(lines)) + 2 * _NOTE_MARGIN
        return NoteShape(lines, Box.around([corner, corner + size]))

    @property
    def at(self) -> complex:
        return self.box.corner

    def marks(self, ink: Ink, legible: bool) -> Iterator[Mark]:
        pen = Pen(Tint("warning", 0.4, opaque=True)) if ink is _ink(Tone.PLAIN, False) else ink.solid
        yield Plate(self.box, Tint("warning", 0.06, opaque=True), pen, 4)
        for row, line in enumerate(self.lines):
            yield Text(self.at + _NOTE_MARGIN + (_FIRST_LINE + LINE_HEIGHT * row) * 1j, line, "ink", LABEL, 0)


Figure: TypeAlias = NodeShape | EdgeShape | NoteShape


def marks_of(figures: Iterable[tuple[Figure, Tone]], legible: bool = True) -> list[Mark]:
    """The figures in the order given, and then their labels. Unless `legible`, most text is dropped."""
    layers = [_layers(shape, tone, legible) for shape, tone in figures]
    return [mark for layer in (0, 1) for marks in layers for mark in marks[layer]]


@lru_cache(maxsize=8192)
def _layers(shape: Figure, tone: Tone, legible: bool) -> tuple[list[Mark], list[Mark]]:
    if not isinstance(shape, EdgeShape):
        return [*shape.marks(_ink(tone, False), legible)], []
    ink = _ink(tone, shape.is_test)
    return [*shape.marks(ink)], [*shape.caption.marks(shape.label, ink)] if legible and shape.label else []
