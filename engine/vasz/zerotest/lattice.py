"""Congruences: for each state, an affine lattice that holds all its reachable values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from vasz.budget import Budget
from vasz.edge import Stretch
from vasz.solver import all_of, linear
from vasz.system import System


@dataclass(frozen=True)
class Lattice:
    """`point` plus the integer combinations of `rows`, which are in echelon form for `order`."""

    order: tuple[int, ...]
    point: tuple[int, ...]
    rows: dict[int, tuple[int, ...]]

    def widened(self, vectors: Sequence[Sequence[int]]) -> Lattice:
        """The lattice with more generators, by Euclid's algorithm on each pivot; itself if none is new."""
        rows = dict(self.rows)
        for generator in vectors:
            vector = tuple(generator)
            for i in self.order:
                while vector[i]:
                    if i not in rows:
                        rows[i], vector = vector, (0,) * len(vector)
                        break
                    vector = _minus(vector, vector[i] // rows[i][i], rows[i])
                    if vector[i]:
                        rows[i], vector = vector, rows[i]
        return self if rows == self.rows else Lattice(self.order, self.point, rows)

    def at_zero(self) -> Lattice | None:
        """The points whose first coordinate in `order` is 0. Only its own row moves that coordinate."""
        first = self.order[0]
        row = self.rows.get(first)
        point = _minus(self.point, self.point[first] // row[first], row) if row else self.point
        rest = {i: other for i, other in self.rows.items() if i != first}
        return None if point[first] else Lattice(self.order, point, rest)

    def formula(self, values: Sequence[str], factors: Sequence[str]) -> str:
        """Says that `values` is the combination given by `factors`, which has an integer for each counter."""
        return all_of(
            f"(= {value} {linear(((row[i], factors[k]) for k, row in self.rows.items()), self.point[i])})"
            for i, value in enumerate(values)
        )


def lattices(system: System, budget: Budget) -> dict[int, Lattice]:
    """Granger's congruence analysis. It honours effects and zero-tests, and ignores the other guards.

    Right: the result holds the start and is closed under every step. Ends: ℤ^d has no infinite ascending
    chain of subgroups.
    """
    counters = range(system.dimension)
    order = tuple(sorted(counters, key=lambda i: i != system.tested))
    units = [[int(i == free) for i in counters] for free in system.free]
    known = {system.initial: Lattice(order, system.start, {}).widened(units)}
    pending = {system.initial}
    while pending:
        state = pending.pop()
        for i in system.outgoing[state]:
            budget.check()
            step = system.steps[i]
            before = known[state].at_zero() if step.test else known[state]
            if before is None:
                continue
            point = Stretch.of(step, i).after(before.point)
            old = known.get(step.target)
            if old is None:
                known[step.target] = Lattice(order, point, before.rows)
            else:
                known[step.target] = old.widened([_minus(point, 1, old.point), *before.rows.values()])
            if known[step.target] is not old:
                pending.add(step.target)
    return known


def _minus(vector: Sequence[int], times: int, other: Sequence[int]) -> tuple[int, ...]:
    return tuple(a - times * b for a, b in zip(vector, other, strict=True))
