"""What atoms mean in a model. A set of transitions is an integer, with the bit of each one's index set."""

from __future__ import annotations

import re

from vasz.errors import InputError, suggestion
from vasz.formats.limits import shown
from vasz.formats.names import quote
from vasz.model import Model


class Atoms:
    """A label holds at the steps that bear it, and `@p` at those that leave p."""

    def __init__(self, model: Model) -> None:
        self._counters = set(model.counters)
        self.everything = (1 << len(model.transitions)) - 1
        self.labels: dict[str, list[int]] = {}
        self._states: dict[str, list[int]] = {state: [] for state in model.states}
        for index, transition in enumerate(model.transitions):
            self.labels.setdefault(model.label(index), []).append(index)
            self._states[transition.source].append(index)

    def holding(self, kind: str, name: str) -> int:
        """The transitions at which a "label" or "state" holds. An unknown name is an `InputError`."""
        self.require(kind, name)
        return sum(1 << index for index in (self._states if kind == "state" else self.labels)[name])

    def is_counter(self, name: str) -> bool:
        return name in self._counters

    def require(self, kind: str, name: str) -> None:
        if name in (self._states if kind == "state" else self.labels):
            return
        if kind == "state":
            raise InputError(f"unknown state {shown(name)}{suggestion(name, self._states)}")
        if name in self._states:
            raise InputError(f"{shown(name)} is a state, not a label; write @{quote(name)}")
        if name in self._counters or re.split("[<>=!≤≥≠]", name)[0].strip() in self._counters:
            raise InputError(counter_atom(name))
        hint = suggestion(name, self.labels) or suggestion(
            f"@{name}", (f"@{state}" for state in self._states)
        )
        raise InputError(f"unknown label {shown(name)}{hint}")


def counter_atom(text: str) -> str:
    """The message that refuses an atom about a counter."""
    return (
        f"{shown(text)} speaks of a counter, and LTL over counter values is undecidable; "
        "an atom is a transition's label or @STATE"
    )
