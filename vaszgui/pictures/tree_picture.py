"""A Karp–Miller tree laid out, with any part of it ready to draw."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF

from vasz import Model, Tree, TreeNode
from vaszgui.pictures import notation
from vaszgui.pictures.backends.painter import box_of, qrect
from vaszgui.pictures.lettering import width
from vaszgui.pictures.pacing import paced
from vaszgui.pictures.picture import Diagram
from vaszgui.pictures.shapes import Shape, cards
from vaszgui.pictures.shapes.cards import Arrow, Card, Remark, Route, Sketch, Stroke, card_width
from vaszgui.pictures.tree_layout import Indented, Sizes, TopDown

_WIDEST_TOP_DOWN = 5000.0
_GAP = 7.0
_SWING = 26.0
_ACCELERATIONS = 3  # drawn from one node, unless it is selected
_NOTES = {"repeat": "repeat", "dominated": "covered", "cut": "cut here …"}


class TreePicture(Diagram):
    """`levels` holds the nodes outside folded subtrees, by depth and in order.

    A tree is `indented` at first if, drawn from the top down, one could see little of it but lines.
    """

    name, dot_options = "tree", ("ordering=out",)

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
        self._texts = [notation.configuration(node.label, model) for node in nodes]
        self._half = [card_width(text) / 2 for text in self._texts]
        self._step_texts: dict[int | None, str] = {
            index: notation.step(model, index) for index in {n.transition for n in nodes} if index is not None
        } | {None: ""}
        breadths = [0.0] * len(nodes)
        for depth, half in zip(self.depth, self._half, strict=True):
            breadths[depth] += 2 * (half + _GAP)
        self.indented = max(breadths) > _WIDEST_TOP_DOWN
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
        return self.layout.rect(node)

    def node_at(self, point: QPointF) -> int | None:
        """The node whose box, or the arrow into it, is at `point`."""
        near = self.layout.within(QRectF(point, point).adjusted(0, -4, 0, 4))
        return next((node for node in near if self.layout.handle(node).contains(point)), None)

    def sketch(
        self, nodes: Iterable[int], selected: int | None = None, lit: Set[int] = frozenset()
    ) -> Sketch:
        """The nodes, each with the arrow from its parent and those to the ancestors that accelerated it."""
        result = Sketch(remarks=self._remarks)
        for i in nodes:
            node, box = self.tree.nodes[i], self._box(i)
            box.lit, box.selected = i in lit, i == selected
            result.boxes.append(box)
            if node.parent is not None:
                result.arrows.append(self._arrow(node, self._box(node.parent), box))
            most = 30 if box.selected else 1 if self.indented else _ACCELERATIONS
            result.arrows += (self._acceleration(i, box, below) for below in sorted(node.accelerated)[-most:])
        return result

    def bounds(self) -> QRectF:
        return self._bounds

    def shapes(self) -> Iterable[Shape]:
        return self.sketch(paced(sorted(node for level in self.levels for node in level))).shapes()

    def _box(self, i: int) -> Card:
        node, box = self.tree.nodes[i], Card(f"n{i}", box_of(self.rect(i)), self._texts[i])
        box.doubt, box.start, box.note = node.hides_test, None if i else "above", self._note(i)
        box.look = "folded" if i in self.folded else "faint" if box.note else ""
        if self.indented:
            box.listed = box.held = True
            box.note = " · ".join(filter(None, (self._step_texts[node.transition], box.note)))
        return box

    def _arrow(self, node: TreeNode, parent: Card, box: Card) -> Arrow:
        stroke: Stroke = "many steps" if node.origin == "filtered-cover" else "transition"
        if node.transition is not None and self.model.transitions[node.transition].test is not None:
            stroke = "zero test"
        text = "" if self.indented else self._step_texts[node.transition]
        return Arrow(
            parent, box, "branch" if self.indented else "elbow", stroke, text, lit=box.lit, shared=True
        )

    def _note(self, i: int) -> str:
        if i in self.folded:
            return f"+{self._size[i] - 1:,}"
        return "" if self.children[i] else _NOTES.get(self.tree.nodes[i].stop or "", "")

    def _acceleration(self, i: int, box: Card, ancestor: int) -> Arrow:
        """It swings out on the side away from the ancestor, so as not to cross the path between them."""
        reach = _SWING + 8 * min(4, self.depth[i] - self.depth[ancestor] - 1)
        target = self._box(ancestor)
        to_the_right = not self.indented and (box.box.centre - target.box.centre).real > 1
        route: Route = "right" if to_the_right else "left"
        return Arrow(box, target, route, "acceleration", reach=reach, lit=box.selected)

    @cached_property
    def _sizes(self) -> Sizes:
        label_reach = {index: cards.LABEL_GAP + width(text) for index, text in self._step_texts.items()}
        note_half = {stop: width(note) / 2 for stop, note in _NOTES.items()}
        left, right = [], []
        for node, half in zip(self.tree.nodes, self._half, strict=True):
            side = max(half, note_half.get(node.stop or "", 0)) + (0.6 * _SWING if node.accelerated else 0)
            left.append(side + _GAP)
            right.append(max(side, label_reach[node.transition]) + _GAP)
        return Sizes(self._half, left, right)

    def _lay_out(self) -> None:
        below = [[] if i in self.folded else children for i, children in enumerate(self.children)]
        self.levels = [[0]]
        while level := [child for node in self.levels[-1] for child in below[node]]:
            self.levels.append(level)
        self.layout: Indented | TopDown
        if self.indented:
            notes = 90 + max(width(text) for text in self._step_texts.values())
            self.layout = Indented(below, self.depth, self._half, notes)
        else:
            self.layout = TopDown(below, self.levels, self.depth, self._sizes)
        swing = 1.7 * _SWING if any(node.accelerated for node in self.tree.nodes) else 0.0
        self._bounds = self.layout.extent.adjusted(-swing, -cards.START_ARROW, swing, 0)
        foot = complex(self.layout.extent.left(), self.layout.extent.bottom() + 16)
        self._remarks = [Remark(foot + 17j * line, text) for line, text in enumerate(self._caveats())]
        for remark in self._remarks:
            self._bounds |= qrect(remark.box)

    def _caveats(self) -> Iterator[str]:
        if any(node.hides_test for node in self.tree.nodes):
            yield "At ?, ω hides whether the zero-test fires."
        if self.tree.status == "partial":
            yield f"Cut short after {notation.count(len(self.tree.nodes), 'node')}: not the whole tree."
