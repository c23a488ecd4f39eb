"""The tree of the paper's Algorithm 1, as it is written there: for people to read."""

from __future__ import annotations

from collections import deque
from dataclasses import replace
from operator import le

from vasz.budget import Budget, Exhausted
from vasz.results import Status
from vasz.system import Label, System
from vasz.tree import Origin, Stop, Tree, TreeNode
from vasz.zerotest.algorithm1 import FilteredCover
from vasz.zerotest.nodes import Node
from vasz.zerotest.search import race_tactics


def zero_filtered_cover(system: System, label: Label, budget: Budget) -> list[Node]:
    """Step 4's oracle: the maximal limits of test-free runs from `label` that end with the counter at 0."""
    assert system.tested is not None
    zero = {system.tested: 0}
    return race_tactics(
        lambda tactic, turn: FilteredCover(system, label, zero, tactic, tests=False).complete(turn),
        budget,
    ).nodes()


def paper_tree(system: System, max_nodes: int, budget: Budget) -> Tree:
    """The labels with the tested counter at 0 are a basis of the cover filtered by that.

    A node stops if an ancestor has its label (step 1), or an expanded node lies above it. Otherwise it is
    accelerated (step 2), and gets a child for each test that fires (step 3) and for each element of its
    filtered cover (step 4). The start and a test's successor may have the counter above 0; they are treated
    alike, but compared only with labels that have the same value there. A node that came from step 4 and
    was not accelerated skips step 4, which would only give labels below its siblings.

    It ends as Karp–Miller does: a branch has infinitely many labels with the counter at 0 only if two of
    them are ordered, and then the later one stops or gains an ω.
    """
    builder = _Builder(system)
    reason = None
    try:
        while builder.queue:
            budget.report("Algorithm 1", len(builder.drawn))
            if not builder.expand(builder.queue[0], max_nodes, budget):
                reason = "node limit"
                break
            builder.queue.popleft()
    except Exhausted as stop:
        reason = stop.reason
    for place in builder.queue:
        builder.stop(place, "cut")
    status: Status = "partial" if reason else "exact"
    return Tree(
        "zero-test", status, system.counters, tuple(builder.drawn), method="Algorithm 1", reason=reason
    )


class _Builder:
    def __init__(self, system: System) -> None:
        assert system.tested is not None
        self._system, self._tested = system, system.tested
        self._nodes = [Node(system.root)]
        self._places = {self._nodes[0]: 0}
        self._expanded: dict[tuple[int, object], list[Node]] = {}
        self.drawn = [TreeNode(system.configuration(system.root))]
        self.queue = deque([0])

    def stop(self, place: int, why: Stop, by: Node | None = None) -> None:
        self.drawn[place] = replace(self.drawn[place], stop=why, stopped_by=self._places[by] if by else None)

    def expand(self, place: int, max_nodes: int, budget: Budget) -> bool:
        """False if the children would not fit."""
        system, node = self._system, self._nodes[place]
        peers = self._expanded.setdefault((node.state, node.vector[self._tested]), [])
        if twin := next((old for old in node.namesakes() if old.vector == node.vector), None):
            self.stop(place, "repeat", twin)
            return True
        if above := next((old for old in peers if all(map(le, node.vector, old.vector))), None):
            self.stop(place, "dominated", above)
            return True
        children: list[tuple[Label, Origin, int | None]] = []
        for i in system.outgoing[node.state] if node.vector[self._tested] == 0 else ():
            step = system.steps[i]
            if step.test and (after := step.fire(node.vector)) is not None:
                children.append(((step.target, after), "test", i))
        if self.drawn[place].origin != "filtered-cover" or node.pumps:
            labels = sorted(found.label for found in zero_filtered_cover(system, node.label, budget))
            children += [(label, "filtered-cover", None) for label in labels if label != node.label]
        if len(self.drawn) + len(children) > max_nodes:
            return False
        peers.append(node)
        if not children:
            self.stop(place, "dead")
        for label, origin, transition in children:
            self._add(Node(label, node), origin, transition)
        return True

    def _add(self, child: Node, origin: Origin, transition: int | None) -> None:
        assert child.parent is not None
        configuration, before = self._system.configuration, child.label
        if all(old.vector != child.vector for old in child.namesakes()) and child.vector[self._tested] == 0:
            child.accelerate([self._tested], child.namesakes())
        accelerated = tuple(self._places[pump.ancestor] for pump in child.pumps)
        self._places[child] = len(self._nodes)
        self.queue.append(len(self._nodes))
        self._nodes.append(child)
        self.drawn.append(
            TreeNode(
                configuration(child.label),
                self._places[child.parent],
                origin,
                transition,
                configuration(before) if accelerated else None,
                accelerated,
            )
        )
