"""What the staircase and the chart of counters share: ticks, and a widget that draws a plot to its size."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from vaszgui import theme
from vaszgui.export.picture import Picture

Plot = TypeVar("Plot", bound=Picture)


def round_ticks(top: int, most: int) -> list[int]:
    """At most `most` + 1 ticks from 0 to `top`, 1, 2 or 5 times a power of ten apart."""
    least_step = -(-top // max(1, most))
    power = 10 ** max(0, (least_step.bit_length() - 1) * 3 // 10)
    while 5 * power < least_step:
        power *= 10
    step = next(power * factor for factor in (1, 2, 5) if power * factor >= least_step)
    return list(range(0, top + 1, step))


class PlotView(QWidget, Generic[Plot]):
    """Shows the plot that `make` gives for its size. Nothing is made while it is out of sight."""

    def __init__(self, name: str, make: Callable[[QSizeF], Plot | None]) -> None:
        super().__init__()
        self.placeholder = ""
        self._make = make
        self._plot: Plot | None = None
        self.setAccessibleName(name)

    @property
    def plot(self) -> Plot | None:
        if self._plot is None:
            self._plot = self._make(QSizeF(self.size()))
        return self._plot

    def refresh(self) -> None:
        self._plot = None
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 80)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().paper))
            if plot := self.plot:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                plot.paint(painter, theme.current())
            else:
                painter.setPen(QColor(theme.current().muted))
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.placeholder
                )
