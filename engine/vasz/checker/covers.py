"""Checking that a basis is minimal, holds the start, and is closed under the transitions."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from vasz.budget import Budget
from vasz.checker.report import Refuted, Report, shown
from vasz.model import Configuration, Model
from vasz.omega import OMEGA, Value

Values: TypeAlias = Mapping[str, Value]

_BLOCK = 4096
_NO_RUNS = (
    "That each element is really covered: a basis holds no runs. `vasz run-to` gives one for any element."
)


def check_cover(
    model: Model, basis: Sequence[Configuration], exact: bool, fixed: Mapping[str, int], budget: Budget
) -> Report:
    """What can be said of a basis, filtered by `fixed`. Raises `Refuted` if it is not that of the cover."""
    shelves = _shelve(model, basis, fixed)
    for state, shelf in shelves.items():
        for count, values in enumerate(shelf.elements):
            budget.report("checking that the basis is minimal", count)
            if shelf.strictly_covers(values):
                raise Refuted(f"The basis is not minimal: {_named(state, values)} is below another element.")
    report = Report(("No element of the basis is below another.",), (_NO_RUNS,))
    if fixed:
        closure = "That nothing is missing: a filtered cover need not be closed under the transitions."
        return report + Report(("Every element agrees with the filter.",), (closure,))
    if not exact:
        return report + Report(unchecked=("That nothing is missing: the result is partial.",))
    start: dict[str, Value] = {name: value for name, value in model.start.items() if value}
    start |= dict.fromkeys(model.free, OMEGA)
    if model.initial is not None and not shelves[model.initial].covers(start):
        raise Refuted(f"The basis does not cover the start, {_named(model.initial, start)}.")
    return report + Report(("The basis covers the start.",)) + _check_closure(model, shelves, budget)


def _check_closure(model: Model, shelves: dict[str, _Shelf], budget: Budget) -> Report:
    """Every transition must lead from an element to a covered one.

    So must a zero-test, where the element has the tested counter at 0. Where it is larger, the test may or
    may not fire from a reachable configuration below; if its successor is covered anyway, that is no gap.
    """
    open_tests, count = set(), 0
    for state, triggers in _triggers(model, shelves).items():
        for values in shelves[state].elements:
            budget.report("checking that the basis is closed", count := count + 1)
            for index in [index for counter in (None, *values) for index in triggers.get(counter, ())]:
                transition = model.transitions[index]
                doubtful = transition.test is not None and transition.test in values
                before = {c: v for c, v in values.items() if c != transition.test} if doubtful else values
                after = _successor(before, transition.guard, transition.effect)
                if after is None or shelves[transition.target].covers(after):
                    continue
                if not doubtful:
                    raise Refuted(
                        f"The basis is not closed: transition {index} ({model.label(index)}) leads from "
                        f"{_named(state, values)} to {_named(transition.target, after)}, outside it."
                    )
                open_tests.add(model.label(index))
    if not open_tests:
        return Report(("It is closed under all transitions, so it covers every reachable configuration.",))
    gap = (
        f"That nothing is missing after {', '.join(sorted(open_tests))}: the basis does not show "
        f"which values occur together with '{model.tested}' = 0."
    )
    return Report(
        (f"It is closed under all transitions, the zero-tests where '{model.tested}' is 0.",), (gap,)
    )


def _successor(values: Values, guard: Mapping[str, int], effect: Mapping[str, int]) -> Values | None:
    for counter, least in guard.items():
        if values.get(counter, 0) < least:
            return None
    for counter, amount in effect.items():
        if values.get(counter, 0) < -amount:
            return None
    after = dict(values)
    for counter, amount in effect.items():
        if value := after.pop(counter, 0) + amount:
            after[counter] = value
    return after


def _triggers(model: Model, shelves: dict[str, _Shelf]) -> dict[str, dict[str | None, list[int]]]:
    """Each state's transitions, under the counter they need that fewest elements have, or under None."""
    triggers: dict[str, dict[str | None, list[int]]] = {}
    for index, transition in enumerate(model.transitions):
        needed = [counter for counter, least in transition.guard.items() if least > 0]
        needed += [counter for counter, amount in transition.effect.items() if amount < 0]
        rarest = min(needed, key=shelves[transition.source].having.__getitem__, default=None)
        triggers.setdefault(transition.source, {}).setdefault(rarest, []).append(index)
    return triggers


