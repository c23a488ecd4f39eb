"""The canvas as the window sees it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from vaszgui.canvas import overlay
from vaszgui.canvas.camera import Camera
from vaszgui.canvas.find_bar import FindBar
from vaszgui.canvas.menu_actions import Actions
from vaszgui.canvas.scroll_bars import ScrollBars
from vaszgui.canvas.sheet import Sheet, Simulation
from vaszgui.canvas.state_diagram import StateDiagram
from vaszgui.canvas.surface import Surface
from vaszgui.document import Document
from vaszgui.pictures.geometry import Box
from vaszgui.pictures.model.picture import ModelPicture
from vaszgui.pictures.picture import Diagram
from vaszgui.pictures.shapes.nodes import Item
from vaszgui.worker import Engine


class Canvas(QWidget):
    """Shows and edits the document's model. Highlights, dimming and the simulation end when it changes."""

    message = Signal(str)
    """A sentence for the status bar."""
    transition_clicked = Signal(int)
    """During a simulation, the user asks to fire the transition with this index."""

    def __init__(self, document: Document, engine: Engine, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sheet = Sheet(document, engine, StateDiagram, self)
        self.camera = Camera(self)
        self.surface = Surface(self.sheet, self.camera)
        self.find_bar = FindBar(self.sheet, self.camera)
        self.commands = Actions(self.surface, self.find_bar)
        self.scroll_bars = ScrollBars(self.sheet, self.camera, self.surface)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.surface, 1)
        column.addWidget(self.find_bar)
        self.setFocusProxy(self.surface)
        self.setMinimumSize(200, 140)
        self.find_bar.closed.connect(self.surface.setFocus)
        self.sheet.message.connect(self.message)
        self.sheet.transition_clicked.connect(self.transition_clicked)
        self.sheet.rearranged.connect(self.fit)
        self.sheet.wants_seen.connect(self._reveal)
        self.sheet.selection_changed.connect(self._describe_selection)
        self.fit()

    def sizeHint(self) -> QSize:
        return QSize(720, 520)

    def edit_actions(self) -> list[QAction]:
        return self.commands.for_edit_menu()

    def view_actions(self) -> list[QAction]:
        return self.commands.for_view_menu()

    def highlight(self, states: Iterable[str], transitions: Iterable[int]) -> None:
        """Lights a path or a step, and brings it into view if none of it is."""
        items: list[Item] = [*states, *transitions]
        self.sheet.highlight(items)
        box = self.sheet.box(items)
        if box and not box.meets(self.camera.visible):
            self.camera.reveal(box)

    def dim(self, states: Iterable[str], transitions: Iterable[int]) -> None:
        """Fades what can never occur."""
        self.sheet.dim([*states, *transitions])

    def set_simulation(
        self, state: str | None, enabled: Collection[int] = (), reasons: Mapping[int, str] | None = None
    ) -> None:
        """Lights the current state and what it can fire. With None for `state`, ends the simulation."""
        if state is not None and self.sheet.simulation is None:
            self.sheet.select([])
        self.sheet.simulate(None if state is None else Simulation(state, enabled, reasons or {}))
        if state is not None and (box := self.sheet.box([state])):
            self.camera.reveal(box)

    def fit(self) -> None:
        self.camera.fit(self.sheet.bounds)

    def finish_typing(self) -> bool:
        """Applies a name or label that is still being typed. Returns False if it has an error."""
        return self.surface.editor.confirm()

    def picture(self) -> Diagram:
        """The model as it is drawn here, without selection or lights."""
        sheet = self.sheet
        return ModelPicture(sheet.file, sheet.vectors, None if sheet.undrawable else sheet.drawing)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.surface.gesture or self.sheet.undrawable or not self.finish_typing():
            return
        pixel = self.surface.mapFrom(self, event.pos()).toPointF()
        hit = self.surface.hit_at(pixel)
        item = hit.item if hit else None
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            item = next(reversed(self.sheet.selection), None)
            pixel = self.camera.to_view(
                (self.sheet.box(self.sheet.selection[-1:]) or self.camera.visible).centre
            )
        menu = self.commands.context_menu(item, self.camera.to_sheet(pixel))
        menu.popup(self.surface.mapToGlobal(pixel.toPoint()))

    def _reveal(self, box: Box) -> None:
        """A model that is typed or keyed in stays whole in the view as it grows."""
        if self.camera.is_fitted and not self.camera.shows(box):
            self.fit()
        self.camera.reveal(box)

    def _describe_selection(self) -> None:
        """For screen readers."""
        items = self.sheet.selection
        lines = overlay.explanation(self.sheet, items[0]) if len(items) == 1 else [f"{len(items)} selected"]
        self.surface.setAccessibleDescription(" ".join(lines))
