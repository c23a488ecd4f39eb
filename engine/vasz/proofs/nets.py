"""Invariants for large nets, from what the searches for coverability hold when they end."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from vasz.budget import Budget
from vasz.certificate import Certificate
from vasz.checker.conditions import Meaning, floor
from vasz.condition import Condition
from vasz.coverability.backward import BackwardSearch
from vasz.coverability.minimal import minimal_basis
from vasz.coverability.reductions import live_part, reduce_for
from vasz.formats.conditions import format_sum
from vasz.formats.names import quote
from vasz.model import Configuration, Model, Transition
from vasz.system import System

_SHOWN = 8
_ROOM = 1 << 40


def by_backward_search(model: Model, bad: Condition, budget: Budget) -> Certificate | None:
    """The markings from which the least values of `bad` could be covered, and the sums that cut them short.

    The reductions need no proof of their own. A place that is never marked is one more excluded marking,
    and a counter or step that does not matter occurs in none.
    """
    system = System.of(model).relaxed()
    counter, state = ({name: i for i, name in enumerate(names)} for names in (model.counters, model.states))
    floors = map(floor, Meaning(model).alternatives(bad))
    goals = [
        (None if q is None else state[q], tuple(sorted((counter[c], n) for c, n in least.items())))
        for q, least in floors
    ]
    reduction = reduce_for(system, goals)
    smaller = reduction.system
    search = BackwardSearch(smaller, reduction.goals, budget)
    while not search.is_over():
        budget.report("looking for a certificate", len(search.expanded))
        search.advance(solving=True)
    if search.found:
        return None

    def named(marking: Mapping[int, int]) -> dict[str, dict[str, int]]:
        counters = {smaller.counters[p]: n for p, n in sorted(marking.items()) if p < smaller.dimension}
        states = {
            smaller.states[p - smaller.dimension]: n for p, n in marking.items() if p >= smaller.dimension
        }
        return {kind: amounts for kind, amounts in (("counters", counters), ("states", states)) if amounts}

    _, marked, entered = live_part(system)
    unmarked = [{"counters": {name: 1}} for name, i in counter.items() if i not in marked]
    unmarked += [{"states": {name: 1}} for name, i in state.items() if i not in entered]
    excluded = [named(marking) for marking in search.expanded]
    sums = [(named(weights), most) for weights, most in search.invariants.sums]
    several = len(model.states) > 1
    remarks = (
        *_listed(
            "never marked",
            [", ".join(map(quote, [*m.get("counters", ()), *m.get("states", ())])) for m in unmarked],
        ),
        *_listed("always", [_sum(weights, most, several) for weights, most in sums]),
        *_listed("never covered", [_marking(marking, several) for marking in excluded]),
    )
    evidence = {
        "excluded": unmarked + excluded,
        "sums": [{**weights, "most": most} for weights, most in sums],
    }
    return Certificate(evidence, {}, remarks)


def forward_basis(model: Model, exact: Collection[str], budget: Budget) -> list[Configuration] | None:
    """Karp–Miller's basis, with the `exact` counters kept exact and the upper guards on others ignored.

    An exact counter gets a complement, which leaves it more room than a search could use.
    """
    if any(counter in model.free or model.start.get(counter, 0) > _ROOM for counter in exact):
        return None
    prefix = "¬" * (1 + max(map(len, model.counters), default=0))

    def mirrored(t: Transition) -> Transition:
        effect = {prefix + c: -amount for c, amount in t.effect.items() if c in exact}
        guard = {prefix + c: _ROOM - most for c, most in t.ceilings().items() if c in exact}
        return Transition(t.source, t.target, {**t.effect, **effect}, {**t.guard, **guard})

    rooms = {prefix + counter: _ROOM - model.start.get(counter, 0) for counter in exact}
    transitions = tuple(map(mirrored, model.transitions))
    plain = replace(
        model, counters=(*model.counters, *rooms), transitions=transitions, start={**model.start, **rooms}
    )
    found = minimal_basis(System.of(plain), budget)
    budget.check()
    if found.status != "exact" or any(e[counter] > _ROOM // 2 for e in found.basis for counter in exact):
        return None
    return [
        Configuration(e.state, {c: v for c, v in e.values.items() if c not in rooms}) for e in found.basis
    ]


def _listed(heading: str, facts: list[str]) -> Iterable[str]:
    yield from (f"{heading}: {fact}" for fact in facts[:_SHOWN])
    if len(facts) > _SHOWN:
        yield f"{heading}: {len(facts) - _SHOWN:,} more"


def _sum(weights: Mapping[str, Mapping[str, int]], most: int, several: bool) -> str:
    states = weights.get("states", {})
    total = format_sum(tuple(weights.get("counters", {}).items()))
    if not several:
        return f"{total} ≤ {most - sum(states.values())}"
    return "".join([total, *(f" + ({n} in {quote(state)})" for state, n in states.items()), f" ≤ {most}"])


def _marking(marking: Mapping[str, Mapping[str, int]], several: bool) -> str:
    states = [quote(state) for state in marking.get("states", ()) if several]
    return " ".join([*states, *(f"{quote(name)}≥{n}" for name, n in marking.get("counters", {}).items())])
