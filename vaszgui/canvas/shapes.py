"""The things on a canvas, and their shapes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TypeAlias

from vaszgui.canvas.captions import NO_CAPTION, Caption
from vaszgui.canvas.geometry import Box, Curve, Node, left_of

NOTE_MARGIN = 10 + 6j


@dataclass(frozen=True)
class NoteId:
    index: int


class Start(Enum):
    ARROW = "the start arrow"


Item: TypeAlias = str | int | NoteId | Start
"""A state by its name, a transition by its index, a note, or the start arrow."""


@dataclass(frozen=True)
class StateShape:
    name: str
    node: Node

    @cached_property
    def box(self) -> Box:
        return self.node.box


@dataclass(frozen=True)
class EdgeShape:
    """A transition, or the start arrow. `label` is None if nothing is written on it."""

    curve: Curve
    caption: Caption = NO_CAPTION
    label: Box | None = None
    is_test: bool = False
    bend: float = 0.0
    angle: float | None = None
    """The direction of a self-loop or of the start arrow."""
    leader: tuple[complex, complex] | None = None
    """A thin line from the curve to a label that had to go far from it."""

    @property
    def outside(self) -> int:
        """The side for a label, 1 being the left: outside a curve, and above or right of a straight line."""
        left = left_of(self.curve.end - self.curve.start)
        return 1 if self.angle is not None or (self.bend or left.real / 10 - left.imag) > 0 else -1

    @cached_property
    def box(self) -> Box:
        line = Box.around(self.curve.points(8)).grown(5 + abs(self.bend) / 50)
        return Box.union([line, self.label]) if self.label else line


@dataclass(frozen=True)
class NoteShape:
    lines: tuple[str, ...]
    box: Box


Shape: TypeAlias = StateShape | EdgeShape | NoteShape
