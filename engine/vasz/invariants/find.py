"""Finds an inductive invariant that excludes a set of configurations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import le

from vasz.budget import Budget
from vasz.invariants.horn import by_horn_clauses
from vasz.invariants.induction import Induction
from vasz.invariants.invariant import (
    Bad,
    ByState,
    Invariant,
    before,
    below,
    both,
    by_state,
    everywhere,
    guard,
)
from vasz.invariants.lattice import lattices
from vasz.invariants.learner import learn
from vasz.invariants.refining import by_regions, round_counters
from vasz.omega import Omega
from vasz.predicate import FALSE, Linear, Predicate, conjunction, disjunction, negation
from vasz.racing import Lane, run_lanes
from vasz.system import Label, System

_HUGE = 2**128


def find_invariant(
    system: System, bad: Bad, budget: Budget, cover: Sequence[Label] | None = None
) -> Invariant | None:
    """An inductive invariant that excludes `bad`, as the solver has confirmed. None if a run reaches `bad`.

    The `cover` is a hint, and is not trusted.
    """
    induction, excluded = Induction(system, budget), by_state(system, bad, _HUGE)
    frame, boxes, rest = everywhere(system, True), [[] for _ in system.states], excluded
    if cover is not None:
        frame, boxes = below(system, cover), _boxes(system, cover)
        met = [part if induction.meeting(frame, excluded, [q]) else FALSE for q, part in enumerate(excluded)]
        rest = both(frame, tuple(map(disjunction, zip(met, _leaks(system, cover, budget), strict=True))))

    def checked(at: ByState | None, method: str) -> Invariant | None:
        return (
            None
            if at is None or induction.flaw(at, excluded)
            else Invariant(at, method, _HUGE * callable(bad))
        )

    def regions(thresholds, mode, turn):
        at = by_regions(system, rest, thresholds, boxes, turn, mode)
        return at and Invariant(both(at, frame), "polyhedra and lattices", _HUGE * callable(bad))

    def horn(turn):
        at = by_horn_clauses(system, excluded, everywhere(system, True), turn)
        return (
            (at
            and not Induction(system, turn).flaw(at, excluded)
            and Invariant(at, "Horn clauses", _HUGE * callable(bad)))
            or None
        )

    known = lattices(system, budget)
    found = checked(frame, "the cover") or checked(both(known, frame), "congruences")
    thresholds = {i: k for i, k in round_counters(system, excluded).items() if k < 100}
    lanes = [
        Lane(partial(regions, thresholds, 0), budget, 1, 0.1),
        Lane(partial(regions, {}, 2), budget),
        Lane(horn, budget, 0.5),
        Lane(partial(learn, system, bad, known), budget, 0.1),
    ]
    found = found or run_lanes(lanes, budget)
    if found and induction.flaw(found.at, by_state(system, bad, found.large)):
        return None
    return found and _least_large(system, found, bad, induction)


def _least_large(system: System, found: Invariant, bad: Bad, induction: Induction) -> Invariant:
    too_small, large = 0, found.large
    while large > too_small + 1:
        middle = min(2 * too_small + 1, (too_small + large) // 2)
        if induction.meeting(found.at, by_state(system, bad, middle)):
            too_small = middle
        else:
            large = middle
    return replace(found, large=large)


def _boxes(system: System, cover: Sequence[Label]) -> list[list[Linear]]:
    """For each state, the bounds that the cover sets to each counter."""
    boxes = []
    for state in range(len(system.states)):
        vectors = [vector for at, vector in cover if at == state]
        most = [max((vector[i] for vector in vectors), default=-1) for i in range(system.dimension)]
        boxes.append([Linear(((i, -1),), ">=", -n) for i, n in enumerate(most) if not isinstance(n, Omega)])
    return boxes


def _leaks(system: System, cover: Sequence[Label], budget: Budget) -> ByState:
    """Where a step leads from below the cover to outside it."""
    inside, found = below(system, cover), [list[Predicate]() for _ in system.states]
    vectors = [[vector for at, vector in cover if at == state] for state in range(len(system.states))]
    for step in system.steps:
        most = dict(system.ceilings(step))
        for vector in vectors[step.source]:
            budget.check()
            after = step.fire(tuple(min(value, most.get(i, value)) for i, value in enumerate(vector)))
            if after is not None and not any(all(map(le, after, other)) for other in vectors[step.target]):
                lost = negation(before(inside[step.target], step.effect))
                found[step.source].append(conjunction([guard(system, step), lost]))
                break
    return tuple(map(disjunction, found))
