"""Asking the queries that are saved with a model."""

from __future__ import annotations

import vasz
from vasz.budget import Budget
from vasz.errors import InputError, suggestion
from vasz.formats.targets import parse_state
from vasz.model import Model
from vasz.modelfile import Query
from vasz.results import Verdict

_COMMANDS = ("reach", "repeated", "terminates", "ltl")


def ask(model: Model, query: Query, *, budget: Budget | None = None) -> Verdict:
    """The answer to a saved query. Comparing it with `query.expected` is left to the caller."""
    if query.command == "reach":
        return vasz.reach(model, query.argument, budget=budget)
    if query.command == "repeated":
        return vasz.repeated(model, parse_state(query.argument, model), budget=budget)
    if query.command == "ltl":
        return vasz.ltl(model, query.argument, budget=budget)
    if query.command != "terminates":
        raise InputError(f"unknown query '{query.command}'{suggestion(query.command, _COMMANDS)}")
    if query.argument.strip():
        raise InputError("'terminates' takes no argument", column=1)
    return vasz.terminates(model, budget=budget)
