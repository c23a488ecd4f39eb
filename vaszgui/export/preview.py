"""A picture as it will be exported, with the choice of its style."""

from __future__ import annotations

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from vaszgui import settings
from vaszgui.export import render
from vaszgui.pictures.picture import ExportError, Picture
from vaszgui.theme import LIGHT, MONOCHROME, Theme
from vaszgui.widgets import dialogs

_STYLE_SETTING = "export/style"
_SMALLEST, _LARGEST = QSize(380, 200), QSize(1000, 620)
_LEAST_ZOOM = 0.1


def chosen_theme() -> Theme:
    """The style that was last chosen in a preview."""
    return MONOCHROME if settings.text(_STYLE_SETTING) == "monochrome" else LIGHT


class Preview(QDialog):
    def __init__(self, parent: QWidget, picture: Picture) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.page = _Page(picture)
        self.monochrome = QCheckBox("&Monochrome")
        self.monochrome.setToolTip("Black and grey, for print. Copying a picture follows this too")
        self.monochrome.setChecked(chosen_theme() is MONOCHROME)
        self.monochrome.toggled.connect(self._choose)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        onward = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        foot, whole = QHBoxLayout(), QVBoxLayout(self)
        foot.addWidget(self.monochrome)
        foot.addWidget(buttons)
        whole.addWidget(self.page, 1)
        whole.addLayout(foot)
        onward.setDefault(True)
        onward.setFocus()
        dialogs.drop_button_icons(self)

    def _choose(self, monochrome: bool) -> None:
        settings.store().setValue(_STYLE_SETTING, "monochrome" if monochrome else "colour")
        self.page.update()


class _Page(QWidget):
    def __init__(self, picture: Picture) -> None:
        super().__init__()
        self._picture, self._excuse = picture, "This picture is too large for a preview."
        self.setAccessibleName("Preview")
        try:
            self._frame = render.frame_of(picture)
        except ExportError as error:
            self._frame, self._excuse = QRectF(), str(error)

    def sizeHint(self) -> QSize:
        return (self._frame.size() * 1.2).toSize().boundedTo(_LARGEST).expandedTo(_SMALLEST)

    def paintEvent(self, event: QPaintEvent) -> None:
        frame, room = self._frame, QRectF(self.rect())
        zoom = min(room.width() / frame.width(), room.height() / frame.height(), 2) if frame.isValid() else 0
        with QPainter(self) as painter:
            painter.fillRect(room, QColor(LIGHT.paper))
            if zoom < _LEAST_ZOOM:
                painter.setPen(QColor(LIGHT.muted))
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._excuse)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(room.center() - frame.center() * zoom)
            painter.scale(zoom, zoom)
            self._picture.paint(painter, chosen_theme())
