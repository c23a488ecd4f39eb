"""Decides targets: each kind of goal goes to the methods that suit it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from vasz.budget import Budget, Exhausted
from vasz.coverability.race import coverable
from vasz.coverability.search import CoverSearch
from vasz.klm.problem import Constraint, Exit, start_constraint, towards
from vasz.omega import OMEGA
from vasz.racing import Method, race
from vasz.results import Verdict
from vasz.runs import Run, Witness
from vasz.system import System
from vasz.target import Goal, Target
from vasz.zerotest.bounded import race_beside, reach_if_bounded
from vasz.zerotest.equalities import Maxima, settle
from vasz.zerotest.nodes import run_to
from vasz.zerotest.search import Search, Tactic, race_tactics

_LARGE = 1000
_LIMIT_NOTE = f"The witness is one run, which takes the growing counters to at least {_LARGE}."


def decide(system: System, goals: Target, budget: Budget) -> Verdict:
    """Goals with equalities on the same counters are decided together, and the groups in turns."""
    groups: dict[tuple[frozenset[int], bool], list[Exit]] = defaultdict(list)
    for exit in (_exit(system, goal) for goal in goals):
        exact = {*exit.constraint.exactly, *([] if system.tested is None else [system.tested])}
        groups[frozenset(exact), system.tested is None and bool(exit.large)].append(exit)
    methods: list[Method[Verdict]] = []
    for (counters, limit), exits in groups.items():
        if limit:
            methods += [partial(_limit, system, exit) for exit in exits]
        elif system.tested is not None and len(counters) > 1:
            methods += [partial(_unless_bounded, system, [e], partial(_equalities, system, e)) for e in exits]
        else:
            general = partial(_monotone, system, sorted(counters), exits)
            methods.append(partial(_unless_bounded, system, exits, general) if counters else general)
    try:
        return _any_of(methods, budget)
    except Exhausted as stop:
        return Verdict("unknown", reason=stop.reason)


def _any_of(alternatives: Sequence[Method[Verdict]], budget: Budget) -> Verdict:
    """The first `yes`, or `no` once all have said so."""
    refutations: list[str] = []

    def unless_refuted(method: Method[Verdict], turn: Budget) -> Verdict | None:
        verdict = method(turn)
        assert verdict is not None
        if verdict.answer == "no":
            refutations.append(verdict.method)
        return None if verdict.answer == "no" else verdict

    verdict = race([partial(unless_refuted, method) for method in alternatives], budget)
    return verdict or Verdict("no", method="; ".join(dict.fromkeys(refutations)))


def _unless_bounded(
    system: System, exits: Sequence[Exit], general: Method[Verdict], budget: Budget
) -> Verdict | None:
    return race_beside(system, general, partial(reach_if_bounded, system, exits), budget)


def _exit(system: System, goal: Goal) -> Exit:
    place = {name: i for i, name in enumerate(system.counters)}
    at_least = {place[name]: least for name, least in goal.at_least.items()}
    exactly = {place[name]: value for name, value in goal.exactly.items()}
    state = None if goal.state is None else system.states.index(goal.state)
    return Exit(state, Constraint(at_least, exactly), frozenset(place[name] for name in goal.large))


def _yes(system: System, exit: Exit, found: tuple[tuple[int, ...], Run], method: str) -> Verdict:
    notes = (_LIMIT_NOTE,) if exit.large else ()
    return Verdict("yes", Witness(system.named(found[0]), found[1]), method=method, notes=notes)


def _monotone(system: System, exact: Sequence[int], exits: Sequence[Exit], budget: Budget) -> Verdict | None:
    """Goals that are closed upward once the `exact` counters are kept exact. Always ends."""
    name = "KLM decomposition" if system.tested is None else "Algorithm 1"

    def search(tactic: Tactic | None, turn: Budget) -> Verdict:
        found = Search(system, system.root, exact, tactic, goals=exits)
        for node in found.nodes(turn):
            for exit in exits:
                if exit.admits(node.label):
                    run = run_to(system, node, exit.demand(system.dimension, _LARGE))
                    return _yes(system, exit, run, name if found.delegated else "search")
        return Verdict("no", method=name if found.delegated else "exhaustive search, with accelerations")

    methods: list[Method[Verdict]] = [
        partial(race_tactics, search),
        partial(_by_coverability, system, exits),
        partial(search, None),
    ]
    if system.tested is not None:
        # These fire whole rounds through the test in bulk, where Algorithm 1 takes them one at a time.
        methods.append(partial(_any_of, [partial(_equalities, system, exit) for exit in exits]))
    return race(methods, budget, head_start=0.3, shares=(1, 0.2, 0.1, 0.2))


def _by_coverability(system: System, exits: Sequence[Exit], budget: Budget) -> Verdict | None:
    """What cannot be covered with the tests relaxed cannot be reached, and a run without tests is a run."""
    needs = [(exit.state, tuple(enumerate(exit.demand(system.dimension, 1)))) for exit in exits]
    verdict = coverable(system.relaxed(), needs, budget)
    if verdict.answer == "no":
        return replace(
            verdict, method=verdict.method + ", with the zero-tests relaxed" * (system.tested is not None)
        )
    plain = [
        need for need, exit in zip(needs, exits, strict=True) if not (exit.large or exit.constraint.exactly)
    ]
    if not plain:
        return None
    if system.tested is not None or plain != needs:  # or it is the question just answered
        verdict = coverable(system, plain, budget)
    return verdict if verdict.answer == "yes" else None


def _limit(system: System, exit: Exit, budget: Budget) -> Verdict | None:
    """A limit in a test-free system. Its witness is a productive sequence."""

    def decomposition(turn: Budget) -> Verdict:
        limit = towards(system, system.initial, start_constraint(system), exit).find(turn, exit.large)
        if limit is None:
            return Verdict("no", method="KLM decomposition")
        start, step, run = limit.pumped(exit.large)
        return Verdict(
            "yes", Witness(system.named(start), run, None, system.named(step)), method="KLM decomposition"
        )

    def outside_cover(turn: Budget) -> Verdict | None:
        search = CoverSearch(system)
        search.extend(system.root, turn)
        vector = tuple(OMEGA if i in exit.large else exit.constraint.low(i) for i in range(system.dimension))
        covered = any(search.covers((state, vector)) for state in exit.states(system))
        return None if covered else Verdict("no", method="Karp–Miller")

    return race([outside_cover, decomposition], budget)


def _equalities(system: System, exit: Exit, budget: Budget) -> Verdict:
    question = Maxima(exit, ())
    method = settle(system, [question], budget)
    if not question.found:
        return Verdict("no", method=method)
    reached = question.found[0]
    return _yes(system, exit, reached.covering(exit.demand(system.dimension, _LARGE)), method)
