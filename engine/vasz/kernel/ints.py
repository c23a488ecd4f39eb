"""Growing arrays of integers, lists of them by key, a priority queue and a hash table."""

from __future__ import annotations

from vasz.kernel.primitives import no_memory, release, resized


class Ints:
    """The integers `data[:size]`. Growing may move `data`."""

    def __init__(self, size: int = 0) -> None:
        self.data = no_memory()
        self.size = 0
        self.capacity = 0
        self.resize(size)

    def __dealloc__(self) -> None:
        release(self.data)

    def resize(self, size: int) -> None:
        """Entries that were never written are zero."""
        if size > self.capacity:
            capacity = size + size // 8 + 16
            self.data = resized(self.data, self.capacity, capacity)
            self.capacity = capacity
        self.size = size

    def push(self, value: int) -> None:
        self.resize(self.size + 1)
        self.data[self.size - 1] = value

    def to_list(self) -> list[int]:
        return [self.data[at] for at in range(self.size)]


class Lists:
    """Integers added under keys. Once sealed, a key's are `items[first(key) : end(key)]`, in order."""

    def __init__(self) -> None:
        self.keys = Ints()
        self.items = Ints()
        self.starts = Ints()

    def add(self, key: int, item: int) -> None:
        self.keys.push(key)
        self.items.push(item)

    def add_pair(self, key: int, first: int, second: int) -> None:
        self.add(key, first)
        self.add(key, second)

    def seal(self, keys: int) -> None:
        self.starts.resize(keys + 1)
        starts = self.starts.data
        for at in range(self.keys.size):
            starts[self.keys.data[at]] += 1
        for key in range(keys):
            starts[key + 1] += starts[key]
        ordered = Ints(self.items.size)
        for at in range(self.keys.size - 1, -1, -1):
            starts[self.keys.data[at]] -= 1
            ordered.data[starts[self.keys.data[at]]] = self.items.data[at]
        self.items = ordered
        self.keys = Ints()

    def first(self, key: int) -> int:
        return self.starts.data[key]

    def end(self, key: int) -> int:
        return self.starts.data[key + 1]


class Heap:
    """Items by decreasing priority; of equal ones, the greater item first."""

    def __init__(self) -> None:
        self.priorities = Ints()
        self.items = Ints()

    def push(self, priority: int, item: int) -> None:
        self.priorities.push(priority)
        self.items.push(item)
        at = self.items.size - 1
        while at > 0 and self._precedes(at, (at - 1) // 2):
            self._swap(at, (at - 1) // 2)
            at = (at - 1) // 2

    def pop(self) -> int:
        size = self.items.size - 1
        self._swap(0, size)
        self.items.size = size
        self.priorities.size = size
        at = 0
        while 2 * at + 1 < size:
            child = 2 * at + 1
            if child + 1 < size and self._precedes(child + 1, child):
                child += 1
            if not self._precedes(child, at):
                break
            self._swap(at, child)
            at = child
        return self.items.data[size]

    def _precedes(self, i: int, j: int) -> bool:
        if self.priorities.data[i] != self.priorities.data[j]:
            return self.priorities.data[i] > self.priorities.data[j]
        return self.items.data[i] > self.items.data[j]

    def _swap(self, i: int, j: int) -> None:
        priorities = self.priorities.data
        items = self.items.data
        priorities[i], priorities[j] = priorities[j], priorities[i]
        items[i], items[j] = items[j], items[i]


class Table:
    """A hash table of the numbers 0, 1, 2…, each under its digest."""

    def __init__(self) -> None:
        self.digests = Ints()
        self.links = Ints()  # for each number, the one before it in its bucket + 1, or 0
        self.buckets = Ints(16)

    def add(self, digest: int) -> None:
        self.digests.push(digest)
        self.links.push(0)
        first = self.digests.size - 1
        if 2 * self.digests.size > self.buckets.size:
            for bucket in range(self.buckets.size):
                self.buckets.data[bucket] = 0
            self.buckets.resize(4 * self.buckets.size)
            first = 0
        for number in range(first, self.digests.size):
            bucket = self.digests.data[number] & (self.buckets.size - 1)
            self.links.data[number] = self.buckets.data[bucket]
            self.buckets.data[bucket] = number + 1

    def first(self, digest: int) -> int:
        """A number with this digest, or -1."""
        return self._from(self.buckets.data[digest & (self.buckets.size - 1)] - 1, digest)

    def next(self, number: int) -> int:
        """A further number with the same digest, or -1."""
        return self._from(self.links.data[number] - 1, self.digests.data[number])

    def _from(self, number: int, digest: int) -> int:
        while number >= 0 and self.digests.data[number] != digest:
            number = self.links.data[number] - 1
        return number
