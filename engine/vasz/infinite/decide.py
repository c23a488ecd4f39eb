"""Whether some infinite run fires an accepting transition infinitely often."""

from __future__ import annotations

from collections.abc import Sequence

from vasz.budget import Budget
from vasz.coverability.search import CoverSearch
from vasz.infinite.explicit import find_lasso
from vasz.infinite.graphs import demand, label_graph
from vasz.infinite.loops import Mark, Ranking, find_loop
from vasz.infinite.segments import Segments
from vasz.omega import OMEGA
from vasz.problems import Lasso
from vasz.results import Verdict
from vasz.runs import Run, Witness
from vasz.system import Label, System
from vasz.zerotest.algorithm1 import WholeCover
from vasz.zerotest.nodes import Node, run_to
from vasz.zerotest.search import before_tests, race_tactics


def by_search(problem: Lasso, budget: Budget) -> Verdict | None:
    found = find_lasso(problem.system, problem.accepting, budget)
    return found and _lasso(problem.system, *found, "search for a lasso")


def by_relaxing(problem: Lasso, budget: Budget) -> Verdict | None:
    """Rules both cases out on the control graph, or else on the cover with the tests relaxed."""
    system, accepting = problem.system, problem.accepting

    def refute(labels: Sequence[Label], method: str) -> Verdict | None:
        rankings: list[Ranking] = []
        arrows = label_graph(system, labels, accepting, budget)
        test_free = [arrow for arrow in arrows if Mark.TEST not in arrow.marks]
        if find_loop(test_free, Mark.ACCEPTING, rankings, budget):
            return None
        if find_loop(arrows, Mark.ACCEPTING | Mark.TEST, rankings, budget, system.tested):
            return None
        return _no(system, method, rankings)

    anything = (OMEGA,) * system.dimension
    verdict = refute(
        [(state, anything) for state in range(len(system.states))], "cycles of the control graph"
    )
    if verdict or system.tested is None:
        return verdict
    cover = CoverSearch(system.relaxed())
    cover.extend(system.root, budget)
    return refute(cover.labels(), "cycles of the cover with the zero-tests relaxed")


def from_the_cover(problem: Lasso, budget: Budget) -> Verdict:
    """The complete procedure: closed walks among maximal labels."""
    system, accepting = problem.system, problem.accepting
    whole = race_tactics(lambda tactic, turn: WholeCover(system, tactic).complete(turn, early=False), budget)
    rankings: list[Ranking] = []
    method = "cycles of the cover"
    if system.tested is not None and not whole.search.delegated:
        # The tested counter is bounded and every label keeps it exact, so one graph serves both cases.
        nodes = whole.search.maxima()
        arrows = label_graph(system, [node.label for node in nodes], accepting, budget, exact_tests=True)
        loop = find_loop(arrows, Mark.ACCEPTING, rankings, budget)
        return _lasso(system, nodes[loop.source], loop.run, method) if loop else _no(system, method, rankings)

    labels = whole.union.labels()
    arrows = [
        arrow for arrow in label_graph(system, labels, accepting, budget) if Mark.TEST not in arrow.marks
    ]
    if loop := find_loop(arrows, Mark.ACCEPTING, rankings, budget):
        label = labels[loop.source]
        start, stem = whole.run_to(label[0], demand(system, label, loop.run), budget)
        return Verdict("yes", Witness(system.named(start), stem, loop.run), method=method)
    if system.tested is None:
        return _no(system, method, rankings)

    method = "cycles of the cover, and ranking functions from test to test"
    nodes = [node for exit in before_tests(system) for node in whole.search.maxima(exit)]
    loop = Segments(system, [node.label for node in nodes], accepting).find_loop(rankings, budget)
    if loop:
        return _lasso(system, nodes[loop.source], loop.run, "a circulation of segments from test to test")
    return _no(system, method, rankings)


def _lasso(system: System, node: Node, loop: Run, method: str) -> Verdict:
    start, stem = run_to(system, node, demand(system, node.label, loop))
    return Verdict("yes", Witness(system.named(start), stem, loop), method=method)


def _no(system: System, method: str, rankings: Sequence[Ranking]) -> Verdict:
    described = dict.fromkeys(ranking.describe(system.counters) for ranking in rankings)
    return Verdict("no", method=method, rankings=tuple(described))
