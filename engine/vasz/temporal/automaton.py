"""Generalised Büchi automata that read the transitions of a model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple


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
