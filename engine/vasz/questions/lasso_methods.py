"""The methods for `repeated`, `terminates` and `ltl`."""

from __future__ import annotations

from vasz.methods import REDUCTIONS, Method
from vasz.problems import Lasso

_SMALL = 2000  # transitions times counters


def small(p: Lasso) -> bool:
    return p.size <= _SMALL


def has_tests(p: Lasso) -> bool:
    return p.system.tested is not None or not p.is_plain


_I = "infinite."
METHODS: tuple[Method[Lasso], ...] = (
    Method("greedy", "a lasso", lambda p: True, _I + "explicit.by_greedy_search", 0.2, 0.005, general=True),
    Method("search", "a lasso", lambda p: True, _I + "explicit.by_fair_search", 0.2, general=True),
    # Where the relaxations succeed, their reasons are simpler. On a large net they take too long to wait for.
    Method("relaxed", "no lasso", small, _I + "decide.by_relaxing", 1, 0.2, general=True),
    Method("relaxed", "no lasso", lambda p: not small(p), _I + "decide.by_relaxing", 0.7, general=True),
    Method("cycles", "both", lambda p: True, _I + "decide.from_the_cover", 1, 0.1),
    Method("twins", "both", small, "questions.twins.by_twins", 1.5),
    Method("twins", "no lasso", lambda p: not small(p), "questions.twins.by_twins", 0.2),
    Method("invariant", "no lasso", small, "invariants.methods.by_ranking", 0.5, general=True),
    Method("learner", "no lasso", has_tests, "invariants.methods.by_learning_since", 0.02, general=True),
    *REDUCTIONS,
)
