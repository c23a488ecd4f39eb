"""The graph on maximal labels, in which every loop of a lasso can be followed."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from vasz.budget import Budget
from vasz.edge import Edge, Stretch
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
                edge = Edge.of(step, i).between(k, number[step.target, after])
                arrows.append(Arrow(on_omega(edge, vector), marks))
    return arrows


def mark(which: Mark, present: bool) -> Mark:
    return which if present else Mark.NONE


def on_omega(edge: Edge, vector: Vector) -> Edge:
    """The edge with no effect on the label's finite counters, which every closed walk restores anyway."""
    return edge._replace(effect={i: n for i, n in edge.effect.items() if isinstance(vector[i], Omega)})


def demand(system: System, label: Label, loop: Run) -> tuple[int, ...]:
    """Values below the label from which the loop fires."""
    need = Stretch.of_run(loop, system.steps).need
    return tuple(need.get(i, 0) if isinstance(v, Omega) else v for i, v in enumerate(label[1]))
