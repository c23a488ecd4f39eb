"""Edits, as pure functions from one `ModelFile` to the next.

Each keeps the queries, the drawing and the comments in step with the model, and raises `InputError` if the
result would not be a model. An edit that changes nothing returns its argument, and one that changes only
the drawing or the queries keeps the very same `Model`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vasz.errors import InputError, suggestion
from vasz.formats.labels import without_zeros
from vasz.formats.limits import MAX_COORDINATE, shown, writable
from vasz.formats.names import Namer, fresh_name
from vasz.formats.source import rekeyed, with_matched_keys, with_new_name
from vasz.model import Model, Transition
from vasz.modelfile import EdgeLayout, Layout, ModelFile, Note, Point, Query
from vasz.query_names import Renaming, followed, labels_of, named

__all__ = [
    "add_counter", "add_state", "add_transition", "delete", "delete_counter", "excerpt", "fresh_name",
    "move_states", "paste", "rename_counter", "rename_label", "rename_state", "replace_transition",
    "set_edge_layout", "set_initial", "set_layout", "set_notes", "set_queries", "set_start",
]  # fmt: skip


def add_state(file: ModelFile, name: str, position: Point | None = None) -> ModelFile:
    """The first state of a model becomes its start."""
    model = file.model
    _require_new("state", name, model.states)
    file = _with_model(file, states=(*model.states, name), initial=model.initial if model.states else name)
    return file if position is None else move_states(file, {name: position})


def rename_state(file: ModelFile, old: str, new: str) -> ModelFile:
    model = file.model
    _require_known("state", [old], model.states)
    if new == old:
        return file
    _require_new("state", new, model.states)
    name = {state: state for state in model.states} | {old: new}
    file = _with_model(
        file,
        Renaming("state", old, new),
        states=tuple(name.values()),
        transitions=tuple(_between(t, name) for t in model.transitions),
        initial=new if model.initial == old else model.initial,
    )
    return replace(file, layout=Layout(_with_key(file.layout.positions, old, new), file.layout.edges))


def set_initial(file: ModelFile, state: str) -> ModelFile:
    return _with_model(file, initial=state)


def add_transition(file: ModelFile, transition: Transition) -> ModelFile:
    """Appends a transition between existing states."""
    return _with_model(file, transitions=_appended(file, [_checked(transition)]))


def replace_transition(file: ModelFile, index: int, transition: Transition) -> ModelFile:
    """If a label that only this transition had gives way to one that none had, the queries follow."""
    model = file.model
    _require_indexes([index], model)
    transitions = (*model.transitions[:index], _checked(transition), *model.transitions[index + 1 :])
    old, new = model.label(index), f"t{index}" if transition.label is None else transition.label
    others = {model.label(i) for i in range(len(transitions)) if i != index}
    renaming = Renaming("label", old, new) if others.isdisjoint((old, new)) else None
    return _with_model(file, renaming, transitions=transitions)


def rename_label(file: ModelFile, old: str, new: str) -> ModelFile:
    """Renames every transition that `old` stands for, which may be `t<index>`."""
    model = file.model
    _require_known("label", [old], labels_of(model))
    _require_new("label", new, ())
    if new == old:
        return file
    transitions = tuple(
        replace(t, label=new) if model.label(i) == old else t for i, t in enumerate(model.transitions)
    )
    return _with_model(file, Renaming("label", old, new), transitions=transitions)


def delete(file: ModelFile, states: Iterable[str] = (), transition_indexes: Iterable[int] = ()) -> ModelFile:
    """Deletes transitions, and states with their transitions. If the start goes, the first state takes over.

    No query comes to mean another transition. Later unlabelled transitions would change their `t<index>`;
    one whose old or new label is in a formula gets its old one written out instead. A query that names
    something deleted stays, and is an error when asked.
    """
    model, gone, dropped = file.model, set(states), set(transition_indexes)
    _require_known("state", gone, model.states)
    _require_indexes(dropped, model)
    if not gone and not dropped:
        return file
    in_use = named("label", file.queries, labels_of(model))
    moves: dict[int, int] = {}
    transitions: list[Transition] = []
    for old, t in enumerate(model.transitions):
        if old not in dropped and t.source not in gone and t.target not in gone:
            new = moves[old] = len(transitions)
            pinned = t.label is None and new != old and (f"t{old}" in in_use or f"t{new}" in in_use)
            transitions.append(replace(t, label=f"t{old}") if pinned else t)
    kept = tuple(state for state in model.states if state not in gone)
    initial = next(iter(kept), None) if model.initial in gone else model.initial
    file = _with_model(file, states=kept, transitions=tuple(transitions), initial=initial)
    layout = Layout(
        {state: point for state, point in file.layout.positions.items() if state not in gone},
        {moves[index]: shape for index, shape in file.layout.edges.items() if index in moves},
    )
    return replace(file, layout=layout, source=rekeyed(file.source, ("transition", "edge"), moves))


def add_counter(file: ModelFile, name: str) -> ModelFile:
    _require_new("counter", name, file.model.counters)
    return _with_model(file, counters=(*file.model.counters, name))


def rename_counter(file: ModelFile, old: str, new: str) -> ModelFile:
    _require_known("counter", [old], file.model.counters)
    if new == old:
        return file
    _require_new("counter", new, file.model.counters)
    return _with_counter(file, old, new)


def delete_counter(file: ModelFile, name: str) -> ModelFile:
    """Deletes a counter with its guards, tests and effects. Queries that name it stay."""
    _require_known("counter", [name], file.model.counters)
    return _with_counter(file, name, None)


def set_start(file: ModelFile, counter: str, value: int, free: bool = False) -> ModelFile:
    """With `free`, the counter starts at any value from `value` up."""
    model = file.model
    _require_known("counter", [counter], model.counters)
    start = without_zeros({**model.start, counter: writable(value)})
    return _with_model(file, start=start, free=model.free | {counter} if free else model.free - {counter})


def set_queries(file: ModelFile, queries: Iterable[Query]) -> ModelFile:
    new = tuple(queries)
    if new == file.queries:
        return file
    return replace(file, queries=new, source=with_matched_keys(file.source, "query", file.queries, new))


def set_notes(file: ModelFile, notes: Iterable[Note]) -> ModelFile:
    new = tuple(Note(note.text, _rounded(note.position)) for note in notes)
    if new == file.notes:
        return file
    return replace(file, notes=new, source=with_matched_keys(file.source, "note", file.notes, new))


def move_states(file: ModelFile, positions: Mapping[str, Point]) -> ModelFile:
    """Here and in the other edits of the drawing, numbers are rounded to hundredths."""
    return set_layout(file, Layout({**file.layout.positions, **positions}, file.layout.edges))


def set_edge_layout(file: ModelFile, index: int, shape: EdgeLayout) -> ModelFile:
    return set_layout(file, Layout(file.layout.positions, {**file.layout.edges, index: shape}))


def set_layout(file: ModelFile, layout: Layout) -> ModelFile:
    old = file.layout
    _require_known("state", layout.positions, file.model.states)
    _require_indexes(layout.edges, file.model)
    automatic = EdgeLayout()
    new = Layout(
        {s: p if p == old.positions.get(s) else _rounded(p) for s, p in layout.positions.items()},
        {
            i: e if e == old.edges.get(i) else _rounded_shape(e)
            for i, e in layout.edges.items()
            if e != automatic
        },
    )
    return file if new == old else replace(file, layout=new)


def excerpt(file: ModelFile, states: Iterable[str], indexes: Iterable[int]) -> ModelFile:
    """A model of its own, to copy: the states, and the transitions with the states and counters they use."""
    model, wanted, chosen = file.model, set(states), sorted(set(indexes))
    _require_known("state", wanted, model.states)
    _require_indexes(chosen, model)
    transitions = tuple(model.transitions[index] for index in chosen)
    wanted.update(state for t in transitions for state in (t.source, t.target))
    used = {name for t in transitions for name in (*t.effect, *t.guard, t.test)}
    kept = tuple(state for state in model.states if state in wanted)
    part = Model(
        tuple(name for name in model.counters if name in used),
        kept,
        transitions,
        model.initial if model.initial in wanted else next(iter(kept), None),
        {name: value for name, value in model.start.items() if name in used},
        model.free & used,
    )
    positions = {state: point for state, point in file.layout.positions.items() if state in wanted}
    edges = {new: file.layout.edges[old] for new, old in enumerate(chosen) if old in file.layout.edges}
    return ModelFile(part, layout=Layout(positions, edges))


def paste(file: ModelFile, other: ModelFile, offset: Point = (0, 0)) -> ModelFile:
    """Appends the states, transitions and notes of `other`, moved by `offset`.

    A state whose name is taken gets a fresh one. Counters are shared by name, and missing ones are added.
    """
    model, part = file.model, other.model
    taken, namer = set(model.states), Namer([*model.states, *part.states])
    name = {state: namer.fresh(state) if state in taken else state for state in part.states}
    added = set(part.counters) - set(model.counters)
    file = _with_model(
        file,
        counters=tuple(dict.fromkeys(model.counters + part.counters)),
        states=(*model.states, *name.values()),
        transitions=_appended(file, [_between(t, name) for t in part.transitions]),
        initial=model.initial if model.states else part.initial,
        start={**model.start, **{counter: v for counter, v in part.start.items() if counter in added}},
        free=model.free | (part.free & added),
    )

    def moved(point: Point) -> Point:
        return point[0] + offset[0], point[1] + offset[1]

    positions = {name[state]: moved(point) for state, point in other.layout.positions.items()}
    edges = {len(model.transitions) + index: shape for index, shape in other.layout.edges.items()}
    file = set_layout(file, Layout({**file.layout.positions, **positions}, {**file.layout.edges, **edges}))
    notes = [Note(note.text, moved(note.position)) for note in other.notes]
    return set_notes(file, [*file.notes, *notes]) if notes else file


def _with_model(file: ModelFile, renaming: Renaming | None = None, **changes: Any) -> ModelFile:
    """Every change of the model passes here, so that the queries and source lines follow it."""
    model = replace(file.model, **changes)
    if model == file.model:
        return file
    before, after = (labels_of(m) if file.queries else set() for m in (file.model, model))
    queries = tuple(followed(query, before, after, renaming) for query in file.queries)
    source = with_new_name(file.source, *renaming) if renaming else file.source
    return replace(file, model=model, queries=queries, source=source)


def _with_counter(file: ModelFile, old: str, new: str | None) -> ModelFile:
    """The counter renamed in the model, or with None removed from it."""

    def changed(t: Transition) -> Transition:
        if old not in t.effect and old not in t.guard and t.test != old:
            return t
        effect, guard = _with_key(t.effect, old, new), _with_key(t.guard, old, new)
        return replace(t, effect=effect, guard=guard, test=new if t.test == old else t.test)

    model = file.model
    return _with_model(
        file,
        None if new is None else Renaming("counter", old, new),
        counters=tuple(_with_key(dict.fromkeys(model.counters), old, new)),
        transitions=tuple(map(changed, model.transitions)),
        start=_with_key(model.start, old, new),
        free=frozenset(_with_key(dict.fromkeys(model.free), old, new)),
    )


def _with_key(mapping: Mapping[str, Any], old: str, new: str | None) -> dict[str, Any]:
    pairs = ((new if key == old else key, value) for key, value in mapping.items())
    return {key: value for key, value in pairs if key is not None}


def _between(transition: Transition, name: Mapping[str, str]) -> Transition:
    ends = name[transition.source], name[transition.target]
    same = ends == (transition.source, transition.target)
    return transition if same else replace(transition, source=ends[0], target=ends[1])


def _appended(file: ModelFile, new: Sequence[Transition]) -> tuple[Transition, ...]:
    """An unlabelled newcomer is given a label if its `t<index>` is one that a formula uses for another."""
    transitions, labels = list(file.model.transitions), labels_of(file.model)
    in_use, namer = named("label", file.queries, labels) & labels, Namer(labels)
    for transition in new:
        label = f"t{len(transitions)}"
        clash = transition.label is None and label in in_use
        transitions.append(replace(transition, label=namer.fresh(label)) if clash else transition)
    return tuple(transitions)


def _checked(transition: Transition) -> Transition:
    """The transition as it will be read back from a file."""
    effect = {name: writable(amount) for name, amount in transition.effect.items() if amount}
    guard = {name: writable(least) for name, least in transition.guard.items() if least > 0}
    return replace(transition, effect=effect, guard=guard)


def _round(number: float) -> float:
    if not abs(number) <= MAX_COORDINATE:
        raise InputError(f"the coordinate {number} is out of range")
    return round(float(number), 2)


def _rounded(point: Point) -> Point:
    return _round(point[0]), _round(point[1])


def _rounded_shape(shape: EdgeLayout) -> EdgeLayout:
    bend, angle = (None if number is None else _round(number) for number in (shape.bend, shape.angle))
    return EdgeLayout(bend, angle, shape.label and _rounded(shape.label))


def _require_new(kind: str, name: str, taken: Collection[str]) -> None:
    if not name:
        raise InputError(f"a {kind} needs a name")
    if name in taken:
        raise InputError(f"there is already a {kind} {shown(name)}")


def _require_known(kind: str, names: Iterable[str], known: Collection[str]) -> None:
    if unknown := set(names).difference(known):
        raise InputError(f"unknown {kind} {shown(min(unknown))}{suggestion(min(unknown), known)}")


def _require_indexes(indexes: Iterable[int], model: Model) -> None:
    for index in indexes:
        if not 0 <= index < len(model.transitions):
            raise InputError(f"there is no transition {index}")
