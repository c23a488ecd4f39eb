"""Methods for any problem with upper guards or a condition: they hand a plain one to the same table."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from vasz.budget import Budget, Exhausted, Slice, Until
from vasz.ceilings import evident_ceilings, tested_counters
from vasz.downset import DownSet
from vasz.edge import Stretch
from vasz.methods import Inquiry
from vasz.model import Configuration
from vasz.problems import Covering, Lasso, Reach
from vasz.questions import cover_methods, lasso_methods, reach_methods
from vasz.questions.goals import reach_goals
from vasz.racing import race
from vasz.results import Cover, Verdict
from vasz.system import System
from vasz.target import Goal
from vasz.transform.conditions import as_goal
from vasz.transform.guards import complemented, lifted, relaxed_but, with_tested_twin, with_zero_tests

AnyProblem: TypeAlias = Reach | Covering | Lasso
_LARGE_CEILING = 10_000
_FIRST_SECONDS = 0.3


def by_reduction(problem: AnyProblem, budget: Budget) -> Cover | Verdict | None:
    """Complete if all tested counters but one are bounded."""
    ceilings = proved_ceilings(problem.system, budget, problem.shared(_Evident)(budget))
    return None if ceilings is None else _solved(problem, ceilings, None, budget)


def by_capping(problem: AnyProblem, budget: Budget) -> Cover | Verdict | None:
    """Keeps all tested counters but one below ever higher ceilings. The runs that are left are real."""
    evident = problem.shared(_Evident)(budget)
    left = [counter for counter in tested_counters(problem.system) if counter not in evident]
    if len(left) < 2 or len(problem.system.free.intersection(left)) > 1:
        return None
    for turn, guesses in enumerate(_guesses(problem.system, left)):
        for kept in problem.system.free.intersection(left) or left:
            with Slice(budget, _FIRST_SECONDS * 1.5 ** min(turn, 60)) as share:
                found = _solved(problem, evident | _without(guesses, kept), None, share)
                if isinstance(found, Verdict) and found.answer == "yes":
                    return found
                if isinstance(found, Cover) and (whole := problem.shared(_Squeeze).add(found, True)):
                    return whole
    raise AssertionError("the guesses never end")


def by_relaxing(problem: AnyProblem, budget: Budget) -> Cover | Verdict | None:
    """Ignores the upper guards on all unbounded tested counters but one, which only adds runs."""
    evident = problem.shared(_Evident)(budget)
    left = [counter for counter in tested_counters(problem.system) if counter not in evident]

    def keeping(kept: int, turn: Budget) -> Cover | Verdict | None:
        found = _solved(problem, evident, kept, turn)
        if isinstance(found, Cover):
            return problem.shared(_Squeeze).add(found, False)
        method = (
            f"{found.method}, with other upper guards than those on {problem.system.counters[kept]} relaxed"
        )
        return replace(found, method=method) if found.answer == "no" else None

    return race([partial(keeping, counter) for counter in left], budget) if len(left) > 1 else None


def proved_ceilings(
    system: System, budget: Budget, evident: Mapping[int, int] | None = None
) -> dict[int, int] | None:
    """Bounds for all tested counters but at most one. It ends if there are such bounds.

    Guess ceilings. If no run that keeps below them comes within a step of one, no run ever passes them.
    Otherwise the counter that does may be the unbounded one, so ask again with that one tested, and then
    guess higher. Once the guesses exceed the true bounds, only the unbounded counter can be that one.
    """
    known = dict(evident_ceilings(system, budget) if evident is None else evident)
    left = [counter for counter in tested_counters(system) if counter not in known]
    if not left and known and max(known.values()) > _LARGE_CEILING:
        return _without(known, max(known, key=known.__getitem__))  # a complement keeps all its values apart
    if len(left) < 2:
        return known
    if len(free := system.free.intersection(left)) > 1:
        return None
    for guesses in _guesses(system, left):
        rising = min(free) if free else _near_ceiling(system, known, guesses, budget)
        if rising is None:
            return known | guesses
        if _near_ceiling(system, known, _without(guesses, rising), budget) is None:
            return known | _without(guesses, rising)
    raise AssertionError("the guesses never end")


def _near_ceiling(
    system: System, known: Mapping[int, int], guesses: Mapping[int, int], budget: Budget
) -> int | None:
    """A counter that some run below the ceilings takes to within one step of its guessed ceiling."""
    capped = with_zero_tests(complemented(system, {**known, **guesses}))
    near = {counter: most - _largest_rise(system, counter) + 1 for counter, most in guesses.items()}
    goals = tuple(Goal(None, {system.counters[counter]: least}) for counter, least in near.items())
    verdict = reach_goals(Inquiry(), capped, goals, budget)
    if verdict.witness is None:
        return None
    effect = Stretch.of_run(verdict.witness.run, capped.steps).effect
    return max(near, key=lambda counter: system.start[counter] + effect.get(counter, 0) - near[counter])


def _guesses(system: System, counters: list[int]) -> Iterator[dict[int, int]]:
    least = {counter: system.start[counter] + _largest_rise(system, counter) + 1 for counter in counters}
    return ({counter: 4**turn * value for counter, value in least.items()} for turn in itertools.count())


def _largest_rise(system: System, counter: int) -> int:
    return max([1, *(amount for step in system.steps for i, amount in step.effect if i == counter)])


def _without(ceilings: Mapping[int, int], counter: int) -> dict[int, int]:
    return {other: most for other, most in ceilings.items() if other != counter}


def _solved(
    problem: AnyProblem, ceilings: Mapping[int, int], kept: int | None, budget: Budget
) -> Cover | Verdict:
    """The result for the runs below the ceilings; with `kept`, as if no other counter were tested."""
    steps = tuple(step._replace(origin=place) for place, step in enumerate(problem.system.steps))
    system = original = replace(problem.system, steps=steps)
    goals = problem.goals if isinstance(problem, Reach) else ()
    if kept is not None:
        system = relaxed_but(system, {*ceilings, kept})
    if isinstance(problem, Reach) and problem.condition is not None:
        system, goal = as_goal(system, problem.condition)
        goals = (goal,)
    capped = complemented(system, ceilings)
    fixes = problem.filter if isinstance(problem, Covering) else any(goal.exactly for goal in goals)
    plain = with_zero_tests(capped if fixes else with_tested_twin(capped))
    if isinstance(problem, Covering):
        return _cover(problem, plain, ceilings, kept is None, budget)
    if isinstance(problem, Lasso):
        inquiry = Inquiry(beside=(lasso_methods.METHODS, problem))
        accepting = frozenset(i for i, step in enumerate(plain.steps) if step.origin in problem.accepting)
        verdict: Verdict = inquiry.settle(lasso_methods.METHODS, Lasso(plain, accepting), budget)
    else:
        inquiry = Inquiry(beside=(reach_methods.METHODS, problem))
        other = dict(zip(sorted(ceilings), plain.counters[system.dimension :], strict=False))
        rooms = {system.counters[counter]: (other[counter], most) for counter, most in ceilings.items()}
        states = system.states if plain.states != system.states else (None,)  # any state, but no hidden one
        goals = tuple(replace(g, state=q) for g in goals for q in (states if g.state is None else (g.state,)))
        verdict = reach_goals(inquiry, plain, tuple(_with_rooms(goal, rooms) for goal in goals), budget)
    witness = verdict.witness and lifted(original, plain, verdict.witness)
    shown = Verdict(verdict.answer, witness, notes=verdict.notes, method=verdict.method)
    return inquiry.stamped(replace(shown, rankings=verdict.rankings * (plain.counters == original.counters)))


def _with_rooms(goal: Goal, rooms: Mapping[str, tuple[str, int]]) -> Goal:
    """An equality on a counter with a complement is two lower bounds."""
    least = dict(goal.at_least)
    for name, value in goal.exactly.items():
        if name in rooms:
            least |= {name: value, rooms[name][0]: max(0, rooms[name][1] - value)}
    return replace(goal, at_least=least, exactly={c: n for c, n in goal.exactly.items() if c not in rooms})


def _cover(
    problem: Covering, plain: System, ceilings: Mapping[int, int], real: bool, budget: Budget
) -> Cover:
    """A counter with a complement is exact in every element, so the filter on it is applied afterwards."""
    system, states = problem.system, set(problem.system.states)
    fixed = {system.counters[counter]: n for counter, n in problem.filter.items() if counter in ceilings}

    def shown(elements: DownSet) -> DownSet:
        kept = (e for e in elements.basis if e.state in states and all(e[c] == n for c, n in fixed.items()))
        own = (Configuration(e.state, {c: e[c] for c in system.counters if c in e.values}) for e in kept)
        return DownSet.of(system.states, system.counters, own)

    inner, inquiry = (
        Covering(plain, {c: n for c, n in problem.filter.items() if c not in ceilings}),
        Inquiry(),
    )
    if real:
        problem.parts.append(lambda: shown(inner.so_far()))
    began = last = budget.clock()
    progress = DownSet((), (), ())

    def is_whole() -> bool:
        """Asked at ever longer intervals. The hidden states' cover can take far longer than the user's."""
        nonlocal last, progress
        if (
            not real
            or problem.filter
            or not inner.parts
            or budget.clock() - last < _FIRST_SECONDS + (last - began) / 2
        ):
            return False
        last, progress = budget.clock(), shown(inner.so_far())
        return _is_inductive(system, progress, budget)

    with Until(budget, is_whole) as share:
        found: Cover = inquiry.settle(cover_methods.METHODS, inner, share)
        if not found.reason:
            return inquiry.stamped(replace(found, elements=shown(found.elements)))
        inner.parts.append(lambda: found.elements)
        budget.check()
        raise Exhausted(found.reason)
    return inquiry.stamped(
        Cover("exact", progress, method="limits of runs, which are closed under every step")
    )


def _is_inductive(system: System, elements: DownSet, budget: Budget) -> bool:
    """Whether the set holds the start, and each step leads from within it to within it."""
    for state, vector in map(system.label, elements.basis):
        budget.check()
        for step in (system.steps[i] for i in system.outgoing[state]):
            most = dict(system.ceilings(step))
            after = step.fire(tuple(min(value, most.get(i, value)) for i, value in enumerate(vector)))
            if after is not None and system.configuration((step.target, after)) not in elements:
                return False
    return system.configuration(system.root) in elements


class _Evident:
    """The evident ceilings, which the first method that needs them works out."""

    def __init__(self, problem: AnyProblem) -> None:
        self._system = problem.system
        self._found: dict[int, int] | None = None

    def __call__(self, budget: Budget) -> dict[int, int]:
        if self._found is None:
            self._found = evident_ceilings(self._system, budget)
        return self._found


class _Squeeze:
    """Covers of fewer runs and of more runs. Where two of them meet, that is the cover."""

    def __init__(self, problem: Any) -> None:
        self._sides: dict[bool, list[DownSet]] = {True: [], False: []}
        problem.parts.insert(0, partial(self._union, problem.system))

    def add(self, cover: Cover, fewer: bool) -> Cover | None:
        self._sides[fewer].append(cover.elements)
        if any(cover.elements == other for other in self._sides[not fewer]):
            return replace(
                cover, method="the same cover with tested counters capped and with their guards relaxed"
            )
        return None

    def _union(self, system: System) -> DownSet:
        return DownSet.of(
            system.states, system.counters, (e for side in self._sides[True] for e in side.basis)
        )
