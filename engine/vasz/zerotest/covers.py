"""Computes covers: each kind of filter goes to the methods that suit it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeAlias

from vasz.budget import Budget, Exhausted
from vasz.coverability.minimal import found_so_far
from vasz.downset import DownSet
from vasz.klm.problem import Constraint, Exit
from vasz.racing import Method
from vasz.results import Cover
from vasz.system import Label, System
from vasz.zerotest.algorithm1 import FilteredCover, WholeCover
from vasz.zerotest.bounded import cover_if_bounded, race_beside
from vasz.zerotest.search import Tactic, race_tactics

_Parts: TypeAlias = list[Callable[[], DownSet]]
"""For each method under way, the means to read what it has proved so far."""


def filtered_cover(system: System, filter: Mapping[int, int], budget: Budget) -> Cover:
    """The cover, filtered unless `filter` is empty. On a limit, what the first method had proved."""
    parts: _Parts = []
    general: Method[Cover]
    if not filter:
        general = partial(race_tactics, partial(_whole, system, parts))
    elif system.tested is None or set(filter) == {system.tested}:
        general = partial(race_tactics, partial(_on_exact_counters, system, filter, parts))
    else:
        general = partial(_on_other_counters, system, filter, parts)
    try:
        return race_beside(system, general, partial(cover_if_bounded, system, filter), budget)
    except Exhausted as stop:
        nothing = _downset(system, [] if filter else [system.root])
        first = next((elements for part in parts if (elements := part()).basis), nothing)
        return Cover("partial", first, method="limits of runs found so far", reason=stop.reason)


def _whole(system: System, parts: _Parts, tactic: Tactic, budget: Budget) -> Cover:
    whole = WholeCover(system, tactic)
    parts.append(partial(found_so_far, whole.union))
    return Cover("exact", whole.complete(budget).union.downset(), method="Algorithm 1")


def _on_exact_counters(
    system: System, filter: Mapping[int, int], parts: _Parts, tactic: Tactic, budget: Budget
) -> Cover:
    filtered = FilteredCover(system, system.root, filter, tactic)

    def elements() -> DownSet:
        return _downset(system, (node.label for node in filtered.nodes()))

    parts.append(elements)
    method = "KLM decomposition" if filtered.complete(budget).search.delegated else "Karp–Miller search"
    return Cover("exact", elements(), method=method if system.tested is None else "Algorithm 1")


def _on_other_counters(system: System, filter: Mapping[int, int], parts: _Parts, budget: Budget) -> Cover:
    from vasz.zerotest.equalities import Maxima, settle

    observed = [i for i in range(system.dimension) if i not in filter]
    states = [Maxima(Exit(q, Constraint({}, filter)), observed) for q in range(len(system.states))]

    def elements() -> DownSet:
        return _downset(system, ((q, vector) for q, state in enumerate(states) for vector in state.vectors()))

    parts.append(elements)
    method = settle(system, states, budget)
    return Cover("exact", elements(), method=method)


def _downset(system: System, labels: Iterable[Label]) -> DownSet:
    return DownSet.of(system.states, system.counters, map(system.configuration, labels))
