"""Where the panels sit in a window: as first laid out, or as the user left them."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QTabWidget, QWidget

from vaszgui import settings
from vaszgui.icons import icon

_LAYOUT_VERSION = 2
_USUAL_SIZE = QSize(1360, 840)
_ROOM_FOR_TEXT = 620
"""A window lower than this starts without the text pane, to leave the canvas its room."""
_BARS, _TITLE = 90, 24
"""About the heights of the window's three bars, and of the title of a panel."""
_TITLE_ICONS = {"qt_dockwidget_floatbutton": "copy", "qt_dockwidget_closebutton": "close"}
"""Qt's own can hardly be seen in the dark theme."""
_Area = Qt.DockWidgetArea
_LEFT, _BELOW, _RIGHT = _Area.LeftDockWidgetArea, _Area.BottomDockWidgetArea, _Area.RightDockWidgetArea
_HOMES = {
    "Counters": _LEFT,
    "Simulator": _LEFT,
    "Text": _BELOW,
    "Cover": _RIGHT,
    "Tree": _RIGHT,
    "Queries": _RIGHT,
    "Invariant": _RIGHT,
}


class Docks(QObject):
    rearranged = Signal()
    """A panel may have come into sight or gone out of it."""
    laid_out = Signal()
    """The first layout is back."""

    def __init__(self, window: QMainWindow, panels: Mapping[str, QWidget]) -> None:
        """`panels` has a widget for each title of `_HOMES`."""
        super().__init__(window)
        self._window, self.panels = window, panels
        self._docks = {panels[title]: QDockWidget(title, window) for title in _HOMES}
        for panel, dock in self._docks.items():
            dock.setObjectName(dock.windowTitle())
            dock.setWidget(panel)
            for moved in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
                moved.connect(self.tidy_soon)
        window.setDockOptions(window.dockOptions() | QMainWindow.DockOption.GroupedDragging)
        window.setCorner(Qt.Corner.BottomLeftCorner, _LEFT)
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        window.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)

    def toggles(self) -> list[QAction]:
        return [dock.toggleViewAction() for dock in self._docks.values()]

    def in_sight(self, panel: QWidget) -> bool:
        """Qt calls a panel visible even when another tab is in front of it."""
        return not panel.visibleRegion().isEmpty()

    def reveal(self, panel: QWidget) -> None:
        self._docks[panel].show()
        self._docks[panel].raise_()

    def reset(self) -> None:
        window = self._window
        for dock in self._docks.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
            window.addDockWidget(_HOMES[dock.objectName()], dock)
        counters, _, text, cover, *behind = self._docks.values()
        for dock in behind:
            window.tabifyDockWidget(cover, dock)
        for dock in self._docks.values():
            dock.show()  # only now, since one above another they would make the window grow
        cover.raise_()
        text.setVisible(window.height() >= _ROOM_FOR_TEXT)
        width, height = window.width(), window.height()
        window.resizeDocks(
            [counters, cover], [min(240, width * 23 // 100), width * 33 // 100], Qt.Orientation.Horizontal
        )
        window.resizeDocks([text], [height * 22 // 100], Qt.Orientation.Vertical)
        self.laid_out.emit()

    def share_left(self, panel: QWidget, height: int) -> None:
        """Gives Counters or Simulator this height, and the other the rest, unless the user has moved them."""
        window, (counters, simulator, *_) = self._window, self._docks.values()
        if all(window.dockWidgetArea(d) == _LEFT and not d.isFloating() for d in (counters, simulator)):
            whole = window.height() - _BARS
            height = min(height + _TITLE, whole // 3)
            above = height if panel is counters.widget() else whole - height
            window.resizeDocks([counters, simulator], [above, whole - above], Qt.Orientation.Vertical)

    def restore(self) -> None:
        window, store = self._window, settings.store()
        geometry, state = store.value("window/geometry"), store.value("window/docks")
        if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
            window.resize(_USUAL_SIZE.boundedTo(window.screen().availableSize() * 0.95))
        self.reset()
        if isinstance(state, QByteArray):
            window.restoreState(state, _LAYOUT_VERSION)
        self._tidy_titles()

    def tidy_soon(self) -> None:
        QTimer.singleShot(0, self, self._tidy_titles)
        QTimer.singleShot(0, self, self.rearranged.emit)

    def _tidy_titles(self) -> None:
        """A panel in a tab is named and dragged by the tab, and needs no title bar under it."""
        for dock in self._docks.values():
            tabbed = not dock.isFloating() and any(
                not other.isHidden() for other in self._window.tabifiedDockWidgets(dock)
            )
            if tabbed and dock.titleBarWidget() is None:
                dock.setTitleBarWidget(QWidget(dock))
            elif not tabbed and (blank := dock.titleBarWidget()):
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                blank.deleteLater()
            for name, picture in _TITLE_ICONS.items():
                if button := dock.findChild(QAbstractButton, name):
                    button.setIcon(icon(picture))

    def remember(self) -> None:
        store = settings.store()
        store.setValue("window/geometry", self._window.saveGeometry())
        store.setValue("window/docks", self._window.saveState(_LAYOUT_VERSION))
