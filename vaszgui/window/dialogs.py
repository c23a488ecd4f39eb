"""Questions and messages. Their text is always plain, since it holds names from files."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QPushButton, QWidget

from vaszgui import settings

Button = QMessageBox.StandardButton

NATIVE = {"vasz model (*.vass)": "vass"}
FOREIGN = {"PNML (*.pnml)": "pnml", "mist, QCover and MinCov (*.spec)": "spec", "TINA (*.net)": "net"}
_READABLE = "Models and nets (*.vass *.spec *.pnml *.xml *.net);;All files (*)"


def message_box(parent: QWidget | None, text: str, buttons: Button = Button.Ok) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "vasz", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setWindowModality(Qt.WindowModality.WindowModal if parent else Qt.WindowModality.ApplicationModal)
    drop_button_icons(box)
    return box


def drop_button_icons(dialog: QDialog) -> None:
    """Qt's stock pictures do not go with ours."""
    for button in dialog.findChildren(QPushButton):
        button.setIcon(QIcon())


def ask(parent: QWidget, text: str, buttons: Button = Button.Ok, default: Button = Button.NoButton) -> Button:
    box = message_box(parent, text, buttons)
    box.setDefaultButton(default)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def paths_to_open(parent: QWidget, title: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), _READABLE)
    return [Path(name) for name in names]


def path_to_write(parent: QWidget, title: str, suggested: Path, formats: Mapping[str, str]) -> Path | None:
    """A path with the extension of one of `formats`. The user has agreed if it replaces a file."""
    usual = next(iter(formats.values()))
    proposal = _last_folder() / f"{suggested}.{usual}"
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(proposal), ";;".join(formats))
    if not name:
        return None
    if Path(name).suffix.lower()[1:] in formats.values():
        return Path(name)
    path = Path(f"{name}.{formats.get(chosen, usual)}")
    if path.exists():  # the dialog asked only about the name without this extension
        question = f"“{path.name}” already exists. Replace it?"
        if ask(parent, question, Button.Yes | Button.No, Button.No) != Button.Yes:
            return None
    return path


def _last_folder() -> Path:
    return next((path.parent for path in settings.recent_files()), Path())
