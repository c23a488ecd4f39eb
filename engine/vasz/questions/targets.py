"""Reachability of targets."""

from __future__ import annotations

from dataclasses import replace
from time import monotonic

from vasz.budget import Budget, Slice
from vasz.errors import InputError
from vasz.formats.targets import format_target, parse_target
from vasz.model import Configuration, Model
from vasz.omega import Omega
from vasz.questions.evidence import presented, timed
from vasz.results import Verdict
from vasz.system import System
from vasz.target import Goal, Target

_SMALL_MODEL = 400  # transitions times counters
_SECONDS_ALONE = 0.5


def reach(model: Model, target: str, *, budget: Budget | None = None) -> Verdict:
    """Whether a run ends in the target, such as "r x=0 y>=5 | q x=w". A `yes` has a run as its witness."""
    began, budget, system = monotonic(), budget or Budget(), System.of(model)
    goals = parse_target(target, model)
    verdict = replace(_decide(system, goals, budget), question="reach", argument=format_target(goals))
    return timed(presented(model, verdict, budget), began)


def run_to(
    model: Model, element: Configuration, at_least: int = 10, *, budget: Budget | None = None
) -> Verdict:
    """A run that ends at or above an element of the cover, reading its ω's as `at_least`."""
    if at_least < 0:
        raise InputError("ω must be read as a number that is 0 or more")
    least = {name: at_least if isinstance(value, Omega) else value for name, value in element.values.items()}
    return reach(model, format_target((Goal(element.state, least),)), budget=budget)


def _decide(system: System, goals: Target, budget: Budget) -> Verdict:
    """Plain coverability goes to its own race first, so that it loads nothing else.

    A small model that this leaves open has large numbers, which the KLM decomposition takes in bulk.
    """
    if system.tested is None and not any(goal.exactly or goal.large for goal in goals):
        from vasz.coverability.race import coverable

        counter = {name: i for i, name in enumerate(system.counters)}
        state = {None: None} | {name: i for i, name in enumerate(system.states)}
        needs = [(state[g.state], tuple((counter[name], n) for name, n in g.at_least.items())) for g in goals]
        if len(system.steps) * system.dimension > _SMALL_MODEL:
            return coverable(system, needs, budget)
        verdict = coverable(system, needs, Slice(budget, _SECONDS_ALONE))
        if verdict.answer != "unknown":
            return verdict
    from vasz.zerotest.reachability import decide

    return decide(system, goals, budget)
