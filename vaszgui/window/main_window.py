"""One window: a document, the canvas and the panels on it, and the signals between them."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLabel, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from vasz import Model, ModelFile, Witness
from vaszgui.canvas import Canvas
from vaszgui.document import Document
from vaszgui.icons import icon
from vaszgui.pictures import notation
from vaszgui.views.cover.cover_panel import CoverPanel
from vaszgui.views.panel import ResultPanel
from vaszgui.views.queries.query_panel import QueryPanel
from vaszgui.views.simulator.simulator import Simulator
from vaszgui.views.tables.counters import CountersPanel
from vaszgui.views.tables.transitions import TransitionsPanel
from vaszgui.views.text.text_pane import TextPane
from vaszgui.views.tree.tree_panel import TreePanel
from vaszgui.window.commands import Commands
from vaszgui.window.docks import Docks
from vaszgui.window.filing import Filing
from vaszgui.window.menus import add_menus, add_toolbar
from vaszgui.window.notices import Notices

if TYPE_CHECKING:
    from vaszgui.window.workspace import Workspace

_MESSAGE_MS = 10_000
_LOOPS_DRAWN_WELL = 12


def is_net(model: Model) -> bool:
    """Whether its drawing would be a heap of self-loops."""
    return len(model.states) == 1 and len(model.transitions) > _LOOPS_DRAWN_WELL


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.engine = workspace.engine
        self.document = document = Document(parent=self)
        self.notices = Notices()
        self.filing = Filing(self, document, self.engine, self.notices)
        self.canvas = Canvas(document, self.engine)
        self.transitions = TransitionsPanel(document)
        self.counters = CountersPanel(document)
        self.simulator = Simulator(document)
        self.text = TextPane(document)
        self.cover = CoverPanel(document, self.engine)
        self.tree = TreePanel(document, self.engine)
        self.queries = QueryPanel(document, self.engine)
        self.results = (self.cover, self.tree, self.queries)
        self._results_in_sight: list[ResultPanel] = []
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        self.summary = QLabel(textFormat=Qt.TextFormat.PlainText)

        self._fill_centre()
        self.docks = Docks(self)
        self.commands = Commands(self)
        add_menus(self)
        self.compute_button = add_toolbar(self)
        self.statusBar().addPermanentWidget(self.summary)
        self.docks.restore()
        self.setAcceptDrops(True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._connect()
        self._show_title()
        self._model_changed()
        self.canvas.setFocus()

    def _fill_centre(self) -> None:
        self.pages.addTab(self.canvas, icon("layout"), "Drawing")
        self.pages.addTab(self.transitions, icon("table"), "Transitions")
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.notices)
        column.addWidget(self.pages, 1)
        self.setCentralWidget(centre)

    def _connect(self) -> None:
        self.document.model_changed.connect(self._model_changed)
        self.document.text_changed.connect(self._reveal_draft)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self.filing.renamed.connect(self._show_title)
        self.filing.opened.connect(self._opened)
        self.filing.message.connect(self.say)
        self.canvas.message.connect(self.say)
        self.canvas.transition_clicked.connect(self.simulator.fire)
        self.simulator.moved.connect(self.canvas.set_simulation)
        self.transitions.highlighted.connect(self.canvas.highlight)
        self.cover.never_occurring.connect(self.canvas.dim)
        self.cover.computed.connect(self.tree.compute_when_shown)
        self.queries.open_model.connect(self._open_derived)
        self.docks.rearranged.connect(self._light_for_panels_in_sight)
        for panel in self.results:
            panel.highlighted.connect(self.canvas.highlight)
            panel.simulate.connect(self._simulate)
            panel.message.connect(self.say)

    def say(self, message: str) -> None:
        self.statusBar().showMessage(message, _MESSAGE_MS)

    def is_untouched(self) -> bool:
        """Whether closing the document would lose nothing."""
        self.commands.settle()
        return not self.filing.modified and not self.filing.loading

    def show_suitable_page(self) -> None:
        """The drawing, unless the model is a large net."""
        net = is_net(self.document.model)
        self.pages.setCurrentWidget(self.transitions if net else self.canvas)
        self.notices.dismiss("net")
        if net:
            text = "A net has one control state, so it is shown as a table of transitions."
            self.notices.post("net", text, {"Find control states": self.commands.fold.trigger}, warning=False)
        self.canvas.fit()

    def _opened(self) -> None:
        self.simulator.stop()
        self.text.start_afresh()
        self.transitions.search.clear()
        for panel in self.results:
            panel.clear()
        self.show_suitable_page()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.filing.name.replace('[*]', '[*][*]')}[*] — vasz")
        self.setWindowFilePath(str(self.filing.path or ""))
        self.setWindowModified(self.filing.modified)

    def _model_changed(self) -> None:
        model = self.document.model
        sizes = {"state": model.states, "transition": model.transitions, "counter": model.counters}
        parts = [notation.count(len(items), noun) for noun, items in sizes.items()]
        if (tested := model.tested) is not None:
            parts.append(f"zero-test on {notation.shorten(tested, 20)}")
        self.summary.setText(" · ".join(parts) + " ")
        self.commands.enable()

    def _reveal_draft(self) -> None:
        """Text that does not parse must not be out of sight, or the drawing would be taken for it."""
        if self.document.draft is not None and not self.docks.in_sight(self.text):
            self.docks.reveal(self.text)

    def _light_for_panels_in_sight(self) -> None:
        """A path would be a riddle on the canvas once the panel that explains it is behind another."""
        in_sight: list[ResultPanel] = [panel for panel in self.results if self.docks.in_sight(panel)]
        if in_sight != self._results_in_sight:
            self._results_in_sight = in_sight
            self.canvas.highlight(*next((panel.lit for panel in in_sight if any(panel.lit)), (set(), set())))

    def _simulate(self, witness: Witness) -> None:
        self.docks.reveal(self.simulator)
        self.simulator.load(witness)

    def _open_derived(self, file: ModelFile) -> None:
        self.workspace.open_model(file, f"{Path(self.filing.name).stem}-reduction")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        for path in _dropped_files(event.mimeData()):
            self.workspace.open(path, self)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in self.workspace.windows:
            return
        self.commands.settle()
        if not self.filing.may_close():
            event.ignore()
            return
        self.docks.remember()
        self.filing.close()
        self.commands.cancel_jobs()
        self.simulator.stop()
        for panel in self.results:
            panel.clear()
        self.document.undo_stack.blockSignals(True)  # it would signal again as it is destroyed
        self.workspace.forget(self)


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