def _shelve(model: Model, basis: Sequence[Configuration], fixed: Mapping[str, int]) -> dict[str, _Shelf]:
    by_state: dict[str, list[Values]] = {state: [] for state in model.states}
    counters = set(model.counters)
    for element in basis:
        state, values = element.state, element.values
        if state not in by_state:
            raise Refuted(f"The model has no state '{state}'.")
        if not values.keys() <= counters:
            raise Refuted(f"The model has no counter '{min(map(str, values.keys() - counters))}'.")
        if min(values.values(), default=0) < 0:
            raise Refuted(f"The element {_named(state, values)} has a negative value.")
        if any(values.get(counter, 0) != value for counter, value in fixed.items()):
            raise Refuted(f"The element {_named(state, values)} does not agree with the filter.")
        by_state[state].append(values)
    shelves = {state: _Shelf(elements) for state, elements in by_state.items()}
    for state, shelf in shelves.items():
        if len(shelf.present) < len(shelf.elements):
            raise Refuted(f"The basis is not minimal: an element at '{state}' stands twice.")
    return shelves


class _Shelf:
    """The elements at one state, indexed for the question whether one lies above a vector.

    An equal one is found by hashing. One strictly above has a higher rank, so they are kept by falling
    rank, in blocks. A block holds, for each counter and value, the elements that have at least that
    value, as the bits of an integer, so that a few `&` search thousands of elements.
    """

    def __init__(self, elements: list[Values]) -> None:
        self.elements = sorted(elements, key=_rank, reverse=True)
        self.present = {frozenset(values.items()) for values in elements}
        self.having = Counter(counter for values in elements for counter in values)
        self._blocks: list[dict[str, tuple[list[Value], list[int]]]] = []
        self._ranks = [_rank(values) for values in self.elements]

    def covers(self, values: Values) -> bool:
        if frozenset(values.items()) in self.present:
            return True
        if self.strictly_covers(values):
            self.present.add(frozenset(values.items()))
            return True
        return False

    def strictly_covers(self, values: Values) -> bool:
        higher = self._count_above(_rank(values))
        for number, first in enumerate(range(0, higher, _BLOCK)):
            if number == len(self._blocks):
                self._blocks.append(dict(_index(self.elements[first : first + _BLOCK])))
            block, above = self._blocks[number], (1 << min(_BLOCK, higher - first)) - 1
            for counter, value in values.items():
                levels, at_least = block.get(counter, ([], [0]))
                above &= at_least[bisect_left(levels, value)]
                if not above:
                    break
            else:
                return True
        return False

    def _count_above(self, rank: tuple[int, int]) -> int:
        return bisect_left(self._ranks, True, key=rank.__ge__)


def _index(elements: list[Values]) -> Iterator[tuple[str, tuple[list[Value], list[int]]]]:
    exactly: dict[str, dict[Value, int]] = {}
    for place, values in enumerate(elements):
        bit = 1 << place
        for counter, value in values.items():
            holders = exactly.setdefault(counter, {})
            holders[value] = holders.get(value, 0) | bit
    for counter, holders in exactly.items():
        levels, at_least = sorted(holders), [0]
        for level in reversed(levels):
            at_least.append(at_least[-1] | holders[level])
        yield counter, (levels, at_least[::-1])


def _rank(values: Values) -> tuple[int, int]:
    """The number of ω's and the sum of the rest. It rises strictly with the vector."""
    finite = [value for value in values.values() if isinstance(value, int)]
    return len(values) - len(finite), sum(finite)


def _named(state: str, values: Values) -> str:
    parts = [f"{name}={shown(value) if isinstance(value, int) else value}" for name, value in values.items()]
    return f"({' '.join([state, *parts[:20], *(['…'] if parts[20:] else [])])})"
