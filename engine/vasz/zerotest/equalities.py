"""Equality on other counters than the tested one: full reachability with a zero-test.

It is decidable (Reinhardt; Bonnet), by no procedure that could be run. We race sound methods instead: some
find real limits, some prove that there are no others, and most do both.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection
from functools import partial
from operator import le

from vasz.budget import Budget, Slice
from vasz.klm.problem import Exit, Problem
from vasz.omega import Value
from vasz.racing import race
from vasz.system import Label, System, Vector
from vasz.zerotest.cover import WholeCover
from vasz.zerotest.invariants import Prover
from vasz.zerotest.layers import Layers
from vasz.zerotest.nodes import Reached, run_to
from vasz.zerotest.search import Search, race_tactics

_COVER_ELEMENTS_IN_FORMULAS = 300


def _zero_tests(count: int) -> str:
    return "1 zero-test" if count == 1 else f"{count} zero-tests"


class Equalities:
    """The maximal limits in an exit, compared on the `observed` counters. With none, one is enough."""

    def __init__(self, system: System, exit: Exit, observed: Collection[int]) -> None:
        assert system.tested is not None
        self._system, self._exit, self._observed = system, exit, observed
        self._exact = sorted({system.tested, *exit.constraint.exactly})
        self._cover: list[Label] | None = None
        self._vectors: list[Vector] = []
        self.found: list[Reached] = []

    def complete(self, budget: Budget) -> str:
        """Fills `found`, and names the method that settled the question. It may run until the budget ends."""
        methods = [self._search, self._count_tests, self._compute_cover, self._fold, self._prove]
        method = race(methods, budget, head_start=0.03)
        assert method is not None
        return method

    def _settles(self, reached: Reached) -> bool:
        """Records a limit. True if it is all that was asked for."""
        new = [reached.vector[i] for i in self._observed]
        if not any(all(map(le, new, (old[i] for i in self._observed))) for old in self._vectors):
            self.found[:] = [
                old for old in self.found if not all(map(le, (old.vector[i] for i in self._observed), new))
            ]
            self.found.append(reached)
            self._vectors[:] = [old.vector for old in self.found]
        return not self._observed

    def _search(self, budget: Budget) -> str:
        for node in Search(self._system, self._system.root, self._exact, None).nodes(budget):
            reached = Reached(node.vector, partial(run_to, self._system, node))
            if self._exit.admits(node.label) and self._settles(reached):
                return "search"
        return "exhaustive search, with accelerations"

    def _collect(self, layers: Layers, problem: Problem, budget: Budget) -> bool:
        limits = layers.limits(problem, self._exit, self._observed, self._vectors, budget)
        size = self._system.dimension
        return any(
            self._settles(Reached(limit.vector[:size], partial(layers.lift, limit))) for limit in limits
        )

    def _count_tests(self, budget: Budget) -> str:
        """Decides the runs with 0, 1, 2, … tests, until those with more add nothing even when relaxed."""
        for tests in itertools.count():
            layers = Layers(self._system, tests)
            method = f"KLM decomposition of the runs with {_zero_tests(tests)}"
            if self._collect(layers, layers.exactly(self._exit), budget):
                return method
            with Slice(budget, 0.5 * 2 ** min(tests, 30)) as turn:
                more = Layers(self._system, tests + 1)
                if not any(
                    more.limits(more.at_least(self._exit), self._exit, self._observed, self._vectors, turn)
                ):
                    return f"KLM decomposition: exact up to {_zero_tests(tests)}, relaxed beyond"
        raise AssertionError("unreachable")

    def _compute_cover(self, budget: Budget) -> None:
        whole = race_tactics(lambda tactic, turn: WholeCover(self._system, tactic).complete(turn), budget)
        self._cover = whole.union.labels()

    def _fold(self, budget: Budget) -> str:
        """Keeps more and more values of the tested counter in the state; all of them, if it is bounded."""
        method = "KLM decomposition with the tested counter in the state"
        none, layers = Layers(self._system, 0), Layers(self._system, 1)
        if self._collect(none, none.exactly(self._exit), budget):
            return "KLM decomposition of the runs with no zero-test"
        for size in itertools.count():
            with Slice(budget, 0.5 * 2 ** min(size, 30)) as turn:
                problem, whole = layers.folded(
                    self._exit, self._bounds(), len(self._system.states) << size, turn
                )
                if self._collect(layers, problem, turn) or whole:
                    return method
        raise AssertionError("unreachable")

    def _bounds(self) -> dict[int, Value] | None:
        if self._cover is None or self._system.tested is None:
            return None
        bounds: dict[int, Value] = {}
        for state, vector in self._cover:
            bounds[state] = max(bounds.get(state, 0), vector[self._system.tested])
        return bounds

    def _prove(self, budget: Budget) -> str:
        """A limit is out of reach if some size of its growing counters is, so each round tries more."""
        prover = Prover(self._system, self._exit, self._observed, budget)
        for attempt in itertools.count():
            large = 4 ** min(attempt + 1, 200)
            with Slice(budget, 0.2 * 1.4 ** min(attempt, 60)) as turn:
                if prover.by_congruences(self._vectors, large, self._cover, turn):
                    return "congruences" if self._cover is None else "congruences and the cover"
                small = self._cover is not None and len(self._cover) <= _COVER_ELEMENTS_IN_FORMULAS
                cover = self._cover if small and attempt % 4 != 2 else None
                if prover.by_horn_clauses(self._vectors, large, cover, attempt % 2 == 1, turn):
                    return "an inductive invariant, checked"
        raise AssertionError("unreachable")
