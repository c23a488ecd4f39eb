"""Asking the queries that are saved with a model."""

from __future__ import annotations

from vasz.budget import Budget
from vasz.errors import InputError, suggestion
from vasz.formats.targets import parse_state
from vasz.model import Model
from vasz.modelfile import Query
from vasz.questions.infinite_runs import repeated, terminates
from vasz.questions.targets import reach
from vasz.results import Verdict

_COMMANDS = ("reach", "repeated", "terminates", "ltl")


def ask(model: Model, query: Query, *, method: str | None = None, budget: Budget | None = None) -> Verdict:
    """The answer to a saved query. Comparing it with `query.expected` is left to the caller."""
    if query.command == "reach":
        return reach(model, query.argument, method=method, budget=budget)
    if query.command == "repeated":
        return repeated(model, parse_state(query.argument, model), method=method, budget=budget)
    if query.command == "ltl":
        from vasz.questions.properties import ltl

        return ltl(model, query.argument, method=method, budget=budget)
    if query.command != "terminates":
        raise InputError(f"unknown query '{query.command}'{suggestion(query.command, _COMMANDS)}")
    if query.argument.strip():
        raise InputError("'terminates' takes no argument", column=1)
    return terminates(model, method=method, budget=budget)
