"""Linear programs in floating point, solved by HiGHS. What they say is a hint, never a proof."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from vasz.budget import Budget

TOLERANCE = 1e-7
_PIVOTS_BETWEEN_CHECKS = 200
_HUGE = 10**15


class Program:
    """Minimises a cost over unknowns ≥ 0, subject to rows. Each solve starts from the last basis."""

    def __init__(self, unknowns: int) -> None:
        import highspy

        self._statuses = highspy.HighsModelStatus
        self.highs: Any = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_iteration_limit", _PIVOTS_BETWEEN_CHECKS)
        self.highs.addVars(unknowns, [0.0] * unknowns, [math.inf] * unknowns)
        self._costs: Mapping[int, float] = {}
        self.rows = 0

    def add_rows(self, rows: Iterable[tuple[Mapping[int, float], float, float]]) -> None:
        """Each row is its factors, its lower bound and its upper bound."""
        starts, columns, factors, lows, highs = [], list[int](), list[float](), [], []
        for row, low, high in rows:
            starts.append(len(columns))
            columns += row
            factors += map(_clamped, row.values())
            lows.append(_clamped(low))
            highs.append(_clamped(high))
        self.highs.addRows(len(starts), lows, highs, len(columns), starts, columns, factors)
        self.rows += len(starts)

    def bound_row(self, row: int, low: float, high: float = math.inf) -> None:
        self.highs.changeRowBounds(row, _clamped(low), _clamped(high))

    def minimise(self, costs: Mapping[int, float], budget: Budget) -> float | None:
        """The least cost; None if there is no solution or no least cost, or HiGHS fails."""
        if costs != self._costs:
            changed = dict.fromkeys(self._costs, 0.0) | {i: _clamped(cost) for i, cost in costs.items()}
            self.highs.changeColsCost(len(changed), list(changed), list(changed.values()))
            self._costs = dict(costs)
        self.highs.run()
        while (status := self.highs.getModelStatus()) == self._statuses.kIterationLimit:
            budget.check()
            self.highs.run()
        return float(self.highs.getObjectiveValue()) if status == self._statuses.kOptimal else None

    def solution(self) -> dict[int, float]:
        return {i: x for i, x in enumerate(self.highs.getSolution().col_value) if x > TOLERANCE / 1000}

    def duals(self) -> dict[int, float]:
        """By row, what its bound costs at the margin."""
        return {i: y for i, y in enumerate(self.highs.getSolution().row_dual) if abs(y) > TOLERANCE / 1000}


def rounded(weights: Mapping[int, float]) -> dict[int, int]:
    """Integers in nearly the same proportion."""
    least = min(map(abs, weights.values()), default=1)
    fraction = {w: Fraction(w / least).limit_denominator(1000) for w in set(weights.values())}
    common = math.lcm(*(ratio.denominator for ratio in fraction.values()))
    return {i: int(fraction[weight] * common) for i, weight in weights.items()}


def _clamped(number: float) -> float:
    return number if abs(number) == math.inf else float(max(-_HUGE, min(_HUGE, number)))
