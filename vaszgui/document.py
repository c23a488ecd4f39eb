"""The file being edited, and its undo history."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

import vasz
from vasz import InputError, Model, ModelFile
from vaszgui import drafts


class Document(QObject):
    """Holds an immutable `ModelFile`. Every change goes through `apply` or `retype` and is one undo step.

    Successive files share all that did not change, so a step costs little more than its difference.
    While the typed text does not parse it is the `draft`, and `file` is the last one that did.
    """

    changed = Signal()
    """The file changed: the model, the queries or the drawing."""
    model_changed = Signal()
    """The model itself changed, so results are out of date. Sent just before `changed`."""
    resetting = Signal()
    """The next file is not an edit of this one, but another that has been opened."""
    text_changed = Signal()
    """The file or the draft changed. Sent last."""

    def __init__(self, file: ModelFile | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._file = file or ModelFile()
        self._draft: str | None = None
        self.undo_stack = QUndoStack(self)

    @property
    def file(self) -> ModelFile:
        return self._file

    @property
    def model(self) -> Model:
        return self._file.model

    @property
    def draft(self) -> str | None:
        return self._draft

    def apply(self, description: str, file: ModelFile) -> None:
        """Makes `file` the current one, as the undo step `description`. A draft gets the same change."""
        if file is self._file:
            return
        if self._draft is None:
            self.replace(description, file, None)
        else:
            merged = drafts.merge(vasz.dumps(self._file), self._draft, vasz.dumps(file))
            self._take_text(description, merged, file)

    def retype(self, text: str) -> None:
        """Takes `text` as the file if it parses, and otherwise as the draft."""
        self._take_text("Typing", text, self._file)

    def replace(self, description: str, file: ModelFile, draft: str | None) -> None:
        """Sets both the file and the draft, as one undo step."""
        if file is not self._file or draft != self._draft:
            self.undo_stack.push(_Change(self, description, file, draft))

    def reset(self, file: ModelFile, draft: str | None = None) -> None:
        """Starts afresh from `file`, with no history."""
        self.resetting.emit()
        self.undo_stack.clear()
        self._show(file, draft)

    def _take_text(self, description: str, text: str, fallback: ModelFile) -> None:
        parsed = drafts.parse(text)
        if isinstance(parsed, InputError):
            self.replace(description, fallback, text)
        else:
            self.replace(description, parsed, None)

    def _show(self, file: ModelFile, draft: str | None) -> None:
        before, self._file, self._draft = self._file, file, draft
        if before.model is not file.model and before.model != file.model:
            self.model_changed.emit()
        if before is not file:
            self.changed.emit()
        self.text_changed.emit()


class _Change(QUndoCommand):
    def __init__(self, document: Document, description: str, file: ModelFile, draft: str | None) -> None:
        super().__init__(description)
        self._document = document
        self._before, self._after = (document.file, document.draft), (file, draft)

    def redo(self) -> None:
        self._document._show(*self._after)

    def undo(self) -> None:
        self._document._show(*self._before)
