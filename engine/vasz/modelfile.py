"""All that a `.vass` file holds: the model, its saved queries and its drawing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from vasz.model import Model

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Query:
    """A saved question.

    `command` is `reach`, `repeated`, `terminates` or `ltl`, `argument` its target, state or formula as
    text, and `expected` is "yes", "no" or None.
    """

    command: str
    argument: str = ""
    expected: str | None = None


@dataclass(frozen=True)
class EdgeLayout:
    """How a transition is drawn. A field that is None is chosen automatically.

    `bend` is how far the middle of the edge lies to the left of the straight line, seen from its source.
    `angle` is the direction of a self-loop, in degrees anticlockwise from east. `label` is the offset of
    the label's centre from the middle of the edge.
    """

    bend: float | None = None
    angle: float | None = None
    label: Point | None = None


@dataclass(frozen=True)
class Layout:
    """Positions of states by name, with y downward, and the shapes of transitions by index."""

    positions: Mapping[str, Point] = field(default_factory=dict)
    edges: Mapping[int, EdgeLayout] = field(default_factory=dict)


@dataclass(frozen=True)
class ModelFile:
    """A model with its queries and drawing. `warnings` are what its reader had to say."""

    model: Model = field(default_factory=Model)
    queries: tuple[Query, ...] = ()
    layout: Layout = field(default_factory=Layout)
    warnings: tuple[str, ...] = field(default=(), compare=False)
