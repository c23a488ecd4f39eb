"""The characteristic system of a sequence, and its homogeneous system."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from operator import add
from typing import NamedTuple

from vasz.budget import Budget
from vasz.klm.region import Component, Region
from vasz.klm.sequence import Cut, Flow, Sequence, path
from vasz.omega import Omega
from vasz.solver import Solver, all_of, any_of, declare, linear, total
from vasz.system import Vector


class Wanted(NamedTuple):
    """The exits worth finding, judged on the `observed` coordinates.

    They lie below no element of `found()`, which grows as we go. `within`, if given, is known to cover every
    run's exit. With `large`, only limits that are ω on all those coordinates count.
    """

    observed: tuple[int, ...]
    found: Callable[[], Iterable[Vector]]
    within: Collection[Vector] | None
    large: frozenset[int]


class Characteristic:
    """Linear constraints over ℕ that the entry values and edge counts of every run satisfy.

    They are flow conservation, the cuts, and that the values which leave a component meet the guard of
    the link taken. Two further consequences of being a run save many refinements: a component is used
    only if it is entered, and a guard must be met at its first and last use. A solution is not yet a run.
    """

    def __init__(self, sequence: Sequence, wanted: Wanted, budget: Budget) -> None:
        self.sequence = sequence
        self._wanted, self._budget = wanted, budget
        self._rays: dict[frozenset[tuple[int, Component]], Flow] = {}
        self._excluded: set[Vector] = set()
        self._writer = _Writer(sequence, "Int")
        for position, region in enumerate(sequence.regions):
            self._writer.region(position, region, budget)
        self._solver = Solver("".join(self._writer.text), budget)
        if wanted.within is not None:
            self._solver.add(any_of(map(self._exit_below, wanted.within)))

    def solution(self) -> Flow | None:
        """A solution with a wanted exit, or None if there is none (rule 1).

        Along its path, no other solution has a larger exit.
        """
        for old in self._wanted.found():
            if old not in self._excluded:
                self._excluded.add(old)
                self._solver.add(f"(not {self._exit_below(old)})")
        solution = self._solve("true")
        return solution and self._maximise(solution)

    def ray_along(self, solution: Flow) -> Flow:
        """A homogeneous solution of maximal support within the components that `solution` goes through."""
        return self._ray({(visit.position, visit.component) for visit in path(self.sequence, solution)})

    def whole_ray(self) -> Flow:
        """The same with all components at once: what is 0 here is bounded in every solution."""
        regions = enumerate(self.sequence.regions)
        return self._ray({(position, c) for position, region in regions for c in region.components})

    def _exit_below(self, vector: Vector) -> str:
        pairs = zip(self._wanted.observed, vector, strict=True)
        return all_of(f"(<= {self._writer.values[i]} {v})" for i, v in pairs if not isinstance(v, Omega))

    def _solve(self, condition: str) -> Flow | None:
        values = self._solver.solve(condition, self._writer.unknowns)
        return None if values is None else self._writer.flow(values)

    def _maximise(self, solution: Flow) -> Flow:
        """Raises the exit values that are bounded along the path, by steps that double and then halve."""
        if not self._wanted.observed:
            return solution
        slope = self.ray_along(solution).exit(self.sequence)
        cut = self.sequence.cuts[-1]
        bounded = [i for i in self._wanted.observed if not slope[i] and cut.low[i] != cut.high[i]]
        same_path = " ".join(
            f"(= {_count(position, i)} {solution.counts[position][i]})"
            for position, region in enumerate(self.sequence.regions)
            for component in region.components
            for i in component.links
        )
        exits, step, growing = self._writer.values, 1, True
        while bounded and step:
            now = solution.exit(self.sequence)
            no_less = " ".join(f"(>= {exits[i]} {now[i]})" for i in bounded)
            more = f"(>= {total(exits[i] for i in bounded)} {sum(now[i] for i in bounded) + step})"
            better = self._solve(f"(and {same_path} {no_less} {more})")
            growing &= better is not None
            solution, step = better or solution, step * 2 if growing else step // 2
        return solution

    def _ray(self, components: Collection[tuple[int, Component]]) -> Flow:
        key = frozenset(pair for pair in components if pair[1].inner)
        if key not in self._rays:
            self._rays[key] = _maximal_ray(self.sequence, key, self._budget)
        return self._rays[key]


def _maximal_ray(sequence: Sequence, components: Collection[tuple[int, Component]], budget: Budget) -> Flow:
    """Solutions form a cone, so we add up ones that make something new positive, while there are any."""
    writer = _Writer(sequence, "Real")
    for position, region in enumerate(sequence.regions):
        writer.cycles(position, region, [c for c in region.components if (position, c) in components])
    watched = writer.unknowns + writer.sums
    ray = [0] * len(watched)
    if writer.unknowns:
        solver = Solver("".join(writer.text), budget)
        everything = " ".join(f"(>= {name} 1)" for name in writer.unknowns)
        ray = solver.solve(f"(and {everything})", watched) or ray
        while zeros := [name for name, value in zip(watched, ray, strict=True) if not value]:
            more = solver.solve(f"(>= {total(zeros)} 1)", watched)
            if more is None:
                break
            ray = list(map(add, ray, _primitive(more)))
    return writer.flow(_primitive(ray[: len(writer.unknowns)]))


def _primitive(values: list[int]) -> list[int]:
    divisor = math.gcd(*values) or 1
    return [value // divisor for value in values]


def _count(position: int, edge: int) -> str:
    return f"x{position}_{edge}"


class _Writer:
    """Writes a system from left to right, keeping an expression for each coordinate's current value.

    Over the reals it writes the homogeneous system, in which every constant is 0.
    """

    def __init__(self, sequence: Sequence, sort: str) -> None:
        self.sequence, self.sort = sequence, sort
        self.text: list[str] = []
        self.unknowns: list[str] = []
        self.sums: list[str] = []
        self.values: list[str] = []
        self._terms: list[list[tuple[int, str]]] = [[] for _ in range(sequence.dimension)]
        self._named = 0
        cut = sequence.cuts[0]
        for i, (low, high) in enumerate(zip(*cut, strict=True)):
            if high is not None and (low == high or sort == "Real"):
                self.values.append(str(self._constant(high)))
            else:
                self.values.append(f"e{i}")
                self._declare([f"e{i}"])
        self._meet(cut)

    def flow(self, values: list[int]) -> Flow:
        known = dict(zip(self.unknowns, values, strict=True))
        low = self.sequence.cuts[0].low
        entry = tuple(known.get(f"e{i}", self._constant(low[i] or 0)) for i in range(len(low)))
        counts = tuple(
            tuple(known.get(_count(position, i), 0) for i in range(len(region.edges)))
            for position, region in enumerate(self.sequence.regions)
        )
        return Flow(entry, counts)

    def region(self, position: int, region: Region, budget: Budget) -> None:
        self._conserve(position, region, range(len(region.edges)), through=True)
        arriving = defaultdict(list)
        for i, edge in enumerate(region.edges):
            arriving[edge.target].append(i)
        for component in region.components:
            budget.check()
            inner = [(region.edges[i], _count(position, i)) for i in component.inner]
            links = [(region.edges[i], _count(position, i)) for i in component.links]
            if inner and region.entry not in component.nodes:
                ways_in = {i for node in component.nodes for i in arriving[node]}.difference(component.inner)
                entered = total(_count(position, i) for i in sorted(ways_in))
                self._assert(f"(or (> {entered} 0) (= {total(x for _, x in inner)} 0))")
            for i in range(self.sequence.dimension):
                uses = [(edge.effect[i], x) for edge, x in inner]
                if i < self.sequence.naturals:
                    self._first_use(i, [(edge.need[i], edge.effect[i], x) for edge, x in inner])
                self._terms[i] += [use for use in uses if use[0]]
                if i < self.sequence.naturals:
                    needs = [(edge.need[i], x) for edge, x in links if edge.need[i]]
                    if needs or any(amount < 0 for amount, _ in uses):
                        self._assert(f"(>= {self._value(i)} {linear(needs)})")
                self._terms[i] += [(edge.effect[i], x) for edge, x in links if edge.effect[i]]
        self._meet(self.sequence.cuts[position + 1])

    def cycles(self, position: int, region: Region, components: list[Component]) -> None:
        for component in components:
            self._conserve(position, region, component.inner, through=False)
            for i in range(self.sequence.dimension):
                effects = [(region.edges[e].effect[i], _count(position, e)) for e in component.inner]
                self._terms[i] += [term for term in effects if term[0]]
                if self._terms[i] and i < self.sequence.naturals:
                    self._assert(f"(>= {self._value(i)} 0)")
                    self.sums.append(self.values[i])
        self._meet(self.sequence.cuts[position + 1])

    def _first_use(self, i: int, edges: list[tuple[int, int, str]]) -> None:
        """An edge that reads more than it takes needs that much from the entry and the other edges' gains.

        Run backward this says the same of its last use, since the exit is the entry plus all effects.
        """
        guarded = [(need, effect, x) for need, effect, x in edges if need > max(0, -effect)]
        if not guarded:
            return
        entry = self._value(i)
        gains = self._name(linear((effect, x) for _, effect, x in edges if effect > 0))
        for need, effect, x in guarded:
            # For an edge that takes, the last use is the hardest; for one that gives, the first.
            available = linear(
                [(1, entry), (1, gains), (-effect if effect > 0 else effect, x)], -min(effect, 0)
            )
            self._assert(f"(or (= {x} 0) (>= {available} {need}))")

    def _conserve(self, position: int, region: Region, edges: Iterable[int], through: bool) -> None:
        balance = defaultdict(list)
        names = []
        for i in edges:
            edge = region.edges[i]
            names.append(_count(position, i))
            if edge.source != edge.target:
                balance[edge.source].append((1, names[-1]))
                balance[edge.target].append((-1, names[-1]))
        self._declare(names)
        for node, terms in balance.items():
            surplus = (node == region.entry) - (node == region.exit) if through else 0
            self._assert(f"(= {linear(terms)} {surplus})")

    def _meet(self, cut: Cut) -> None:
        for i, (low, high) in enumerate(zip(*cut, strict=True)):
            value = self._value(i)
            if low is not None and (low or i >= self.sequence.naturals):
                self._assert(f"(>= {value} {self._constant(low)})")
            if high is not None:
                self._assert(f"(<= {value} {self._constant(high)})")

    def _value(self, i: int) -> str:
        if self._terms[i]:
            self.values[i] = self._name(linear([(1, self.values[i]), *self._terms[i]]))
            self._terms[i] = []
        return self.values[i]

    def _name(self, expression: str) -> str:
        self._named += 1
        name = f"v{self._named}"
        self.text.append(f"(define-fun {name} () {self.sort} {expression})")
        return name

    def _constant(self, value: int) -> int:
        return 0 if self.sort == "Real" else value

    def _declare(self, names: list[str]) -> None:
        self.unknowns += names
        self.text.append(declare(names, self.sort))

    def _assert(self, formula: str) -> None:
        self.text.append(f"(assert {formula})")
