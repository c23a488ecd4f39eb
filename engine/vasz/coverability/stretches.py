"""Runs summed up by what they need and what they add, so that a loop can be fired in bulk.

This is `vasz.edge.Edge` made sparse, for nets with thousands of counters.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from vasz.omega import Omega, Value
from vasz.runs import Repeat, Run, repeat
from vasz.system import Step


class Stretch(NamedTuple):
    """`run` fires exactly from the values at or above `need`, and adds `effect`. Zeros are left out."""

    need: Mapping[int, int]
    effect: Mapping[int, int]
    run: Run

    @staticmethod
    def of(step: Step, number: int) -> Stretch:
        return Stretch(dict(step.need), dict(step.effect), (number,))

    @staticmethod
    def of_run(run: Run, steps: Sequence[Step]) -> Stretch:
        return Stretch.joined(
            Stretch.of_run(item.run, steps).repeated(int(item.times))
            if isinstance(item, Repeat)
            else Stretch.of(steps[item], item)
            for item in run
        )

    @staticmethod
    def joined(parts: Iterable[Stretch]) -> Stretch:
        need: dict[int, int] = {}
        effect: dict[int, int] = {}
        run: list[int | Repeat] = []
        for part in parts:
            for counter, least in part.need.items():
                if least - effect.get(counter, 0) > need.get(counter, 0):
                    need[counter] = least - effect.get(counter, 0)
            for counter, amount in part.effect.items():
                effect[counter] = effect.get(counter, 0) + amount
            run += part.run
        return Stretch(need, {counter: amount for counter, amount in effect.items() if amount}, folded(run))

    def repeated(self, turns: int) -> Stretch:
        """`turns` is at least 1. A counter that the run drains is lowest in the last turn."""
        need = {c: least - (turns - 1) * min(0, self.effect.get(c, 0)) for c, least in self.need.items()}
        return Stretch(
            need, {c: turns * amount for c, amount in self.effect.items()}, repeat(turns, self.run)
        )

    def most_turns(self, values: Mapping[int, Value]) -> int | None:
        """How often in a row it fires from `values`; None if for ever."""
        limits = []
        for counter, least in self.need.items():
            value, amount = values.get(counter, 0), self.effect.get(counter, 0)
            if value < least:
                return 0
            if amount < 0 and not isinstance(value, Omega):
                limits.append((value - least) // -amount + 1)
        return min(limits, default=None)

    def before(self, goal: Mapping[int, int]) -> dict[int, int]:
        """The least values from which it fires and ends at or above `goal`."""
        least = dict(self.need)
        for counter, wanted in goal.items():
            if wanted - self.effect.get(counter, 0) > least.get(counter, 0):
                least[counter] = wanted - self.effect.get(counter, 0)
        return least

    def as_step(self, state: int) -> Step:
        """A loop at `state` as one step."""
        return Step(
            state, state, tuple(sorted(self.need.items())), tuple(sorted(self.effect.items())), False, -1
        )


def folded(run: Iterable[int | Repeat]) -> Run:
    """The same run, with neighbours that repeat the same thing merged."""
    result: list[int | Repeat] = []
    for body, items in groupby(run, lambda item: item.run if isinstance(item, Repeat) else (item,)):
        result += repeat(sum(int(item.times) if isinstance(item, Repeat) else 1 for item in items), body)
    return tuple(result)
