"""The table of the basis, with its search field and the question "how do I get there?"."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from vasz import OMEGA, Configuration, Cover
from vaszgui.views.cover.cover_table import BasisModel, SortedTable, Test, parse_search
from vaszgui.widgets import CheckedLineEdit
from vaszgui.widgets.arrangement import column
from vaszgui.widgets.controls import Message, NumberField, action, row, searching, tool


class BasisPage(QWidget):
    selection_changed = Signal()
    run_wanted = Signal()
    node_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._cover: Cover | None = None
        self._can_run = False
        self.model = BasisModel()
        self.table = SortedTable(self.model, "Basis of the cover")
        self.table.selectionModel().selectionChanged.connect(self._selection_changed)
        self.model.modelReset.connect(self._selection_changed)
        self.search = CheckedLineEdit(self._parse, self._names)
        searching(self.search, "Find rows", "Find rows")
        self.search.setToolTip("Show only some rows: a state, or conditions such as x>=2 y=ω")
        self.search.setMinimumWidth(70)
        self.search.textChanged.connect(self._search)
        self.found = Message()
        self.run_button = QPushButton("How to get there")
        self.run_button.setToolTip("Find a run that covers the selected element")
        self.at_least = NumberField(10, "Least value for ω")
        for signal in (
            self.run_button.clicked,
            self.at_least.returnPressed,
            self.table.doubleClicked,
            self.table.returned,
        ):
            signal.connect(self._want_run)
        self._omega = QLabel("ω ≥")
        self.node_action = action(
            self.table,
            "Show in the tree",
            lambda: self.node_wanted.emit(self.element()),
            "tree",
            "Show this element in the tree (T)",
            key="T",
        )
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        bar = row(
            self.search,
            tool(self.node_action),
            self.run_button,
            self._omega,
            self.at_least,
            stretch=self.search,
        )
        column(self.table, self.found, bar, stretch=self.table, into=self)

    def show_cover(self, cover: Cover | None) -> None:
        self._cover = cover
        self.model.show_cover(cover)
        self.table.setColumnHidden(
            0, bool(cover and cover.elements.counters and len(cover.elements.states) == 1)
        )
        self.table.start_afresh()
        self.search.recheck()
        self._search()

    def element(self) -> Configuration | None:
        selection = self.table.selectionModel().selection()
        return None if selection.isEmpty() else self.model.rows[selection.first().top()]

    def select(self, element: Configuration) -> None:
        if element not in self.model.rows:
            self.search.clear()
        self.table.selectRow(self.model.rows.index(element))

    def allow_runs(self, allowed: bool) -> None:
        self._can_run = allowed
        element = self.element()
        self.run_button.setEnabled(allowed and element is not None)
        whole = self._cover is not None and not self._cover.filter
        self.node_action.setEnabled(self.run_button.isEnabled() and whole)
        for widget in (self.at_least, self._omega):
            widget.setEnabled(allowed and element is not None and OMEGA in element.values.values())

    def _want_run(self) -> None:
        if self.run_button.isEnabled():
            self.run_wanted.emit()

    def _selection_changed(self) -> None:
        self.allow_runs(self._can_run)
        self.selection_changed.emit()

    def _names(self) -> tuple[str, ...]:
        return self._cover.elements.counters + self._cover.elements.states if self._cover else ()

    def _parse(self, text: str) -> list[Test]:
        return parse_search(text, self._cover.elements) if self._cover else []

    def _search(self) -> None:
        if self.search.error:
            self.found.say(self.search.error, "bad")
            return
        tests = self._parse(self.search.text())
        self.model.search(tests)
        self.found.say(
            f"{len(self.model.rows):,} of {len(self.model.ordered):,} rows" if tests else "", "muted"
        )
