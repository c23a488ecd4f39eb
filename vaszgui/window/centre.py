"""The middle of the window: the canvas in either of its pictures, or the table of transitions."""

from __future__ import annotations

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from vaszgui.canvas import Canvas
from vaszgui.icons import icon
from vaszgui.widgets.arrangement import column

STATES, NET, TABLE = range(3)
_TABS = (
    ("state", "State diagram", "Control states, and transitions that change the counters (Ctrl+Shift+P)"),
    ("net", "Petri net", "The same model with a place for each counter (Ctrl+Shift+P)"),
    ("table", "Transitions", "The same model as a table to search and edit (Alt+7)"),
)


class Centre(QWidget):
    """Three `tabs` for two `pages`."""

    def __init__(self, canvas: Canvas, table: QWidget) -> None:
        super().__init__()
        self._canvas, self._table = canvas, table
        self.pages = QStackedWidget()
        self.tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, documentMode=True)
        for page in (canvas, table):
            self.pages.addWidget(page)
        for picture, title, tip in _TABS:
            self.tabs.setTabToolTip(self.tabs.addTab(icon(picture), title), tip)
        column(self.pages, self.tabs, stretch=self.pages, into=self, spacing=0)
        self.tabs.currentChanged.connect(self._turn)
        self.pages.currentChanged.connect(self._follow)
        canvas.view_changed.connect(self._follow)

    @property
    def net_is_too_large(self) -> bool:
        return self._canvas.view == "net" and self._canvas.is_too_large

    def show_suitable_page(self) -> None:
        """The drawing, unless it would be of a net that is too large for one."""
        self.pages.setCurrentWidget(self._table if self.net_is_too_large else self._canvas)
        self._canvas.fit()

    def _turn(self, tab: int) -> None:
        if tab != TABLE:
            self._canvas.set_view("net" if tab == NET else "states")
        page = self._table if tab == TABLE else self._canvas
        self.pages.setCurrentWidget(page)
        page.setFocus()

    def _follow(self) -> None:
        drawn = NET if self._canvas.view == "net" else STATES
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(TABLE if self.pages.currentWidget() is self._table else drawn)
        self.tabs.blockSignals(False)
