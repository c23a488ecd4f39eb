"""The user's choices for all pictures. A view compares them with those that it was laid out for."""

from __future__ import annotations

from typing import NamedTuple


class Look(NamedTuple):
    """`mathematics` sets names such as `q_1` as such. `scale` enlarges pictures on the screen."""

    mathematics: bool = True
    scale: float = 1.0


_current = Look()


def current() -> Look:
    return _current


def use(look: Look) -> None:
    global _current
    _current = look
