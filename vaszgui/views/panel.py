"""What the cover, tree and query panels have in common."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vasz import Configuration
from vaszgui import settings
from vaszgui.document import Document
from vaszgui.export import commands as exporting
from vaszgui.export.tables import Table
from vaszgui.pictures.picture import Picture
from vaszgui.views.job_bar import JobBar
from vaszgui.views.reason.reason_view import ReasonView
from vaszgui.views.run.run_view import RunView
from vaszgui.widgets import dialogs
from vaszgui.widgets.controls import action, menu_tool
from vaszgui.worker import Engine, jobs

Source: TypeAlias = Callable[[], Picture | Table | None]


class ResultPanel(QWidget):
    """Shows results for the document's model. Once the model changes they stay readable, marked as out of
    date, and no longer light the canvas: their transitions may have other indexes by now. If it
    changes back, they are current again."""

    highlighted = Signal(object, object)
    """The names of states and the indexes of transitions to light, as sets."""
    marked = Signal(object)
    """A `Configuration` to put on the places of the net, or None."""
    annotated = Signal()
    """Its `reasons` changed."""
    figure_wanted = Signal(object)
    """Asks for the drawing to be exported, with these reasons."""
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
        self.marking: Configuration | None = None
        self.reasons: Mapping[str, str] = {}
        """With `lit` and `marking`, what it last asked the canvas to show: a text beside each state."""
        self._model = self._results_of = document.model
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
        def light(states: set[str], transitions: set[int]) -> None:
            self._light(
                states, transitions, view.outline.trace.configuration(view.position) if view.outline else None
            )

        view = RunView()
        view.highlighted.connect(light)
        view.simulate.connect(self.simulate)
        return view

    def _new_reason_view(self, whose: str) -> ReasonView:
        """With the actions that export its reason."""

        def follow() -> None:
            self._annotate(view.beside_states())
            self._update_actions()

        def write_script() -> None:
            stem = settings.last_folder() / "proof"
            if view.reason and (path := dialogs.path_to_write(self, "Export", stem, {".smt2": "SMT-LIB"})):
                self._ask(
                    "Writing the proof", partial(written, path), jobs.write_smtlib, view.reason.result, path
                )

        def written(path: Path, _: None) -> None:
            self._summarise()
            self.message.emit(f"Exported {path}.")

        view = ReasonView()
        view.changed.connect(follow)
        figure = action(
            self,
            f"Export the drawing with the {whose} reason…",
            lambda: self.figure_wanted.emit(self.reasons),
        )
        self._exports.append((figure, lambda: bool(self.reasons)))
        self._exports.append(
            (
                action(self, f"Export the {whose} proof as SMT-LIB…", write_script),
                lambda: bool(view.reason and view.reason.result.certificate),
            )
        )
        return view

    def _annotate(self, reasons: Mapping[str, str]) -> None:
        if reasons != self.reasons:
            self.reasons = reasons
            self.annotated.emit()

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

    def _light(self, states: set[str], transitions: set[int], marking: Configuration | None = None) -> None:
        if self.out_of_date:
            states, transitions, marking = set(), set(), None
        if states or transitions or any(self.lit):
            self.lit, self.marking = (states, transitions), marking
            self.highlighted.emit(states, transitions)
            self.marked.emit(marking)

    def darken(self) -> None:
        """Takes what it shows off the canvas."""
        self._light(set(), set())

    def _model_changed(self) -> None:
        interrupted = self.status.running
        if not self.out_of_date:
            self._results_of = self._model
        self._model = self.document.model
        self.out_of_date = self._results_of != self._model
        self.status.abandon()
        self.darken()
        self._annotate({})
        self._outdate()
        self._update_actions()
        if interrupted:
            self.status.say(f"Stopped, because the model changed. {self.status.text()}", "warning")

    def _summarise(self) -> None:
        """Says in `status` what is shown."""

    def _outdate(self) -> None:
        """After a change to the model, shows whether the results are `out_of_date`, in `status` too."""
        raise NotImplementedError
