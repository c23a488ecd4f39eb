"""Covers, filtered covers, bounds, and the comparison of two covers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from time import monotonic

from vasz.budget import Budget, Exhausted
from vasz.downset import DownSet
from vasz.model import Model
from vasz.questions.evidence import timed
from vasz.results import Bounds, Comparison, Cover, Relation
from vasz.system import Label, System


def cover(model: Model, filter: str | None = None, *, budget: Budget | None = None) -> Cover:
    """The minimal basis of the downward closure of the reachable configurations.

    With a `filter` such as "x=0 y=2", only the configurations that have those values count. On a limit
    the result is `partial`, and holds what is proved so far.
    """
    began, budget, system = monotonic(), budget or Budget(), System.of(model)
    if filter and filter.strip():
        from vasz.formats.targets import parse_filter

        values = {model.counters.index(name): value for name, value in parse_filter(filter, model).items()}
        result = _filtered(system, values, filter.strip(), budget)
    elif system.tested is None:
        from vasz.coverability.minimal import minimal_basis

        result = minimal_basis(system, budget)
    else:
        result = _with_tests(system, budget)
    return timed(result, began)


def bounds(model: Model, *, budget: Budget | None = None) -> Bounds:
    """The largest value of each counter over all runs, or ω."""
    return cover(model, budget=budget).bounds()


def compare(first: Model, second: Model, *, budget: Budget | None = None) -> Comparison:
    """How the two models' covers relate. States and counters are matched by name."""
    began, budget = monotonic(), budget or Budget()
    return timed(compare_covers(cover(first, budget=budget), cover(second, budget=budget)), began)


def compare_covers(first: Cover, second: Cover) -> Comparison:
    """A configuration separates only if it is outside an exact cover, so a partial one leaves `unknown`."""
    only_first = first.elements.outside(second.elements) if second.status == "exact" else None
    only_second = second.elements.outside(first.elements) if first.status == "exact" else None
    relation: Relation
    if first.status != "exact" or second.status != "exact":
        relation = "unknown"
    elif only_first:
        relation = "incomparable" if only_second else "superset"
    else:
        relation = "subset" if only_second else "equal"
    method = "inclusion of the minimal bases"
    return Comparison(relation, only_first, only_second, method=method, reason=first.reason or second.reason)


def _with_tests(system: System, budget: Budget) -> Cover:
    from vasz.zerotest.cover import WholeCover
    from vasz.zerotest.search import Tactic, race_tactics

    attempts: list[WholeCover] = []

    def attempt(tactic: Tactic, turn: Budget) -> WholeCover:
        attempts.append(WholeCover(system, tactic))
        return attempts[-1].complete(turn)

    method = "Algorithm 1"
    try:
        return Cover("exact", race_tactics(attempt, budget).union.downset(), method=method)
    except Exhausted as stop:
        parts = [whole.union.downset() for whole in attempts]
        most = max(parts, key=lambda part: len(part.basis), default=_downset(system, [system.root]))
        return Cover("partial", most, method=method, reason=stop.reason)


def _filtered(system: System, values: Mapping[int, int], text: str, budget: Budget) -> Cover:
    if system.tested is not None and set(values) != {system.tested}:
        return _filtered_on_others(system, values, text, budget)
    from vasz.zerotest.cover import FilteredCover
    from vasz.zerotest.search import Tactic, race_tactics

    attempts: list[FilteredCover] = []

    def attempt(tactic: Tactic, turn: Budget) -> FilteredCover:
        attempts.append(FilteredCover(system, system.root, values, tactic))
        return attempts[-1].complete(turn)

    reason = None
    try:
        attempts = [race_tactics(attempt, budget)]
    except Exhausted as stop:
        reason = stop.reason
    method = (
        "KLM decomposition" if any(found.search.delegated for found in attempts) else "Karp–Miller search"
    )
    elements = _downset(system, (node.label for found in attempts for node in found.nodes()))
    method = method if system.tested is None else "Algorithm 1"
    return Cover("partial" if reason else "exact", elements, text, method=method, reason=reason)


def _filtered_on_others(system: System, values: Mapping[int, int], text: str, budget: Budget) -> Cover:
    from vasz.klm.problem import Constraint, Exit
    from vasz.zerotest.equalities import Maxima, settle

    observed = [i for i in range(system.dimension) if i not in values]
    states = [Maxima(Exit(q, Constraint({}, values)), observed) for q in range(len(system.states))]
    method, reason = "search and KLM decomposition", None
    try:
        method = settle(system, states, budget)
    except Exhausted as stop:
        reason = stop.reason
    elements = _downset(system, ((q, vector) for q, state in enumerate(states) for vector in state.vectors()))
    return Cover("partial" if reason else "exact", elements, text, method=method, reason=reason)


def _downset(system: System, labels: Iterable[Label]) -> DownSet:
    return DownSet.of(system.states, system.counters, map(system.configuration, labels))
