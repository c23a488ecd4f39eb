"""The steps of a run as a list, in which repetitions open on demand."""

from __future__ import annotations

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from vaszgui.pictures import notation
from vaszgui.pictures.run_outline import Piece, RunOutline
from vaszgui.widgets.controls import plain_tip


class _Row(QTreeWidgetItem):
    def __init__(self, outline: RunOutline, piece: Piece | None) -> None:
        self.piece, self.position = piece, piece.end if piece else 0
        text = outline.text(piece) if piece else "start"
        super().__init__([text, outline.configuration(self.position), notation.number(self.position)])
        self.setToolTip(1, plain_tip(notation.shorten(str(outline.trace.configuration(self.position)), 2000)))
        if piece and piece.kind != "step":
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


class RunSteps(QTreeWidget):
    chosen = Signal(object)
    """A position."""

    def __init__(self) -> None:
        super().__init__()
        self._outline: RunOutline | None = None
        self._rows: list[_Row] = []
        self.setAccessibleName("Steps")
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setColumnCount(3)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.itemExpanded.connect(self._fill)
        self.currentItemChanged.connect(self._current_changed)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 60)

    def show_outline(self, outline: RunOutline | None) -> None:
        self._outline, self._rows = outline, []
        self.blockSignals(True)
        self.clear()
        self.blockSignals(False)
        if outline is None:
            return
        self.setHeaderLabels(["Fires", notation.key(outline.model), "Step"])
        self._rows = [_Row(outline, piece) for piece in (None, *outline.stem, *outline.loop)]
        self.addTopLevelItems(self._rows[: len(outline.stem) + 1])
        if outline.loop:
            heading, bold = QTreeWidgetItem([f"Loop: {outline.gain()}"]), QFont(self.font())
            bold.setBold(True)
            heading.setFont(0, bold)
            self.addTopLevelItem(heading)
            heading.setFirstColumnSpanned(True)
            self.addTopLevelItems(self._rows[len(outline.stem) + 1 :])

    def select(self, position: int) -> None:
        """Selects the innermost row on show that holds the position."""
        assert self._outline
        position, current = self._outline.first_turn(position), self.currentItem()
        if isinstance(current, _Row) and current.position == position:
            return
        rows = self._rows
        while (found := next(row for row in rows if row.position >= position)).isExpanded():
            rows = [child for i in range(found.childCount()) if isinstance(child := found.child(i), _Row)]
        self.blockSignals(True)
        self.setCurrentItem(found)
        self.blockSignals(False)

    def _fill(self, row: QTreeWidgetItem) -> None:
        if self._outline and isinstance(row, _Row) and row.piece and not row.childCount():
            row.addChildren([_Row(self._outline, piece) for piece in self._outline.inside(row.piece)])

    def _current_changed(self, row: QTreeWidgetItem | None) -> None:
        if isinstance(row, _Row):
            self.chosen.emit(row.position)
