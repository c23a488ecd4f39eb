"""A fair search for lassos: it finds one whenever there is one, and short ones first."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator

from vasz.budget import Budget
from vasz.edge import Stretch
from vasz.omega import Omega
from vasz.runs import Run
from vasz.system import Label, System
from vasz.zerotest.nodes import Node
from vasz.zerotest.search import Search

_STEPS_PER_TURN = 30


def find_lasso(system: System, accepting: Collection[int], budget: Budget) -> tuple[Node, Run] | None:
    """A node and a loop that begins there with an accepting step. None only if both searches run dry.

    Every reachable configuration is below a node of the stem search, with the same tested value, and a loop
    from below a node also fires from it. The loop searches of all nodes take turns, so each goes on for ever.
    """
    exact = () if system.tested is None else (system.tested,)
    stems = Search(system, system.root, exact, None).nodes(budget)
    sources = {system.steps[i].source for i in accepting}
    stretches = [Stretch.of(step, i) for i, step in enumerate(system.steps)]
    searches: deque[tuple[Node, Iterator[Run | None]]] = deque()
    while (node := next(stems, None)) or searches:
        budget.check()
        if node and node.state in sources:
            searches.appendleft((node, _loops(system, stretches, node.label, accepting)))
        for _ in range(min(2, len(searches))):
            start, search = searches.popleft()
            loop = () if start.dominated else next(search, ())
            if loop:
                return start, loop
            if loop is None:
                searches.append((start, search))
    return None


def _loops(
    system: System, stretches: list[Stretch], label: Label, accepting: Collection[int]
) -> Iterator[Run | None]:
    """Breadth first over the state, the effect so far, and having tested. Yields None now and then."""
    home, values = label
    z = system.tested
    start = home, (0,) * system.dimension, False
    reached_by = {start: (start, -1)}
    queue = deque([start])
    for count in range(1, 1 << 62):
        if not queue:
            return
        here = state, effect, tested = queue.popleft()
        vector = tuple(v if isinstance(v, Omega) else v + e for v, e in zip(values, effect, strict=True))
        for i in system.outgoing[state]:
            step = system.steps[i]
            if (count == 1 and i not in accepting) or (step.test and z is not None and vector[z]):
                continue
            if any(vector[counter] < least for counter, least in step.need):
                continue
            there = step.target, stretches[i].after(effect), tested or step.test
            if (
                there[0] == home
                and min(there[1], default=0) >= 0
                and not (there[2] and z is not None and there[1][z])
            ):
                run = [i]
                while here != start:
                    here, before = reached_by[here]
                    run.append(before)
                yield tuple(reversed(run))
                return
            if there not in reached_by:
                reached_by[there] = here, i
                queue.append(there)
        if count % _STEPS_PER_TURN == 0:
            yield None
