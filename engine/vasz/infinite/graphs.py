"""The graph on maximal labels, in which every loop of a lasso can be followed."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from vasz.budget import Budget
from vasz.edge import Edge, step_edges, summarise
from vasz.infinite.loops import Arrow, Mark
from vasz.omega import Omega
from vasz.runs import Run
from vasz.system import Label, System, Vector


def label_graph(
    system: System,
    labels: Sequence[Label],
    accepting: Collection[int],
    budget: Budget,
    exact_tests: bool = False,
) -> list[Arrow]:
    """The steps that map one maximal label exactly to another. Tests always pass, unless `exact_tests`.

    A loop with an effect ≥ 0 that fires below a maximal label also fires from it, and passes only through
    maximal labels: from a larger one, the rest of the loop would end strictly above the first.
    """
    number = {label: k for k, label in enumerate(labels)}
    edges = step_edges(system, budget)
    arrows = []
    for k, (state, vector) in enumerate(labels):
        for i in system.outgoing[state]:
            budget.check()
            step = system.steps[i]
            if exact_tests and step.test and system.tested is not None and vector[system.tested]:
                continue
            after = step.fire(vector)
            if after is not None and (step.target, after) in number:
                marks = mark(Mark.ACCEPTING, i in accepting) | mark(Mark.TEST, step.test)
                arrows.append(Arrow(on_omega(edges[i].between(k, number[step.target, after]), vector), marks))
    return arrows


def mark(which: Mark, present: bool) -> Mark:
    return which if present else Mark.NONE


def on_omega(edge: Edge, vector: Vector) -> Edge:
    """The edge with no effect on the label's finite counters, which every closed walk restores anyway."""
    effect = tuple(e if isinstance(v, Omega) else 0 for e, v in zip(edge.effect, vector, strict=True))
    return edge._replace(effect=effect)


def demand(system: System, label: Label, loop: Run) -> tuple[int, ...]:
    """Values below the label from which the loop fires."""
    need = summarise(system, loop).need
    return tuple(n if isinstance(v, Omega) else v for n, v in zip(need, label[1], strict=True))
