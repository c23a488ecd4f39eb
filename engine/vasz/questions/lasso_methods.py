"""The methods for `repeated`, `terminates` and `ltl`."""

from __future__ import annotations

from vasz.methods import Method
from vasz.problems import Lasso

METHODS: tuple[Method[Lasso], ...] = (
    Method("search", "a lasso", lambda p: True, "infinite.decide.by_search", lead=0.05),
    # Where the relaxations succeed, their reasons are simpler.
    Method("relaxed", "no lasso", lambda p: True, "infinite.decide.by_relaxing", 0.5, 1.0),
    Method("cycles", "both", lambda p: True, "infinite.decide.from_the_cover"),
)
