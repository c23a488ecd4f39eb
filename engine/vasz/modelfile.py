"""All that a `.vass` file holds: the model, its saved queries and its drawing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from vasz.model import Model

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Query:
    """A saved question.

    `command` is `reach`, `repeated`, `terminates` or `ltl`, `argument` its target, state or formula as
    text, and `expected` is "yes", "no" or None. `position` is the line and column at which the argument
    stood in the file that it was read from.
    """

    command: str
    argument: str = ""
    expected: str | None = None
    position: tuple[int, int] | None = field(default=None, compare=False, repr=False)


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
class Note:
    """Free text on the drawing, with the position of its top left corner."""

    text: str
    position: Point


class SourceLine(NamedTuple):
    """A line of `.vass` text as it was typed: `code`, then `comment` with the spaces before it.

    `kind` and `key` say which part of the file the line states, such as ("transition", 3) or ("at", "p"),
    and `value` is what it said of that part. The writer repeats `code` for as long as `value` is true.
    A line that states nothing has the kind "".
    """

    kind: str
    key: int | str | None
    value: object
    code: str
    comment: str


@dataclass(frozen=True)
class ModelFile:
    """A model with its queries and drawing.

    `warnings` are what its reader had to say. `source` is the text it was read from, which lets saving
    keep comments, order and spelling. Neither counts when files are compared.
    """

    model: Model = field(default_factory=Model)
    queries: tuple[Query, ...] = ()
    layout: Layout = field(default_factory=Layout)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[Note, ...] = ()
    source: tuple[SourceLine, ...] = field(default=(), compare=False, repr=False)

    def __reduce__(self) -> tuple[object, ...]:
        # Plain tuples pickle several times faster than named ones.
        lines = tuple(map(tuple, self.source))
        return _unpickled, (self.model, self.queries, self.layout, self.warnings, self.notes, lines)

    def _repr_html_(self) -> str:
        return self.model._repr_html_()


def _unpickled(*fields: Any) -> ModelFile:
    model, queries, layout, warnings, notes, lines = fields
    return ModelFile(model, queries, layout, warnings, notes, tuple(map(SourceLine._make, lines)))
