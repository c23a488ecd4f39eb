"""Polyhedra and lattices over cells: an invariant as a few regions for each state."""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from vasz.budget import Budget
from vasz.invariants.invariant import ByState, guard, starts
from vasz.invariants.lattice import Row, dense
from vasz.invariants.regions import Region
from vasz.predicate import Linear, atoms, disjunction, negation
from vasz.system import System

Cell: TypeAlias = tuple[int, tuple[int, ...]]
"""A state, and for each counter that has a threshold, its value or else that threshold."""

import os

_JOINS_BEFORE_WIDENING = int(os.environ.get("JB", 2))
_CYCLES_PER_STATE = int(os.environ.get("CY", 4))


class Move(NamedTuple):
    """A step or a cycle. If `repeated`, it is a loop that is taken once or more."""

    source: int
    target: int
    guard: tuple[Linear, ...]
    effect: Row
    repeated: bool = False

    def after(self, region: Region) -> Region | None:
        fired = region.cut(self.guard)
        if fired and self.repeated:
            fired = fired.along(self.effect).cut(self.guard)
        return fired and fired.shifted(self.effect)

    def reverse(self) -> Move:
        back = tuple(-amount for amount in self.effect)
        landed = [Linear(((i, 1),), ">=", amount) for i, amount in enumerate(self.effect) if amount > 0]
        return Move(self.target, self.source, (*_before(self.guard, back), *landed), back, self.repeated)

    def then(self, other: Move) -> Move:
        both = dict.fromkeys([*self.guard, *_before(other.guard, self.effect)])
        effect = tuple(a + b for a, b in zip(self.effect, other.effect, strict=True))
        return Move(self.source, other.target, tuple(both), effect)


class Arrival(NamedTuple):
    """A piece, and the node and move that it comes from unless it is the start."""

    piece: Region
    node: Node | None = None
    move: Move | None = None


@dataclass(eq=False)
class Node:
    """A region of a cell: what arrived, joined with the node that it replaces, and perhaps widened."""

    cell: Cell
    region: Region
    arrival: Arrival
    replaces: Node | None = None
    joins: int = 0


