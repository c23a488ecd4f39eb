"""What the cover, tree and query panels have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vaszgui.document import Document
from vaszgui.export import commands as exporting
from vaszgui.export.tables import Table
from vaszgui.pictures.picture import Picture
from vaszgui.views.job_bar import JobBar
from vaszgui.views.run.run_view import RunView
from vaszgui.widgets.controls import action, menu_tool
from vaszgui.worker import Engine

Source: TypeAlias = Callable[[], Picture | Table | None]


class ResultPanel(QWidget):
    """Shows results for the document's model. Once the model changes they stay readable, marked as out of
    date, and no longer light the canvas: their transitions may have other indexes by now."""

    highlighted = Signal(object, object)
    """The names of states and the indexes of transitions to light, as sets."""
    simulate = Signal(object)
    """A `Witness` to load into the simulator."""
    message = Signal(str)
    """For the status bar."""

    def __init__(self, document: Document, engine: Engine) -> None:
        super().__init__()
        self.document = document
        self.engine = engine
        self.status = JobBar()
        self.out_of_date = False
        self.lit: tuple[set[str], set[int]] = set(), set()
        """What it last asked to have highlighted."""
        self._exports: list[tuple[QAction, Callable[[], bool]]] = []
        self.setContentsMargins(6, 6, 6, 4)
        document.model_changed.connect(self._model_changed)
        self.status.running_changed.connect(self._update_actions)

    def sizeHint(self) -> QSize:
        return QSize(480, 400)

    def export_actions(self) -> list[QAction]:
        return [export for export, _ in self._exports]

    def _ask(
        self, doing: str, then: Callable[[Any], None], job: Callable[..., object], *args: object
    ) -> None:
        """Has the engine call `job` with the model and `args`."""
        self.status.start(self.engine.submit(job, self.document.model, *args), doing, then)

    def _new_run_view(self) -> RunView:
        view = RunView()
        view.highlighted.connect(self._light)
        view.simulate.connect(self.simulate)
        return view

    def _export_tool(self) -> QWidget:
        return menu_tool("Export", self.export_actions(), "export")

    def _offer(self, what: str, source: Source, available: Callable[[], bool]) -> None:
        """Adds the actions that export and copy `what`."""

        def export() -> None:
            if (content := source()) and (path := exporting.export(self, content, what.replace(" ", "-"))):
                self.message.emit(f"Exported {path}.")

        def copy() -> None:
            if (content := source()) and exporting.copy(self, content):
                self.message.emit(f"Copied the {what}.")

        self._exports.append((action(self, f"Export {what}…", export), available))
        self._exports.append((action(self, f"Copy {what}", copy), available))

    def _update_actions(self) -> None:
        for export, available in self._exports:
            export.setEnabled(available())

    def _light(self, states: set[str], transitions: set[int]) -> None:
        if self.out_of_date:
            states, transitions = set(), set()
        if states or transitions or any(self.lit):
            self.lit = states, transitions
            self.highlighted.emit(states, transitions)

    def _model_changed(self) -> None:
        interrupted = self.status.running
        self.out_of_date = True
        self.status.abandon()
        self._light(set(), set())
        self._outdate()
        self._update_actions()
        if interrupted:
            self.status.say(f"Stopped, because the model changed. {self.status.text()}", "warning")

    def _outdate(self) -> None:
        """Marks what is shown as out of date, and says so in `status`."""
        raise NotImplementedError
