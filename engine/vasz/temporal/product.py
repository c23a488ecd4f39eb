"""The product of a model with an automaton."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from vasz.budget import Budget
from vasz.model import Model
from vasz.temporal.automaton import Automaton, bits, explore
from vasz.temporal.simplification import degeneralise, simplify


class Product(NamedTuple):
    """A model whose transition i is a copy of the user's transition `origins[i]`."""

    model: Model
    origins: tuple[int, ...]
    accepting: frozenset[int]


def product(model: Model, automaton: Automaton, budget: Budget) -> Product | None:
    """A model whose runs with infinitely many `accepting` steps are the runs that the automaton accepts.

    None if the automaton accepts no path of the control graph. The counters play no part here: the control
    graph is intersected with the automaton, and the result is simplified like any other automaton, before
    and after it is given a single acceptance set.
    """
    leaving: dict[str, dict[str, int]] = {state: {} for state in model.states}
    for index, transition in enumerate(model.transitions):
        towards = leaving[transition.source]
        towards[transition.target] = towards.get(transition.target, 0) | 1 << index

    def moves(pair: tuple[str, int]) -> Iterator[tuple[int, tuple[str, int], int]]:
        budget.report("building the product")
        for letters, target, marks in automaton.edges[pair[1]]:
            for state, possible in leaving[pair[0]].items():
                yield letters & possible, (state, target), marks

    initial = [] if model.initial is None else [(model.initial, state) for state in automaton.initial]
    paths = simplify(explore(initial, moves, automaton.marks), budget)
    if not paths.initial:
        return None
    return _as_model(model, simplify(_with_one_start(degeneralise(paths, budget)), budget), budget)


def _with_one_start(automaton: Automaton) -> Automaton:
    if len(automaton.initial) == 1:
        return automaton
    first = tuple(edge for state in automaton.initial for edge in automaton.edges[state])
    return Automaton((len(automaton.edges),), (*automaton.edges, first), automaton.marks)


def _as_model(model: Model, paths: Automaton, budget: Budget) -> Product:
    """Every state of `paths` has an edge, and all the transitions that it reads leave one state."""
    homes = [model.transitions[next(bits(outgoing[0].letters))].source for outgoing in paths.edges]
    names = [f"{home}·{number}" for number, home in enumerate(homes)]
    transitions, origins, accepting = [], list[int](), set()
    for source, outgoing in enumerate(paths.edges):
        budget.check()
        steps = {
            (index, target): marks
            for letters, target, marks in sorted(outgoing, key=lambda edge: edge.marks)
            for index in bits(letters)
        }
        for (index, target), marks in sorted(steps.items()):
            if marks:
                accepting.add(len(origins))
            origins.append(index)
            original = model.transitions[index]
            transitions.append(
                replace(original, source=names[source], target=names[target], label=model.label(index))
            )
    copy = replace(
        model, states=tuple(names), transitions=tuple(transitions), initial=names[paths.initial[0]]
    )
    return Product(copy, tuple(origins), frozenset(accepting))
