"""The methods for `repeated`, `terminates` and `ltl`."""

from __future__ import annotations

from vasz.methods import REDUCTIONS, Method
from vasz.problems import Lasso

METHODS: tuple[Method[Lasso], ...] = (
    Method("greedy", "a lasso", lambda p: True, "infinite.explicit.by_greedy_search", 0.3, general=True),
    Method("search", "a lasso", lambda p: True, "infinite.explicit.by_fair_search", 0.3, general=True),
    # Where the relaxations succeed, their reasons are simpler.
    Method("relaxed", "no lasso", lambda p: True, "infinite.decide.by_relaxing", 1, 1.0, general=True),
    Method("cycles", "both", lambda p: True, "infinite.decide.from_the_cover"),
    *REDUCTIONS,
)
