"""What the canvas shows: the drawing of the document, the selection, and what is lit or dimmed."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal

from vasz.model import Model
from vasz.modelfile import ModelFile, Point
from vaszgui.canvas.editable import Editable
from vaszgui.document import Document
from vaszgui.pictures.geometry import Box, as_point, snapped
from vaszgui.pictures.model import autolayout
from vaszgui.pictures.model.drawing import Drawing
from vaszgui.pictures.model.placement import Room, place_near_neighbours, why_undrawable
from vaszgui.pictures.shapes.nodes import Figure, Item, NoteId, Tone
from vaszgui.worker import Engine, Job


@dataclass(frozen=True)
class Simulation:
    state: str
    enabled: Collection[int]
    reasons: Mapping[int, str]


class Sheet(QObject):
    """Keeps a drawing in step with a document.

    The `subject` is the document's file with a position for every node. Positions that the document lacks are
    provisional: they enter it with the first edit made here, which is why nothing jumps at that edit.
    """

    changed = Signal()
    """Something must be painted differently."""
    edited = Signal(bool)
    """The document changed, so whatever is under way refers to an old file. True if it is another file."""
    selection_changed = Signal()
    rearranged = Signal()
    """The drawing is a new one, to be fitted to the view."""
    wants_seen = Signal(object)
    """With a `Box` that should be in view."""
    wants_typed = Signal(object)
    """With an `Item` whose text should now be typed."""
    transition_clicked = Signal(int)
    message = Signal(str)

    def __init__(
        self, document: Document, engine: Engine, kind: type[Editable], parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.document, self._engine = document, engine
        self.subject = kind(ModelFile())
        self.drawing = Drawing()
        self.shapes: dict[Item, Figure] = {}
        self.carried: set[Item] = set()
        self.shift = 0j
        self.bounds: Box | None = None
        self.undrawable: str | None = None
        self.selection: list[Item] = []
        self.simulation: Simulation | None = None
        self.vectors = False
        self.snaps = True
        self._highlighted: set[Item] = set()
        self._dimmed: set[Item] = set()
        self._provisional: dict[str, Point] = {}
        self._layout_job: Job | None = None
        self._previewing = False
        self._is_reset = True
        document.resetting.connect(self._begin_reset)
        document.text_changed.connect(self._end_reset)
        document.model_changed.connect(self._forget_results)
        document.changed.connect(self._follow_document)
        self._follow_document()

    @property
    def file(self) -> ModelFile:
        return self.subject.file

    @property
    def model(self) -> Model:
        return self.file.model

    @property
    def selected_nodes(self) -> list[str]:
        return [item for item in self.selection if isinstance(item, str)]

    @property
    def selected_edges(self) -> list[int]:
        return [item for item in self.selection if isinstance(item, int)]

    @property
    def selected_notes(self) -> list[int]:
        return [item.index for item in self.selection if isinstance(item, NoteId)]

    def centre(self, node: str) -> complex:
        return complex(*self.subject.positions[node])

    def snap(self, point: complex) -> complex:
        return snapped(point) if self.snaps else snapped(point, 1)

    def box(self, items: Iterable[Item]) -> Box | None:
        boxes = [self.shapes[item].box for item in items if item in self.shapes]
        return Box.union(boxes) if boxes else None

    def commit(self, description: str, file: ModelFile, select: Iterable[Item] | None = None) -> None:
        """Makes an edit of `self.file` one undo step."""
        if file is not self.file:
            self.document.apply(description, file)
        self.preview(None)
        if select is not None:
            self.select(select)

    def preview(self, file: ModelFile | None) -> None:
        """Shows what an edit under way would give, or with None the document again."""
        if file is not None or self._previewing:
            self._draw(file)

    def carry_selection(self, shift: complex) -> None:
        """A preview for large models: the `carried` items are to be shown moved by `shift`."""
        self.carried = self.drawing.carry(set(self.selected_nodes), shift)
        self.carried.update(map(NoteId, self.selected_notes))
        self.shift, self.shapes, self._previewing = shift, self.drawing.shapes(), True
        self.changed.emit()

    def select(self, items: Iterable[Item], reveal: bool = False) -> None:
        selection = [item for item in dict.fromkeys(items) if item in self.shapes]
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()
            self.changed.emit()
        if reveal and (box := self.box(selection)):
            self.wants_seen.emit(box)

    def highlight(self, items: Iterable[Item]) -> None:
        self._highlighted = set(items)
        self.changed.emit()

    def dim(self, items: Iterable[Item]) -> None:
        self._dimmed = set(items)
        self.changed.emit()

    def simulate(self, simulation: Simulation | None) -> None:
        self.simulation = simulation
        self.changed.emit()

    def show_vectors(self, vectors: bool) -> None:
        self.vectors = vectors
        self._draw()

    def is_dimmed(self, item: Item) -> bool:
        return item in self._dimmed

    def tones(self) -> dict[Item, Tone]:
        """The tone of everything that is not plain."""
        tones = dict.fromkeys(self._dimmed, Tone.DIMMED)
        if simulation := self.simulation:
            leaving = [i for i, t in enumerate(self.model.transitions) if t.source == simulation.state]
            tones.update(dict.fromkeys(leaving, Tone.BLOCKED))
        tones.update(dict.fromkeys(self._highlighted, Tone.HIGHLIGHTED))
        if simulation:
            tones.update(dict.fromkeys([simulation.state, *simulation.enabled], Tone.LIVE))
        return tones | dict.fromkeys(self.selection, Tone.SELECTED)

    def lay_out(self) -> None:
        """Lays out the whole model afresh, as one undo step."""
        if autolayout.is_quick(self.model):
            self._adopt(autolayout.arrange(self.model))
        else:
            self.message.emit(f"Laying out {len(self.model.states):,} states…")
            self._start_layout_job(self.model).finished.connect(self._adopt)

    @property
    def is_laying_out(self) -> bool:
        return self._layout_job is not None and not self._layout_job.done

    def _start_layout_job(self, model: Model) -> Job:
        self._abandon_layout_job()
        self._layout_job = job = self._engine.submit(autolayout.arrange, model)
        job.failed.connect(self._layout_failed)
        return job

    def _abandon_layout_job(self) -> None:
        if self._layout_job and self.is_laying_out:
            self._layout_job.blockSignals(True)
            self._layout_job.cancel()
        self._layout_job = None

    def _layout_failed(self, reason: str) -> None:
        self.message.emit(f"The automatic layout failed: {reason}")

    def _adopt(self, positions: Mapping[str, Point]) -> None:
        """The drawing keeps its top left corner, so that notes beside it stay beside it."""
        corner = snapped(Box.around(map(self.centre, positions)).corner)
        moved = {name: as_point(corner + complex(*point)) for name, point in positions.items()}
        placed = replace(self.subject, file=self.subject.placed(moved))
        self.commit("Automatic layout", placed.rerouted(range(len(placed.graph.transitions))))
        self.rearranged.emit()
        self.message.emit("Laid out automatically. Undo brings the old drawing back.")

    def _adopt_provisionally(self, positions: Mapping[str, Point]) -> None:
        self._provisional = dict(positions)
        self.subject = replace(self.subject, file=self.subject.placed(positions))
        self.edited.emit(False)
        self._draw()
        self.rearranged.emit()

    def _begin_reset(self) -> None:
        self._is_reset = True

    def _end_reset(self) -> None:
        self._is_reset = False

    def _forget_results(self) -> None:
        self._highlighted, self._dimmed, self.simulation = set(), set(), None

    def _follow_document(self) -> None:
        before, after = self.subject, replace(self.subject, file=self.document.file)
        is_new, self._is_reset = self._is_reset, False
        if is_new:
            self._provisional, before = {}, replace(before, file=ModelFile())
            self._forget_results()
        if is_new or after.graph is not before.graph or after.positions:
            self._abandon_layout_job()
        if is_new or after.graph is not before.graph:
            self.undrawable = why_undrawable(after.graph)
        shown = before.positions
        if not self.undrawable and any(name not in after.positions for name in after.graph.states):
            after = replace(after, file=after.placed(self._positions(after, shown)))
        self.subject = after
        self.edited.emit(is_new)
        self._draw()
        self.select([] if is_new else _carried_over(self.selection, before, after))
        self.selection_changed.emit()
        arrived = [name for name in after.positions if name not in shown]
        if is_new or 2 < len(arrived) == len(after.graph.states):
            self.rearranged.emit()
        elif box := self.box(arrived):
            self.wants_seen.emit(box)

    def _positions(self, subject: Editable, shown: Mapping[str, Point]) -> dict[str, Point]:
        """Completes the subject's positions, keeping each node where it was last `shown` without one."""
        model, known, states = subject.graph, dict(subject.positions), set(subject.graph.states)
        missing = [name for name in model.states if name not in known]
        known |= {name: self._provisional.get(name, shown[name]) for name in missing if name in shown}
        arrived = [name for name in missing if name not in shown]
        left = [name for name in shown if name not in states]
        if len(arrived) == len(left) == 1:  # renamed, perhaps letter by letter in the text
            known[arrived[0]] = shown[left[0]]
        elif arrived:
            room = Room(known)
            for name in arrived:
                if name in self._provisional and room.is_free(name, complex(*self._provisional[name]), 4):
                    known[name] = self._provisional[name]
                    room.take(name, complex(*known[name]))
        unplaced = len(states) - len(known)
        if unplaced and not subject.positions and unplaced > 2 * len(known):
            if autolayout.is_quick(model):
                known = autolayout.arrange(model)
            else:
                self._start_layout_job(model).finished.connect(self._adopt_provisionally)
        positions = place_near_neighbours(model, known) if len(known) < len(states) else known
        self._provisional |= {name: positions[name] for name in missing}
        return positions

    def _draw(self, preview: ModelFile | None = None) -> None:
        self._previewing, self.carried = preview is not None, set()
        file = ModelFile() if self.undrawable else preview or self.file
        self.drawing.update(file, self.vectors, hurried=self._previewing)
        self.shapes = self.drawing.shapes()
        if preview is None:
            self.bounds = self.drawing.bounds()
        self.changed.emit()


def _carried_over(selection: list[Item], before: Editable, after: Editable) -> list[Item]:
    """The selection after an edit. Where transitions came or went, an index follows its transition."""
    old, new = before.graph.transitions, after.graph.transitions
    if len(before.file.notes) != len(after.file.notes):
        selection = [item for item in selection if not isinstance(item, NoteId)]
    if len(old) == len(new):
        return selection
    places = {id(transition): index for index, transition in enumerate(new)}
    return [places.get(id(old[item]), -1) if isinstance(item, int) else item for item in selection]
