"""A tree and its nodes, explained in words."""

from __future__ import annotations

from vasz import OMEGA, Model, Tree, TreeNode
from vaszgui.results import notation


def summary(model: Model, tree: Tree) -> str:
    nodes = notation.count(len(tree.nodes), "node")
    if tree.status == "partial":
        return f"Cut short after {nodes}: {notation.stopped(tree.reason)}. This is not the whole tree."
    text = f"{nodes}, labelled {notation.key(tree.counters)}."
    if hidden := sum(node.hides_test for node in tree.nodes):
        text += (
            f" At {hidden:,} of them (?), ω hides whether the test fires, so they may miss part of the cover."
        )
    elif tree.kind == "zero-test":
        text += f" A double arrow is a filtered-cover step: runs with no test, ending at {model.tested}=0."
    return text


def explanation(model: Model, tree: Tree, index: int) -> str:
    """How the node arose, why it has the ω's it has, and why nothing follows it."""
    node = tree.nodes[index]
    parts = [_origin(model, tree, node)]
    if node.before is not None:
        grown = [
            c for c, value in node.label.values.items() if value is OMEGA and node.before[c] is not OMEGA
        ]
        below = [_label(tree, ancestor) for ancestor in sorted(node.accelerated, reverse=True)]
        parts.append(
            f"That is above its ancestor{'s' * (len(below) > 1)} {notation.listing(below, 3)}, so the path "
            f"can be repeated and {notation.listing(grown)} become{'s' * (len(grown) == 1)} ω."
        )
    if node.hides_test:
        parts.append(
            f"A zero-test leaves this state, but {model.tested}=ω does not tell whether it can be 0."
        )
    if node.stop == "repeat":
        parts.append("An ancestor has the same label, so the branch stops.")
    elif node.stop == "dominated" and node.stopped_by is not None:
        parts.append(f"The expanded node {_label(tree, node.stopped_by)} covers it, so the branch stops.")
    elif node.stop == "dead":
        parts.append("Nothing new follows from it.")
    elif node.stop == "cut":
        parts.append("The tree was cut short before it was expanded.")
    return " ".join(parts)


def _label(tree: Tree, index: int) -> str:
    return notation.configuration(tree.nodes[index].label, tree.counters)


def _origin(model: Model, tree: Tree, node: TreeNode) -> str:
    reached = notation.configuration(node.before or node.label, tree.counters)
    if node.parent is None:
        return f"{reached} is the start." + (
            " A counter that may start at any value is ω." if model.free else ""
        )
    parent = _label(tree, node.parent)
    if node.transition is None:
        limit = ", in the limit," if OMEGA in (node.before or node.label).values.values() else ""
        at_zero = f" among those that end with {model.tested}=0" if model.tested else ""
        return f"Runs with no test lead from {parent}{limit} to {reached}, which is maximal{at_zero}."
    kind = "The transition" if model.transitions[node.transition].test is None else "The zero-test"
    return f"{kind} {model.label(node.transition)} leads from {parent} to {reached}."
