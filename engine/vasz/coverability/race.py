"""Coverability of a target in a system without its zero-tests."""

from __future__ import annotations

from collections.abc import Sequence

from vasz.budget import Budget, Exhausted
from vasz.coverability.exploration import Exploration, Order
from vasz.coverability.kernels import Kernel, with_any_numbers
from vasz.results import Verdict
from vasz.runs import Witness
from vasz.system import Sparse, Step, System


def coverable(
    system: System, goals: Sequence[tuple[int | None, Sparse]], budget: Budget | None = None
) -> Verdict:
    steps = []
    for state, need in goals:
        need = tuple(sorted(pair for pair in need if pair[1] > 0))
        source = state if state is not None else -1 if need else system.initial
        steps.append(Step(source, source, need, (), False, -1))

    def search(kernel: Kernel) -> Verdict:
        for order in (Order.SHALLOWEST, Order.RICHEST):
            found = Exploration(kernel, system, order, steps)
            found.plant(system.root)
            while not found.is_over() and (order != Order.SHALLOWEST or found.forest.spent() < 30_000):
                if budget:
                    budget.check()
                found.advance()
            if found.forest.found >= 0:
                state = found.forest.labels.state(found.forest.found)
                _, values, run = found.run_to(state, dict(steps[found.forest.goal].need))
                values = tuple(map(max, values, system.start))
                return Verdict(
                    "yes", Witness(dict(zip(system.counters, values, strict=True)), run), method="Karp–Miller"
                )
        return Verdict("no", method="Karp–Miller")

    try:
        return with_any_numbers(search)
    except Exhausted as stop:
        return Verdict("unknown", reason=stop.reason)
