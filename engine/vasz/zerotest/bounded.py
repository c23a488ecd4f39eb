"""Counters that stay below a ceiling need no zero-test and no equality: a complement counter says both."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from vasz.budget import Budget
from vasz.coverability.minimal import minimal_basis
from vasz.coverability.race import coverable
from vasz.downset import DownSet
from vasz.klm.problem import Exit
from vasz.model import Configuration
from vasz.results import Cover, Verdict
from vasz.system import Sparse, Step, System

_METHOD = "with a complement for each bounded counter that must be exact"
_HOPELESS = 1 << 40


class Capped:
    """The runs that keep the `exact` counters at or below a ceiling, as a system without zero-tests.

    Each such counter gets a complement that holds the rest up to the ceiling. Two labels are then ordered
    only if they agree on it, and it is 0 exactly when its complement is full. With `tests` these include the
    tested counter; without, the tests never fire.
    """

    def __init__(self, system: System, exact: Collection[int], ceiling: int, tests: bool = True) -> None:
        self._original, self.ceiling = system, ceiling
        self.complement = {i: system.dimension + k for k, i in enumerate(sorted(exact))}
        self.system = replace(
            system,
            counters=system.counters + tuple(f"\0{i}" for i in self.complement),
            steps=tuple(step if step.test and not tests else self._capped(step) for step in system.steps),
            start=system.start + tuple(ceiling - system.start[i] for i in self.complement),
            tested=None,
        )

    def overflows(self) -> list[tuple[int | None, Sparse]]:
        """What must be covered for a step of the original system to pass the ceiling."""
        goals: list[tuple[int | None, Sparse]] = []
        for step in self._original.steps:
            for i, amount in step.effect:
                if i in self.complement and amount > 0:
                    need = dict(step.need + self._test(step))
                    need[i] = max(need.get(i, 0), self.ceiling - amount + 1)
                    goals.append((step.source, tuple(need.items())))
        return goals

    def goal(self, exit: Exit) -> tuple[int | None, Sparse]:
        fixed = exit.constraint.exactly
        rooms = {self.complement[i]: self.ceiling - value for i, value in fixed.items()}
        return exit.state, tuple({**exit.constraint.at_least, **fixed, **rooms}.items())

    def _capped(self, step: Step) -> Step:
        mirrored = tuple((self.complement[i], -amount) for i, amount in step.effect if i in self.complement)
        rooms = {i: -amount for i, amount in mirrored if amount < 0}
        for i, full in self._test(step):
            rooms[i] = max(rooms.get(i, 0), full)
        return step._replace(
            need=step.need + tuple(sorted(rooms.items())), effect=step.effect + mirrored, test=False
        )

    def _test(self, step: Step) -> Sparse:
        tested = self._original.tested
        return ((self.complement[tested], self.ceiling),) if step.test and tested is not None else ()


def cover_if_bounded(system: System, filter: Mapping[int, int], budget: Budget) -> Cover | None:
    """The filtered cover, once a ceiling is found that no run passes. The compiled search does all of it.

    No run passes the ceiling if none does so for the first time, which is a question about `Capped`.
    """
    for capped in _ceilings(system, filter, budget):
        if _is_whole(capped, budget):
            found = minimal_basis(capped.system, budget)
            if found.status != "exact":
                return None
            wanted = {system.counters[i]: value for i, value in filter.items()}
            elements = (
                Configuration(
                    element.state, {name: v for name, v in element.values.items() if name[:1] != "\0"}
                )
                for element in found.basis
                if all(element[name] == value for name, value in wanted.items())
            )
            return Cover(
                "exact",
                DownSet.of(system.states, system.counters, elements),
                method=f"Karp–Miller, {_METHOD}",
            )
    return None


def reach_if_bounded(system: System, exits: Sequence[Exit], budget: Budget) -> Verdict | None:
    """A run below some ceiling, or `no` once no run passes it."""
    if any(exit.large for exit in exits):
        return None
    highest: dict[int, int] = {}
    for exit in exits:
        highest |= {i: max(value, highest.get(i, 0)) for i, value in exit.constraint.exactly.items()}
    for capped in _ceilings(system, highest, budget):
        verdict = coverable(capped.system, [capped.goal(exit) for exit in exits], budget)
        method = f"{verdict.method}, {_METHOD}"
        if verdict.witness:
            start = {name: value for name, value in verdict.witness.start.items() if name[:1] != "\0"}
            return Verdict("yes", replace(verdict.witness, start=start), method=method)
        if verdict.answer == "no" and _is_whole(capped, budget):
            return Verdict("no", method=method)
    return None


def _is_whole(capped: Capped, budget: Budget) -> bool:
    overflows = capped.overflows()
    return not overflows or coverable(capped.system, overflows, budget).answer == "no"


def _ceilings(system: System, fixed: Mapping[int, int], budget: Budget) -> Iterator[Capped]:
    """Higher and higher ceilings; none if a counter is plainly too large for this method, tests aside."""
    exact = {*fixed, *([] if system.tested is None else [system.tested])}
    if exact & system.free:
        return
    if coverable(system, [(None, ((i, _HOPELESS),)) for i in exact], budget).answer != "no":
        return
    ceiling = 4 + max([*fixed.values(), *(system.start[i] for i in exact)])
    while ceiling < _HOPELESS:
        budget.check()
        yield Capped(system, exact, ceiling)
        ceiling *= 8
