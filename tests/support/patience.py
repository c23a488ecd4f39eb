"""Tests wait for a condition, never for a time, so that a loaded machine makes them slow and not wrong."""

from contextlib import contextmanager

WAIT = 120_000
"""Milliseconds after which a condition is taken never to come."""


@contextmanager
def held(engine):
    """Jobs submitted inside wait until the end, however fast the engine and however slow the test."""
    engine._dispatch = lambda: None
    try:
        yield
    finally:
        del engine._dispatch
        engine._dispatch()
