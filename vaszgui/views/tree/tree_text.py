"""A tree and its nodes, explained in words."""

from __future__ import annotations

from vasz import OMEGA, Configuration, Model, Tree, TreeNode
from vaszgui.pictures import notation

_LONGEST_LABEL = 48


def summary(model: Model, tree: Tree) -> str:
    nodes = notation.count(len(tree.nodes), "node")
    if tree.status == "partial":
        return f"Cut short after {nodes}: {notation.stopped(tree.reason)}. This is not the whole tree."
    text = f"{nodes}, labelled {notation.key(model)}."
    if hidden := sum(node.hides_test for node in tree.nodes):
        text += (
            f" At {hidden:,} of them (?), ω hides whether the test fires, so they may miss part of the cover."
        )
    elif any(node.origin == "filtered-cover" for node in tree.nodes):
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
        nearest = _label(model, tree.nodes[max(node.accelerated)].label, "")
        below = f"its ancestor {nearest}" if nearest else "an ancestor"
        others = f" and {notation.count(len(node.accelerated) - 1, 'other')}" * (len(node.accelerated) > 1)
        parts.append(
            f"That is above {below}{others}, so the path "
            f"can be repeated and {notation.listing(grown)} become{'s' * (len(grown) == 1)} ω."
        )
    if node.hides_test:
        parts.append(
            f"A zero-test leaves this state, but {model.tested}=ω does not tell whether it can be 0."
        )
    if node.stop == "repeat":
        parts.append("An ancestor has the same label, so the branch stops.")
    elif node.stop == "dominated" and node.stopped_by is not None:
        above = _label(model, tree.nodes[node.stopped_by].label, "Another node")
        parts.append(f"{above}, already expanded, covers it, so the branch stops.")
    elif node.stop == "dead":
        parts.append("Nothing new follows from it.")
    elif node.stop == "cut":
        parts.append("The tree was cut short before it was expanded.")
    return " ".join(parts)


def _label(model: Model, label: Configuration, instead: str) -> str:
    """The label, unless it is too long for a sentence."""
    text = notation.configuration(label, model)
    return text if len(text) <= _LONGEST_LABEL else instead


def _origin(model: Model, tree: Tree, node: TreeNode) -> str:
    reached = _label(model, node.before or node.label, "This" if node.parent is None else "this node")
    if node.parent is None:
        return f"{reached} is the start." + (
            " A counter that may start at any value is ω." if model.free else ""
        )
    parent = _label(model, tree.nodes[node.parent].label, "its parent")
    if node.transition is None:
        limit = ", in the limit," if OMEGA in (node.before or node.label).values.values() else ""
        at_zero = f" among those that end with {model.tested}=0" if model.tested else ""
        return f"Runs with no test lead from {parent}{limit} to {reached}, which is maximal{at_zero}."
    kind = "The transition" if model.transitions[node.transition].test is None else "The zero-test"
    return f"{kind} {model.label(node.transition)} leads from {parent} to {reached}."
