"""Lexicographic ranking functions on the control graph, and the relation `since` that they give."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from vasz import solver
from vasz.budget import Budget
from vasz.digraph import reachable
from vasz.invariants.invariant import ByState, guard
from vasz.invariants.lattice import Row
from vasz.predicate import FALSE, TRUE, Predicate, conjunction, disjunction, linear
from vasz.system import Sparse, Step, System

Corners: TypeAlias = Mapping[int, Sequence[Row]]
"""For each step, the vertices and rays of where it can fire."""

_SIZE_QUERIES = 8


class Affine(NamedTuple):
    terms: Sparse
    constant: int


class Level(NamedTuple):
    """What is known of a path from the anchor on which the earlier functions have stayed constant.

    It is in one of the states `reached`. If it can return by such steps it has used only `steps`, on which
    the function does not grow; on those in `falling` it falls. The last level has no steps.
    """

    reached: Collection[int]
    function: Mapping[int, Affine]
    steps: Sequence[int]
    falling: Collection[int]


def rank(
    system: System,
    anchor: int,
    first: Collection[int],
    steps: Collection[int],
    signed: Collection[int],
    corners: Corners | None,
    budget: Budget,
) -> list[Level] | None:
    """Functions one of which has fallen, the earlier ones being equal, whenever a path of `steps` that
    begins with one in `first` is back at the anchor. There only the `signed` counters may weigh less than 0.

    Without `corners`, all states have the same weights. Ends, since each function removes a step.
    """
    levels, opening = list[Level](), -1
    while True:
        arcs = [(system.steps[k].source, system.steps[k].target) for k in steps]
        reached = reachable(
            opening, [*arcs, *((opening, system.steps[k].target) for k in first if k in steps)]
        )
        if anchor not in reached:
            return [*levels, Level(reached, {}, (), ())]
        part = reached & reachable(anchor, [(target, source) for source, target in arcs])
        inner = [k for k in steps if system.steps[k].source in part and system.steps[k].target in part]
        found = _function(system, anchor, inner, signed, corners, budget)
        if found is None:
            return None
        levels.append(Level(reached, found[0], inner, found[1]))
        steps = set(steps) - set(found[1])


def relation(system: System, anchor: int, levels: Sequence[Level]) -> ByState:
    """`since`: the first function has fallen, or it is equal and the next has, and so on."""

    def at(state: int, levels: Sequence[Level]) -> Predicate:
        level = levels[0]
        if state not in level.reached or state not in level.function:
            return TRUE if state in level.reached else FALSE
        then, now = level.function[anchor], level.function[state]
        fall = [(system.dimension + i, f) for i, f in then.terms] + [(i, -f) for i, f in now.terms]
        least = now.constant - then.constant
        equal = conjunction([linear(fall, ">=", least), at(state, levels[1:])])
        return (
            equal
            if equal == linear(fall, ">=", least)
            else disjunction([linear(fall, ">=", least + 1), equal])
        )

    return tuple(at(state, levels) for state in range(len(system.states)))


def violations(system: System, levels: Iterable[Level]) -> Iterable[tuple[int, Predicate]]:
    """The states and values at which a step would not do to a function what the levels say."""
    for level in levels:
        for k in level.steps:
            step = system.steps[k]
            then, now = level.function[step.source], level.function[step.target]
            growth: dict[int, int] = defaultdict(int, now.terms)
            for i, factor in then.terms:
                growth[i] -= factor
            added = now.constant - then.constant + sum(dict(now.terms).get(i, 0) * n for i, n in step.effect)
            grows = linear(growth.items(), ">=", (k not in level.falling) - added)
            yield step.source, conjunction([grows, guard(system, step)])


def _function(
    system: System,
    anchor: int,
    steps: Sequence[int],
    signed: Collection[int],
    corners: Corners | None,
    budget: Budget,
) -> tuple[dict[int, Affine], list[int]] | None:
    """A function with small weights that grows on none of the steps, and the steps on which it falls."""
    states = sorted({system.steps[k].source for k in steps})
    moved = sorted({i for k in steps for i, _ in system.steps[k].effect})

    def weight(state: int, counter: int) -> str:
        return f"w{state if corners else anchor}_{counter}"

    def growth(step: Step, row: Row | None) -> str:
        """From a vertex, times its denominator, or along a ray."""
        scale = row[-1] if row else 1
        terms = [(scale * n, weight(step.target, i)) for i, n in step.effect]
        terms += [(scale, f"p{step.target}"), (-scale, f"p{step.source}")]
        for i in moved if row else ():
            assert row
            terms += [(row[i], weight(step.target, i)), (-row[i], weight(step.source, i))]
        return solver.linear(terms)

    weights = list(dict.fromkeys(weight(state, i) for state in states for i in moved))
    unknowns = [*weights, *(f"p{state}" for state in states), *(f"d{k}" for k in steps)]
    facts = [f"(>= {weight(anchor, i)} 0)" for i in moved if i not in signed]
    for k in steps:
        facts.append(f"(>= d{k} 0)")
        for row in corners[k] if corners else [None]:
            facts.append(f"(<= (+ {growth(system.steps[k], row)} (* {row[-1] if row else 1} d{k})) 0)")
    facts += [f"(= p{anchor} 0)", f"(>= {solver.total(f'd{k}' for k in steps)} 1)"]

    def program(sort: str) -> solver.Solver:
        return solver.Solver(f"{solver.declare(unknowns, sort, None)}(assert {solver.all_of(facts)})", budget)

    best = program("Real").solve("true", unknowns)
    if best is None:
        return None
    own = [weight(anchor, i) for i in moved]
    size = solver.total(f"(abs {name})" for name in own)
    integers, too_small = program("Int"), -1
    for _ in range(_SIZE_QUERIES if len(moved) < 20 else 0):
        found = sum(abs(best[unknowns.index(name)]) for name in own)
        if found <= too_small + 1:
            break
        bound = min(2 * too_small + 2, (too_small + found) // 2)
        smaller = integers.solve(f"(<= {size} {bound})", unknowns)
        best, too_small = (best, bound) if smaller is None else (smaller, too_small)
    value = dict(zip(unknowns, best, strict=True))
    function = {
        state: Affine(tuple((i, w) for i in moved if (w := value[weight(state, i)])), value[f"p{state}"])
        for state in states
    }
    if corners:
        return function, [k for k in steps if value[f"d{k}"]]
    factors = dict(function[anchor].terms)

    def change(step: Step) -> int:
        return (
            sum(factors.get(i, 0) * n for i, n in step.effect)
            + value[f"p{step.target}"]
            - value[f"p{step.source}"]
        )

    return function, [k for k in steps if change(system.steps[k])]
