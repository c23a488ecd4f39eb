"""Repeated control states, and termination."""

from __future__ import annotations

from dataclasses import replace
from time import monotonic

from vasz.budget import Budget
from vasz.errors import InputError, suggestion
from vasz.infinite.decide import accepting_lasso
from vasz.model import Model
from vasz.questions.evidence import presented, timed
from vasz.results import Answer, Verdict

_OPPOSITE: dict[Answer, Answer] = {"yes": "no", "no": "yes", "unknown": "unknown"}


def repeated(model: Model, state: str, *, budget: Budget | None = None) -> Verdict:
    """Whether some run visits the state infinitely often. A `yes` has a lasso."""
    began, budget = monotonic(), budget or Budget()
    if state not in model.states:
        raise InputError(f"unknown state '{state}'{suggestion(state, model.states)}")
    leaving = frozenset(i for i, transition in enumerate(model.transitions) if transition.source == state)
    verdict = replace(accepting_lasso(model, leaving, budget), question="repeated", argument=state)
    return timed(presented(model, verdict, budget), began)


def terminates(model: Model, *, budget: Budget | None = None) -> Verdict:
    """Whether every run is finite. A `no` has a lasso."""
    began, budget = monotonic(), budget or Budget()
    found = accepting_lasso(model, frozenset(range(len(model.transitions))), budget)
    verdict = replace(found, answer=_OPPOSITE[found.answer], question="terminates")
    return timed(presented(model, verdict, budget), began)
