"""The markings that a search has met, stored whole and compactly."""

from __future__ import annotations

from vasz.kernel.ints import Ints, Table
from vasz.kernel.marking import Marking
from vasz.kernel.primitives import bit, highest_bit, mixed


class Visited:
    """A tree of the values that one `Marking` has had. The root, number 0, has those that it was given with.

    A marking is written as numbers: for each marked place the gap to the one before, whose lowest bit says
    whether the value follows or is 1; then 0. A number takes four bits for every three of its own, and 15
    such digits make a word. Equal digests are not trusted: the words are compared.
    """

    def __init__(self, marking: Marking) -> None:
        self.marking = marking
        self.words = Ints()
        self.starts = Ints(1)
        self.table = Table()
        self.arrivals = Ints()  # for each marking, parent · steps + step
        self.current = 0  # the one whose values `marking` has
        self.word = 0
        self.shift = 0
        self._keep(0)

    def visit(self, parent: int, step: int) -> int:
        """Moves to the successor by an enabled step, and numbers it. If it was met before, gives -1."""
        if parent != self.current:
            self._load(parent)
        self.marking.fire(step, 1)
        if not self._keep(parent * self.marking.circuit.steps + step):
            self.marking.fire(step, -1)
            return -1
        self.current = self.arrivals.size - 1
        self.marking.settle()
        return self.current

    def path(self, number: int) -> list[int]:
        steps = []
        while number:
            steps.append(self.arrivals.data[number] % self.marking.circuit.steps)
            number = self.arrivals.data[number] // self.marking.circuit.steps
        return steps[::-1]

    def size(self) -> int:
        """In words, with the table at its emptiest."""
        return self.words.size + 12 * self.arrivals.size

    def _keep(self, arrival: int) -> bool:
        first = self.words.size
        self._encode()
        digest = 0
        for at in range(first, self.words.size):
            digest = mixed(digest, 0, self.words.data[at])
        other = self.table.first(digest)
        while other >= 0:
            if self._agree(self.starts.data[other], first):
                self.words.size = first
                return False
            other = self.table.next(other)
        self.table.add(digest)
        self.starts.push(self.words.size)
        self.arrivals.push(arrival)
        return True

    def _agree(self, old: int, new: int) -> bool:
        """No code is the beginning of another, so lengths need no comparing."""
        while new < self.words.size and self.words.data[old] == self.words.data[new]:
            old += 1
            new += 1
        return new == self.words.size

    def _encode(self) -> None:
        self.word = 0
        self.shift = 0
        previous = self.marking.circuit.stored
        self.marking.effort += 30 + self.marking.marked.size
        for word in range(self.marking.marked.size - 1, -1, -1):
            bits = self.marking.marked.data[word]
            while bits:
                place = 64 * word + highest_bit(bits)
                bits ^= bit(place & 63)
                value = self.marking.values.data[place]
                self._write(2 * (previous - place) + (value > 1))
                if value > 1:
                    self._write(value - 2)
                previous = place
        self.words.push(self.word)  # which has room for the 0

    def _write(self, number: int) -> None:
        self.marking.effort += 1
        while True:
            self.word |= (number & 7 | (8 if number > 7 else 0)) << self.shift
            self.shift += 4
            if self.shift == 60:
                self.words.push(self.word)
                self.word = 0
                self.shift = 0
            number >>= 3
            if not number:
                break

    def _load(self, number: int) -> None:
        self.current = number
        self.marking.clear()
        self.word = self.starts.data[number]
        self.shift = 0
        place = self.marking.circuit.stored
        code = self._read()
        while code:
            place -= code >> 1
            self.marking.put(place, self._read() + 2 if code & 1 else 1)
            code = self._read()

    def _read(self) -> int:
        number = 0
        filled = 0
        digit = 8
        while digit & 8:
            digit = self.words.data[self.word] >> self.shift & 15
            number |= (digit & 7) << filled
            filled += 3
            self.shift += 4
            if self.shift == 60:
                self.word += 1
                self.shift = 0
        return number
