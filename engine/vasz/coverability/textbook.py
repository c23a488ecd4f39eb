"""The Karp–Miller tree as the textbooks draw it, for people to read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from time import monotonic
from typing import TypeAlias

from vasz.budget import Budget, Exhausted
from vasz.model import Configuration
from vasz.omega import OMEGA, Omega, Value
from vasz.system import Step, System
from vasz.tree import Tree, TreeNode

_Values: TypeAlias = dict[int, Value]


def karp_miller_tree(system: System, max_nodes: int = 50_000, budget: Budget | None = None) -> Tree:
    """The classical tree, breadth first: a node whose label an ancestor has is a leaf, and a node strictly
    above an ancestor gets ω wherever it is greater. It ends by Dickson's and König's lemmas.

    A zero-test fires where the tested counter is 0. Where that is ω the test is not fired and the node is
    marked `hides_test`. A loop through a test can be repeated only if it restores the tested counter, so
    only such a loop is accelerated. Every label is therefore in the cover, and if no node is marked and
    the tree is not cut short, the labels generate all of it.
    """
    began = monotonic()
    growth = _Growth(system)
    expanded, reason = 0, None
    try:
        while expanded < len(growth.nodes):
            if budget:
                budget.report("Karp–Miller tree", len(growth.nodes))
            if not growth.expand(expanded, max_nodes, budget):
                reason = "node limit"
                break
            expanded += 1
    except Exhausted as stop:
        reason = stop.reason
    nodes = growth.nodes
    nodes[expanded:] = [node if node.stop else replace(node, stop="cut") for node in nodes[expanded:]]
    return Tree(
        "classical",
        "partial" if reason else "exact",
        system.counters,
        tuple(nodes),
        method="Karp–Miller tree",
        reason=reason,
        seconds=monotonic() - began,
    )


@dataclass(slots=True)
class _Trail:
    """A node and the way to it. `floor` is the least value of each counter along the way."""

    number: int
    state: int
    values: _Values
    floor: _Values
    parent: _Trail | None
    tested: bool


class _Growth:
    def __init__(self, system: System) -> None:
        self._system = system
        self._testing = {step.source for step in system.steps if step.test}
        takers = Counter(counter for step in system.steps for counter, _ in step.need)
        self._filed: dict[tuple[int, int | None], list[int]] = {}  # by source and by one needed counter
        for number, step in enumerate(system.steps):
            rarest = min((counter for counter, _ in step.need), key=takers.__getitem__, default=None)
            self._filed.setdefault((step.source, rarest), []).append(number)
        state, vector = system.root
        values = {counter: value for counter, value in enumerate(vector) if value}
        self._trails = [_Trail(0, state, values, values, None, False)]
        self.nodes = [TreeNode(self._named(state, values), hides_test=self._hides_test(state, values))]

    def expand(self, number: int, max_nodes: int, budget: Budget | None) -> bool:
        """Gives a node all of its children, or none if they do not fit."""
        if self.nodes[number].stop:
            return True
        trail = self._trails[number]
        filed = (self._filed.get((trail.state, counter), ()) for counter in (None, *trail.values))
        steps = [self._system.steps[i] for i in sorted(chain.from_iterable(filed))]
        enabled = [step for step in steps if self._fires(step, trail.values)]
        if len(self.nodes) + len(enabled) > max_nodes:
            return False
        if not enabled:
            self.nodes[number] = replace(self.nodes[number], stop="dead")
        children: list[tuple[_Trail, TreeNode]] = []
        for step in enabled:
            if budget:
                budget.check()
            children.append(self._child(trail, step, len(self.nodes) + len(children)))
        self._trails += [child for child, _ in children]
        self.nodes += [node for _, node in children]
        return True

    def _fires(self, step: Step, values: _Values) -> bool:
        if step.test and self._system.tested in values:
            return False
        return all(values.get(counter, 0) >= least for counter, least in step.need)

    def _child(self, parent: _Trail, step: Step, number: int) -> tuple[_Trail, TreeNode]:
        before = dict(parent.values)
        for counter, amount in step.effect:
            before[counter] = before.get(counter, 0) + amount
        before = {counter: value for counter, value in before.items() if value}
        values, accelerated = dict(before), []
        for ancestor, through_test in _ancestors_below(parent, step, before):
            raised = [c for c, v in before.items() if ancestor.values.get(c, 0) < v < OMEGA]
            if raised and not (through_test and self._differ_on_tested(ancestor.values, before)):
                values.update(dict.fromkeys(raised, OMEGA))
                accelerated.append(ancestor.number)
        same = next((a.number for a, _ in _ancestors_below(parent, step, values) if a.values == values), None)
        floor = {c: min(low, values[c]) for c, low in parent.floor.items() if c in values}
        return _Trail(number, step.target, values, floor, parent, step.test), TreeNode(
            self._named(step.target, values),
            parent.number,
            "test" if step.test else "transition",
            step.origin,
            self._named(step.target, before) if accelerated else None,
            tuple(reversed(accelerated)),
            None if same is None else "repeat",
            same,
            self._hides_test(step.target, values),
        )

    def _differ_on_tested(self, first: _Values, second: _Values) -> bool:
        tested = self._system.tested
        return tested is not None and first.get(tested, 0) != second.get(tested, 0)

    def _hides_test(self, state: int, values: _Values) -> bool:
        tested = self._system.tested
        return state in self._testing and tested is not None and isinstance(values.get(tested), Omega)

    def _named(self, state: int, values: _Values) -> Configuration:
        names = self._system.counters
        return Configuration(self._system.states[state], {names[c]: values[c] for c in sorted(values)})


def _ancestors_below(parent: _Trail, step: Step, values: _Values) -> Iterator[tuple[_Trail, bool]]:
    """The ancestors at or below a child of `parent`, nearest first, and whether a test lies between."""
    ancestor: _Trail | None = parent
    through_test = step.test
    while ancestor and _below(ancestor.floor, values):
        if ancestor.state == step.target and _below(ancestor.values, values):
            yield ancestor, through_test
        through_test = through_test or ancestor.tested
        ancestor = ancestor.parent


def _below(low: _Values, high: _Values) -> bool:
    return all(value <= high.get(counter, 0) for counter, value in low.items())
