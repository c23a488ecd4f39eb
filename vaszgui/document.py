"""The file being edited, and its undo history."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vasz import Model, ModelFile


class Document(QObject):
    """Holds an immutable `ModelFile`. Every change goes through `apply` and is one undo step.

    Successive files share all that did not change, so a step costs little more than its difference.
    """

    changed = Signal()
    """Anything changed: the model, the queries or the drawing."""
    model_changed = Signal()
    """The model itself changed, so results are out of date. Sent just before `changed`."""

    def __init__(self, file: ModelFile | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._file = file or ModelFile()
        self.undo_stack = QUndoStack(self)

    @property
    def file(self) -> ModelFile:
        return self._file

    @property
    def model(self) -> Model:
        return self._file.model

    def apply(self, description: str, file: ModelFile) -> None:
        """Makes `file` the current one, as the undo step `description`."""
        if file is not self._file:
            self.undo_stack.push(_Change(self, description, file))

    def reset(self, file: ModelFile) -> None:
        """Starts afresh from `file`, with no history."""
        self.undo_stack.clear()
        self._show(file)

    def _show(self, file: ModelFile) -> None:
        before, self._file = self._file.model, file
        if before is not file.model and before != file.model:
            self.model_changed.emit()
        self.changed.emit()


class _Change(QUndoCommand):
    def __init__(self, document: Document, description: str, file: ModelFile) -> None:
        super().__init__(description)
        self._document, self._before, self._after = document, document.file, file

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)
