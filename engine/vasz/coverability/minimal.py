"""The minimal basis of the cover of a system without its zero-tests."""

from __future__ import annotations

from time import monotonic

from vasz.budget import Budget, Exhausted
from vasz.coverability.search import CoverSearch
from vasz.results import Cover
from vasz.system import System


def minimal_basis(system: System, budget: Budget | None = None) -> Cover:
    began = monotonic()
    search, reason = CoverSearch(system), None
    try:
        search.extend(system.root, budget)
    except Exhausted as stop:
        reason = stop.reason
    return Cover(
        "partial" if reason else "exact",
        search.downset(),
        method="Karp–Miller",
        reason=reason,
        seconds=monotonic() - began,
    )
