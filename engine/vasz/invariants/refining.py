from __future__ import annotations

from collections.abc import Iterator, Sequence

from vasz.budget import Budget
from vasz.invariants.cells import Analysis
from vasz.invariants.induction import Induction
from vasz.invariants.invariant import ByState
from vasz.invariants.polyhedra import TooComplex
from vasz.invariants.regions import Region
from vasz.predicate import AllOf, AnyOf, Linear, Predicate, atoms, holds
from vasz.system import System

STATS = {}


def by_regions(system, bad: ByState, thresholds, known, budget: Budget, mode=0) -> ByState | None:
    analysis, induction = Analysis(system, thresholds, known, budget, mode), Induction(system, budget)
    STATS["a"] = analysis
    try:
        while found := analysis.invariant():
            clear = True
            for state in range(len(system.states)):
                if (values := induction.values(found[state], bad[state])) is not None:
                    danger = Region.of(system.dimension, _cube(bad[state], values))
                    assert danger
                    if not analysis.avoid(state, danger):
                        return None
                    clear = False
            if clear:
                return found
    except TooComplex:
        pass
    return None


def _cube(predicate: Predicate, values: Sequence[int]) -> Iterator[Linear]:
    """Atoms without `!=` that hold at the values, as the predicate does, and that imply it."""
    match predicate:
        case AllOf(parts):
            for part in parts:
                yield from _cube(part, values)
        case AnyOf(parts):
            yield from _cube(next(part for part in parts if holds(part, 0, values)), values)
        case Linear(terms, "!=", constant, modulus):
            value = sum(factor * values[i] for i, factor in terms)
            if modulus:
                yield Linear(terms, "=", value % modulus, modulus)
            else:
                sign = 1 if value > constant else -1
                yield Linear(tuple((i, sign * factor) for i, factor in terms), ">=", sign * constant + 1)
        case Linear():
            yield predicate


def round_counters(system: System, bad: ByState) -> dict[int, int]:
    """Thresholds for the counters that never grow, and for those that never fall and that `bad` bounds."""
    grows = {i for step in system.steps for i, amount in step.effect if amount > 0}
    falls = {i for step in system.steps for i, amount in step.effect if amount < 0}
    found = {i: system.start[i] + 1 for i in falls - grows - system.free}
    for atom in (atom for part in bad for atom in atoms(part) if len(atom.terms) == 1 and not atom.modulus):
        ((i, factor),) = atom.terms
        if i in grows - falls and (atom.relation == "=" or factor < 0):
            found[i] = max(found.get(i, 0), abs(atom.constant) + 1)
    return found
