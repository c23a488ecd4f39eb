"""A store of sparse ω-labels."""

from __future__ import annotations

from collections.abc import Iterable

from vasz.coverability.kernel.ints import Ints
from vasz.coverability.kernel.primitives import LIMIT, TOP, bit, loaded, mixed, stored
from vasz.omega import Value


class Labels:
    """Labels numbered from 0, which are only ever added.

    A label is its non-zero pairs (place, value) by increasing place: `pairs[starts[n]:starts[n + 1]]`. The
    places are the counters and then the control states; a label's state has the value 1, so that labels
    of different states are incomparable. Number `count` is the *draft*, the label under consideration,
    which the next draft overwrites unless `keep` is called.
    """

    def __init__(self, dimension: int, states: int) -> None:
        self.dimension = dimension
        self.places = dimension + states
        self.effort = 0  # roughly, the elementary operations on these labels; callers pace themselves by it
        self.count = 0
        self.pairs = Ints()
        self.starts = Ints(2)
        self.supports = Ints(1)  # a bit for each marked place, modulo 64
        self.omegas = Ints(1)  # how many values are ω
        self.totals = Ints(1)  # the sum of the others
        self.digests = Ints(1)
        self.table = Ints(16)  # open addressing on the digest: a label's number + 1, or 0

    def draft(self, state: int, values: Iterable[tuple[int, Value]]) -> None:
        """`values` are the non-zero ones, by increasing counter."""
        self.pairs.size = self.starts.data[self.count]
        for counter, value in values:
            self.pairs.push(counter)
            self.pairs.push(stored(value))
        self.pairs.push(self.dimension + state)
        self.pairs.push(1)
        self.seal(self.pairs.size)

    def draft_copy(self, other: Labels, label: int) -> None:
        self.pairs.size = self.starts.data[self.count]
        for at in range(other.starts.data[label], other.starts.data[label + 1]):
            self.pairs.push(other.pairs.data[at])
        self.seal(self.pairs.size)

    def state(self, label: int) -> int:
        return self.pairs.data[self.starts.data[label + 1] - 2] - self.dimension

    def values(self, label: int) -> dict[int, Value]:
        values = {}
        for at in range(self.starts.data[label], self.starts.data[label + 1] - 2, 2):
            values[self.pairs.data[at]] = loaded(self.pairs.data[at + 1])
        return values

    def named_values(self, label: int, names: tuple[str, ...]) -> dict[str, Value]:
        values = {}
        for at in range(self.starts.data[label], self.starts.data[label + 1] - 2, 2):
            values[names[self.pairs.data[at]]] = loaded(self.pairs.data[at + 1])
        return values

    def seal(self, end: int) -> None:
        """Ends the draft at `pairs[end]` and sums it up."""
        pairs = self.pairs.data
        support = 0
        omegas = 0
        total = 0
        digest = 0
        for at in range(self.starts.data[self.count], end, 2):
            support |= bit(pairs[at] & 63)
            digest = mixed(digest, pairs[at], pairs[at + 1])
            if pairs[at + 1] == TOP:
                omegas += 1
            else:
                total = min(total + pairs[at + 1], LIMIT)
        self.starts.data[self.count + 1] = end
        self.supports.data[self.count] = support
        self.omegas.data[self.count] = omegas
        self.totals.data[self.count] = total
        self.digests.data[self.count] = digest

    def keep(self) -> int:
        """Makes the draft a label, and returns its number."""
        if self.totals.data[self.count] >= LIMIT:
            raise OverflowError
        self.count += 1
        self.starts.push(0)
        self.supports.push(0)
        self.omegas.push(0)
        self.totals.push(0)
        self.digests.push(0)
        if 2 * self.count > self.table.size:
            self.table.resize(4 * self.table.size)
            for slot in range(self.table.size):
                self.table.data[slot] = 0
            for label in range(self.count - 1):
                self._enter(label)
        self._enter(self.count - 1)
        return self.count - 1

    def _enter(self, label: int) -> None:
        slot = self.digests.data[label] & (self.table.size - 1)
        while self.table.data[slot]:
            slot = (slot + 1) & (self.table.size - 1)
        self.table.data[slot] = label + 1

    def is_known(self) -> bool:
        """Whether the draft equals a label."""
        digest = self.digests.data[self.count]
        slot = digest & (self.table.size - 1)
        while self.table.data[slot]:
            label = self.table.data[slot] - 1
            if self.digests.data[label] == digest and self._equal(label, self.count):
                return True
            slot = (slot + 1) & (self.table.size - 1)
        return False

    def _equal(self, first: int, second: int) -> bool:
        i = self.starts.data[first]
        j = self.starts.data[second]
        size = self.starts.data[first + 1] - i
        if size != self.starts.data[second + 1] - j:
            return False
        pairs = self.pairs.data
        offset = 0
        while offset < size and pairs[i + offset] == pairs[j + offset]:
            offset += 1
        return offset == size

    def lighter(self, first: int, second: int) -> bool:
        """Fewer ω's, or as many and a smaller sum: this holds of a label strictly below another."""
        if self.omegas.data[first] != self.omegas.data[second]:
            return self.omegas.data[first] < self.omegas.data[second]
        return self.totals.data[first] < self.totals.data[second]

    def below(self, low: int, high: int) -> bool:
        """Whether `low` ≤ `high`."""
        if self.supports.data[low] & ~self.supports.data[high]:
            return False
        pairs = self.pairs.data
        j = self.starts.data[high]
        last = self.starts.data[high + 1] - 2
        for i in range(self.starts.data[low], self.starts.data[low + 1], 2):
            while j < last and pairs[j] < pairs[i]:
                j += 2
            self.effort += 1
            if pairs[j] != pairs[i] or pairs[j + 1] < pairs[i + 1]:
                return False
        return True

    def widen(self, low: int) -> None:
        """Writes ω wherever the draft exceeds `low`, which lies below it."""
        pairs = self.pairs.data
        i = self.starts.data[low]
        end = self.starts.data[self.count + 1]
        for j in range(self.starts.data[self.count], end - 2, 2):
            old = 0
            if pairs[i] == pairs[j]:
                old = pairs[i + 1]
                i += 2
            if old < pairs[j + 1]:
                pairs[j + 1] = TOP
        self.seal(end)

    def spread(self, label: int, dense: Ints, clear: bool) -> None:
        """Writes a label's values at their places in an array, or clears those places again."""
        pairs = self.pairs.data
        for at in range(self.starts.data[label], self.starts.data[label + 1], 2):
            dense.data[pairs[at]] = 0 if clear else pairs[at + 1]

    def drains_slowly(self, old: int, new: int, turns: int) -> bool:
        """Whether `new` is less than `old` somewhere, and could lose as much again `turns` times."""
        pairs = self.pairs.data
        j = self.starts.data[new]
        last = self.starts.data[new + 1] - 2
        drains = False
        for i in range(self.starts.data[old], self.starts.data[old + 1], 2):
            while j < last and pairs[j] < pairs[i]:
                j += 2
            if pairs[j] != pairs[i]:
                return False
            if pairs[j + 1] < pairs[i + 1]:
                if pairs[j + 1] // turns < pairs[i + 1] - pairs[j + 1]:
                    return False
                drains = True
        return drains

    def in_order(self, labels: Iterable[int], by_weight: bool) -> list[int]:
        """The labels heaviest first, or else by state and then by vector. A stable merge sort."""
        runs = Ints()
        for label in labels:
            runs.push(label)
        size = runs.size
        merged = Ints(size)
        width = 1
        while width < size:
            i = 0
            j = 0
            middle = 0
            end = 0
            for out in range(size):
                if out == end:
                    i = out
                    j = middle = min(out + width, size)
                    end = min(middle + width, size)
                if i == middle or (j < end and self._precedes(runs.data[j], runs.data[i], by_weight)):
                    merged.data[out] = runs.data[j]
                    j += 1
                else:
                    merged.data[out] = runs.data[i]
                    i += 1
            runs, merged = merged, runs
            width *= 2
        return [runs.data[at] for at in range(size)]

    def _precedes(self, first: int, second: int, by_weight: bool) -> bool:
        if by_weight:
            return self.lighter(second, first)
        if self.state(first) != self.state(second):
            return self.state(first) < self.state(second)
        pairs = self.pairs.data
        i = self.starts.data[first]
        j = self.starts.data[second]
        while pairs[i] < self.dimension and pairs[i] == pairs[j] and pairs[i + 1] == pairs[j + 1]:
            i += 2
            j += 2
        if pairs[i] != pairs[j]:
            return pairs[i] > pairs[j]
        return pairs[i + 1] < pairs[j + 1]
