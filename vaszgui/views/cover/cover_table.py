"""The basis and the bounds as tables."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent

from vasz import OMEGA, Bounds, Configuration, Cover, InputError
from vasz.errors import suggestion
from vasz.omega import Value
from vaszgui.pictures import notation
from vaszgui.views.cover import cover_text
from vaszgui.widgets.controls import Tone
from vaszgui.widgets.table import Index, Role, Rows, Table

Test: TypeAlias = Callable[[Configuration], bool]

_FITTED_COLUMNS = 24
_TERM = re.compile(r'(?:"([^"]*)"|([^\s"=<>≥≤≠!,]+))(?:\s*(>=|<=|==|!=|[=<>≥≤≠])\s*([^\s,]*))?')
_RELATIONS = {
    "=": operator.eq, "==": operator.eq, "!=": operator.ne, "≠": operator.ne, ">": operator.gt,
    "<": operator.lt, ">=": operator.ge, "≥": operator.ge, "<=": operator.le, "≤": operator.le,
}  # fmt: skip


def parse_search(text: str, states: Sequence[str], counters: Sequence[str]) -> list[Test]:
    """The tests that a row must pass: `x>=2`, `y=ω`, a state, a counter (not 0), or part of a state's name.

    Text that begins with a bracket is looked for as the row is written.
    """
    if text.lstrip().startswith("("):
        wanted = text.replace(" ", "")
        return [lambda row: notation.configuration(row, counters).replace(" ", "").startswith(wanted)]
    return [_test(term, states, counters) for term in _TERM.finditer(text)]


def _test(term: re.Match[str], states: Sequence[str], counters: Sequence[str]) -> Test:
    name = term[2] if term[1] is None else term[1]
    if term[3] is None:
        if name in counters and name not in states:
            return lambda row: name in row.values
        found = (
            {name} if name in states else {state for state in states if name.casefold() in state.casefold()}
        )
        return lambda row: row.state in found
    if name not in counters:
        raise InputError(f"unknown counter '{name}'{suggestion(name, counters)}", column=term.start() + 1)
    if term[4] not in ("ω", "w", "omega") and not term[4].isdecimal():
        raise InputError("expected a number or ω", column=term.start(4) + 1)
    value: Value = int(term[4]) if term[4].isdecimal() else OMEGA
    relation = _RELATIONS[term[3]]
    return lambda row: relation(row.values.get(name, 0), value)


class BasisModel(Rows):
    """The element as the paper writes it, then a column for each counter. `rows` are those on show."""

    def __init__(self) -> None:
        super().__init__()
        self.counters: Sequence[str] = ()
        self.rows: list[Configuration] = []
        self.ordered: list[Configuration] = []
        self.faded = False
        self._basis: Sequence[Configuration] = ()
        self._tests: list[Test] = []

    def show_cover(self, cover: Cover | None) -> None:
        self.counters, self._basis = (cover.elements.counters, cover.basis) if cover else ((), ())
        self.headings = (notation.key(self.counters), *self.counters)
        self.ordered, self.faded = list(self._basis), False
        self.search([])

    def search(self, tests: list[Test]) -> None:
        self._tests, self.rows = tests, self.ordered
        for test in tests:
            self.rows = list(filter(test, self.rows))
        self.refresh(len(self.rows), afresh=True)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Stable, so that sorting by one counter and then another breaks ties by the first."""
        descending = order == Qt.SortOrder.DescendingOrder
        if column == 0:
            self.ordered = sorted(self.ordered, key=lambda row: row.state, reverse=descending)
        elif 0 < column <= len(self.counters):
            name = self.counters[column - 1]
            self.ordered = sorted(self.ordered, key=lambda row: row.values.get(name, 0), reverse=descending)
        else:
            self.ordered = list(self._basis)
        self.search(self._tests)

    def _value(self, row: int, column: int) -> Value:
        return self.rows[row][self.counters[column - 1]]

    def text(self, row: int, column: int) -> str:
        if column:
            return notation.number(self._value(row, column))
        return notation.configuration(self.rows[row], self.counters)

    def tip(self, row: int, column: int) -> str:
        return str(self._value(row, column) if column else self.rows[row])

    def tone(self, row: int, column: int) -> Tone | None:
        return "muted" if self.faded or (column and self._value(row, column) == 0) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        centred = role == Role.TextAlignmentRole and index.column()
        return Qt.AlignmentFlag.AlignCenter if centred else super().data(index, role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        centred = role == Role.TextAlignmentRole and section
        return Qt.AlignmentFlag.AlignCenter if centred else super().headerData(section, orientation, role)


class BoundsModel(Rows):
    headings = ("Counter", "Bound")
    faded = False
    _bounds = Bounds("exact", {})

    def show_bounds(self, bounds: Bounds | None) -> None:
        self._bounds, self.faded = bounds or Bounds("exact", {}), False
        self.sort(-1)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._rows = list(self._bounds.bounds.items())
        if column >= 0:
            self._rows.sort(key=operator.itemgetter(column), reverse=order == Qt.SortOrder.DescendingOrder)
        self.refresh(len(self._rows), afresh=True)

    def text(self, row: int, column: int) -> str:
        name, value = self._rows[row]
        return cover_text.bound(value, self._bounds.status == "exact") if column else name

    def tip(self, row: int, column: int) -> str:
        return "{}: {}".format(*self._rows[row])

    def tone(self, row: int, column: int) -> Tone | None:
        return "muted" if self.faded else None


class SortedTable(Table):
    """One row is selected at a time; a click on a heading sorts, and a third click restores the order."""

    returned = Signal()

    def __init__(self, rows: Rows, name: str) -> None:
        super().__init__(rows, name)
        self._widths: list[int] = []
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(Table.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 60)

    def fit_columns(self) -> None:
        """To the headings, and to a sample of the rows for the first columns."""
        model, metrics = self.model(), self.fontMetrics()
        rows = model.rowCount()
        sample = {*range(0, rows, rows // 40 + 1), rows - 1} if rows else set()
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setDefaultSectionSize(metrics.horizontalAdvance("0" * 10))
        self._widths = []
        for column in range(min(model.columnCount(), _FITTED_COLUMNS)):
            texts = [model.headerData(column, Qt.Orientation.Horizontal) + "0"]
            texts += [model.index(row, column).data() for row in sample]
            self._widths.append(min(560, max(map(metrics.horizontalAdvance, texts)) + 26))
            self.setColumnWidth(column, self._widths[-1])
        self._fill_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fill_width()

    def _fill_width(self) -> None:
        spare = self.viewport().width() - sum(self._widths)
        if spare > 0 and len(self._widths) == self.model().columnCount():
            for column, width in enumerate(self._widths):
                self.setColumnWidth(column, width + spare // len(self._widths))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        if event.matches(QKeySequence.StandardKey.Copy) and row >= 0:
            QGuiApplication.clipboard().setText(self.model().index(row, 0).data())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.returned.emit()
        else:
            super().keyPressEvent(event)
