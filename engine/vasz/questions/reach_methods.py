"""The methods for `reach`."""

from __future__ import annotations

from vasz.methods import REDUCTIONS, Method
from vasz.problems import Reach

_SMALL, _LARGE = 400, 500  # transitions times counters


def upward(p: Reach) -> bool:
    """Plain coverability."""
    return not p.exact and not limit(p)


def limit(p: Reach) -> bool:
    """A limit in a model without the test."""
    return p.system.tested is None and any(goal.large for goal in p.goals)


def monotone(p: Reach) -> bool:
    """Goals that are closed upward once a search keeps the tested counter exact, or without one any.

    Plain coverability counts in a small model: if that is slow it has large numbers, which go in bulk here.
    """
    if p.system.tested is not None:
        return len(p.exact) == 1
    return p.size <= _SMALL if upward(p) else not limit(p)


def tested(p: Reach) -> bool:
    return p.system.tested is not None


def searchable(p: Reach) -> bool:
    return monotone(p) or tested(p)


def explicit(p: Reach) -> bool:
    """What the methods of the paper do not take, or take slowly."""
    return not p.is_limit and (not p.is_plain or (p.size > _LARGE and not upward(p)))


def fixes(p: Reach) -> bool:
    return bool(p.exact) and not any(goal.large for goal in p.goals)


_DIRECTED = "explicit.directed.by_directed_search"
_Z = "zerotest.reachability."
METHODS: tuple[Method[Reach], ...] = (
    Method("stubborn", "both", explicit, "explicit.search.by_stubborn_search", lead=0.01, general=True),
    Method("walks", "yes", explicit, "explicit.search.by_walks", lead=0.01, general=True),
    Method("directed", "yes", lambda p: explicit(p) and p.is_plain, _DIRECTED, 6, 1.0, general=True),
    Method("coverability", "both", upward, "coverability.race.by_coverability", lead=0.5),
    Method("cover", "no", limit, _Z + "outside_cover"),
    Method("productive", "both", limit, _Z + "by_productive_sequence"),
    Method("complement", "both", lambda p: fixes(p) and p.size > _LARGE, _Z + "by_complements", 5, 0.1),
    Method("decomposition", "both", monotone, _Z + "by_decomposition", 0.45, 0.25),
    Method("search", "both", searchable, _Z + "by_search", 0.2, 0.02),
    Method("greedy", "yes", searchable, _Z + "by_greedy_search", 0.2),
    Method("complement", "both", lambda p: fixes(p) and p.size <= _LARGE, _Z + "by_complements", 0.2),
    Method("ceilings", "both", monotone, _Z + "by_ceilings", 0.45),
    Method("paper", "both", monotone, _Z + "by_the_paper", 0.13),
    Method("relaxed", "both", lambda p: monotone(p) and not upward(p), _Z + "by_relaxing", 0.2),
    Method("cap", "both", lambda p: tested(p) and not monotone(p), _Z + "by_capping", 0.3),
    Method("count-tests", "both", tested, _Z + "by_counting_tests", 0.5),
    Method("fold", "both", tested, _Z + "by_folding", 0.07),
    Method("invariant", "no", tested, _Z + "by_invariant", 0.07),
    Method("cover", "no", tested, _Z + "outside_cover", 0.04),
    Method(
        "equation",
        "no; yes if a solution fires",
        lambda p: not p.is_plain,
        "refutation.by_state_equation",
        general=True,
    ),
    *REDUCTIONS,
)
