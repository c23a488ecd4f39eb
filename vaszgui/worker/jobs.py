"""What the panels ask of the engine's process. Only there does naming an analysis load its solvers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import vasz
from vasz import Budget, Comparison, Configuration, Cover, Model, ModelFile, Query, Tree, Verdict
from vasz.budget import Exhausted, Slice
from vasz.omega import Omega
from vasz.target import Goal

NEVER = "never"
"""The command of a query whose argument is the path of a HOA automaton. Such a query is not saved."""

_HINT_SECONDS = 10.0


class CoverOutcome(NamedTuple):
    """A cover, with the states and transitions that it proves can never occur."""

    cover: Cover
    dead_states: set[str]
    dead_transitions: set[int]
    doubtful_tests: bool = False
    """Whether `dead_tests` might prove more."""


class CompareOutcome(NamedTuple):
    own: CoverOutcome
    other: Cover
    comparison: Comparison


def cover(model: Model, filter: str | None, *, budget: Budget | None = None) -> CoverOutcome:
    budget = budget or Budget()
    found = vasz.cover(model, filter, budget=budget)
    if found.status != "exact" or filter:
        return CoverOutcome(found, set(), set())
    states = set(model.states) - {element.state for element in found.basis}
    transitions = {i for i, t in enumerate(model.transitions) if t.source in states or t.target in states}
    with suppress(Exhausted), Slice(budget, _HINT_SECONDS) as share:
        transitions.update(_never_enabled(model, found, range(len(model.transitions)), share))
    doubtful = any(t.test is not None and i not in transitions for i, t in enumerate(model.transitions))
    return CoverOutcome(found, states, transitions, doubtful)


def dead_tests(model: Model, *, budget: Budget | None = None) -> set[int]:
    """Zero-tests proved never to fire. The cover cannot tell, but the one filtered on `z=0` can."""
    from vasz.formats.names import quote

    dead: set[int] = set()
    if model.tested is not None:
        with suppress(Exhausted), Slice(budget or Budget(), _HINT_SECONDS) as share:
            at_zero = vasz.cover(model, f"{quote(model.tested)}=0", budget=share)
            if at_zero.status == "exact":
                tests = [i for i, transition in enumerate(model.transitions) if transition.test is not None]
                dead.update(_never_enabled(model, at_zero, tests, share))
    return dead


def _never_enabled(model: Model, exact: Cover, indexes: Iterable[int], budget: Budget) -> Iterator[int]:
    """Those of the transitions whose needs no element of the basis meets."""
    holding: defaultdict[tuple[str, str | None], list[Configuration]] = defaultdict(list)
    for element in exact.basis:
        budget.check()
        for counter in (None, *element.values):
            holding[element.state, counter].append(element)
    for index in indexes:
        budget.check()
        source, need = model.transitions[index].source, model.transitions[index].need()
        least = Configuration(source, need)
        candidates = min((holding[source, counter] for counter in (None, *need)), key=len)
        if not any(least <= element for element in candidates):
            yield index


def compare(model: Model, path: str, *, budget: Budget | None = None) -> CompareOutcome:
    from vasz.questions.covers import compare_covers

    other_model = vasz.load(path).model
    own, other = cover(model, None, budget=budget), vasz.cover(other_model, budget=budget)
    return CompareOutcome(own, other, compare_covers(own.cover, other))


def run_to(
    model: Model, element: Configuration, at_least: int, filter: str | None, *, budget: Budget | None = None
) -> Verdict:
    """A run that covers an element. For that of a filtered cover, it ends in agreement with the filter."""
    if not filter:
        return vasz.run_to(model, element, at_least, budget=budget)
    from vasz.formats.targets import format_target, parse_filter

    exactly = parse_filter(filter, model)
    least = {
        c: at_least if isinstance(v, Omega) else v for c, v in element.values.items() if c not in exactly
    }
    return vasz.reach(model, format_target((Goal(element.state, least, exactly),)), budget=budget)


def tree(model: Model, classical: bool, *, budget: Budget | None = None) -> Tree:
    return (vasz.karp_miller_tree if classical else vasz.zero_test_tree)(model, budget=budget)


def explain_step(model: Model, step: Tree, at_least: int, *, budget: Budget | None = None) -> Verdict:
    """A run for the last node of `step`, as `step_of` makes it."""
    return vasz.explain_step(model, step, len(step.nodes) - 1, at_least, budget=budget)


def step_of(whole: Tree, node: int) -> Tree:
    """A node and its parent as a tree of their own, which is cheap to send to the engine."""
    child = whole.nodes[node]
    assert child.parent is not None
    parent = vasz.TreeNode(whole.nodes[child.parent].label)
    return replace(whole, nodes=(parent, replace(child, parent=0, accelerated=(), stopped_by=None)))


def ask(model: Model, query: Query, *, budget: Budget | None = None) -> Verdict:
    if query.command == NEVER:
        from vasz.formats.files import read_text

        return vasz.never(model, read_text(query.argument), budget=budget)
    return vasz.ask(model, query, budget=budget)


def lasso_reduction(model: Model, state: str) -> ModelFile:
    return vasz.lasso_reduction(model, state)
