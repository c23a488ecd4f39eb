"""Closed walks with a non-negative effect in a finite graph, and the ranking functions that exclude them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Flag, auto
from functools import reduce
from operator import or_
from typing import NamedTuple

from vasz.budget import Budget
from vasz.digraph import strongly_connected
from vasz.edge import Edge
from vasz.klm.schedule import euler_path
from vasz.solver import Solver, declare, linear, total

_SHORT_CYCLES_TRIED = 20


class Mark(Flag):
    NONE = 0
    ACCEPTING = auto()
    TEST = auto()


class Arrow(NamedTuple):
    edge: Edge
    marks: Mark


class Ranking(NamedTuple):
    """Weights on counters and potentials on nodes. It must grow on no arrow, and fall on some."""

    weights: Mapping[int, int]
    potentials: Mapping[int, int]

    def offset(self, source: int, target: int) -> int:
        return self.potentials.get(target, 0) - self.potentials.get(source, 0)

    def change(self, edge: Edge) -> int:
        weighed = sum(self.weights.get(i, 0) * amount for i, amount in edge.effect.items())
        return weighed + self.offset(edge.source, edge.target)

    def describe(self, counters: Sequence[str]) -> str:
        terms = [
            f"{'−' if w < 0 else '+'} {f'{abs(w)}·' if abs(w) > 1 else ''}{counters[i]}"
            for i, w in sorted(self.weights.items(), key=lambda pair: pair[1] < 0)
            if w
        ]
        offsets = " + a constant that depends on the state" * (len(set(self.potentials.values())) > 1)
        return " ".join(terms).removeprefix("+ ") + offsets


def find_loop(
    arrows: Sequence[Arrow],
    required: Mark,
    rankings: list[Ranking],
    budget: Budget,
    conserved: int | None = None,
) -> Edge | None:
    """A closed walk with all the `required` marks and an effect ≥ 0, and = 0 on the `conserved` counter.

    This is Kosaraju and Sullivan's algorithm, in dual form. By Farkas's lemma a strongly connected graph has
    either a circulation on all its arrows with such an effect, which is the walk, or a ranking function. No
    such walk uses an arrow on which that falls, so those go, and the rest is split into components again.
    Each round removes an arrow, so it ends. The ranking functions are added to `rankings`.
    """
    pending = [arrows]
    while pending:
        for part in components(pending.pop(), required):
            budget.check()
            if loop := _short_cycle(part, required, conserved):
                return loop
            ranking = find_ranking(part, budget, conserved)
            if ranking is None:
                return _circulate([arrow.edge for arrow in part], conserved, budget)
            rankings.append(ranking)
            pending.append([arrow for arrow in part if not ranking.change(arrow.edge)])
    return None


def components(arrows: Sequence[Arrow], required: Mark) -> Iterator[list[Arrow]]:
    """The arrows of each strongly connected component that has all the required marks."""
    successors: dict[int, list[int]] = {arrow.edge.target: [] for arrow in arrows}
    for arrow in arrows:
        successors.setdefault(arrow.edge.source, []).append(arrow.edge.target)
    home = {node: k for k, nodes in enumerate(strongly_connected(successors)) for node in nodes}
    parts = defaultdict(list)
    for arrow in arrows:
        if home[arrow.edge.source] == home[arrow.edge.target]:
            parts[home[arrow.edge.source]].append(arrow)
    return (part for part in parts.values() if required in reduce(or_, (arrow.marks for arrow in part)))


def find_ranking(part: Sequence[Arrow], budget: Budget, conserved: int | None = None) -> Ranking | None:
    """The ranking function of a strongly connected graph with the least sum of integer weights, if any."""
    edges = [arrow.edge for arrow in part]
    counters = _moved(edges)
    if falling := set(counters) - {i for edge in edges for i, amount in edge.effect.items() if amount > 0}:
        return Ranking({min(falling): 1}, {})
    nodes = sorted({edge.source for edge in edges})
    signed = [(i, 1) for i in counters] + [(i, -1) for i in counters if i == conserved]
    weights, potentials = [f"w{k}" for k in range(len(signed))], [f"p{node}" for node in nodes]
    changes = [
        linear(
            [(sign * edge.effect.get(i, 0), name) for (i, sign), name in zip(signed, weights, strict=True)]
            + [(1, f"p{edge.target}"), (-1, f"p{edge.source}")]
        )
        for edge in edges
    ]
    system = "".join(f"(assert (<= {change} 0))" for change in changes) + f"(assert (<= {total(changes)} -1))"

    def text(sort: str) -> str:
        return declare(weights, sort) + declare(potentials, sort, None) + system

    solver = Solver(text("Real"), budget)
    best = solver.solve("true", weights + potentials)
    if best is None:
        return None
    solver = Solver(text("Int"), budget)
    too_small = 0
    while (size := sum(best[: len(weights)])) > too_small + 1:
        bound = min(2 * too_small + 1, (too_small + size) // 2)
        smaller = solver.solve(f"(<= {total(weights)} {bound})", weights + potentials)
        best, too_small = (best, bound) if smaller is None else (smaller, too_small)
    by_counter: dict[int, int] = defaultdict(int)
    for (i, sign), weight in zip(signed, best, strict=False):
        by_counter[i] += sign * weight
    return Ranking(dict(by_counter), dict(zip(nodes, best[len(weights) :], strict=True)))


def _moved(edges: Sequence[Edge]) -> list[int]:
    return sorted({i for edge in edges for i in edge.effect})


def _short_cycle(part: Sequence[Arrow], required: Mark, conserved: int | None) -> Edge | None:
    import networkx as nx

    between = {(arrow.edge.source, arrow.edge.target): arrow for arrow in part}
    graph: nx.DiGraph[int] = nx.DiGraph(list(between))
    for first in [arrow for arrow in part if Mark.ACCEPTING in arrow.marks][:_SHORT_CYCLES_TRIED]:
        nodes = nx.shortest_path(graph, first.edge.target, first.edge.source)
        cycle = [first, *(between[pair] for pair in nx.utils.pairwise(nodes))]
        loop = Edge.joined(arrow.edge for arrow in cycle)
        gains = min(loop.effect.values(), default=0) >= 0 and conserved not in loop.effect
        if gains and required in reduce(or_, (arrow.marks for arrow in cycle)):
            return loop
    return None


def _circulate(edges: Sequence[Edge], conserved: int | None, budget: Budget) -> Edge:
    counts = [f"x{k}" for k in range(len(edges))]
    balance = defaultdict(list)
    for edge, count in zip(edges, counts, strict=True):
        balance[edge.source].append((1, count))
        balance[edge.target].append((-1, count))
    text = declare(counts, "Real", 1) + "".join(
        f"(assert (= {linear(terms)} 0))" for terms in balance.values()
    )
    for i in _moved(edges):
        effect = linear((edge.effect.get(i, 0), count) for edge, count in zip(edges, counts, strict=True))
        text += f"(assert ({'=' if i == conserved else '>='} {effect} 0))"
    solver = Solver(text, budget)
    circulation = solver.solve("true", counts)
    assert circulation is not None
    return euler_path(edges, circulation, edges[0].source, budget)
