"""The shapes of a whole model: its states, routed edges, placed labels and start arrow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeAlias

from vasz.model import Model
from vasz.modelfile import EdgeLayout, Layout, ModelFile
from vaszgui.pictures.geometry import LABEL_GAP, Box, Curve, Node, arc, half_extent, heading, loop
from vaszgui.pictures.lettering import LABEL, NAME, Word, width
from vaszgui.pictures.model import fanning, routing
from vaszgui.pictures.model.captions import Measure, start_words, transition_words, wrapped
from vaszgui.pictures.model.labelling import Cells, Crowding, box_cells, curve_cells, label_cells, place_label
from vaszgui.pictures.shapes.nodes import (
    Caption,
    EdgeShape,
    Figure,
    Item,
    NodeShape,
    NoteId,
    NoteShape,
    Start,
)

_Pair: TypeAlias = tuple[str, str]

_SMALL = 40
"""Up to this many states and transitions, every change is drawn from scratch."""
_SPOTS_TRIED = 9000
"""Shared among the labels, so that a large model is drawn soon rather than perfectly."""
_START_LENGTH = 30.0
_START_WIDTH = 115.0
_AUTOMATIC = EdgeLayout()
_NAME_WIDTH, _LABEL_WIDTH = partial(width, face=NAME), partial(width, face=LABEL)


class _Wish(NamedTuple):
    """All that the shape of a transition depends on, apart from the states."""

    ends: tuple[str, str]
    caption: Caption
    is_test: bool
    layout: EdgeLayout

    @property
    def forward(self) -> bool:
        return self.ends[0] <= self.ends[1]

    def shape(self, curve: Curve, bend: float = 0, angle: float | None = None) -> EdgeShape:
        return EdgeShape(curve, self.caption, None, self.is_test, bend, angle, None, self.ends)


@dataclass
class _Bundle:
    """The transitions between two states, or the loops of one, and the cells that they cover."""

    wishes: list[_Wish]
    shapes: list[EdgeShape]
    width: float
    lines: list[Cells]
    labels: list[Cells]


class Drawing:
    """Turns a file in which every state has a position into shapes.

    `states`, `edges`, `start` and `notes` hold the result of the last `update`. A small model is drawn
    from scratch, so that its picture depends on nothing but the file. In a large one only the bundles
    near a change are routed again, and the shapes of the rest stay the same objects.
    """

    def __init__(self, measure_name: Measure = _NAME_WIDTH, measure_label: Measure = _LABEL_WIDTH) -> None:
        self._measure_name, self._measure_label = measure_name, measure_label
        self.states: dict[str, NodeShape] = {}
        self.edges: list[EdgeShape] = []
        self.start: EdgeShape | None = None
        self.notes: list[NoteShape] = []
        self._model, self._layout, self._vectors = Model(), Layout(), False
        self._members: dict[_Pair, list[int]] = {}
        self._wishes: dict[_Pair, list[_Wish]] = {}
        self._pairs_at: dict[str, list[_Pair]] = {}
        self._captions: list[Caption] = []
        self._start_caption = Caption()
        self._forget()

    def _forget(self) -> None:
        self._bundles: dict[_Pair, _Bundle] = {}
        self._nodes: dict[str, Node] = {}
        self._start_cells: Cells = frozenset()
        self._note_cells: Cells = frozenset()
        self._unsettled: Cells = frozenset()
        self._crowding = Crowding()

    def shapes(self) -> dict[Item, Figure]:
        """Everything, from the bottom up."""
        shapes: dict[Item, Figure] = {NoteId(index): note for index, note in enumerate(self.notes)}
        shapes.update(enumerate(self.edges))
        if self.start:
            shapes[Start.ARROW] = self.start
        shapes.update(self.states.items())
        return shapes

    def overlaps(self) -> int:
        """A measure of how much of the drawing lies on other parts of it."""
        return self._crowding.overlaps()

    def bounds(self) -> Box | None:
        boxes = [shape.box for shape in self.shapes().values()]
        return Box.union(boxes) if boxes else None

    def update(self, file: ModelFile, vectors: bool = False, hurried: bool = False) -> None:
        """With `hurried`, the labels that a change covers in a large model stay until the next update."""
        model = file.model
        self._read(model, file.layout, vectors)
        self.notes = [NoteShape.at_corner(note.text, complex(*note.position)) for note in file.notes]
        if max(len(model.states), len(model.transitions)) <= _SMALL:
            self._forget()
        nodes = {name: shape.node for name, shape in self.states.items()}
        gone = [node for name, node in self._nodes.items() if nodes.get(name) != node]
        come = [node for name, node in nodes.items() if self._nodes.get(name) != node]
        if len(gone) > 30:
            self._forget()
            gone, come = [], list(nodes.values())
        stale = self._stale(nodes, gone + come)
        self._nodes = nodes
        for node in gone:
            self._crowding.remove(box_cells(node.box))
        fresh = [box_cells(node.box) for node in come]
        for cells in fresh:
            self._crowding.add(cells)
        self._crowding.remove(self._note_cells)
        self._note_cells = frozenset[int]().union(*(box_cells(note.box) for note in self.notes))
        self._crowding.add(self._note_cells)
        fresh += [self._note_cells, *self._route(stale)]
        covered = self._start_cells.union(*fresh)
        self._place_labels(stale, frozenset() if hurried else covered | self._unsettled)
        self._unsettled = covered if hurried else frozenset()
        by_index = {
            index: shape
            for pair, members in self._members.items()
            for index, shape in zip(members, self._bundles[pair].shapes, strict=True)
        }
        self.edges = [by_index[index] for index in range(len(by_index))]

    def carry(self, states: Collection[str], shift: complex) -> set[Item]:
        """A quick sketch of the last update with `states` moved by `shift`.

        Only the edges with one end among them get new shapes. Returns the items that move as one piece:
        their shapes are left where they were, for the caller to show shifted.
        """
        carried: set[Item] = {*states, *([Start.ARROW] if self._model.initial in states else [])}
        for pair in {pair for name in states for pair in self._pairs_at[name]}:
            if pair[0] in states and pair[1] in states:
                carried.update(self._members[pair])
                continue
            first, second = (self._nodes[name].moved(shift * (name in states)) for name in pair)
            lines, _ = _between(first, second, self._wishes[pair], routing.Obstacles(()), ((), ()))
            for index, line, wish in zip(self._members[pair], lines, self._wishes[pair], strict=True):
                self.edges[index] = self._labelled(line, wish, tries=0)
        return carried

    def _read(self, model: Model, layout: Layout, vectors: bool) -> None:
        states = {}
        for name in model.states:
            centre, shape = complex(*layout.positions[name]), self.states.get(name)
            if shape is None or shape.node.centre != centre:
                shape = NodeShape(name, Node.holding(self._measure_name((Word(name),)), centre))
            states[name] = shape
        self.states = states
        rewritten = model is not self._model or vectors != self._vectors
        if rewritten:
            alike = vectors == self._vectors and model.counters == self._model.counters
            known = dict(zip(map(id, self._model.transitions), self._captions, strict=True)) if alike else {}
            self._captions = [
                known.get(id(t)) or wrapped(transition_words(t, model.counters, vectors), self._measure_label)
                for t in model.transitions
            ]
            self._start_caption = wrapped(start_words(model, vectors), self._measure_label, _START_WIDTH)
            self._members, self._pairs_at = defaultdict(list), {name: [] for name in model.states}
            for index, t in enumerate(model.transitions):
                self._members[min(t.source, t.target), max(t.source, t.target)].append(index)
            for pair in self._members:
                for name in set(pair):
                    self._pairs_at[name].append(pair)
        before, self._model, self._layout, self._vectors = self._layout, model, layout, vectors
        if rewritten or layout.edges != before.edges:
            self._wishes = {pair: [*map(self._wish, members)] for pair, members in self._members.items()}

    def _wish(self, index: int) -> _Wish:
        t, chosen = self._model.transitions[index], self._layout.edges.get(index, _AUTOMATIC)
        return _Wish((t.source, t.target), self._captions[index], t.test is not None, chosen)

    def _stale(self, nodes: Mapping[str, Node], disturbed: list[Node]) -> set[_Pair]:
        """The bundles that must be routed again, or that no longer exist."""
        stale = self._bundles.keys() ^ self._wishes.keys()
        for pair in self._bundles.keys() - stale:
            bundle, first, second = self._bundles[pair], nodes[pair[0]], nodes[pair[1]]
            if (
                bundle.wishes != self._wishes[pair]
                or (first, second) != (self._nodes[pair[0]], self._nodes[pair[1]])
                or (disturbed and any(routing.forbidden(first, second, disturbed, bundle.width)))
            ):
                stale.add(pair)
        touched = {self._model.initial, *(name for pair in stale for name in pair)}
        return stale | {pair for pair in self._wishes if pair[0] == pair[1] and pair[0] in touched}

    def _route(self, stale: set[_Pair]) -> list[Cells]:
        """Routes the `stale` bundles, the short ones first. Returns the cells of their lines."""
        fresh: list[Cells] = []
        self._crowding.remove(self._start_cells)
        for pair in stale & self._bundles.keys():
            bundle = self._bundles.pop(pair)
            for cells in bundle.lines + bundle.labels:
                self._crowding.remove(cells)
        nodes = self._nodes
        obstacles = routing.Obstacles(nodes.values())
        pairs = [pair for pair in self._wishes if pair in stale]
        pairs.sort(key=lambda pair: abs(nodes[pair[0]].centre - nodes[pair[1]].centre))
        for first, second in pairs:
            if first != second:
                taken = self._directions(first), self._directions(second)
                lines, width = _between(
                    nodes[first], nodes[second], self._wishes[first, second], obstacles, taken
                )
                fresh += self._enter((first, second), lines, width)
        self._draw_start()
        for first, second in pairs:
            if first == second:
                fresh += self._enter((first, second), self._loops(first), 0)
        return fresh

    def _place_labels(self, stale: set[_Pair], covered: Cells) -> None:
        """Places those of the `stale` bundles, and any others that lie on the cells `covered`."""
        waiting = [
            (bundle, place)
            for pair, bundle in self._bundles.items()
            for place, cells in enumerate(bundle.labels)
            if pair in stale or not cells.isdisjoint(covered)
        ]
        # Those with the least choice go first: the labels that the user placed, then those of short edges.
        waiting.sort(key=lambda w: (w[0].wishes[w[1]].layout.label is None, w[0].shapes[w[1]].curve.length))
        tries = max(9, _SPOTS_TRIED // max(len(self._captions), 1))
        for bundle, place in waiting:
            self._crowding.remove(bundle.labels[place])
            shape = bundle.shapes[place] = self._labelled(bundle.shapes[place], bundle.wishes[place], tries)
            bundle.labels[place] = label_cells(shape.label)
            self._crowding.add(bundle.labels[place])

    def _enter(self, pair: _Pair, shapes: list[EdgeShape], width: float) -> list[Cells]:
        lines = [curve_cells(shape.curve) for shape in shapes]
        self._bundles[pair] = _Bundle(self._wishes[pair], shapes, width, lines, [frozenset()] * len(shapes))
        for cells in lines:
            self._crowding.add(cells)
        return lines

    def _labelled(self, shape: EdgeShape, wish: _Wish, tries: int) -> EdgeShape:
        size, curve = shape.caption.size, shape.curve
        if not size:
            return shape
        if wish.layout.label is not None:
            return replace(shape, label=Box.at(curve.middle + complex(*wish.layout.label), size))
        label, leader = place_label(curve, size, shape.outside, self._crowding, tries)
        return replace(shape, label=label, leader=leader)

    def _directions(self, name: str) -> Iterator[float]:
        """Those in which the edges routed so far, to and from other states, meet the state."""
        node = self._nodes[name]
        for pair in self._pairs_at[name]:
            if pair[0] != pair[1] and pair in self._bundles:
                for wish, shape in zip(self._wishes[pair], self._bundles[pair].shapes, strict=True):
                    points = shape.curve.points(max(2, min(int(shape.curve.length / 25), 12)))
                    for point in points[:2] if wish.forward == (pair[0] == name) else points[-2:]:
                        yield node.bearing(point)

    def _crowded(self, node: Node, distance: float, size: complex) -> fanning.Crowded:
        """Looks where a line of length `distance` would end, and at a label of `size` beyond it."""

        def crowded(angle: float) -> int:
            towards = heading(angle)
            tip = node.rim(towards, node.hub(angle)) + towards * distance
            label = Box.at(tip + towards * (LABEL_GAP + half_extent(size, towards)), size)
            return 2 * self._crowding.within(Box.at(tip, 20 + 20j)) + self._crowding.within(label)

        return crowded

    def _loops(self, name: str) -> list[EdgeShape]:
        node, wishes, taken = self._nodes[name], self._wishes[name, name], [*self._directions(name)]
        if name == self._model.initial and self.start and self.start.angle is not None:
            taken.append(self.start.angle)
        crowded = self._crowded(node, 34, max((wish.caption.size for wish in wishes), key=abs))
        angles, spread, reach = fanning.fan([wish.layout.angle for wish in wishes], taken, crowded)
        return [
            wish.shape(loop(node, angle, spread, reach), angle=angle)
            for wish, angle in zip(wishes, angles, strict=True)
        ]

    def _draw_start(self) -> None:
        self.start, self._start_cells, name = None, frozenset(), self._model.initial
        if name is None:
            return
        node, size = self._nodes[name], self._start_caption.size
        loops = [wish.layout.angle for wish in self._wishes.get((name, name), ())]
        taken = [*self._directions(name), *(angle for angle in loops if angle is not None)]
        angle = fanning.start_angle(taken, self._crowded(node, _START_LENGTH, size))
        towards = heading(angle)
        tip = node.rim(towards, node.hub(angle))
        tail = tip + towards * (_START_LENGTH + (7 * len(loops) if len(loops) > 4 else 0))
        label = Box.at(tail + towards * (3 + half_extent(size, towards)), size) if size else None
        self.start = EdgeShape(
            Curve.straight(tail, tip), self._start_caption, label, angle=angle, ends=("", name)
        )
        self._start_cells = curve_cells(self.start.curve) | label_cells(label)
        self._crowding.add(self._start_cells)


def _between(
    first: Node, second: Node, wishes: list[_Wish], others: routing.Obstacles, taken: routing.Taken
) -> tuple[list[EdgeShape], float]:
    """The lines of a bundle between two states, and the width of its route."""
    lanes = [
        routing.Lane(w.forward, w.caption.size, w.layout.bend and w.layout.bend * (1 if w.forward else -1))
        for w in wishes
    ]
    bends, width = routing.route(first, second, lanes, others, taken)
    shapes = []
    for wish, bend in zip(wishes, bends, strict=True):
        source, target, bend = (first, second, bend) if wish.forward else (second, first, -bend)
        shapes.append(wish.shape(arc(source, target, bend), bend))
    return shapes, width
