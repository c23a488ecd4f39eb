"""Questions and messages. Their text is always plain, since it holds names from files."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QPushButton, QWidget

from vasz.formats import READ_EXTENSIONS

Button = QMessageBox.StandardButton
MODELS = f"Models and nets (*{' *'.join(READ_EXTENSIONS)});;All files (*)"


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


def paths_to_open(parent: QWidget, title: str, folder: Path, filters: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(folder), filters)
    return [Path(name) for name in names]


def path_to_write(parent: QWidget, title: str, stem: Path, formats: Mapping[str, str]) -> Path | None:
    """A path with one of the extensions that `formats` names. The user has agreed if it replaces a file."""
    usual = next(iter(formats))
    filters = {f"{name} (*{suffix})": suffix for suffix, name in formats.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, title, f"{stem}{usual}", ";;".join(filters))
    if not name:
        return None
    if Path(name).suffix.lower() in formats:
        return Path(name)
    path = Path(name + filters.get(chosen, usual))
    if path.exists():  # the dialog asked only about the name without this extension
        question = f"“{path.name}” already exists. Replace it?"
        if ask(parent, question, Button.Yes | Button.No, Button.No) != Button.Yes:
            return None
    return path
