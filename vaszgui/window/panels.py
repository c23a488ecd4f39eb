"""The views of one document, and the signals between them."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMainWindow, QWidget

from vasz import Configuration, Query, Witness
from vaszgui.canvas import Canvas
from vaszgui.document import Document
from vaszgui.export import commands as exporting
from vaszgui.views.conjectures.conjecture_panel import ConjecturePanel
from vaszgui.views.cover.cover_panel import CoverPanel
from vaszgui.views.panel import ResultPanel
from vaszgui.views.queries.query_panel import QueryPanel
from vaszgui.views.simulator.simulator import Simulator
from vaszgui.views.tables.counters import CountersPanel
from vaszgui.views.tables.transitions import TransitionsPanel
from vaszgui.views.text.text_pane import TextPane
from vaszgui.views.tree.tree_panel import TreePanel
from vaszgui.window.centre import Centre
from vaszgui.window.docks import Docks
from vaszgui.window.spotlight import Spotlight
from vaszgui.worker import Engine


class Panels(QObject):
    """The `centre` is for the middle of `frame`, and the other views are docked around it."""

    message = Signal(str)

    def __init__(self, frame: QMainWindow, document: Document, engine: Engine) -> None:
        super().__init__(frame)
        self._document = document
        self.canvas, self.transitions = Canvas(document, engine), TransitionsPanel(document)
        self.counters, self.simulator, self.text = (
            CountersPanel(document),
            Simulator(document),
            TextPane(document),
        )
        self.cover, self.tree = CoverPanel(document, engine), TreePanel(document, engine)
        self.queries = QueryPanel(document, engine)
        self.results = (self.cover, self.tree, self.queries)
        self.conjectures = ConjecturePanel(document, engine)
        self._lighting = (*self.results, self.conjectures)
        self._reasons_wanted = True
        self._results_in_sight: list[ResultPanel] = []
        self.centre = Centre(self.canvas, self.transitions)
        self.pages = self.centre.pages
        editors = {"Counters": self.counters, "Simulator": self.simulator, "Text": self.text}
        titles = ("Cover", "Tree", "Queries", "Invariant")
        self.docks = Docks(frame, editors | dict(zip(titles, self._lighting, strict=True)))
        runs = [
            picture
            for panel in self.results
            for picture in (panel.run_view.drawing, panel.run_view.chart_view)
        ]
        self.spotlight = Spotlight(frame, self.canvas, [self.tree.view, self.cover.plot.view, *runs])
        self._offer_neighbourhoods()

        document.text_changed.connect(self._reveal_draft)
        document.changed.connect(self._offer_neighbourhoods)
        self.canvas.view_changed.connect(self._offer_neighbourhoods)
        self.canvas.message.connect(self.message)
        self.canvas.transition_clicked.connect(self.simulator.fire)
        self.simulator.moved.connect(self.canvas.set_simulation)
        self.simulator.running_changed.connect(self._darken)
        self.simulator.running_changed.connect(lambda: QTimer.singleShot(0, self, self._share_left))
        self.transitions.highlighted.connect(self.canvas.highlight)
        self.cover.never_occurring.connect(self.canvas.dim)
        self.cover.unbounded.connect(self.canvas.mark_unbounded)
        self.cover.node_wanted.connect(self._show_in_tree)
        self.counters.centred.connect(self._show_neighbourhood)
        self.transitions.centred.connect(self._show_neighbourhood)
        self.cover.computed.connect(self.tree.compute_when_shown)
        self.docks.laid_out.connect(self._share_left)
        self.docks.rearranged.connect(self._light_for_panels_in_sight)
        for panel in self._lighting:
            panel.highlighted.connect(self.canvas.highlight)
            panel.marked.connect(self.canvas.show_marking)
            panel.annotated.connect(self._annotate)
            panel.figure_wanted.connect(self._export_figure)
            panel.simulate.connect(self._simulate)
            panel.message.connect(self.message)

    def settle(self) -> None:
        """Hands what is being typed to the document, so that a command acts on what the user sees."""
        self.text.flush()
        self.canvas.finish_typing()
        for table in (
            self.counters.table,
            self.transitions.table,
            self.simulator.values,
            self.conjectures.table,
        ):
            table.finish_typing()

    def reveal(self, panel: QWidget) -> None:
        if not panel.isAncestorOf(self.spotlight.picture or self.pages.window()):
            self.spotlight.leave()
        if self.pages.indexOf(panel) >= 0:
            self.pages.setCurrentWidget(panel)
        else:
            self.docks.reveal(panel)

    def reset_layout(self) -> None:
        self.spotlight.leave()
        self.docks.reset()

    def go_to(self, panel: QWidget) -> None:
        """Brings a panel into sight, and gives it the focus."""
        self.reveal(panel)
        panel.activateWindow()
        panel.setFocus()
        if panel.focusPolicy() == Qt.FocusPolicy.NoFocus and panel.focusProxy() is None:
            panel.focusNextChild()

    def restyle(self) -> None:
        """After a change to the size of text, or to how names are set."""
        self.text.editor.size_text()
        for table in (self.cover.table, self.cover.bounds_table):
            table.fit_columns()
        self.canvas.restyle()
        self.canvas.fit()

    def show_reasons(self, wanted: bool) -> None:
        self._reasons_wanted = wanted
        self._annotate()

    def find_deadlock(self) -> None:
        self.queries.add(Query("deadlock"))

    def cancel_jobs(self) -> None:
        for panel in self._lighting:
            if panel.status.running:
                panel.status.cancel_button.click()
        for reason in (self.cover.reason_view.reason, *self.queries.model.reasons()):
            if reason:
                reason.stop()

    def clear(self) -> None:
        """Forgets all that was asked of the document."""
        self.spotlight.leave()
        self.simulator.stop()
        self.transitions.search.clear()
        for panel in self._lighting:
            panel.clear()

    def _offer_neighbourhoods(self) -> None:
        for table in (self.counters, self.transitions):
            table.neighbours_button.setVisible(self.centre.net_is_too_large)

    def _show_neighbourhood(self, centre: str | int) -> None:
        self.reveal(self.canvas)
        self.canvas.show_neighbourhood(centre)

    def _show_in_tree(self, element: Configuration) -> None:
        self.reveal(self.tree)
        self.tree.show_element(element)
        self.tree.view.setFocus()

    def _reveal_draft(self) -> None:
        """Text that does not parse must not be out of sight, or the drawing would be taken for it."""
        if self._document.draft is not None and not self.docks.in_sight(self.text):
            self.reveal(self.text)

    def _light_for_panels_in_sight(self) -> None:
        """A path would be a riddle on the canvas once the panel that explains it is behind another."""
        in_sight: list[ResultPanel] = [panel for panel in self._lighting if self.docks.in_sight(panel)]
        if in_sight != self._results_in_sight and not self.spotlight.picture:
            self._results_in_sight = in_sight
            lighting = next((panel for panel in in_sight if any(panel.lit)), None)
            self.canvas.highlight(*lighting.lit if lighting else (set(), set()))
            self.canvas.show_marking(lighting.marking if lighting else None)
            self._annotate()

    def _annotate(self) -> None:
        shown = (panel.reasons for panel in self._results_in_sight if panel.reasons and self._reasons_wanted)
        self.canvas.annotate(next(shown, {}))

    def _export_figure(self, reasons: Mapping[str, str]) -> None:
        self.canvas.annotate(reasons)
        path = exporting.export(self.canvas.window(), self.canvas.picture(), "reason")
        self._annotate()
        if path:
            self.message.emit(f"Exported {path}.")

    def _share_left(self) -> None:
        """Counters has the room until the simulator runs."""
        modest = self.counters if self.simulator.walk else self.simulator
        self.docks.share_left(modest, modest.sizeHint().height())

    def _darken(self) -> None:
        """The simulator is about to light the canvas."""
        for panel in self._lighting:
            panel.darken()

    def _simulate(self, witness: Witness) -> None:
        self._darken()
        self.reveal(self.simulator)
        self.simulator.load(witness)