class Analysis:
    def __init__(
        self,
        system: System,
        thresholds: Mapping[int, int],
        known: Sequence[Sequence[Linear]],
        budget: Budget,
        mode: int = 0,
    ) -> None:
        self._system, self._thresholds, self._known, self._budget = system, thresholds, known, budget
        self.mode = mode
        self._dangers: list[list[Region]] = [[] for _ in system.states]
        self._moves: list[list[Move]] = [[] for _ in system.states]
        self._cycles: list[list[Move]] = [[] for _ in system.states]
        for step in sorted(system.steps, key=lambda step: step.source != step.target):
            effect = dense(step.effect, system.dimension)
            self._moves[step.source].append(
                Move(step.source, step.target, tuple(atoms(guard(system, step))), effect)
            )
        self.rounds = 0

    def avoid(self, state: int, danger: Region) -> bool:
        """Notes a region from which a bad configuration is reached. Says whether that is news."""
        known = self._dangers[state]
        if any(other.includes(danger) for other in known):
            return False
        known[:] = [danger, *(other for other in known if not danger.includes(other))]
        return True

    def invariant(self) -> ByState | None:
        """An inductive invariant that avoids the dangers; or None, most likely because a run meets one."""
        while failure := self._iterate():
            self.rounds += 1
            if not self._learn(*failure):
                return None
        found = defaultdict(list)
        for (state, _), nodes in sorted(self._nodes.items()):
            found[state] += [node.region.predicate() for node in nodes]
        return tuple(disjunction(found[state]) for state in range(len(self._system.states)))

    def _iterate(self) -> tuple[Arrival, Region] | None:
        """Goes to a fixed point, or to a piece that meets a danger. Cells take turns in the order found."""
        system = self._system
        self._nodes: dict[Cell, list[Node]] = {}
        self._rank: dict[Cell, int] = {}
        self._pending: list[tuple[int, int, Node]] = []
        self._clock = itertools.count()
        start = Region.of(system.dimension, atoms(starts(system)))
        assert start
        failure = self._arrive(system.initial, Arrival(start))
        while self._pending and not failure:
            node = heapq.heappop(self._pending)[2]
            state = node.cell[0]
            region = node.region.tightened() if node in self._nodes[node.cell] else None
            for move in (*self._cycles[state], *self._moves[state]):
                if failure or region is None or node not in self._nodes[node.cell]:
                    break
                self._budget.check()
                if piece := move.after(region):
                    failure = self._arrive(move.target, Arrival(piece, node, move))
        return failure

    def _arrive(self, state: int, arrival: Arrival) -> tuple[Arrival, Region] | None:
        _, source, move = arrival
        for values, piece in self._split(arrival.piece.cut(self._known[state]), sorted(self._thresholds)):
            cell = state, values
            if any(node.region.includes(piece) for node in self._nodes.get(cell, ())):
                continue
            if danger := self._met(state, piece):
                return arrival, danger
            new = Arrival(piece, source, move)
            if (
                source
                and move
                and source.cell == cell
                and not any(
                    move.effect[i] and v < self._thresholds[i]
                    for i, v in zip(sorted(self._thresholds), values)
                )
            ):
                loop = move._replace(repeated=True)
                far = loop.after(source.region.tightened() or source.region)
                far = far and far.cut(self._walls(cell))
                if far:
                    danger = self._met(state, far)
                    if not danger:
                        new = Arrival(far, source, loop)
                    elif (
                        not self.mode & 1
                        and (origin := loop.reverse().after(danger))
                        and source.region.meets(origin)
                    ):
                        return Arrival(far, source, loop), danger
            self._add(cell, new)
        return None

    def _add(self, cell: Cell, arrival: Arrival) -> None:
        """Joins a piece to the first region with which that is safe, or else keeps it apart."""
        nodes = self._nodes.setdefault(cell, [])
        rank = self._rank.setdefault(cell, len(self._rank))
        new = Node(cell, arrival.piece, arrival)
        for node in nodes:
            self._budget.check()
            hull = node.region.joined(arrival.piece)
            if not self._met(cell[0], hull):
                joins = node.joins + bool(arrival.node and self._rank[arrival.node.cell] >= rank)
                loops = sum(move.source == move.target for move in self._moves[cell[0]])
                if joins > node.joins and joins > _JOINS_BEFORE_WIDENING + loops:
                    hull = self._widened(cell, node.region, hull)
                new = Node(cell, hull, arrival, node, joins)
                break
        nodes[:] = [new, *(node for node in nodes if not new.region.includes(node.region))]
        heapq.heappush(self._pending, (rank, next(self._clock), new))

    def _widened(self, cell: Cell, old: Region, hull: Region) -> Region:
        """Widens, then takes back what it must to stay in the cell and away from the dangers."""
        wide = hull.widened(old).cut(self._walls(cell))
        while wide and (danger := self._met(cell[0], wide)):
            fences = [negation(atom) for atom in danger.conjuncts if atom.relation == ">="]
            fences = [a for a in fences if hull.satisfies(a) and not wide.satisfies(a)]
            own = [a for a in hull.conjuncts if a.relation == ">=" and not wide.satisfies(a)]
            fences = own + fences if self.mode & 2 else fences + own
            if not fences:
                return hull
            parts = (wide.cut([fence]) for fence in fences)
            wide = next((part for part in parts if part and not part.meets(danger)), None) or wide.cut(
                fences[:1]
            )
        return wide.joined(hull) if wide else hull

    def _learn(self, arrival: Arrival, danger: Region) -> bool:
        """Follows a danger backward to the join or widening that let it in, noting each region on the way."""
        learnt, path = False, list[Move]()
        while True:
            self._budget.check()
            _, node, move = arrival
            if node is None or move is None:
                return False
            if move.repeated and self.mode & 1:
                origin = move._replace(repeated=False).reverse().after(danger)
            else:
                origin = move.reverse().after(danger)
            if not origin or not (origin := origin.tightened()):
                return learnt
            danger = origin
            learnt |= self.avoid(move.source, danger)
            if move.source != move.target:
                path = self._note_cycle([move, *path])
            while node.replaces and node.replaces.region.meets(danger):
                node = node.replaces
            if not node.arrival.piece.meets(danger):
                return learnt
            arrival = node.arrival

    def _note_cycle(self, path: list[Move]) -> list[Move]:
        """Takes a cycle off the front of a path, and keeps it to be fired in bulk."""
        cycle = path[0]
        for k, move in enumerate(path[1:], 2):
            cycle = cycle.then(move)
            if cycle.source == cycle.target:
                known = self._cycles[cycle.source]
                if any(cycle.effect) and cycle not in known and len(known) < _CYCLES_PER_STATE:
                    known.append(cycle)
                return path[k:]
        return path

    def _met(self, state: int, region: Region) -> Region | None:
        return next((danger for danger in self._dangers[state] if region.meets(danger)), None)

    def _walls(self, cell: Cell) -> list[Linear]:
        walls = [
            Linear(((i, 1),), "=" if value < self._thresholds[i] else ">=", value)
            for i, value in zip(sorted(self._thresholds), cell[1], strict=True)
        ]
        return [*walls, *self._known[cell[0]]]

    def _split(self, region: Region | None, counters: list[int]) -> Iterator[tuple[tuple[int, ...], Region]]:
        if region and not counters:
            yield (), region
        elif region:
            threshold, (least, most) = self._thresholds[counters[0]], region.span(counters[0])
            for value in range(
                min(least, threshold), 1 + (threshold if most is None else min(most, threshold))
            ):
                self._budget.check()
                part = region.cut([Linear(((counters[0], 1),), "=" if value < threshold else ">=", value)])
                yield from (((value, *rest), piece) for rest, piece in self._split(part, counters[1:]))


def _before(guard: Sequence[Linear], effect: Row) -> Iterator[Linear]:
    for atom in guard:
        yield Linear(atom.terms, ">=", atom.constant - sum(factor * effect[i] for i, factor in atom.terms))
