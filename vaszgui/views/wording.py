"""Sentences that several views share."""

from __future__ import annotations

from collections.abc import Collection

from vasz import Model
from vaszgui.pictures import notation


def transition_name(model: Model, index: int) -> str:
    """Its label. One that has none is known on the drawing only by its ends, so these are added."""
    transition, label = model.transitions[index], notation.shorten(model.label(index), 20)
    if transition.label is not None or len(model.states) == 1:
        return label
    source, target = (notation.shorten(state, 20) for state in (transition.source, transition.target))
    return notation.unbroken(f"{label} ({source} → {target})")


def never_occurring(
    model: Model, states: Collection[str], transitions: Collection[int], most: int = 4
) -> str:
    listed = {
        "reached": [notation.shorten(state, 20) for state in model.states if state in states],
        "fired": [transition_name(model, index) for index in sorted(transitions)],
    }
    return " ".join(
        f"Never {verb}: {notation.listing(names, most)}." for verb, names in listed.items() if names
    )
