"""The line on which a query is typed."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from vasz import Model, Query
from vasz.formats.names import quote
from vasz.formats.targets import parse_state, parse_target
from vaszgui.document import Document
from vaszgui.widgets import CheckedLineEdit
from vaszgui.widgets.arrangement import column
from vaszgui.widgets.controls import FieldError, row

_COMMANDS = {
    "reach": "Can a state, or values of the counters, be reached?",
    "ltl": "Does an LTL formula hold on every infinite run?",
    "repeated": "Can a state be visited infinitely often?",
    "terminates": "Is every run finite?",
}


def check(model: Model, command: str, argument: str) -> None:
    """Raises `InputError` unless the argument suits the command."""
    if command == "reach":
        parse_target(argument, model)
    elif command == "ltl":
        from vasz.temporal.formula import parse_formula

        parse_formula(argument, model)
    elif command == "repeated":
        parse_state(argument, model)


class QueryEntry(QWidget):
    """Makes a new query, or a replacement for the one that `edit` put into it."""

    asked = Signal(object, object)
    """A `Query`, and the one that it replaces or None."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._replacing: Query | None = None
        self.command = QComboBox()
        self.command.setAccessibleName("Kind of query")
        for place, (command, meaning) in enumerate(_COMMANDS.items()):
            self.command.addItem(command)
            self.command.setItemData(place, meaning, Qt.ItemDataRole.ToolTipRole)
        self.field = CheckedLineEdit(self._check, self._words)
        self.field.setAccessibleName("Target, formula or state")
        self.button = QPushButton("Ask")
        self.error = FieldError(self.field)
        column(row(self.command, self.field, self.button, stretch=self.field), self.error, into=self)
        self.command.currentIndexChanged.connect(self._adapt)
        self.command.activated.connect(
            lambda: (self.field if self.field.isEnabled() else self.button).setFocus()
        )
        self.field.returnPressed.connect(self._ask)
        self.button.clicked.connect(self._ask)
        document.model_changed.connect(self._adapt)
        self._adapt()

    def edit(self, query: Query) -> None:
        self._replacing = query
        self.command.setCurrentText(query.command)
        self.field.setText(query.argument)
        self.button.setText("Replace")
        self.field.setFocus()

    def clear(self) -> None:
        self._replacing = None
        self.field.clear()
        self.error.say("")
        self.button.setText("Ask")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clear()
        else:
            super().keyPressEvent(event)

    def _adapt(self) -> None:
        model, command = self._document.model, self.command.currentText()
        state = quote(model.states[-1]) if model.states else "r"
        counter = quote(model.counters[-1]) if model.counters else "x"
        label = quote(model.label(0)) if model.transitions else "a"
        self.field.setPlaceholderText(
            {
                "reach": f"A target, such as  {state} {counter}>=2",
                "ltl": f"A formula, such as  G F {label}",
                "repeated": f"A state, such as  {state}",
            }.get(command, _COMMANDS[command])
        )
        self.command.setToolTip(_COMMANDS[command])
        self.field.setEnabled(command != "terminates")
        self.field.recheck()

    def _check(self, text: str) -> None:
        if text.strip():
            check(self._document.model, self.command.currentText(), text)

    def _words(self) -> Iterator[str]:
        model, command = self._document.model, self.command.currentText()
        if command == "ltl":
            yield from (quote(model.label(index)) for index in range(len(model.transitions)))
            yield from (f"@{quote(state)}" for state in model.states)
        else:
            yield from map(quote, model.states + (model.counters if command == "reach" else ()))

    def _ask(self) -> None:
        argument = self.field.text().strip() if self.field.isEnabled() else ""
        if self.field.error or (self.field.isEnabled() and not argument):
            self.error.say(self.field.error or "There is nothing to ask yet.", "bad")
            self.field.setFocus()
        else:
            expected = self._replacing.expected if self._replacing else None
            self.asked.emit(Query(self.command.currentText(), argument, expected), self._replacing)
