"""What the methods in the tables of `questions/` are given to solve."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

from vasz.downset import DownSet
from vasz.system import System
from vasz.target import Target

T = TypeVar("T")


@dataclass(eq=False)
class Problem:
    system: System
    _shared: dict[object, Any] = field(default_factory=dict, init=False)

    def shared(self, make: Callable[[Self], T]) -> T:
        """`make(self)`, made once for all methods that ask. Only one of them runs at a time."""
        if make not in self._shared:
            self._shared[make] = make(self)
        return self._shared[make]  # type: ignore[no-any-return]

    @property
    def size(self) -> int:
        return len(self.system.steps) * self.system.dimension


@dataclass(eq=False)
class Reach(Problem):
    """Whether a run ends in one of the goals. They fix the same counters: with the tested one, `exact`."""

    goals: Target
    exact: frozenset[int]


@dataclass(eq=False)
class Covering(Problem):
    """The cover, filtered unless `filter` is empty. A method adds to `parts` a way to read its progress."""

    filter: Mapping[int, int]
    parts: list[Callable[[], DownSet]] = field(default_factory=list, init=False)


@dataclass(eq=False)
class Lasso(Problem):
    """Whether some infinite run fires an accepting step infinitely often.

    By Lemma 7.1 there is such a run exactly when there is a lasso through an accepting step whose loop has
    an effect ≥ 0, and either no zero-test (case 1) or no effect on the tested counter (case 2). A `yes` has
    that lasso, not yet shortened or checked. A `no` has its ranking functions, if any.
    """

    accepting: frozenset[int]
