"""Finding a label above a given one, among many."""

from __future__ import annotations

from collections.abc import Iterable

from vasz.coverability.kernel.ints import Ints
from vasz.coverability.kernel.labels import Labels
from vasz.coverability.kernel.primitives import TOP, bit, highest_bit
from vasz.omega import Value

# A column is three integers: its level, its place's next higher column, and its newest page.
LEVEL = 0
HIGHER = 1
NEWEST = 2
COLUMN_SIZE = 3
# A page holds a column's bits for one group of 64 × 64 labels: the group, the next older page, a
# summary with a bit for each word that is not zero, and the 64 words.
GROUP = 0
OLDER = 1
SUMMARY = 2
WORDS = 3
PAGE_SIZE = 67


def level_of(value: int) -> int:
    """The value rounded down to six significant bits, so that a place has few columns."""
    if value < 64 or value == TOP:
        return value
    dropped = highest_bit(value) - 5
    return value >> dropped << dropped


class Index:
    """A downward-closed set, as labels none of which lies below an earlier one.

    For each place and each level that occurs there, a *column* has a bit for every label that reaches the
    level. The labels above a given one are in all of its columns, so one AND rules out 64 labels, and one
    AND of summaries 4096. What survives is compared exactly.

    A label that a later one dominates is not taken out: it changes no answer, and a search needs it as
    history. `is_maximal` tells the antichain from the rest.
    """

    def __init__(self, dimension: int, states: int) -> None:
        self.labels = Labels(dimension, states)
        self.lowest = Ints(dimension + states)  # each place's lowest column; 0 is none
        self.columns = Ints(1)
        self.pages = Ints(1)
        self.cursors = Ints()
        self.heaviest = 0

    def add(self, state: int, values: Iterable[tuple[int, Value]]) -> int:
        """Adds a label and returns its number, or -1 if it was covered already."""
        self.labels.draft(state, values)
        return -1 if self.covers_draft() else self.keep()

    def covers(self, state: int, values: Iterable[tuple[int, Value]]) -> bool:
        self.labels.draft(state, values)
        return self.covers_draft()

    def oldest_above(self, state: int, values: Iterable[tuple[int, Value]]) -> int:
        """The first label that lies above this one, or -1."""
        self.labels.draft(state, values)
        first = 0
        best = self.above(self.labels.count, 0, self.labels.count - 1)
        while first < best:
            middle = (first + best - 1) // 2
            found = self.above(self.labels.count, first, middle)
            if found < 0:
                first = middle + 1
            else:
                best = found
        return best

    def basis(self) -> list[int]:
        """The maximal labels, by state and then by vector."""
        maximal = []
        for label in range(self.labels.count):
            if self.is_maximal(label):
                maximal.append(label)
        return self.labels.in_order(maximal)

    def take_maximal(self, other: Index, first: int, end: int) -> None:
        """Adds the maximal labels among those of `other` from `first` to before `end`. None may be covered
        here already."""
        for label in range(first, end):
            if other.is_maximal(label):
                self.labels.draft_copy(other.labels, label)
                self.keep()

    def is_maximal(self, label: int) -> bool:
        if not self.labels.lighter(label, self.heaviest):
            return True
        return self.above(label, label + 1, self.labels.count - 1) < 0

    def covers_draft(self) -> bool:
        draft = self.labels.count
        self.labels.effort += self.labels.starts.data[draft + 1] - self.labels.starts.data[draft]
        if self.labels.is_known():
            return True
        return self.labels.lighter(draft, self.heaviest) and self.above(draft, 0, draft - 1) >= 0

    def keep(self) -> int:
        """Adds the draft, which must not be covered, and returns its number."""
        label = self.labels.keep()
        if self.labels.lighter(self.heaviest, label):
            self.heaviest = label
        for at in range(self.labels.starts.data[label], self.labels.starts.data[label + 1], 2):
            place = self.labels.pairs.data[at]
            level = level_of(self.labels.pairs.data[at + 1])
            lower = 0
            column = self.lowest.data[place]
            while column and self.columns.data[column + LEVEL] < level:
                self._mark(column, label)
                lower = column
                column = self.columns.data[column + HIGHER]
            if not column or self.columns.data[column + LEVEL] != level:
                column = self._new_column(level, column)
                if lower:
                    self.columns.data[lower + HIGHER] = column
                else:
                    self.lowest.data[place] = column
            self._mark(column, label)
        return label

    def _new_column(self, level: int, higher: int) -> int:
        """No label has had this level, so those that reach it are those of the next higher column."""
        column = self.columns.size
        self.columns.resize(column + COLUMN_SIZE)
        self.columns.data[column + LEVEL] = level
        self.columns.data[column + HIGHER] = higher
        original = self.columns.data[higher + NEWEST] if higher else 0
        if original:
            self.columns.data[column + NEWEST] = self.pages.size
        while original:
            page = self.pages.size
            self.pages.resize(page + PAGE_SIZE)
            for offset in range(PAGE_SIZE):
                self.pages.data[page + offset] = self.pages.data[original + offset]
            original = self.pages.data[original + OLDER]
            self.pages.data[page + OLDER] = self.pages.size if original else 0
        return column

    def _mark(self, column: int, label: int) -> None:
        page = self.columns.data[column + NEWEST]
        if not page or self.pages.data[page + GROUP] != label >> 12:
            older = page
            page = self.pages.size
            self.pages.resize(page + PAGE_SIZE)
            self.pages.data[page + GROUP] = label >> 12
            self.pages.data[page + OLDER] = older
            self.columns.data[column + NEWEST] = page
        word = (label >> 6) & 63
        pages = self.pages.data
        pages[page + SUMMARY] |= bit(word)
        pages[page + WORDS + word] |= bit(label & 63)
        self.labels.effort += 1

    def above(self, label: int, first: int, last: int) -> int:
        """The newest label from `first` to `last` that is ≥ `label`, or -1."""
        if first > last or not self._open_columns(label):
            return -1
        group = last >> 12
        while group >= first >> 12:
            summary = self._summary(group)
            while summary:
                word = highest_bit(summary)
                summary ^= bit(word)
                base = (group << 12) + (word << 6)
                if base + 63 < first:
                    return -1
                candidates = self._word(word) if base <= last else 0
                while candidates:
                    position = highest_bit(candidates)
                    candidates ^= bit(position)
                    self.labels.effort += 4
                    if first <= base + position <= last and self.labels.below(label, base + position):
                        return base + position
            group -= 1
        return -1

    def _open_columns(self, label: int) -> bool:
        """Points a cursor at the newest page of each of the label's columns. False if one is empty."""
        start = self.labels.starts.data[label]
        self.cursors.resize((self.labels.starts.data[label + 1] - start) // 2)
        pairs = self.labels.pairs.data
        columns = self.columns.data
        for i in range(self.cursors.size):
            level = level_of(pairs[start + 2 * i + 1])
            column = self.lowest.data[pairs[start + 2 * i]]
            while column and columns[column + LEVEL] < level:
                column = columns[column + HIGHER]
            if not column:
                return False
            self.cursors.data[i] = columns[column + NEWEST]
        return True

    def _summary(self, group: int) -> int:
        """Moves the cursors back to a group, and returns the words in which no column is empty."""
        pages = self.pages.data
        cursors = self.cursors.data
        summary = -1
        self.labels.effort += self.cursors.size
        for i in range(self.cursors.size):
            page = cursors[i]
            while page and pages[page + GROUP] > group:
                page = pages[page + OLDER]
            cursors[i] = page
            summary &= pages[page + SUMMARY] if page and pages[page + GROUP] == group else 0
            if not summary:
                cursors[i], cursors[i // 2] = cursors[i // 2], cursors[i]
                break
        return summary

    def _word(self, word: int) -> int:
        """The AND of a word over the columns. One that empties it moves forward, to be asked sooner."""
        pages = self.pages.data
        cursors = self.cursors.data
        bits = -1
        self.labels.effort += 4
        for i in range(self.cursors.size):
            bits &= pages[cursors[i] + WORDS + word]
            if not bits:
                cursors[i], cursors[i // 2] = cursors[i // 2], cursors[i]
                break
        return bits
