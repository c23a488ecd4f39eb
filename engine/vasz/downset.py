"""Downward-closed sets of configurations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from vasz.model import Configuration


@dataclass(frozen=True)
class DownSet:
    """The configurations below an element of `basis`, which is minimal: an antichain."""

    states: tuple[str, ...]
    counters: tuple[str, ...]
    basis: tuple[Configuration, ...]

    @staticmethod
    def of(states: Iterable[str], counters: Iterable[str], elements: Iterable[Configuration]) -> DownSet:
        """The downward closure of any elements."""
        distinct = list(dict.fromkeys(elements))
        maximal = tuple(a for a in distinct if not any(a is not b and a <= b for b in distinct))
        return DownSet(tuple(states), tuple(counters), maximal)

    def __contains__(self, configuration: Configuration) -> bool:
        return any(configuration <= element for element in self.basis)
