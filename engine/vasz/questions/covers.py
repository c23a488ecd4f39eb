"""Covers, filtered covers, bounds, and the comparison of two covers."""

from __future__ import annotations

from dataclasses import replace
from time import monotonic

from vasz.budget import Budget
from vasz.model import Model
from vasz.questions.evidence import timed
from vasz.results import Bounds, Comparison, Cover, Relation
from vasz.system import System


def cover(model: Model, filter: str | None = None, *, budget: Budget | None = None) -> Cover:
    """The minimal basis of the downward closure of the reachable configurations.

    With a `filter` such as "x=0 y=2", only the configurations that have those values count. On a limit
    the result is `partial`, and holds what is proved so far.
    """
    began, budget, system = monotonic(), budget or Budget(), System.of(model)
    text = (filter or "").strip()
    if not text and system.tested is None:
        from vasz.coverability.minimal import minimal_basis

        return timed(minimal_basis(system, budget), began)
    from vasz.formats.targets import parse_filter
    from vasz.zerotest.covers import filtered_cover

    values = {
        model.counters.index(name): n for name, n in (parse_filter(text, model) if text else {}).items()
    }
    return timed(replace(filtered_cover(system, values, budget), filter=text or None), began)


def bounds(model: Model, *, budget: Budget | None = None) -> Bounds:
    """The largest value of each counter over all runs, or ω."""
    return cover(model, budget=budget).bounds()


def compare(first: Model, second: Model, *, budget: Budget | None = None) -> Comparison:
    """How the two models' covers relate. States and counters are matched by name."""
    began, budget = monotonic(), budget or Budget()
    return timed(compare_covers(cover(first, budget=budget), cover(second, budget=budget)), began)


def compare_covers(first: Cover, second: Cover) -> Comparison:
    """A configuration separates only if it is outside an exact cover, so a partial one leaves `unknown`."""
    only_first = first.elements.outside(second.elements) if second.status == "exact" else None
    only_second = second.elements.outside(first.elements) if first.status == "exact" else None
    relation: Relation
    if first.status != "exact" or second.status != "exact":
        relation = "unknown"
    elif only_first:
        relation = "incomparable" if only_second else "superset"
    else:
        relation = "subset" if only_second else "equal"
    method = "inclusion of the minimal bases"
    return Comparison(relation, only_first, only_second, method=method, reason=first.reason or second.reason)
