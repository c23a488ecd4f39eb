"""Which values of a few counters are really reached at a state, as opposed to only covered."""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from time import monotonic

from vasz.budget import Budget, Exhausted
from vasz.formats.targets import format_target, parse_filter
from vasz.model import Model
from vasz.questions.evidence import timed
from vasz.questions.targets import reach
from vasz.results import Result, Status
from vasz.system import System, Vector
from vasz.target import Goal

_EXPLORED = 20_000
_VALUES_KEPT = 1_000_000
_ASKED = 700


@dataclass(frozen=True)
class Points(Result):
    """Each is reached. If `exact`, no other point of the range is; if `partial`, others may be."""

    status: Status
    points: frozenset[tuple[int, ...]]


def reached_points(
    model: Model,
    state: str,
    most: Mapping[str, int],
    filter: str | None = None,
    *,
    budget: Budget | None = None,
) -> Points:
    """The values, up to `most`, that its counters have together when a run is in `state` and agrees with
    the filter.

    A search through the configurations finds most of them, and all if it ends. Otherwise, unless they are too
    many, `reach` is asked about each of the missing points.
    """
    began, budget = monotonic(), budget or Budget()
    fixed = parse_filter(filter, model) if filter else {}
    found: set[tuple[int, ...]] = set()
    try:
        complete = _explore(System.of(model), state, most, fixed, found, budget)
        if not complete and math.prod(top + 1 for top in most.values()) <= _ASKED:
            complete = _ask(model, state, most, fixed, found, budget)
    except Exhausted:
        complete = False
    return timed(Points("exact" if complete else "partial", frozenset(found)), began)


def _explore(
    system: System,
    state: str,
    most: Mapping[str, int],
    fixed: Mapping[str, int],
    found: set[tuple[int, ...]],
    budget: Budget,
) -> bool:
    """Visits the configurations, smallest first. Whether it has seen them all."""
    wanted, number = system.states.index(state), system.counters.index
    limits, equal = ([(number(name), n) for name, n in values.items()] for values in (most, fixed))
    first: tuple[int, Vector] = system.initial, system.start
    seen, starts, agenda = {first}, {first}, [(0.0, first)]
    while agenda and len(seen) < min(_EXPLORED, _VALUES_KEPT // (1 + system.dimension)):
        budget.check()
        at, values = here = heapq.heappop(agenda)[1]
        if at == wanted and all(values[i] <= n for i, n in limits) and all(values[i] == n for i, n in equal):
            found.add(tuple(int(values[i]) for i, _ in limits))
        following = [
            (step.target, after)
            for step in map(system.steps.__getitem__, system.outgoing[at])
            if (after := step.fire(values)) is not None
            and all(values[i] <= n for i, n in system.ceilings(step))
        ]
        if here in starts:
            larger = [(at, tuple(v + (i == free) for i, v in enumerate(values))) for free in system.free]
            starts.update(larger)
            following += larger
        for label in following:
            if label not in seen:
                seen.add(label)
                heapq.heappush(agenda, (sum(label[1]), label))
    return not agenda and not system.free


def _ask(
    model: Model,
    state: str,
    most: Mapping[str, int],
    fixed: Mapping[str, int],
    found: set[tuple[int, ...]],
    budget: Budget,
) -> bool:
    """Adds the missing points that are reached. Whether it is proved that the others are not."""
    axes = [[n for n in range(top + 1) if fixed.get(name, n) == n] for name, top in most.items()]
    complete = True
    for point in sorted(set(product(*axes)) - found, key=sum):
        goal = Goal(state, exactly={**fixed, **dict(zip(most, point, strict=True))})
        answer = reach(model, format_target((goal,)), budget=budget).answer
        budget.check()
        complete &= answer != "unknown"
        if answer == "yes":
            found.add(point)
    return complete
