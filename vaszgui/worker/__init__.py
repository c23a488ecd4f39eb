"""Runs analyses in other processes, so that the window stays live and can stop them.

An engine process imports this package too, so the names that need Qt are imported on first use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

__all__ = ["Engine", "Job", "Limits"]

if TYPE_CHECKING:
    from vaszgui.worker.engine import Engine, Job, Limits
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from vaszgui.worker import engine

        return getattr(engine, name)
