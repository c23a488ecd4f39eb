"""Views of what the engine finds: covers, trees, and the answers to queries.

The panels are imported on first use, so that the engine's process can import `jobs` without Qt.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["CoverPanel", "QueryPanel", "TreePanel"]

if TYPE_CHECKING:
    from vaszgui.results.cover_panel import CoverPanel
    from vaszgui.results.query_panel import QueryPanel
    from vaszgui.results.tree_panel import TreePanel
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return getattr(import_module(f"{__name__}.{name.removesuffix('Panel').lower()}_panel"), name)
