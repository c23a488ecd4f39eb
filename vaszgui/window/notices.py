"""Bars above the canvas, for what the user should see but need not answer at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from vaszgui import theme
from vaszgui.icons import icon
from vaszgui.pictures import notation
from vaszgui.widgets import dialogs
from vaszgui.widgets.arrangement import column
from vaszgui.widgets.controls import Message, action, tool

_LONGEST = 700
_WARNINGS_SHOWN = 3
_LEAST_LETTERS = 34
"""Buttons go below the text if beside it they would leave it fewer letters a line."""


class Notice(QWidget):
    def __init__(self, text: str, title: str, warning: bool, dismiss: Callable[[], object]) -> None:
        super().__init__()
        self.text = text
        self.buttons: dict[str, QPushButton] = {}
        self._warning = warning
        heading = [Message(title, bold=True)] if title else []
        words = column(*heading, Message(notation.shorten(text, _LONGEST)), spacing=2)
        self._choices = QHBoxLayout()
        self._body = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._body.addWidget(words, 1)
        self._body.addLayout(self._choices)
        whole = QHBoxLayout(self)
        whole.setContentsMargins(36, 6, 4, 7)
        whole.addLayout(self._body, 1)
        whole.addWidget(tool(action(self, "Dismiss", dismiss, "close")), 0, Qt.AlignmentFlag.AlignTop)

    def add_button(self, label: str) -> QPushButton:
        button = self.buttons[label] = QPushButton(label)
        self._choices.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        return button

    def resizeEvent(self, event: QResizeEvent) -> None:
        needed = self._choices.sizeHint().width() + self.fontMetrics().horizontalAdvance("0" * _LEAST_LETTERS)
        beside = self.width() >= needed + 70  # the sign, and the button that dismisses
        self._body.setDirection(
            QBoxLayout.Direction.LeftToRight if beside else QBoxLayout.Direction.TopToBottom
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.fill if self._warning else colours.highlight_fill))
            painter.fillRect(0, self.height() - 1, self.width(), 1, QColor(colours.grid))
            if self._warning:
                painter.fillRect(0, 0, 3, self.height(), QColor(colours.warning))
            sign = icon("warning", "warning") if self._warning else icon("info", "accent")
            sign.paint(painter, 10, 9, 18, 18)


class Notices(QWidget):
    """At most one notice for each key. A button dismisses its notice, then acts."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, Notice] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)

    def post(
        self,
        key: str,
        text: str,
        buttons: Mapping[str, Callable[[], object]] | None = None,
        *,
        title: str = "",
        warning: bool = True,
    ) -> None:
        self.dismiss(key)
        notice = self.shown[key] = Notice(text, title, warning, partial(self.dismiss, key))
        for label, act in (buttons or {}).items():
            notice.add_button(label).clicked.connect(partial(self._choose, key, act))
        self._column.addWidget(notice)
        notice.show()

    def show_warnings(self, warnings: Sequence[str], title: str) -> None:
        """Takes the place of the warnings before."""
        self.dismiss("warnings")
        if warnings:
            more = partial(dialogs.ask, self, "\n\n".join(warnings))
            buttons = {f"Show all {len(warnings)}": more} if len(warnings) > _WARNINGS_SHOWN else {}
            self.post("warnings", "\n".join(warnings[:_WARNINGS_SHOWN]), buttons, title=title)

    def dismiss(self, *keys: str) -> None:
        for key in keys:
            if notice := self.shown.pop(key, None):
                notice.hide()
                notice.deleteLater()

    def _choose(self, key: str, act: Callable[[], object], checked: bool = False) -> None:
        self.dismiss(key)
        act()
