"""The two Karp–Miller trees, and the runs behind the steps of the paper's."""

from __future__ import annotations

from dataclasses import replace
from time import monotonic

from vasz.budget import Budget, Exhausted
from vasz.errors import InputError
from vasz.model import Model
from vasz.omega import Omega
from vasz.questions.evidence import presented, timed
from vasz.results import Verdict
from vasz.runs import Witness
from vasz.system import System
from vasz.tree import Tree


def karp_miller_tree(model: Model, max_nodes: int = 50_000, *, budget: Budget | None = None) -> Tree:
    """The textbook tree. It fires a zero-test only where the counter is 0, and marks where ω hides one."""
    from vasz.coverability import textbook

    began = monotonic()
    return timed(textbook.karp_miller_tree(System.of(model), max_nodes, budget or Budget()), began)


def zero_test_tree(model: Model, max_nodes: int = 50_000, *, budget: Budget | None = None) -> Tree:
    """The tree of the paper's Algorithm 1. For a model without a zero-test, the textbook tree."""
    if model.tested is None:
        return karp_miller_tree(model, max_nodes, budget=budget)
    from vasz.zerotest.paper_tree import paper_tree

    began = monotonic()
    return timed(paper_tree(System.of(model), max_nodes, budget or Budget()), began)


def explain_step(
    model: Model, tree: Tree, node: int, at_least: int = 10, *, budget: Budget | None = None
) -> Verdict:
    """A test-free run behind a filtered-cover step, reading ω as `at_least`.

    The witness starts in the state of the node's parent, with values that agree with the parent's label.
    """
    from vasz.formats.targets import format_target
    from vasz.target import Goal
    from vasz.zerotest.algorithm1 import instance
    from vasz.zerotest.nodes import run_to
    from vasz.zerotest.paper_tree import zero_filtered_cover

    began, budget, step = monotonic(), budget or Budget(), tree.nodes[node]
    if step.origin != "filtered-cover" or step.parent is None or model.tested is None:
        raise InputError("this node does not come from a filtered cover")
    parent, end = tree.nodes[step.parent].label, step.before or step.label
    free = frozenset(name for name in model.counters if isinstance(parent[name], Omega))
    start = {name: int(value) for name, value in parent.values.items() if name not in free}
    least = {name: model.start.get(name, 0) for name in free & model.free}
    moved = replace(model, initial=parent.state, start=start | least, free=free)
    system = System.of(moved)
    label = system.label(end)
    demand = instance(label, at_least)
    goal = Goal(end.state, system.named(demand), {model.tested: 0})
    verdict = Verdict("unknown", question="reach", argument=format_target((goal,)))
    try:
        found = next((n for n in zero_filtered_cover(system, system.root, budget) if n.label == label), None)
    except Exhausted as stop:
        return timed(replace(verdict, reason=stop.reason), began)
    if found is None:
        raise InputError("this tree is not the model's")
    values, run = run_to(system, found, demand)
    verdict = replace(
        verdict, answer="yes", witness=Witness(system.named(values), run), method="filtered cover"
    )
    return timed(presented(moved, verdict, budget), began)
