"""Where the nodes of a tree go from left to right: a tidy layout, in time linear in its size."""

from __future__ import annotations

from collections.abc import Sequence

_KINK = 20.0


class _Outline:
    """The left and right edge of a subtree on each level, deepest first, each to be moved by `shift`."""

    __slots__ = ("left", "right", "shift")

    def __init__(self) -> None:
        self.left: list[float] = []
        self.right: list[float] = []
        self.shift = 0.0

    def clearance(self, other: _Outline) -> float:
        """How far to move `other` so that it just touches the right side of this one."""
        overlap = max([a - b for a, b in zip(reversed(self.right), reversed(other.left), strict=False)])
        return overlap + self.shift - other.shift

    def joined(self, other: _Outline) -> _Outline:
        """The outline of both, with `other` on the right. It reuses the taller, at the cost of the other."""
        if len(self.left) >= len(other.left):
            offset = other.shift - self.shift
            self.right[-len(other.right) :] = [x + offset for x in other.right]
            return self
        offset = self.shift - other.shift
        other.left[-len(self.left) :] = [x + offset for x in self.left]
        return other


def centres(children: Sequence[Sequence[int]], left: Sequence[float], right: Sequence[float]) -> list[float]:
    """The x of each node, for nodes that reach `left` and `right` of it. The root is node 0, at x = 0.

    As in Reingold and Tilford's layout, subtrees are pushed together until their outlines touch, and a parent
    lies midway between its first and last child, or straight above a child that is nearly there. Parents must
    come before their children.
    """
    x = [0.0] * len(children)  # at first relative to the parent
    outlines: dict[int, _Outline] = {}
    for node in reversed(range(len(children))):
        if below := children[node]:
            outline = outlines.pop(below[0])
            for child in below[1:]:
                other = outlines.pop(child)
                x[child] = outline.clearance(other)
                other.shift += x[child]
                outline = outline.joined(other)
            middle = x[below[-1]] / 2
            if len(below) > 2:
                middle = next((x[child] for child in below[1:-1] if abs(x[child] - middle) < _KINK), middle)
            for child in below:
                x[child] -= middle
            outline.shift -= middle
        else:
            outline = _Outline()
        outline.left.append(-left[node] - outline.shift)
        outline.right.append(right[node] - outline.shift)
        outlines[node] = outline
    for node, below in enumerate(children):
        for child in below:
            x[child] += x[node]
    return x
