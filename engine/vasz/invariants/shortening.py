"""Makes an invariant as short as its purpose allows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations

from vasz.budget import Budget, Exhausted, Slice
from vasz.invariants.induction import Induction, Point
from vasz.invariants.invariant import Bad, ByState, Invariant, by_state
from vasz.invariants.polyhedra import TooComplex
from vasz.invariants.regions import Region, regions_of
from vasz.predicate import (
    FALSE,
    TRUE,
    AllOf,
    AnyOf,
    Linear,
    Predicate,
    atoms,
    conjunction,
    disjunction,
    holds,
    linear,
    rewritten,
)
from vasz.system import System

_SECONDS = 1.0
_SHARE = 0.25


def shortened(system: System, invariant: Invariant, bad: Bad, budget: Budget) -> Invariant:
    """An invariant that still excludes `bad`, with as few atoms as are left after a second at most."""
    turn = Slice(budget, min(_SECONDS, _SHARE * budget.remaining()))
    draft = _Draft(system, invariant.at, by_state(system, bad, invariant.large), turn)
    with suppress(Exhausted):
        draft.shorten()
    return replace(invariant, at=draft.at)


class _Draft:
    """`at` is always an inductive invariant that excludes `bad`. A change is kept if it is shorter and,
    after dropping the atoms that are no longer inductive, still such an invariant."""

    def __init__(self, system: System, at: ByState, bad: ByState, budget: Budget) -> None:
        self.at = at
        self._system, self._bad, self._induction, self._budget = (
            system,
            bad,
            Induction(system, budget),
            budget,
        )
        self._doomed: list[Point] = []

    def shorten(self) -> None:
        """Tries large cuts before small ones. Ends, since each change that is kept lowers the size."""
        states = range(len(self.at))
        kinds: list[Callable[[Linear], bool]] = [lambda atom: bool(atom.modulus)]
        kinds += [partial(_mentions, i) for i in reversed(range(self._system.dimension))]
        kinds.append(lambda atom: atom.relation == ">=")
        for state in states:
            if self.at[state] != FALSE:
                self._try({state: TRUE})
        for kind in kinds:
            self._try({state: _without(kind, self.at[state]) for state in states})
        last = None
        while last != self.at:
            last = self.at
            for variants in (self._merges, _omissions, _weakenings):
                for state in states:
                    while any(self._try({state: variant}) for variant in variants(self.at[state])):
                        pass

    def _try(self, changes: dict[int, Predicate]) -> bool:
        self._budget.check()
        system, at = self._system, tuple(changes.get(state, part) for state, part in enumerate(self.at))
        if sum(_size(at[state]) - _size(self.at[state]) for state in changes) >= 0:
            return False
        changed = [state for state in changes if at[state] != self.at[state]]
        pending = {
            k: None for k, step in enumerate(system.steps) if step.source in changed or step.target in changed
        }
        if system.initial in changed and self._induction.values(self._induction.missed(at)) is not None:
            return False
        while True:
            if any(state in changed and holds(at[state], state, values) for state, values in self._doomed):
                return False
            if point := self._induction.meeting(at, self._bad, changed):
                self._doomed.append(point)
                return False
            flaw = None
            while pending and not (flaw := self._induction.escape(at, [next(iter(pending))])):
                del pending[next(iter(pending))]
            if not flaw:
                self.at = at
                return True
            assert flaw.inside and flaw.outside
            state, values = flaw.outside
            if holds(self._bad[state], state, values) or at[state] == FALSE:
                self._doomed.append(flaw.inside)
                return False
            at, changed = (*at[:state], _admitting(at[state], values)[1], *at[state + 1 :]), [state]
            pending |= dict.fromkeys(system.outgoing[state])

    def _merges(self, predicate: Predicate) -> Iterator[Predicate]:
        """The predicate with all its alternatives, or two of them, replaced by their hull."""
        if not isinstance(predicate, AnyOf):
            return
        try:
            regions = regions_of(predicate, self._system.dimension)
            for group in (regions, *combinations(regions, 2)) if len(regions) > 1 else ():
                hull = reduce(Region.joined, (regions[part] for part in group)).predicate()
                yield disjunction([*(part for part in predicate.parts if part not in group), hull])
        except TooComplex:
            return


def _omissions(predicate: Predicate) -> Iterator[Predicate]:
    """The predicate without one conjunct or alternative, at any depth; the longest go first."""
    if isinstance(predicate, Linear):
        yield TRUE
    elif isinstance(predicate, AllOf | AnyOf):
        join, parts = conjunction if isinstance(predicate, AllOf) else disjunction, predicate.parts
        order = sorted(range(len(parts)), key=lambda k: -_size(parts[k]))
        yield from (join([*parts[:k], *parts[k + 1 :]]) for k in order)
        for k in order:
            if not isinstance(parts[k], Linear):
                yield from (join([*parts[:k], less, *parts[k + 1 :]]) for less in _omissions(parts[k]))


def _weakenings(predicate: Predicate) -> Iterator[Predicate]:
    """The predicate with a counter dropped from an inequality, or a modulus replaced by a small factor."""
    for atom in dict.fromkeys(atoms(predicate)):
        terms, constant = atom.terms, atom.constant
        weaker = [
            linear(terms, "=", constant, m) for m in range(2, min(atom.modulus, 30)) if not atom.modulus % m
        ]
        if atom.relation == ">=":
            weaker = [
                linear([t for t in terms if t != term], ">=", constant) for term in terms if term[1] < 0
            ]
        for new in weaker if atom.relation != "!=" else ():
            yield rewritten(predicate, lambda a: new if a == atom else a)  # noqa: B023


def _admitting(predicate: Predicate, values: Sequence[int]) -> tuple[int, Predicate]:
    """How few atoms must go for the predicate to hold of the values, and what is then left."""
    if not isinstance(predicate, AllOf | AnyOf):
        return (0, predicate) if holds(predicate, 0, values) else (1, TRUE)
    options = [_admitting(part, values) for part in predicate.parts]
    if isinstance(predicate, AllOf):
        return sum(cost for cost, _ in options), conjunction(part for _, part in options)
    k = min(range(len(options)), key=lambda k: options[k][0])
    return options[k][0], disjunction([*predicate.parts[:k], options[k][1], *predicate.parts[k + 1 :]])


def _without(kind: Callable[[Linear], bool], predicate: Predicate) -> Predicate:
    return rewritten(predicate, lambda atom: TRUE if isinstance(atom, Linear) and kind(atom) else atom)


def _mentions(counter: int, atom: Linear) -> bool:
    return any(i == counter for i, _ in atom.terms)


def _size(predicate: Predicate) -> int:
    return sum(8 + 4 * len(atom.terms) + atom.modulus.bit_length() for atom in atoms(predicate))
