"""Convex polyhedra within the orthant, in exact integers, by the double description method.

A polyhedron over d counters is a cone over d + 1 coordinates. A generator is a ray if its last coordinate
is 0, and else a vertex with that denominator. A constraint (a, b) says that a·x + b ≥ 0, or = 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import gcd
from operator import mul
from typing import NamedTuple, TypeAlias

from vasz.invariants.lattice import Row

Marked: TypeAlias = list[tuple[Row, int]]
"""Generators, each with a bit for every constraint that it meets with equality; or the other way round."""

_MOST_ROWS = 250


class TooComplex(Exception):
    """A polyhedron has more vertices, facets or digits than are worth the time."""


class Constraints(NamedTuple):
    equations: list[Row]
    facets: Marked


class Polyhedron:
    """It is never empty, and no generator is redundant. Their marks use the lowest `bits` bits."""

    def __init__(self, generators: Marked, bits: int) -> None:
        self.generators, self._bits = generators, bits

    @staticmethod
    def of(dimension: int, equations: Iterable[Row] = (), facets: Iterable[Row] = ()) -> Polyhedron | None:
        """The part of the orthant that meets the constraints."""
        size = dimension + 1
        marked = [(unit, (1 << size) - 1 - (1 << i)) for i, unit in enumerate(_units(size))]
        found: Polyhedron | None = Polyhedron(marked, size)
        for rows, equal in ((equations, True), (facets, False)):
            for row in rows:
                found = found and found.cut(row, equal)
        return found

    @cached_property
    def constraints(self) -> Constraints:
        """None of them is redundant."""
        found = Constraints(_units(len(self.generators[0][0])), [])
        for k, (generator, _) in enumerate(self.generators):
            found = _admitting(found, generator, k)
        return found

    def satisfies(self, row: Row) -> bool:
        return all(dot(row, generator) >= 0 for generator, _ in self.generators)

    def includes(self, other: Polyhedron) -> bool:
        return all(self._holds(generator) for generator, _ in other.generators)

    def cut(self, row: Row, equal: bool = False) -> Polyhedron | None:
        kept = _cut(self.generators, row, self._bits, len(row), equal)
        if kept is None:
            return self
        return Polyhedron(kept, self._bits + 1) if any(generator[-1] for generator, _ in kept) else None

    def shifted(self, effect: Row) -> Polyhedron:
        """The caller sees to it that the result is in the orthant."""
        step = (*effect, 0)
        moved = [(_mixed(1, g, g[-1], step) if g[-1] else g, marks) for g, marks in self.generators]
        return Polyhedron(moved, self._bits)

    def joined(self, others: Iterable[Row]) -> Polyhedron:
        """The closed convex hull with more generators."""
        rows, found = [generator for generator, _ in self.generators], self.constraints
        for row in others:
            if not _admits(found, row):
                found = _admitting(found, row, len(rows))
                rows.append(row)
        if found is self.constraints:
            return self
        marks = _transposed(found.facets, len(rows))
        kept = [(row, m) for row, m in zip(rows, marks, strict=True) if _alone(marks, m, 1)]
        level = len(found.equations)
        hull = Polyhedron([(row, (m + 1 << level) - 1) for row, m in kept], len(found.facets) + level)
        facets = zip((row for row, _ in found.facets), _transposed(kept, len(found.facets)), strict=True)
        hull.constraints = Constraints(found.equations, list(facets))
        return hull

    def along(self, direction: Row) -> Polyhedron:
        """All that is reached by moving in a direction, as far as the orthant goes."""
        ray = _mixed(1, (*direction, 0), 0, (*direction, 0))
        if min(ray) >= 0:
            return self.joined([ray])
        equations, facets = _admitting(self.constraints, ray, len(self.generators))
        found = Polyhedron.of(len(direction), equations, (row for row, _ in facets))
        assert found
        return found

    def stable(self, earlier: Polyhedron) -> list[Row]:
        """The facets that an earlier, smaller polyhedron had too: those that Halbwachs's widening keeps."""
        had = {marks for _, marks in earlier.constraints.facets}
        return [
            row
            for row, _ in self.constraints.facets
            if sum(1 << k for k, (g, _) in enumerate(earlier.generators) if not dot(row, g)) in had
        ]

    def _holds(self, generator: Row) -> bool:
        return _admits(self.constraints, generator)


def dot(first: Row, second: Row) -> int:
    return sum(map(mul, first, second))


def _admits(constraints: Constraints, generator: Row) -> bool:
    for row, _ in constraints.facets:
        if sum(map(mul, row, generator)) < 0:
            return False
    return not any(dot(row, generator) for row in constraints.equations)


def _admitting(constraints: Constraints, generator: Row, bit: int) -> Constraints:
    """The constraints after one more generator. It cuts the dual cone, whose lines are the equations."""
    equations, facets = constraints
    broken = next((row for row in equations if dot(row, generator)), None)
    if broken is None:
        kept = _cut(facets, generator, bit, len(generator) - len(equations), False)
        if kept is None:
            kept = [(row, marks if dot(row, generator) else marks | 1 << bit) for row, marks in facets]
        return Constraints(equations, kept)
    value = dot(broken, generator)
    facet = broken if value > 0 else tuple(-a for a in broken)

    def levelled(row: Row) -> Row:
        excess = dot(row, generator)
        return _mixed(abs(value), row, -excess, facet) if excess else row

    return Constraints(
        [levelled(row) for row in equations if row is not broken],
        [*((levelled(row), marks | 1 << bit) for row, marks in facets), (facet, (1 << bit) - 1)],
    )


def _cut(rays: Marked, row: Row, bit: int, rank: int, equal: bool) -> Marked | None:
    """Chernikova's step: the extreme rays of a pointed cone within a half-space, or None if that is all.

    Each pair of adjacent rays on opposite sides gives a new one. Two are adjacent if no third meets all
    the constraints that both meet.
    """
    values = [sum(map(mul, row, ray)) for ray, _ in rays]
    if min(values, default=0) >= 0 and not (equal and any(values)):
        return None
    above, below, kept, mark = [], [], [], 1 << bit
    for (ray, marks), value in zip(rays, values, strict=True):
        if value < 0:
            below.append((ray, marks, value))
        elif value == 0:
            kept.append((ray, marks | mark))
        else:
            above.append((ray, marks, value))
            if not equal:
                kept.append((ray, marks))
    everyone = [marks for _, marks in rays]
    for first, its, high in above:
        for second, theirs, low in below:
            common = its & theirs
            if common.bit_count() >= rank - 2 and _alone(everyone, common, 2):
                kept.append((_mixed(high, second, -low, first), common | mark))
        if len(kept) > _MOST_ROWS:
            raise TooComplex
    return kept


def _alone(everyone: Sequence[int], marks: int, allowed: int) -> bool:
    """Whether no more than `allowed` of them have all these marks."""
    for other in everyone:
        if other & marks == marks:
            allowed -= 1
            if allowed < 0:
                return False
    return True


def _transposed(marked: Marked, size: int) -> list[int]:
    return [sum([1 << j for j, (_, marks) in enumerate(marked) if marks >> k & 1]) for k in range(size)]


def _mixed(p: int, first: Row, q: int, second: Row) -> Row:
    """p·first + q·second, in lowest terms."""
    row = [p * a + q * b for a, b in zip(first, second, strict=True)]
    unit = gcd(*row)
    return tuple(row) if unit < 2 else tuple([a // unit for a in row])


def _units(size: int) -> list[Row]:
    return [(0,) * i + (1,) + (0,) * (size - 1 - i) for i in range(size)]
