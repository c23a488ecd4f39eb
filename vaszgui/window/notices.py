"""Bars above the canvas, for what the user should see but need not answer at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from vaszgui import theme
from vaszgui.icons import icon
from vaszgui.results import notation
from vaszgui.widgets.controls import Message, action, tool

_LONGEST = 700


class Notice(QWidget):
    def __init__(self, text: str, title: str, warning: bool) -> None:
        super().__init__()
        self.text = text
        self.buttons: dict[str, QPushButton] = {}
        self._warning = warning
        words = QVBoxLayout()
        words.setSpacing(2)
        if title:
            heading = Message(title)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            words.addWidget(heading)
        words.addWidget(Message(notation.shorten(text, _LONGEST)))
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(36, 6, 4, 7)
        self.row.addLayout(words, 1)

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
        notice = self.shown[key] = Notice(text, title, warning)
        for label, act in (buttons or {}).items():
            button = notice.buttons[label] = QPushButton(label)
            button.clicked.connect(partial(self._choose, key, act))
            notice.row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        close = tool(action(notice, "Dismiss", partial(self.dismiss, key), "close"))
        notice.row.addWidget(close, 0, Qt.AlignmentFlag.AlignTop)
        self._column.addWidget(notice)
        notice.show()

    def dismiss(self, *keys: str) -> None:
        for key in keys:
            if notice := self.shown.pop(key, None):
                notice.hide()
                notice.deleteLater()

    def _choose(self, key: str, act: Callable[[], object], checked: bool = False) -> None:
        self.dismiss(key)
        act()
