"""Growing arrays of integers, and a priority queue."""

from __future__ import annotations

from vasz.coverability.kernel.primitives import no_memory, release, resized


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
