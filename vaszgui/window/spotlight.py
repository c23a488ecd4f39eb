"""Lets one picture fill the window."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QAbstractScrollArea, QDockWidget, QMainWindow, QSplitter, QToolButton, QWidget

from vaszgui.icons import icon
from vaszgui.widgets.controls import action, tool


class Spotlight(QObject):
    """Hides all but the picture and its own controls. No widget is moved, so everything goes on working."""

    changed = Signal()

    def __init__(self, window: QMainWindow, main: QWidget, pictures: Sequence[QWidget]) -> None:
        """Each of the `pictures` gets a button, seen under the mouse. `main` is the usual picture."""
        super().__init__(window)
        self.picture: QWidget | None = None
        self.buttons: dict[QObject, QToolButton] = {}
        self._window, self._main, self._pictures = window, main, pictures
        self._hidden: list[QWidget] = []
        self._layout = QByteArray()
        for picture in pictures:
            fill = action(picture, "Fill the window (F11)", partial(self.toggle, picture), "expand")
            button = self.buttons[picture] = tool(fill)
            button.setAutoRaise(False)
            button.setParent(picture)
            button.hide()
            picture.installEventFilter(self)

    def toggle(self, picture: QWidget | None = None) -> None:
        if self.picture:
            self.leave()
            return
        self.picture = picture = picture or self._in_use()
        self._layout = self._window.saveState()
        parts = (self._window.centralWidget(), *self._window.findChildren(QDockWidget))
        self._hide([part for part in parts if part and not part.isAncestorOf(picture)])
        picture.setFocus()
        QTimer.singleShot(0, self, self._hide_neighbours)  # a panel that grows may first rearrange itself
        self._announce()

    def leave(self) -> None:
        if self.picture:
            for widget in self._hidden:
                widget.show()
            self._window.restoreState(self._layout)
            self._fit_soon(self.picture)
            self.picture, self._hidden = None, []
            self._announce()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Resize):
            assert isinstance(watched, QWidget)
            button = self.buttons[watched]
            inside = watched.viewport() if isinstance(watched, QAbstractScrollArea) else watched
            button.move(inside.width() - button.sizeHint().width() - 3, 4)
            button.setVisible(watched.underMouse() and event.type() != QEvent.Type.Leave)
        return False

    def _in_use(self) -> QWidget:
        """The picture in sight that is nearest to the focus, within its panel."""
        in_sight = [picture for picture in self._pictures if not picture.visibleRegion().isEmpty()]
        for around in _outwards(self._window.focusWidget()):
            if near := [picture for picture in in_sight if around.isAncestorOf(picture)]:
                return near[0]
        return self._main

    def _hide_neighbours(self) -> None:
        if self.picture:
            for inner in _outwards(self.picture):
                if isinstance(splitter := inner.parentWidget(), QSplitter):
                    self._hide(
                        [w for i in range(splitter.count()) if (w := splitter.widget(i)) and w is not inner]
                    )
            self._fit_soon(self.picture)

    def _hide(self, widgets: list[QWidget]) -> None:
        for widget in widgets:
            if not widget.isHidden():
                self._hidden.append(widget)
                widget.hide()

    def _fit_soon(self, picture: QWidget) -> None:
        if fit := getattr(picture, "fit", None):  # a plot always fits
            QTimer.singleShot(30, picture, fit)

    def _announce(self) -> None:
        for button in self.buttons.values():
            button.defaultAction().setIcon(icon("shrink" if self.picture else "expand"))
            button.defaultAction().setText(
                "Back to the panels (F11)" if self.picture else "Fill the window (F11)"
            )
        self.changed.emit()


def _outwards(widget: QWidget | None) -> Iterator[QWidget]:
    """The widget and those around it, short of the window."""
    while widget is not None and not widget.isWindow():
        yield widget
        widget = widget.parentWidget()
