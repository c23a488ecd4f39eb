"""Containers that suit a dock of any shape: tall beside the canvas, or flat below it."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QSplitter, QTabWidget, QVBoxLayout, QWidget

_WIDE = 760
_TALL = 370


def column(
    *items: QWidget | QLayout | None,
    stretch: QWidget | None = None,
    into: QWidget | None = None,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
    spacing: int = 4,
) -> QWidget:
    """A widget with the items one below another. None is a spring, and `stretch` takes the spare room."""
    widget = into or QWidget()
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item, int(item is stretch))
    return widget


def scrolling(content: QWidget) -> QScrollArea:
    """Without a frame, and only up and down."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


class Pair(QSplitter):
    """Two widgets: side by side where it is wide, else one above the other.

    `shares` are what the first gets, of the width and of the height.
    """

    def __init__(self, first: QWidget, second: QWidget, shares: tuple[float, float]) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._shares = shares
        self.setChildrenCollapsible(False)
        self.addWidget(first)
        self.addWidget(second)
        self.share_out()

    def share_out(self) -> None:
        share = self._shares[self.orientation() == Qt.Orientation.Vertical]
        self.setSizes([round(10_000 * share), round(10_000 * (1 - share))])

    def minimumSizeHint(self) -> QSize:
        """That of the better orientation in each direction, or it could never shrink into the other."""
        sizes = [child.minimumSizeHint() for i in range(self.count()) if (child := self.widget(i))]
        return QSize(max(size.width() for size in sizes), max(size.height() for size in sizes))

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= _WIDE and self.width() > 1.2 * self.height()
        orientation = Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical
        if orientation != self.orientation():
            self.setOrientation(orientation)
            self.share_out()
        super().resizeEvent(event)


class Pages(Pair):
    """Tabs, and a `companion` that stands beside them where there is room and is one more tab elsewhere."""

    def __init__(
        self, pages: dict[str, QWidget], title: str, companion: QWidget, shares: tuple[float, float]
    ) -> None:
        self.tabs, self._side = QTabWidget(), QTabWidget()
        super().__init__(self.tabs, self._side, shares)
        self._title, self._companion, self._place = title, companion, len(pages)
        for tabs in (self.tabs, self._side):
            tabs.setDocumentMode(True)
        for name, page in (pages | {title: companion}).items():
            self.tabs.addTab(page, name)
        self._side.hide()

    def remove_page(self, page: QWidget) -> None:
        if self.tabs.currentWidget() is page:
            self.tabs.setCurrentIndex(0)
        self.tabs.removeTab(self.tabs.indexOf(page))

    def resizeEvent(self, event: QResizeEvent) -> None:
        roomy = self.width() >= _WIDE or self.height() >= _TALL
        if roomy and not self._side.count():
            self.remove_page(self._companion)
            self._side.addTab(self._companion, self._title)
            self._side.show()
            self.share_out()
        elif not roomy and self._side.count():
            self.tabs.insertTab(self._place, self._companion, self._title)
            self._side.hide()
        super().resizeEvent(event)
        self._side.setTabBarAutoHide(self.orientation() == Qt.Orientation.Vertical)
