"""A window onto a picture that may be far larger than the screen."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication

from vaszgui import look, theme

_MARGIN = 10
_LEAST_ZOOM, _MOST_ZOOM = 0.03, 4.0


class PictureView(QAbstractScrollArea):
    """Pans by dragging or scrolling, and zooms by Ctrl and the wheel, or by the keys + − 0 and F."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.zoom = 1.0
        self.placeholder = ""
        self.hangs_from_top = False
        self._bounds = QRectF()
        self._pressed: QPointF | None = None
        self._dragged = False
        self._look = look.current()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def draw(self, painter: QPainter, exposed: QRectF) -> None:
        """Paints at least the part `exposed`, in the picture's coordinates."""
        raise NotImplementedError

    def clicked(self, point: QPointF) -> None:
        raise NotImplementedError

    def restyle(self) -> None:
        """Lays the picture out again, after a change of the look."""
        raise NotImplementedError

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 60)

    def set_bounds(self, bounds: QRectF) -> None:
        self._bounds = bounds
        self._update_ranges()

    def to_picture(self, point: QPointF) -> QPointF:
        return (point - self._origin()) / self.zoom

    def to_view(self, point: QPointF) -> QPointF:
        return point * self.zoom + self._origin()

    def place(self, point: QPointF, at: QPointF) -> None:
        """Scrolls so that the picture's `point` lies at `at` in the viewport, or as near as it can."""
        self._scroll_by(self.to_view(point) - at)

    def reveal(self, rect: QRectF) -> None:
        """Scrolls just enough to show `rect`, its top left first; centres it if it was out of sight."""
        shown = QRectF(self.to_view(rect.topLeft()), self.to_view(rect.bottomRight()))
        room = QRectF(self.viewport().rect())
        if not room.intersects(shown):
            self.place(rect.center(), room.center())
            shown.moveTopLeft(self.to_view(rect.topLeft()))
        dx = min(shown.left(), max(0.0, shown.right() - room.right()))
        self._scroll_by(QPointF(dx, min(shown.top(), max(0.0, shown.bottom() - room.bottom()))))

    def fitting_zoom(self, bounds: QRectF | None = None) -> float:
        bounds = self._bounds if bounds is None else bounds
        room = self.maximumViewportSize() - QSize(2 * _MARGIN + 1, 2 * _MARGIN + 1)
        return min(room.width() / max(bounds.width(), 1), room.height() / max(bounds.height(), 1))

    def zoom_to_fit_across(self) -> float:
        """With room for the vertical scroll bar."""
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        return (room - 2 * _MARGIN - 1) / max(self._bounds.width(), 1)

    def fit(self) -> None:
        self.set_zoom(min(1.5 * look.current().scale, self.fitting_zoom()))

    def set_zoom(self, zoom: float, about: QPointF | None = None) -> None:
        about = QRectF(self.viewport().rect()).center() if about is None else about
        fixed = self.to_picture(about)
        self.zoom = min(_MOST_ZOOM, max(_LEAST_ZOOM, zoom))
        self._update_ranges()
        self.place(fixed, about)

    def _origin(self) -> QPointF:
        """Where the picture's (0, 0) lies in the viewport. A picture smaller than that is centred."""
        spare_x = (self.viewport().width() - self._bounds.width() * self.zoom) / 2
        spare_y = (
            (self.viewport().height() - self._bounds.height() * self.zoom) / 2 * (not self.hangs_from_top)
        )
        x = max(_MARGIN, spare_x) - self.horizontalScrollBar().value() - self._bounds.left() * self.zoom
        y = max(_MARGIN, spare_y) - self.verticalScrollBar().value() - self._bounds.top() * self.zoom
        return QPointF(round(x), round(y))

    def _scroll_by(self, offset: QPointF) -> None:
        for bar, amount in ((self.horizontalScrollBar(), offset.x()), (self.verticalScrollBar(), offset.y())):
            bar.setValue(min(bar.maximum(), max(0, bar.value() + round(amount))))

    def _update_ranges(self) -> None:
        # If it fits without the bars, they must go, although each makes the other needed while it is there.
        room = self.maximumViewportSize() if self.zoom <= self.fitting_zoom() else self.viewport().size()
        for bar, whole, shown in (
            (self.horizontalScrollBar(), self._bounds.width(), room.width()),
            (self.verticalScrollBar(), self._bounds.height(), room.height()),
        ):
            bar.setRange(0, max(0, min(2**31 - 1, int(whole * self.zoom) + 2 * _MARGIN - shown)))
            bar.setPageStep(shown)
            bar.setSingleStep(24)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._look != look.current():
            self._look = look.current()
            self.restyle()
        with QPainter(self.viewport()) as painter:
            room = QRectF(self.viewport().rect())
            painter.fillRect(room, QColor(theme.current().paper))
            if self._bounds.isEmpty():
                painter.setPen(QColor(theme.current().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(room.adjusted(24, 0, -24, 0), flags, self.placeholder)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self._origin())
            painter.scale(self.zoom, self.zoom)
            self.draw(painter, QRectF(self.to_picture(room.topLeft()), self.to_picture(room.bottomRight())))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.viewport().update()
        super().changeEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._update_ranges()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * 1.2 ** (event.angleDelta().y() / 120), event.position())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.verticalScrollBar().maximum():
            self._scroll_by(QPointF(-(event.angleDelta().x() or event.angleDelta().y()) * 0.6, 0))
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        zooms = {
            "+": self.zoom * 1.25,
            "=": self.zoom * 1.25,
            "-": self.zoom / 1.25,
            "0": look.current().scale,
        }
        if event.text() in zooms:
            self.set_zoom(zooms[event.text()])
        elif event.text() == "f":
            self.fit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._pressed, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        offset = self._pressed - event.position()
        if self._dragged or offset.manhattanLength() >= QApplication.startDragDistance():
            self._pressed, self._dragged = event.position(), True
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._scroll_by(offset)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and not self._dragged and event.button() == Qt.MouseButton.LeftButton:
            self.clicked(self.to_picture(event.position()))
        self._pressed = None
        self.viewport().unsetCursor()
