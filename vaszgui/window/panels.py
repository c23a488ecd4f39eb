"""The views of one document, and the signals between them."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMainWindow, QTabWidget, QWidget

from vasz import Witness
from vaszgui.canvas import Canvas
from vaszgui.document import Document
from vaszgui.icons import icon
from vaszgui.views.cover.cover_panel import CoverPanel
from vaszgui.views.panel import ResultPanel
from vaszgui.views.queries.query_panel import QueryPanel
from vaszgui.views.simulator.simulator import Simulator
from vaszgui.views.tables.counters import CountersPanel
from vaszgui.views.tables.transitions import TransitionsPanel
from vaszgui.views.text.text_pane import TextPane
from vaszgui.views.tree.tree_panel import TreePanel
from vaszgui.window.docks import Docks
from vaszgui.window.spotlight import Spotlight
from vaszgui.worker import Engine


class Panels(QObject):
    """The `pages` are for the middle of `frame`, and the other views are docked around it."""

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
        self._results_in_sight: list[ResultPanel] = []
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        self.pages.addTab(self.canvas, icon("layout"), "Drawing")
        self.pages.addTab(self.transitions, icon("table"), "Transitions")
        editors = {"Counters": self.counters, "Simulator": self.simulator, "Text": self.text}
        self.docks = Docks(frame, editors | {"Cover": self.cover, "Tree": self.tree, "Queries": self.queries})
        runs = [
            picture
            for panel in self.results
            for picture in (panel.run_view.drawing, panel.run_view.chart_view)
        ]
        self.spotlight = Spotlight(frame, self.canvas, [self.tree.view, self.cover.plot.view, *runs])

        document.text_changed.connect(self._reveal_draft)
        self.canvas.message.connect(self.message)
        self.canvas.transition_clicked.connect(self.simulator.fire)
        self.simulator.moved.connect(self.canvas.set_simulation)
        self.simulator.running_changed.connect(lambda: QTimer.singleShot(0, self, self._share_left))
        self.transitions.highlighted.connect(self.canvas.highlight)
        self.cover.never_occurring.connect(self.canvas.dim)
        self.cover.computed.connect(self.tree.compute_when_shown)
        self.docks.laid_out.connect(self._share_left)
        self.docks.rearranged.connect(self._light_for_panels_in_sight)
        for panel in self.results:
            panel.highlighted.connect(self.canvas.highlight)
            panel.simulate.connect(self._simulate)
            panel.message.connect(self.message)

    def settle(self) -> None:
        """Hands what is being typed to the document, so that a command acts on what the user sees."""
        self.text.flush()
        self.canvas.finish_typing()
        for table in (self.counters.table, self.transitions.table, self.simulator.values):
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

    def cancel_jobs(self) -> None:
        for panel in self.results:
            if panel.status.running:
                panel.status.cancel_button.click()

    def clear(self) -> None:
        """Forgets all that was asked of the document."""
        self.spotlight.leave()
        self.simulator.stop()
        self.transitions.search.clear()
        for panel in self.results:
            panel.clear()

    def _reveal_draft(self) -> None:
        """Text that does not parse must not be out of sight, or the drawing would be taken for it."""
        if self._document.draft is not None and not self.docks.in_sight(self.text):
            self.reveal(self.text)

    def _light_for_panels_in_sight(self) -> None:
        """A path would be a riddle on the canvas once the panel that explains it is behind another."""
        in_sight: list[ResultPanel] = [panel for panel in self.results if self.docks.in_sight(panel)]
        if in_sight != self._results_in_sight:
            self._results_in_sight = in_sight
            self.canvas.highlight(*next((panel.lit for panel in in_sight if any(panel.lit)), (set(), set())))

    def _share_left(self) -> None:
        """Counters has the room until the simulator runs."""
        modest = self.counters if self.simulator.walk else self.simulator
        self.docks.share_left(modest, modest.sizeHint().height())

    def _simulate(self, witness: Witness) -> None:
        for panel in self.results:
            panel.darken()
        self.reveal(self.simulator)
        self.simulator.load(witness)
