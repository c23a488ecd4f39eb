"""Targets: the sets of configurations that `reach` asks about."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True)
class Goal:
    """One alternative of a target. Each counter is in at most one field; the others are free.

    `state` is None when any state will do. The counters in `large` (`x=ω`) must all exceed any bound at
    once, which makes the goal a limit.
    """

    state: str | None = None
    at_least: Mapping[str, int] = field(default_factory=dict)
    exactly: Mapping[str, int] = field(default_factory=dict)
    large: frozenset[str] = frozenset()


Target: TypeAlias = tuple[Goal, ...]
