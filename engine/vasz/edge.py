"""A run taken as one step: what it needs and what it adds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import add, ge, sub
from typing import NamedTuple

from vasz.budget import Budget
from vasz.omega import Value
from vasz.runs import Run, repeat
from vasz.system import Sparse, System


class Edge(NamedTuple):
    """Stands for `run`, between two nodes of some graph. Zero-tests are not part of it.

    `effect` may be longer than `need`: the further coordinates are integers that may go negative.
    """

    source: int
    target: int
    need: tuple[int, ...]
    effect: tuple[int, ...]
    run: Run

    def enabled(self, values: Sequence[Value]) -> bool:
        return all(map(ge, values, self.need))

    def then(self, other: Edge) -> Edge:
        need = tuple(map(max, self.need, map(sub, other.need, self.effect)))
        effect = tuple(map(add, self.effect, other.effect))
        return Edge(self.source, other.target, need, effect, self.run + other.run)

    def times(self, count: int) -> Edge:
        """This cycle, `count` times."""
        if count == 0:
            return self.idle(self.source, self.source)
        need = tuple(n - min(e, 0) * (count - 1) for n, e in zip(self.need, self.effect, strict=False))
        effect = tuple(e * count for e in self.effect)
        return Edge(self.source, self.target, need, effect, repeat(count, self.run))

    def idle(self, source: int, target: int) -> Edge:
        """An edge of the same dimensions that does nothing."""
        return Edge(source, target, (0,) * len(self.need), (0,) * len(self.effect), ())

    def between(self, source: int, target: int) -> Edge:
        return Edge(source, target, self.need, self.effect, self.run)

    def reverse(self) -> Edge:
        """The edge fired backward. Its `run` stays as it is, so reversing twice gives the edge back."""
        need = tuple(map(add, self.need, self.effect))
        return Edge(self.target, self.source, need, tuple(-e for e in self.effect), self.run)

    def before(self, demand: Sequence[int]) -> tuple[int, ...]:
        """The least values from which it fires and ends at or above `demand`."""
        return tuple(map(max, self.need, map(sub, demand, self.effect)))


def compose(run: Run, edge: Callable[[int], Edge], empty: Edge) -> Edge:
    """The edge of a concrete run, given that of each of its steps."""
    whole, steps = empty, list[Run]()
    for item in run:
        if isinstance(item, int):
            part = edge(item)
        else:
            assert item.times != "n"
            part = compose(item.run, edge, empty).times(item.times)
        steps.append(part.run)
        whole = whole.then(part._replace(run=()))
    return whole._replace(run=tuple(item for part in steps for item in part))


def summarise(system: System, run: Run) -> Edge:
    """The need and effect of a concrete run of `system`. The nodes of the result mean nothing."""

    def dense(amounts: Sparse) -> tuple[int, ...]:
        vector = [0] * system.dimension
        for counter, amount in amounts:
            vector[counter] = amount
        return tuple(vector)

    def edge(i: int) -> Edge:
        return Edge(0, 0, dense(system.steps[i].need), dense(system.steps[i].effect), (i,))

    if len(run) == 1 and isinstance(run[0], int):
        return edge(run[0])
    return compose(run, edge, Edge(0, 0, dense(()), dense(()), ()))


def step_edges(system: System, budget: Budget) -> list[Edge]:
    """The edge of each step. They are dense, so this takes a while on a large net."""
    edges = []
    for i in range(len(system.steps)):
        budget.check()
        edges.append(summarise(system, (i,)))
    return edges


def ceiling(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)
