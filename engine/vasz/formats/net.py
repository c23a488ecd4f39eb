"""A Petri net as the PNML and TINA readers find it, and its exact translation to a model."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final

from vasz.formats.limits import shown
from vasz.formats.names import Namer
from vasz.model import Model, Transition
from vasz.modelfile import ArcKind

STATE: Final = "main"
"""The one control state of a net."""


@dataclass(eq=False, slots=True)
class Place:
    """`capacity` is the most tokens that it may hold after a step."""

    name: str
    tokens: int = 0
    capacity: int | None = None


@dataclass(eq=False, slots=True)
class NetTransition:
    label: str
    inputs: dict[Place, int] = field(default_factory=dict)
    outputs: dict[Place, int] = field(default_factory=dict)
    reads: dict[Place, int] = field(default_factory=dict)
    ceilings: dict[Place, int] = field(default_factory=dict)


class Net:
    def __init__(self) -> None:
        self.places: list[Place] = []
        self.transitions: list[NetTransition] = []
        self.warnings: list[str] = []

    def add_place(self, name: str) -> Place:
        self.places.append(Place(name))
        return self.places[-1]

    def add_transition(self, label: str) -> NetTransition:
        self.transitions.append(NetTransition(label))
        return self.transitions[-1]

    def add_arc(self, kind: ArcKind, place: Place, transition: NetTransition, weight: int) -> None:
        """Parallel arcs add up. An inhibitor arc asks for fewer tokens than its weight."""
        if kind == "inhibitor":
            transition.ceilings[place] = min(max(weight - 1, 0), transition.ceilings.get(place, weight))
            if not weight:  # No marking has fewer than 0, just as none has both 0 and more.
                self.add_arc("read", place, transition, 1)
        elif kind == "read":
            transition.reads[place] = max(weight, transition.reads.get(place, 0))
        else:
            arcs = transition.inputs if kind == "input" else transition.outputs
            arcs[place] = arcs.get(place, 0) + weight

    def to_model(self) -> Model:
        """The model with the same runs. Places are renamed, where needed, to their counters' names.

        A transition needs the larger of what it takes and what it reads. A place with a capacity gets a
        second counter for the room that is left, changed by the opposite amount, so that a step is possible
        exactly when the place does not overflow by it.
        """
        namer = Namer(place.name for place in self.places)
        self._make_names_unique(namer)
        start = {place.name: place.tokens for place in self.places}
        room: dict[Place, str] = {}
        filled = {p for t in self.transitions for p, n in t.outputs.items() if n > t.inputs.get(p, 0)}
        for place in self.places:
            if place.capacity is not None and place in filled:
                room[place] = namer.fresh(f"{place.name}_room")
                start[room[place]] = place.capacity - place.tokens
        if room:
            self.warnings.append(f"capacities are kept by counting the room left, in {_some(room.values())}")
        transitions = tuple(_translated(transition, room) for transition in self.transitions)
        return Model(tuple(start), (STATE,), transitions, STATE, {c: n for c, n in start.items() if n})

    def _make_names_unique(self, namer: Namer) -> None:
        seen: set[str] = set()
        renamed = []
        for place in self.places:
            if place.name in seen:
                place.name = namer.fresh(place.name)
                renamed.append(place.name)
            seen.add(place.name)
        if renamed:
            self.warnings.append(f"places that share a name were numbered: {_some(renamed)}")


def _translated(transition: NetTransition, room: dict[Place, str]) -> Transition:
    change = {place: -weight for place, weight in transition.inputs.items()}
    for place, weight in transition.outputs.items():
        change[place] = change.get(place, 0) + weight
    effect = {place.name: amount for place, amount in change.items() if amount}
    if room:
        effect |= {room[place]: -amount for place, amount in change.items() if amount and place in room}
    guard: dict[str, int] = {}
    for place, least in (*transition.inputs.items(), *transition.reads.items()):
        if least > max(-change.get(place, 0), guard.get(place.name, 0)):
            guard[place.name] = least
    at_most = {place.name: most for place, most in transition.ceilings.items()}
    return Transition(STATE, STATE, effect, guard, None, transition.label, at_most)


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(map(shown, listed[:5])) + (f" and {len(listed) - 5:,} more" if len(listed) > 5 else "")
