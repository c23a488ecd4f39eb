"""Explicit search with stubborn sets."""

from __future__ import annotations

from vasz.kernel.circuit import Circuit
from vasz.kernel.ints import Heap, Ints
from vasz.kernel.marking import DISTANT, Marking
from vasz.kernel.primitives import highest_bit, mixed, nogil
from vasz.kernel.stubborn import Stubborn
from vasz.kernel.visited import Visited

DEPTH_FIRST = 0
BREADTH_FIRST = 1
NOVEL_FIRST = 2  # steps that were seldom enabled at that distance from the goal, and then the nearest
SERIALS = 0x100000000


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
        self.offers = Ints(32 * self.marking.circuit.steps + 1)
        self.first_distance = self.marking.distance(self.marking.circuit.goal)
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
            step = self.stubborn.chosen.data[i]
            priority = self.serial - i
            if self.order == BREADTH_FIRST:
                priority = count - self.serial - i
            elif self.order == NOVEL_FIRST:
                priority -= self._staleness(step, distance) * SERIALS
            self.marking.effort += 10
            self.waiting.push(priority, number * self.marking.circuit.steps + step)

    def _staleness(self, step: int, distance: int) -> int:
        """How often the step has waited at this distance from the goal, roughly; then the distance."""
        offers = self.offers.data
        slot = mixed(distance, step, 0) % self.offers.size
        offers[slot] += 1
        return (highest_bit(offers[slot]) << 22) + max(-0xFFFFF, min(distance - self.first_distance, 0xFFFFF))
