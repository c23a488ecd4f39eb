"""The changes that mouse, keys and menus make. Each is one undo step."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from vasz import edits
from vasz.errors import InputError
from vasz.formats import dumps, loads
from vasz.modelfile import EdgeLayout, ModelFile, Note
from vaszgui.canvas.sheet import Sheet
from vaszgui.pictures.geometry import GRID, Box, as_point, snapped
from vaszgui.pictures.model import autolayout
from vaszgui.pictures.model.placement import Room, place_near_neighbours, why_undrawable
from vaszgui.pictures.shapes.nodes import NoteId


def add_node(sheet: Sheet, centre: complex) -> None:
    file, name = sheet.subject.with_node(as_point(sheet.snap(centre)))
    sheet.commit("Add state", file, select=[name])
    sheet.wants_typed.emit(name)


def free_spot(sheet: Sheet, near: complex) -> complex:
    return Room(sheet.subject.positions).near("", sheet.snap(near))


def connect(sheet: Sheet, source: str, target: str | complex) -> None:
    file, index = sheet.subject.with_edge(source, target if isinstance(target, str) else as_point(target))
    sheet.commit("Add self-loop" if source == target else "Add transition", file, select=[index])
    sheet.wants_typed.emit(index)


def reverse(sheet: Sheet) -> None:
    subject = sheet.subject
    for index in sheet.selected_edges:
        edge = subject.graph.transitions[index]
        subject = replace(subject, file=subject.with_ends(index, edge.target, edge.source))
    sheet.commit("Reverse transition", subject.file)


def reshaped(file: ModelFile, index: int, **choices: Any) -> ModelFile:
    """With these fields of a transition's `EdgeLayout` chosen."""
    return edits.set_edge_layout(file, index, replace(file.layout.edges.get(index, EdgeLayout()), **choices))


def reset_shapes(sheet: Sheet) -> None:
    sheet.commit("Route automatically", sheet.subject.rerouted(set(sheet.selected_edges)))


def mark_start(sheet: Sheet) -> None:
    sheet.commit("Mark as start", edits.set_initial(sheet.file, sheet.selected_nodes[0]))


def add_note(sheet: Sheet, corner: complex) -> None:
    note = NoteId(len(sheet.file.notes))
    file = edits.set_notes(sheet.file, [*sheet.file.notes, Note("Note", as_point(sheet.snap(corner)))])
    sheet.commit("Add note", file, select=[note])
    sheet.wants_typed.emit(note)


def shifted(sheet: Sheet, by: complex) -> ModelFile:
    """The file with the selected nodes and notes moved."""
    file, chosen, positions = sheet.file, set(sheet.selection), sheet.subject.positions
    moved = {name: as_point(complex(*point) + by) for name, point in positions.items() if name in chosen}
    notes = [
        Note(note.text, as_point(complex(*note.position) + by)) if NoteId(index) in chosen else note
        for index, note in enumerate(file.notes)
    ]
    return edits.set_notes(sheet.subject.placed(moved), notes) if by else file


def align(sheet: Sheet, axis: complex) -> None:
    """Puts the selected states in a row (`axis` 1) or a column (1j), level with the first one selected."""
    centres = {name: sheet.centre(name) / axis for name in sheet.selected_nodes}
    level = next(iter(centres.values())).imag
    _move(sheet, "Align states", {name: complex(p.real, level) * axis for name, p in centres.items()})


def distribute(sheet: Sheet, axis: complex) -> None:
    """Spaces the selected states evenly along `axis`, between the outermost two."""
    centres = {name: sheet.centre(name) / axis for name in sheet.selected_nodes}
    order = sorted(centres, key=lambda name: centres[name].real)
    first = centres[order[0]].real
    step = (centres[order[-1]].real - first) / (len(order) - 1)
    spots = {name: complex(first + step * rank, centres[name].imag) * axis for rank, name in enumerate(order)}
    _move(sheet, "Distribute states", spots)


def move_onto_grid(sheet: Sheet) -> None:
    _move(sheet, "Move onto the grid", {name: snapped(sheet.centre(name)) for name in sheet.selected_nodes})


def _move(sheet: Sheet, description: str, centres: Mapping[str, complex]) -> None:
    sheet.commit(description, sheet.subject.placed({n: as_point(p) for n, p in centres.items()}))


def delete(sheet: Sheet, description: str = "Delete") -> None:
    file, gone = sheet.subject.without(sheet.selected_nodes, sheet.selected_edges), sheet.selected_notes
    file = edits.set_notes(file, [note for index, note in enumerate(file.notes) if index not in gone])
    start = sheet.model.initial
    sheet.commit(description, file, select=[])
    if sheet.model.initial not in (None, start):
        sheet.message.emit(f"The start state was deleted; the model now starts in {sheet.model.initial}.")


def selection_as_text(sheet: Sheet) -> str:
    part = sheet.subject.excerpt(set(sheet.selected_nodes), sheet.selected_edges)
    return dumps(edits.set_notes(part, [sheet.file.notes[index] for index in sheet.selected_notes]))


def paste(sheet: Sheet, text: str, centre: complex | None, description: str = "Paste") -> None:
    """Adds the model in `text` around `centre`, or where it was; lower down if states are in the way."""
    before = sheet.file
    try:
        part = loads(text)
        if not (part.model.states or part.notes or part.model.counters):
            raise InputError("the clipboard holds no model")
        if why_undrawable(part.model):
            file = edits.paste(before, part)
        else:
            part = _positioned(part)
            file = edits.paste(before, part, as_point(_paste_offset(before, part, centre)))
    except InputError as error:
        where = f"line {error.line}: " if error.line else ""
        sheet.message.emit(f"Nothing was pasted: {where}{error.message}")
        return
    sheet.commit(description, file)
    states = file.model.states[len(before.model.states) :]
    transitions = range(len(before.model.transitions), len(file.model.transitions))
    sheet.select(
        [*states, *transitions, *map(NoteId, range(len(before.notes), len(file.notes)))], reveal=True
    )
    tell_of_new_counters(sheet, before)


def tell_of_new_counters(sheet: Sheet, before: ModelFile) -> None:
    if new := sheet.model.counters[len(before.model.counters) :]:
        sheet.message.emit(f"Declared {counters_phrase(new)}.")


def counters_phrase(names: Collection[str]) -> str:
    return f"the new counter{'s' * (len(names) > 1)} {', '.join(names)}"


def _positioned(part: ModelFile) -> ModelFile:
    if autolayout.is_quick(part.model):
        return autolayout.with_positions(part)
    return edits.move_states(part, place_near_neighbours(part.model, part.layout.positions))


def _paste_offset(file: ModelFile, part: ModelFile, centre: complex | None) -> complex:
    states = {name: complex(*point) for name, point in part.layout.positions.items()}
    points = [*states.values(), *(complex(*note.position) for note in part.notes)]
    if not points:
        return 0
    offset = complex(0, 2 * GRID) if centre is None else snapped(centre - Box.around(points).centre)
    room, step = Room(file.layout.positions), max(2 * GRID, snapped(Box.around(points).size / 8).imag)
    while not all(room.is_free(name, point + offset, 56) for name, point in states.items()):
        offset += step * 1j
    return offset
