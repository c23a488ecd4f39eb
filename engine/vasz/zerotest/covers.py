"""The methods for covers that need some counter's exact value."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from vasz.budget import Budget
from vasz.coverability.minimal import found_so_far
from vasz.downset import DownSet
from vasz.klm.problem import Constraint, Exit
from vasz.problems import Covering
from vasz.results import Cover
from vasz.system import Label, System
from vasz.zerotest.algorithm1 import FilteredCover, WholeCover
from vasz.zerotest.bounded import CAPPING, Capped, caps, cover_if_bounded
from vasz.zerotest.equalities import Equalities, Maxima
from vasz.zerotest.search import TACTICS, Tactic, race_tactics


def by_complements(problem: Covering, budget: Budget) -> Cover | None:
    return cover_if_bounded(problem.system, problem.filter, budget)


def _by_tactic(tactic: Tactic, problem: Covering, budget: Budget) -> Cover:
    system = problem.system
    if not problem.filter:
        whole = WholeCover(system, tactic)
        problem.parts.append(partial(found_so_far, whole.union))
        return Cover("exact", whole.complete(budget).union.downset(), method="Algorithm 1")
    filtered = FilteredCover(system, system.root, problem.filter, tactic)

    def elements() -> DownSet:
        return _downset(system, (node.label for node in filtered.nodes()))

    problem.parts.append(elements)
    method = "KLM decomposition" if filtered.complete(budget).search.delegated else "Karp–Miller search"
    return Cover("exact", elements(), method=method if system.tested is None else "Algorithm 1")


def by_capping(problem: Covering, budget: Budget) -> Cover | None:
    """If the filter fixes no counter but the tested one that both rises and falls, Algorithm 1 is enough."""
    ceilings = caps(problem.system, [problem.filter])
    rest = {i: value for i, value in problem.filter.items() if i not in ceilings}
    if not set(rest) <= {problem.system.tested}:
        return None
    capped = Capped(problem.system, ceilings)
    found = race_tactics(lambda tactic, turn: _by_tactic(tactic, Covering(capped.system, rest), turn), budget)
    return Cover("exact", capped.filtered(found.elements, problem.filter), method=f"Algorithm 1, {CAPPING}")


def by_search(problem: Covering, budget: Budget) -> Cover:
    method = problem.shared(_equalities).search(budget)
    return Cover("exact", _maxima(problem), method=method)


def outside_cover(problem: Covering, budget: Budget) -> Cover | None:
    problem.shared(_equalities).compute_cover(budget)
    return _by(Equalities.outside_cover, problem, budget)


def _by(
    method: Callable[[Equalities, Maxima, Budget], str | None], problem: Covering, budget: Budget
) -> Cover | None:
    used = problem.shared(_equalities).settle(method, budget)
    return Cover("exact", _maxima(problem), method=used) if used else None


by_decomposition, by_ceilings, by_the_paper = (partial(_by_tactic, tactic) for tactic in TACTICS)
by_counting_tests = partial(_by, Equalities.count_tests)
by_folding = partial(_by, Equalities.fold)
by_invariant = partial(_by, Equalities.prove)


def _equalities(problem: Covering) -> Equalities:
    system, fixed = problem.system, Constraint({}, problem.filter)
    observed = [i for i in range(system.dimension) if i not in problem.filter]
    problem.parts.append(partial(_maxima, problem))
    return Equalities(system, [Maxima(Exit(q, fixed), observed) for q in range(len(system.states))])


def _maxima(problem: Covering) -> DownSet:
    states = enumerate(problem.shared(_equalities).questions)
    return _downset(problem.system, ((q, vector) for q, state in states for vector in state.vectors()))


def _downset(system: System, labels: Iterable[Label]) -> DownSet:
    return DownSet.of(system.states, system.counters, map(system.configuration, labels))
