"""Generalised Büchi automata that read the transitions of a model."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

S = TypeVar("S", bound=Hashable)


class Edge(NamedTuple):
    """`letters` has a bit for each letter that the edge reads, and `marks` one for each set it is in."""

    letters: int
    target: int
    marks: int


@dataclass(frozen=True)
class Automaton:
    """`edges[q]` leave the state q. A run is accepting if it meets each of `marks` infinitely often.

    Unless said otherwise a letter is the index of a transition.
    """

    initial: tuple[int, ...]
    edges: tuple[tuple[Edge, ...], ...]
    marks: int


def bits(mask: int) -> Iterator[int]:
    """The places of the bits that are set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def explore(
    initial: Iterable[S], moves: Callable[[S], Iterable[tuple[int, S, int]]], marks: int
) -> Automaton:
    """The automaton whose states are all that `moves`, as (letters, target, marks), reach from `initial`."""
    states = list(dict.fromkeys(initial))
    places = {state: place for place, state in enumerate(states)}
    first = tuple(range(len(states)))
    edges = []
    for state in states:
        merged: dict[tuple[int, int], int] = {}
        for letters, target, met in moves(state):
            if not letters:
                continue
            if target not in places:
                places[target] = len(states)
                states.append(target)
            merged[places[target], met] = merged.get((places[target], met), 0) | letters
        edges.append(tuple(Edge(letters, target, met) for (target, met), letters in merged.items()))
    return Automaton(first, tuple(edges), marks)


def letter_classes(sets: Iterable[int]) -> list[int]:
    """The letters of some sets, in the largest classes that none of these sets splits."""
    homes: dict[int, list[int]] = {}
    for number, letters in enumerate(dict.fromkeys(sets)):
        for letter in bits(letters):
            homes.setdefault(letter, []).append(number)
    classes: dict[tuple[int, ...], int] = {}
    for letter, home in homes.items():
        classes[tuple(home)] = classes.get(tuple(home), 0) | 1 << letter
    return list(classes.values())
