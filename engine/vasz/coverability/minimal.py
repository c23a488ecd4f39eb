"""The minimal basis of the cover of a system without its zero-tests."""

from __future__ import annotations

from collections.abc import Iterator
from time import monotonic
from typing import TYPE_CHECKING

from vasz.budget import Budget, Exhausted
from vasz.coverability.exploration import marked
from vasz.coverability.kernels import Kernel
from vasz.coverability.reductions import without_dead_steps
from vasz.coverability.search import CoverSearch
from vasz.downset import DownSet, configurations
from vasz.results import Cover
from vasz.system import System

if TYPE_CHECKING:
    from vasz.coverability.kernel.index import Index

_METHOD = "Karp–Miller"


def minimal_basis(system: System, budget: Budget | None = None) -> Cover:
    """The cover from the system's start; on a limit, the part of it found so far.

    Before it is called exact, the basis alone is checked to hold the start and to be closed under every
    step of the unreduced system. So a fault in the pruning or the reduction cannot lose an element.
    """
    began = monotonic()
    budget = budget or Budget()
    search = CoverSearch(without_dead_steps(system))
    try:
        search.extend(system.root, budget)
        basis = _basis_alone(search, budget)
        if not is_closed(system, basis, search.kernel, budget):
            raise AssertionError("the Karp–Miller basis is not closed under the transitions")
    except Exhausted as stop:
        return Cover(
            "partial", search.downset(), method=_METHOD, reason=stop.reason, seconds=monotonic() - began
        )
    del search  # its history can be far larger than the basis
    labels = basis.labels
    elements = configurations(
        labels, labels.in_order(list(range(labels.count))), system.states, system.counters
    )
    return Cover(
        "exact",
        DownSet(system.states, system.counters, elements),
        method=_METHOD,
        seconds=monotonic() - began,
    )


def is_closed(system: System, basis: Index, kernel: Kernel, budget: Budget) -> bool:
    """Whether the set holds the start, and whatever a step that does not test leads to from within it."""
    net = kernel.new_net(system.dimension, len(system.states), system.steps)
    return basis.covers(system.initial, marked(system.root)) and all(
        net.stays_within(basis, first, end) for first, end in _batches(basis.labels.count, kernel, budget)
    )


def _basis_alone(search: CoverSearch, budget: Budget) -> Index:
    basis = search.kernel.new_index(search.system.dimension, len(search.system.states))
    for first, end in _batches(search.index.labels.count, search.kernel, budget):
        basis.take_maximal(search.index, first, end)
    return basis


def _batches(count: int, kernel: Kernel, budget: Budget) -> Iterator[tuple[int, int]]:
    size = kernel.stride // 10_000 + 1
    for first in range(0, count, size):
        budget.report("checking the basis", first)
        yield first, min(first + size, count)
