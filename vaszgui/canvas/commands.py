"""The changes that mouse, keys and menus make. Each is one undo step."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import count

from vasz import edits
from vasz.errors import InputError
from vasz.formats import dumps, loads
from vasz.model import Transition
from vasz.modelfile import EdgeLayout, Layout, ModelFile, Note
from vaszgui.canvas import autolayout
from vaszgui.canvas.geometry import GRID, Box, as_point, snapped
from vaszgui.canvas.placement import Room, place_near_neighbours, why_undrawable
from vaszgui.canvas.shapes import Item, NoteId
from vaszgui.canvas.sheet import Sheet


def next_state_name(taken: Collection[str]) -> str:
    """p, q, r and s, as in the paper, and then q1, q2 and so on."""
    names = set(taken)
    short = next((name for name in "pqrs" if name not in names), None)
    if short and (not names or names & set("pqrs")):
        return short
    return next(name for number in count(0 if "q0" in names else 1) if (name := f"q{number}") not in names)


def with_state(file: ModelFile, centre: complex) -> tuple[ModelFile, str]:
    name = next_state_name(file.model.states)
    return edits.add_state(file, name, as_point(centre)), name


def add_state(sheet: Sheet, centre: complex) -> None:
    file, name = with_state(sheet.file, sheet.snap(centre))
    sheet.commit("Add state", file, select=[name])
    sheet.wants_typed.emit(name)


def free_spot(sheet: Sheet, near: complex) -> complex:
    return Room(sheet.file.layout.positions).near("", sheet.snap(near))


def with_transition(file: ModelFile, source: str, target: str | complex) -> ModelFile:
    """To the state `target`, or to a new state at the point `target`."""
    if not isinstance(target, str):
        file, target = with_state(file, target)
    return edits.add_transition(file, Transition(source, target))


def connect(sheet: Sheet, source: str, target: str | complex) -> None:
    index = len(sheet.model.transitions)
    description = "Add self-loop" if source == target else "Add transition"
    sheet.commit(description, with_transition(sheet.file, source, target), select=[index])
    sheet.wants_typed.emit(index)


def with_ends(file: ModelFile, index: int, source: str, target: str) -> ModelFile:
    old = file.model.transitions[index]
    if (old.source, old.target) == (source, target):
        return file
    file = edits.replace_transition(file, index, replace(old, source=source, target=target))
    return edits.set_edge_layout(file, index, EdgeLayout())


def reverse(sheet: Sheet) -> None:
    file = sheet.file
    for index in sheet.selected_transitions:
        file = with_ends(
            file, index, file.model.transitions[index].target, file.model.transitions[index].source
        )
    sheet.commit("Reverse transition", file)


def edge_layout(file: ModelFile, index: int) -> EdgeLayout:
    return file.layout.edges.get(index, EdgeLayout())


def reset_shapes(sheet: Sheet) -> None:
    layout, chosen = sheet.file.layout, set(sheet.selected_transitions)
    kept = {index: shape for index, shape in layout.edges.items() if index not in chosen}
    sheet.commit("Route automatically", edits.set_layout(sheet.file, Layout(layout.positions, kept)))


def mark_start(sheet: Sheet, state: str) -> None:
    sheet.commit("Mark as start", edits.set_initial(sheet.file, state))


def add_note(sheet: Sheet, corner: complex) -> None:
    note = NoteId(len(sheet.file.notes))
    file = edits.set_notes(sheet.file, [*sheet.file.notes, Note("Note", as_point(sheet.snap(corner)))])
    sheet.commit("Add note", file, select=[note])
    sheet.wants_typed.emit(note)


def shifted(file: ModelFile, items: Iterable[Item], by: complex) -> ModelFile:
    """`file` with the states and notes among `items` moved."""
    chosen, positions = set(items), file.layout.positions
    moved = {name: as_point(complex(*point) + by) for name, point in positions.items() if name in chosen}
    notes = [
        Note(note.text, as_point(complex(*note.position) + by)) if NoteId(index) in chosen else note
        for index, note in enumerate(file.notes)
    ]
    return edits.set_notes(edits.move_states(file, moved), notes) if by else file


def align(sheet: Sheet, axis: complex) -> None:
    """Puts the selected states in a row (`axis` 1) or a column (1j), level with the first one selected."""
    centres = {name: sheet.centre(name) / axis for name in sheet.selected_states}
    level = next(iter(centres.values())).imag
    _move(sheet, "Align states", {name: complex(p.real, level) * axis for name, p in centres.items()})


def distribute(sheet: Sheet, axis: complex) -> None:
    """Spaces the selected states evenly along `axis`, between the outermost two."""
    centres = {name: sheet.centre(name) / axis for name in sheet.selected_states}
    order = sorted(centres, key=lambda name: centres[name].real)
    first = centres[order[0]].real
    step = (centres[order[-1]].real - first) / (len(order) - 1)
    spots = {name: complex(first + step * rank, centres[name].imag) * axis for rank, name in enumerate(order)}
    _move(sheet, "Distribute states", spots)


def move_onto_grid(sheet: Sheet) -> None:
    _move(sheet, "Move onto the grid", {name: snapped(sheet.centre(name)) for name in sheet.selected_states})


def _move(sheet: Sheet, description: str, centres: Mapping[str, complex]) -> None:
    sheet.commit(description, edits.move_states(sheet.file, {n: as_point(p) for n, p in centres.items()}))


def delete(sheet: Sheet, description: str = "Delete") -> None:
    file, gone = (
        edits.delete(sheet.file, sheet.selected_states, sheet.selected_transitions),
        sheet.selected_notes,
    )
    file = edits.set_notes(file, [note for index, note in enumerate(file.notes) if index not in gone])
    start = sheet.model.initial
    sheet.commit(description, file, select=[])
    if sheet.model.initial not in (None, start):
        sheet.message.emit(f"The start state was deleted; the model now starts in {sheet.model.initial}.")


def selection_as_text(sheet: Sheet) -> str:
    """The selection as a `.vass` file, with every transition that joins two selected states."""
    states = set(sheet.selected_states)
    inner = [i for i, t in enumerate(sheet.model.transitions) if t.source in states and t.target in states]
    part = edits.excerpt(sheet.file, states, [*inner, *sheet.selected_transitions])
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
