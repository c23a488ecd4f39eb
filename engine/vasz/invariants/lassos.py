"""Proves that no run fires an accepting step infinitely often."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from vasz.budget import Budget, Slice
from vasz.digraph import reachable, strongly_connected
from vasz.invariants.find import find_invariant
from vasz.invariants.induction import Induction
from vasz.invariants.invariant import ByState, Invariant, NoLasso, below, both, everywhere, guard, whole
from vasz.invariants.lattice import Row
from vasz.invariants.polyhedra import TooComplex
from vasz.invariants.rankings import Level, rank, relation, violations
from vasz.invariants.reduction import Reduction, by_test
from vasz.invariants.refining import by_regions
from vasz.invariants.regions import alternatives
from vasz.invariants.shortening import shortened
from vasz.invariants.wording import sum_words, words
from vasz.predicate import FALSE, TRUE, Predicate, at_least, atoms, disjunction
from vasz.system import Label, System

_MOST_COUNTERS = 24
_SECONDS_FOR_REGIONS = 2.0


def find_since(
    system: System, accepting: Collection[int], budget: Budget, cover: Sequence[Label] | None = None
) -> NoLasso | None:
    """By ranking functions under ever stronger invariants, and else through the reduction of Theorem 7.2."""
    proof = None
    for at, relational in _invariants(system, cover, budget):
        proof = _Proof(system, accepting, at, budget)
        if proof.by_rankings(relational):
            return proof.result("ranking functions")
    assert proof
    return (
        proof.result("an invariant of the reduction with twice the counters")
        if proof.by_reduction()
        else None
    )


def _invariants(
    system: System, cover: Sequence[Label] | None, budget: Budget
) -> Iterator[tuple[ByState, bool]]:
    states, nothing = range(len(system.states)), everywhere(system, False)
    linked = reachable(system.initial, ((step.source, step.target) for step in system.steps))
    at = tuple(TRUE if state in linked else FALSE for state in states)
    yield at, False
    if cover is not None and not Induction(system, budget).flaw(below(system, cover), nothing):
        at = below(system, cover)
        yield at, False
    if system.dimension <= _MOST_COUNTERS:
        found = None
        with Slice(budget, _SECONDS_FOR_REGIONS) as turn:
            found = by_regions(system, nothing, {}, [[] for _ in states], turn)
        if found:
            yield both(found, at), True


class _Proof:
    """`since` for one anchor after another, given an invariant."""

    def __init__(self, system: System, accepting: Collection[int], at: ByState, budget: Budget) -> None:
        self._system, self._at, self._budget = system, at, budget
        induction = Induction(system, budget)
        self._live = [
            k for k, step in enumerate(system.steps)
            if at[step.source] == TRUE or induction.values(at[step.source], guard(system, step)) is not None
        ]  # fmt: skip
        self._open = _anchors(system, accepting, self._live)
        tested = {i for step in system.steps for i, _ in system.ceilings(step)}
        self._bounds = _bounds(system, at, tested) if len(tested) > 1 else {}
        self._equal = self._bounds.keys() if len(tested) > 1 else tested
        self._since: dict[int, ByState] = {}
        self._falls: dict[int, str] = {}
        self._levels: list[Level] = []
        self._more = everywhere(system, True)

    def by_rankings(self, relational: bool) -> bool:
        """Tries the same weights in all states before weights for each, and one proof before two cases."""
        system = self._system
        untested = [k for k in self._live if not system.ceilings(system.steps[k])]
        corners = self._corners() if relational else None
        for anchor, first in list(self._open.items()):

            def ranked(steps: Collection[int], signed: Collection[int]) -> list[Level] | None:
                found = rank(system, anchor, first, steps, signed, None, self._budget)  # noqa: B023
                return (
                    found
                    or (corners and rank(system, anchor, first, steps, signed, corners, self._budget))
                    or None
                )

            if levels := ranked(self._live, ()):
                self._since[anchor] = relation(system, anchor, levels)
                self._falls[anchor] = f"in each round {_falling(system, anchor, levels)}"
            elif (
                len(untested) < len(self._live)
                and (free := ranked(untested, ()))
                and (tests := ranked(self._live, self._equal))
            ):
                levels, cases = (
                    free + tests,
                    (relation(system, anchor, free), relation(system, anchor, tests)),
                )
                self._since[anchor] = tuple(
                    by_test(system.dimension, both_(a, b), b) for a, b in zip(*cases, strict=True)
                )
                same = " and ".join(system.counters[i] for i in self._equal)
                self._falls[anchor] = (
                    f"in each round without a test {_falling(system, anchor, free)}; in each that restores {same}, {_falling(system, anchor, tests)}"
                )
            else:
                continue
            self._levels += levels
            del self._open[anchor]
        return not self._open

    def by_reduction(self) -> bool:
        names = self._system.counters
        for anchor, first in self._open.items():
            reduction = Reduction(self._system, anchor, first, self._equal, {})
            found = find_invariant(reduction.system, reduction.bad, self._budget)
            if found is None:
                return False
            at = shortened(reduction.system, found, reduction.bad, self._budget).at
            self._more, self._since[anchor] = both(self._more, reduction.invariant(at)), reduction.since(at)
            self._falls[anchor] = "after each round " + words(
                self._since[anchor][anchor], [*names, *(f"old {name}" for name in names), "tests"]
            )
        return True

    def result(self, method: str) -> NoLasso:
        """Of the invariant it keeps what the dead steps, the bounds and the ranking functions need."""
        system, live = self._system, set(self._live)
        bad = [[at_least(i, most + 1) for i, most in self._bounds.items()] for _ in system.states]
        dead = [(step.source, guard(system, step)) for k, step in enumerate(system.steps) if k not in live]
        for state, part in (*dead, *violations(system, self._levels)):
            bad[state].append(part)
        short = shortened(system, Invariant(self._at, method), whole(map(disjunction, bad)), self._budget)
        return NoLasso(Invariant(both(short.at, self._more), method), self._since, self._falls, self._bounds)

    def _corners(self) -> dict[int, list[Row]] | None:
        system = self._system
        try:
            regions = [alternatives(part, system.dimension).values() for part in self._at]
            return {
                k: [
                    generator
                    for region in regions[system.steps[k].source]
                    if (piece := region.cut(atoms(guard(system, system.steps[k]))))
                    for generator, _ in piece.polyhedron.generators
                ]
                for k in self._live
            }
        except TooComplex:
            return None


def both_(a: Predicate, b: Predicate) -> Predicate:
    from vasz.predicate import conjunction

    return conjunction([a, b])


def _anchors(system: System, accepting: Collection[int], live: Sequence[int]) -> dict[int, list[int]]:
    """Few states, each with the accepting steps that leave it, of which every accepting cycle has one."""
    leaving: dict[int, list[int]] = {}
    for k in sorted(accepting):
        leaving.setdefault(system.steps[k].source, []).append(k)
    if len(leaving) == 1:
        return leaving
    anchors: dict[int, list[int]] = {}
    while True:
        rest = [(system.steps[k], k in accepting) for k in live]
        rest = [(step, accepts) for step, accepts in rest if not (accepts and step.source in anchors)]
        successors: dict[int, list[int]] = {state: [] for state in range(len(system.states))}
        for step, _ in rest:
            successors[step.source].append(step.target)
        home = {state: k for k, part in enumerate(strongly_connected(successors)) for state in part}
        weights = Counter[int]()
        for step, accepts in rest:
            if accepts and home[step.source] == home[step.target]:
                weights[step.source] += len(live) if step.source == step.target else 1
        if not weights:
            return dict(sorted(anchors.items()))
        anchor = weights.most_common(1)[0][0]
        anchors[anchor] = leaving[anchor]


def _bounds(system: System, at: ByState, counters: Collection[int]) -> dict[int, int]:
    """The bounds that an invariant plainly sets to some counters."""
    try:
        regions = [region for part in at for region in alternatives(part, system.dimension).values()]
    except TooComplex:
        return {}
    most = {i: [region.span(i)[1] for region in regions] for i in sorted(counters)}
    return {i: max(filter(None, values), default=0) for i, values in most.items() if None not in values}


def _falling(system: System, anchor: int, levels: Sequence[Level]) -> str:
    sums = dict.fromkeys(level.function[anchor].terms for level in levels[:-1])
    names = [sum_words(terms, system.counters) for terms in sums if terms]
    return ", or stays while ".join(f"{name} falls" for name in names) or "nothing returns"
