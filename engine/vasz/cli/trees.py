"""Karp–Miller trees as text for people."""

from __future__ import annotations

from collections.abc import Iterator

from vasz.cli.text import configuration, counted, method_lines, name
from vasz.model import Model
from vasz.tree import Tree, TreeNode

_TALL = 20
_DEEPEST_INDENT = 120


def tree_lines(model: Model, tree: Tree) -> Iterator[str]:
    """A node a line, depth first. In a tall tree an only child stands straight below its parent."""
    title = "Karp–Miller tree" if tree.kind == "classical" else "Karp–Miller tree with a zero-test"
    cut = "" if tree.status == "exact" else f", cut short ({tree.reason})"
    yield f"{title}: {counted(len(tree.nodes), 'node')}{cut}"
    children: dict[int | None, list[int]] = {}
    depths: list[int] = []
    for place, node in enumerate(tree.nodes):
        children.setdefault(node.parent, []).append(place)
        depths.append(0 if node.parent is None else depths[node.parent] + 1)
    tall = max(depths, default=0) > _TALL
    pending = [(root, "", "") for root in reversed(children.get(None, []))]
    while pending:
        place, branch, indent = pending.pop()
        node, below = tree.nodes[place], children.get(place, [])
        deep = len(indent) > _DEEPEST_INDENT
        yield f"{f'… below #{node.parent}: ' if deep else branch}#{place} {_describe(model, node)}"
        for child in reversed(below):
            if deep or (tall and len(below) == 1):
                pending.append((child, indent, indent))
            elif child == below[-1]:
                pending.append((child, indent + "└─ ", indent + "   "))
            else:
                pending.append((child, indent + "├─ ", indent + "│  "))
    yield from method_lines(tree)


def _describe(model: Model, node: TreeNode) -> str:
    label = configuration(node.label.state, node.label.values, model.counters)
    if node.transition is not None:
        label = f"{name(model.label(node.transition))} → {label}"
    elif node.origin == "filtered-cover":
        label = f"(filtered cover) → {label}"
    stops = {
        "repeat": f"repeats #{node.stopped_by}",
        "dominated": f"dominated by #{node.stopped_by}",
        "dead": "nothing follows",
        "cut": "cut",
    }
    remarks = []
    if node.accelerated:
        remarks.append("accelerated against " + ", ".join(f"#{ancestor}" for ancestor in node.accelerated))
    if node.hides_test:
        remarks.append("ω hides whether the test fires")
    if node.stop:
        remarks.append(stops[node.stop])
    return f"{label}  [{'; '.join(remarks)}]" if remarks else label
