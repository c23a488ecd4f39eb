"""Explicit search with stubborn sets."""

from __future__ import annotations

from vasz.kernel.circuit import Circuit
from vasz.kernel.ints import Heap
from vasz.kernel.marking import DISTANT, Marking
from vasz.kernel.primitives import nogil
from vasz.kernel.stubborn import Stubborn
from vasz.kernel.visited import Visited

DEPTH_FIRST = 0
BREADTH_FIRST = 1
BEST_FIRST = 2  # from the markings nearest the goal


class Explorer:
    """Fires the stubborn steps of each marking that it meets, until one is in the goal or none is left.

    Right in any order, since `Stubborn` keeps a shortest run to the goal from every marking, and markings
    are compared exactly. Ends if finitely many are reachable. A successor is made only when its turn comes.
    `nearest` is the least distance from the goal so far, and `run` leads there.
    """

    def __init__(self, circuit: Circuit, order: int) -> None:
        self.order = order
        self.marking = Marking(circuit)
        self.stubborn = Stubborn(self.marking)
        self.visited = Visited(self.marking)
        self.waiting = Heap()  # marking · steps + step
        self.serial = 0
        self.nearest = DISTANT + 1
        self.best = 0
        self._expand(0)

    def advance(self, effort: int) -> None:
        with nogil:
            self._advance(self.marking.effort + effort)

    def is_exhausted(self) -> bool:
        return self.nearest > 0 and not self.waiting.items.size

    def run(self) -> list[tuple[int, int]]:
        return [(step, 1) for step in self.visited.path(self.best)]

    def size(self) -> int:
        """In words."""
        return self.visited.size() + 2 * self.waiting.items.capacity

    def _advance(self, until: int) -> None:
        steps = self.marking.circuit.steps
        while self.nearest and self.waiting.items.size and self.marking.effort < until:
            item = self.waiting.pop()
            number = self.visited.visit(item // steps, item % steps)
            self.marking.effort += 30
            if number >= 0:
                self._expand(number)

    def _expand(self, number: int) -> None:
        distance = self.marking.distance(self.marking.circuit.goal)
        if distance < self.nearest:
            self.nearest = distance
            self.best = number
        if distance:
            self.stubborn.choose()
        count = self.stubborn.chosen.size if distance else 0
        self.serial += count
        for i in range(count):
            priority = self.serial - i
            if self.order == BREADTH_FIRST:
                priority = count - self.serial - i
            elif self.order == BEST_FIRST:
                priority -= min(distance, 0xFFFFFFF) << 32
            self.marking.effort += 10
            self.waiting.push(priority, number * self.marking.circuit.steps + self.stubborn.chosen.data[i])
