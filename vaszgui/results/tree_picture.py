"""A Karp–Miller tree laid out, with any part of it ready to draw."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Set

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from vasz import Model, Tree
from vaszgui.export import sketch_source
from vaszgui.export.lettering import SMALL, width
from vaszgui.export.sketch import (
    BOX_HEIGHT,
    BOX_PADDING,
    LABEL_GAP,
    START_ARROW,
    Arrow,
    Box,
    Route,
    Sketch,
    Stroke,
)
from vaszgui.results import notation, tree_layout
from vaszgui.theme import Theme

LEVEL = 76.0
"""From one level to the next."""
_GAP = 7.0
_SWING = 26.0
_ACCELERATIONS = 3  # of one node, unless it is selected
_NOTES = {"repeat": "repeat", "dominated": "covered", "cut": "cut here …"}


class TreePicture:
    """The tree from the top down. `levels` holds the nodes outside folded subtrees, from left to right."""

    def __init__(self, model: Model, tree: Tree) -> None:
        self.model, self.tree = model, tree
        self.folded: set[int] = set()
        nodes = tree.nodes
        self.children: list[list[int]] = [[] for _ in nodes]
        self.depth = [0] * len(nodes)
        self._size = [1] * len(nodes)
        for i, node in enumerate(nodes):
            if node.parent is not None:
                self.children[node.parent].append(i)
                self.depth[i] = self.depth[node.parent] + 1
        for i in reversed(range(1, len(nodes))):
            self._size[nodes[i].parent or 0] += self._size[i]
        self._texts = [notation.configuration(node.label, tree.counters) for node in nodes]
        self._half = [width(text) / 2 + BOX_PADDING for text in self._texts]
        self._step_texts: dict[int | None, str] = {
            index: notation.step(model, index) for index in {n.transition for n in nodes} if index is not None
        } | {None: ""}
        self._captions = self._caveats()
        self._measure()
        self._lay_out()

    def fold(self, folded: Set[int]) -> None:
        self.folded = {node for node in folded if self.children[node]}
        self._lay_out()

    def path(self, node: int) -> list[int]:
        """From the root down to `node`."""
        path = [node]
        while (parent := self.tree.nodes[path[-1]].parent) is not None:
            path.append(parent)
        return path[::-1]

    def rect(self, node: int) -> QRectF:
        half = self._half[node]
        return QRectF(self.x[node] - half, self.depth[node] * LEVEL, 2 * half, BOX_HEIGHT)

    def node_at(self, point: QPointF) -> int | None:
        """The node whose box, or the arrow coming down into it, is at `point`."""
        for node in self.within(QRectF(point, point)):
            if self.rect(node).adjusted(-3, -LEVEL / 2.4, 3, 3).contains(point):
                return node
        return None

    def within(self, area: QRectF, spacing: float = 0.0) -> Iterator[int]:
        """The nodes in `area`, and the next one to either side, whose arrows may cross it.

        Of nodes closer together than `spacing`, only one is given. The cost does not grow with the tree.
        """
        first, last = max(0, int(area.top() // LEVEL)), int(area.bottom() // LEVEL) + 1
        x = self.x.__getitem__
        for level in self.levels[first : last + 1]:
            place = max(0, bisect_left(level, area.left(), key=x) - 1)
            while place < len(level):
                yield level[place]
                if x(level[place]) > area.right():
                    break
                place = (
                    bisect_left(level, x(level[place]) + spacing, place + 1, key=x) if spacing else place + 1
                )

    def sketch(
        self, nodes: Iterable[int], selected: int | None = None, lit: Set[int] = frozenset()
    ) -> Sketch:
        """The nodes, each with the arrow from its parent and those to the ancestors that accelerated it."""
        result = Sketch(captions=list(self._placed_captions()))
        for i in nodes:
            node, box = self.tree.nodes[i], self._box(i)
            box.lit, box.selected = i in lit, i == selected
            result.boxes.append(box)
            if node.parent is not None:
                stroke: Stroke = "many" if node.origin == "filtered-cover" else "step"
                if node.transition is not None and self.model.transitions[node.transition].test is not None:
                    stroke = "test"
                text = self._step_texts[node.transition]
                result.arrows.append(
                    Arrow(self._box(node.parent), box, "elbow", stroke, text, lit=box.lit, shared=True)
                )
            for ancestor in sorted(node.accelerated)[-_ACCELERATIONS * (10 if box.selected else 1) :]:
                result.arrows.append(self._acceleration(i, box, ancestor))
        return result

    def bounds(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, theme: Theme) -> None:
        self._whole().paint(painter, theme)

    def tikz(self) -> str:
        return sketch_source.tikz(self._whole(), self._bounds)

    def dot(self) -> str:
        return sketch_source.dot(self._whole(), "tree")

    def _whole(self) -> Sketch:
        return self.sketch(sorted(node for level in self.levels for node in level))

    def _box(self, i: int) -> Box:
        node, box = self.tree.nodes[i], Box(f"n{i}", self.rect(i), self._texts[i])
        box.doubt, box.start, box.note = node.hides_test, None if i else "above", self._note(i)
        if i in self.folded:
            box.look = "folded"
        elif box.note:
            box.look = "faint"
        return box

    def _note(self, i: int) -> str:
        if i in self.folded:
            return f"+{self._size[i] - 1:,}"
        return "" if self.children[i] else _NOTES.get(self.tree.nodes[i].stop or "", "")

    def _acceleration(self, i: int, box: Box, ancestor: int) -> Arrow:
        """It swings out on the side away from the ancestor, so as not to cross the path between them."""
        reach = _SWING + 8 * min(4, self.depth[i] - self.depth[ancestor] - 1)
        route: Route = "right" if self.x[i] > self.x[ancestor] + 1 else "left"
        return Arrow(box, self._box(ancestor), route, "acceleration", reach=reach, lit=box.selected)

    def _measure(self) -> None:
        """How far each node needs room to its left and right."""
        label_reach = {index: LABEL_GAP + width(text, SMALL) for index, text in self._step_texts.items()}
        note_half = {stop: width(note, SMALL) / 2 for stop, note in _NOTES.items()}
        self._left, self._right = [], []
        for node, half in zip(self.tree.nodes, self._half, strict=True):
            side = max(half, note_half.get(node.stop or "", 0)) + (0.6 * _SWING if node.accelerated else 0)
            self._left.append(side + _GAP)
            self._right.append(max(side, label_reach[node.transition]) + _GAP)

    def _lay_out(self) -> None:
        below = [[] if i in self.folded else children for i, children in enumerate(self.children)]
        self.x = x = tree_layout.centres(below, self._left, self._right)
        self.levels: list[list[int]] = []
        level = [0] if below else []
        while level:
            self.levels.append(level)
            level = [child for node in level for child in below[node]]
        left = min((x[level[0]] - self._left[level[0]] for level in self.levels), default=0.0)
        right = max((x[level[-1]] + self._right[level[-1]] for level in self.levels), default=0.0)
        swing = _SWING if any(node.accelerated for node in self.tree.nodes) else 0.0
        right = max([right + swing, *(left + width(text, SMALL) for text in self._captions)])
        self._caption_corner = QPointF(left, (len(self.levels) - 1) * LEVEL + BOX_HEIGHT + 36)
        bottom = self._caption_corner.y() + 17 * len(self._captions) - (8 if self._captions else 16)
        self._bounds = QRectF(QPointF(left - swing, -START_ARROW), QPointF(right, bottom))

    def _placed_captions(self) -> Iterator[tuple[QPointF, str]]:
        for line, text in enumerate(self._captions):
            yield self._caption_corner + QPointF(0, 17 * line), text

    def _caveats(self) -> list[str]:
        caveats = []
        if any(node.hides_test for node in self.tree.nodes):
            caveats.append("At ?, ω hides whether the zero-test fires.")
        if self.tree.status == "partial":
            caveats.append(
                f"Cut short after {notation.count(len(self.tree.nodes), 'node')}: not the whole tree."
            )
        return caveats
