"""Reachability of targets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from vasz.budget import Budget, Exhausted
from vasz.errors import InputError
from vasz.formats.targets import format_target, parse_target
from vasz.methods import Inquiry
from vasz.model import Configuration, Model
from vasz.omega import Omega
from vasz.problems import Reach
from vasz.questions.evidence import presented
from vasz.questions.reach_methods import METHODS
from vasz.racing import race
from vasz.results import Verdict
from vasz.system import System
from vasz.target import Goal, Target


def reach(model: Model, target: str, *, method: str | None = None, budget: Budget | None = None) -> Verdict:
    """Whether a run ends in the target, such as "r x=0 y>=5 | q x=w". A `yes` has a run as its witness."""
    inquiry, budget, system = Inquiry(method), budget or Budget(), System.of(model)
    goals = parse_target(target, model)
    try:
        verdict = _any_of(inquiry, _problems(system, goals), budget)
    except Exhausted as stop:
        verdict = Verdict("unknown", reason=stop.reason)
    verdict = replace(verdict, question="reach", argument=format_target(goals))
    return inquiry.stamped(presented(model, verdict, budget))


def run_to(
    model: Model, element: Configuration, at_least: int = 10, *, budget: Budget | None = None
) -> Verdict:
    """A run that ends at or above an element of the cover, reading its ω's as `at_least`."""
    if at_least < 0:
        raise InputError("ω must be read as a number that is 0 or more")
    least = {name: at_least if isinstance(value, Omega) else value for name, value in element.values.items()}
    return reach(model, format_target((Goal(element.state, least),)), budget=budget)


def _problems(system: System, goals: Target) -> list[Reach]:
    """Goals with equalities on the same counters are decided together. A limit without the test is alone."""
    place = {name: i for i, name in enumerate(system.counters)}
    groups: dict[tuple[frozenset[int], int | None], list[Goal]] = {}
    for k, goal in enumerate(goals):
        exact = {*(place[name] for name in goal.exactly), *([] if system.tested is None else [system.tested])}
        groups.setdefault((frozenset(exact), k if goal.large and system.tested is None else None), []).append(
            goal
        )
    return [Reach(system, tuple(group), exact) for (exact, _), group in groups.items()]


def _any_of(inquiry: Inquiry, problems: Sequence[Reach], budget: Budget) -> Verdict:
    """The first `yes`, or `no` once all have said so."""
    verdicts: list[Verdict] = []

    def unless_refuted(problem: Reach, turn: Budget) -> Verdict | None:
        verdicts.append(inquiry.settle(METHODS, problem, turn))
        return None if verdicts[-1].answer == "no" else verdicts[-1]

    runners = [partial(unless_refuted, problem) for problem in problems]
    found = race(runners, budget) if len(runners) > 1 else runners[0](budget)
    return found or Verdict("no", method="; ".join(dict.fromkeys(verdict.method for verdict in verdicts)))
