"""The sets of places at which labels have ω."""

from __future__ import annotations

from vasz.kernel.ints import Ints, Table
from vasz.kernel.primitives import bit, highest_bit, mixed


class OmegaSets:
    """Distinct sets of places, numbered from 0, the empty one.

    Labels can have hundreds of ω's, but in a whole search there are few different sets of them. Each is
    kept once, as `width` words with the lowest place in the highest bit.
    """

    def __init__(self, places: int) -> None:
        self.width = (places + 63) // 64
        self.words = Ints(self.width)
        self.sizes = Ints()
        self.supports = Ints()  # a bit for each place, modulo 64
        self.table = Table()
        self.finish()

    def begin(self, original: int) -> None:
        """Starts a new set as a copy of another."""
        words = self.words.data
        for i in range(self.width):
            words[self.sizes.size * self.width + i] = words[original * self.width + i]

    def insert(self, place: int) -> None:
        words = self.words.data
        words[self.sizes.size * self.width + (place >> 6)] |= bit(63 - (place & 63))

    def finish(self) -> int:
        """The number of the set that was begun."""
        new = self.sizes.size
        digest = 0
        for i in range(self.width):
            digest = mixed(digest, i, self.words.data[new * self.width + i])
        known = self.table.first(digest)
        while known >= 0:
            if self.first_difference(known, new) == 64 * self.width:
                return known
            known = self.table.next(known)
        size = 0
        support = 0
        place = self.next_member(new, 0)
        while place >= 0:
            size += 1
            support |= bit(place & 63)
            place = self.next_member(new, place + 1)
        self.table.add(digest)
        self.sizes.push(size)
        self.supports.push(support)
        self.words.resize(self.words.size + self.width)
        return new

    def has(self, number: int, place: int) -> bool:
        return self.words.data[number * self.width + (place >> 6)] & bit(63 - (place & 63)) != 0

    def next_member(self, number: int, first: int) -> int:
        """The least place of a set from `first` on, or -1."""
        for i in range(first >> 6, self.width):
            word = self.words.data[number * self.width + i]
            if 64 * i < first:
                word &= (bit(63 - (first & 63)) - 1) * 2 + 1
            if word:
                return 64 * i + 63 - highest_bit(word)
        return -1

    def within(self, small: int, large: int) -> bool:
        words = self.words.data
        i = self.width if small == large else 0
        while i < self.width and not words[small * self.width + i] & ~words[large * self.width + i]:
            i += 1
        return i == self.width

    def first_difference(self, first: int, second: int) -> int:
        """The least place that just one of two sets has, or else a number beyond all places."""
        for i in range(self.width if first != second else 0):
            word = self.words.data[first * self.width + i] ^ self.words.data[second * self.width + i]
            if word:
                return 64 * i + 63 - highest_bit(word)
        return 64 * self.width
