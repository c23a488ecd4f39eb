"""An estimate of how far a label is from a goal, to direct the search."""

from __future__ import annotations

from vasz.kernel.ints import Heap, Ints, Lists
from vasz.kernel.labels import Labels
from vasz.kernel.net import Net

FAR = 0xFFFFF


class Distance:
    """The additive heuristic of planning (Bonet and Geffner): tokens are never used up, and marking a
    place costs one more than marking all that its cheapest producer needs.

    The number only orders the search. But `FAR`, for no goal within reach, is a proof: whatever a run
    from the label can mark, this marks too.
    """

    def __init__(self, net: Net, goals: Net) -> None:
        self.net = net
        self.goals = goals
        self.steps = self.net.need_starts.size - 1
        self.costs = Ints(self.net.dense.size)
        self.missing = Ints(self.steps)  # for each step, twice the number of places that it still lacks
        self.sums = Ints(self.steps)
        self.queue = Heap()
        self.takers = Lists()  # for each place, the steps that need it
        for step in range(self.steps):
            for at in range(self.net.need_starts.data[step], self.net.need_starts.data[step + 1], 2):
                self.takers.add(self.net.needs.data[at], step)
        self.takers.seal(self.net.dense.size)

    def estimate(self, labels: Labels, label: int) -> int:
        labels.effort += 2 * (self.costs.size + self.net.needs.size) + self.goals.needs.size
        costs = self.costs.data
        missing = self.missing.data
        sums = self.sums.data
        for place in range(self.costs.size):
            costs[place] = FAR
        for step in range(self.steps):
            missing[step] = self.net.need_starts.data[step + 1] - self.net.need_starts.data[step]
            sums[step] = 1
        labels.unfold(label)
        for at in range(0, labels.unfolded.size, 2):
            self._offer(labels.unfolded.data[at], 0)
        while self.queue.items.size:
            cost = -self.queue.priorities.data[0]
            place = self.queue.pop()
            if cost == costs[place]:
                for at in range(self.takers.first(place), self.takers.end(place)):
                    step = self.takers.items.data[at]
                    sums[step] += cost
                    missing[step] -= 2
                    if not missing[step]:
                        self._produce(step, min(sums[step], FAR - 1))
        return self._nearest_goal()

    def _produce(self, step: int, cost: int) -> None:
        for at in range(self.net.effect_starts.data[step], self.net.effect_starts.data[step + 1], 2):
            if self.net.effects.data[at + 1] > 0:
                self._offer(self.net.effects.data[at], cost)

    def _offer(self, place: int, cost: int) -> None:
        if cost < self.costs.data[place]:
            self.costs.data[place] = cost
            self.queue.push(-cost, place)

    def _nearest_goal(self) -> int:
        nearest = FAR
        for goal in range(self.goals.need_starts.size - 1):
            total = 0
            for at in range(self.goals.need_starts.data[goal], self.goals.need_starts.data[goal + 1], 2):
                cost = self.costs.data[self.goals.needs.data[at]]
                total = FAR if cost == FAR or total == FAR else min(total + cost, FAR - 1)
            nearest = min(nearest, total)
        return nearest
