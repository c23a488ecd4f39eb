"""Lets a window stay live during a long export, which runs in its thread because it paints with its fonts.

The long loops of an export take their items through `paced`. That does nothing unless a window is `watching`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

_T = TypeVar("_T")

PAUSE_EVERY = 0.05
"""Seconds."""

_pause: ContextVar[Callable[[], None] | None] = ContextVar("pause", default=None)


@contextmanager
def watching(pause: Callable[[], None] | None) -> Iterator[None]:
    """Inside, paced loops call `pause` now and then. It may raise, to stop them."""
    token = _pause.set(pause)
    try:
        yield
    finally:
        _pause.reset(token)


def paced(items: Iterable[_T]) -> Iterable[_T]:
    pause = _pause.get()
    return items if pause is None else _with_pauses(items, pause)


def _with_pauses(items: Iterable[_T], pause: Callable[[], None]) -> Iterator[_T]:
    due = monotonic() + PAUSE_EVERY
    for item in items:
        if monotonic() >= due:
            with watching(None):  # the window may repaint, with the same loops
                pause()
            due = monotonic() + PAUSE_EVERY
        yield item
