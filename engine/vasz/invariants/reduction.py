"""Theorem 7.2 as a search for an invariant: the relation `since` from a system with twice the counters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from functools import partial

from vasz.invariants.invariant import ByState, whole
from vasz.predicate import (
    FALSE,
    InState,
    Linear,
    Predicate,
    at_least,
    at_most,
    conjunction,
    disjunction,
    linear,
    rewritten,
)
from vasz.system import Step, System


class Reduction:
    """In a first copy of the states each counter has a twin that moves with it. A step in `first`, all of
    which leave the anchor, may freeze the twins and lead to a second copy; an upper guard leads on to a third.

    `bad` is a lasso: back at the anchor with no counter below its twin, and in the third copy with those in
    `equal` at their twins. A counter beyond its entry in `bounds` is bad too.
    """

    def __init__(
        self,
        system: System,
        anchor: int,
        first: Collection[int],
        equal: Collection[int],
        bounds: Mapping[int, int],
    ) -> None:
        self._size, self._dimension = n, d = len(system.states), system.dimension
        choosing = 3 * n  # a loop chooses each free start value, so that the twin gets the same
        steps = [Step(choosing, choosing, (), ((i, 1), (d + i, 1)), False, -1) for i in sorted(system.free)]
        steps.append(Step(choosing, system.initial, (), (), False, -1))
        for k, step in enumerate(system.steps):
            after = step.target + (2 * n if system.ceilings(step) else n)
            steps.append(
                step._replace(effect=(*step.effect, *((d + i, amount) for i, amount in step.effect)))
            )
            steps += [step._replace(target=after)] * (k in first)
            steps.append(step._replace(source=step.source + n, target=after))
            steps.append(step._replace(source=step.source + 2 * n, target=step.target + 2 * n))
        self.system = System(
            (*system.states * 3, ""), system.counters * 2, tuple(steps), choosing, system.start * 2, frozenset(), system.tested
        )  # fmt: skip
        bad = [disjunction(at_least(i, most + 1) for i, most in bounds.items())] * n + [FALSE] * 2 * n
        for copy, fixed in ((n, ()), (2 * n, equal)):
            bad[copy + anchor] = conjunction(
                linear([(i, 1), (d + i, -1)], "=" if i in fixed else ">=", 0) for i in range(d)
            )
        self.bad = whole(bad)

    def invariant(self, at: ByState) -> ByState:
        """An invariant of the original, from one of this system."""
        return tuple(rewritten(part, partial(_twins_equal, self._dimension)) for part in at[: self._size])

    def since(self, at: ByState) -> ByState:
        n = self._size
        return tuple(by_test(self._dimension, at[n + q], at[2 * n + q]) for q in range(n))


def by_test(dimension: int, untested: Predicate, tested: Predicate) -> Predicate:
    """One of two relations, as the last variable of `since` chooses."""
    if untested == tested:
        return tested
    flag = 2 * dimension
    return disjunction([conjunction([at_most(flag, 0), untested]), conjunction([at_least(flag, 1), tested])])


def _twins_equal(dimension: int, atom: Linear | InState) -> Predicate:
    assert isinstance(atom, Linear)
    factors = Counter[int]()
    for i, factor in atom.terms:
        factors[i % dimension] += factor
    return linear(factors.items(), atom.relation, atom.constant, atom.modulus)
