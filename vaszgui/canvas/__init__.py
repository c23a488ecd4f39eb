"""The surface on which models are drawn.

From the bottom up: `geometry`, `captions`, `routing`, `fanning` and `labelling` know no Qt, and `drawing`
puts them together into the shapes of a whole file. `painting` paints those shapes, for the screen and for
export alike. A `Sheet` keeps a drawing in step with the document, `commands` change the document, and the
`Surface` hands the mouse to `gestures` and the keys to `keyboard`. `Canvas` is what the window embeds.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

__all__ = ["Canvas"]

if TYPE_CHECKING:
    from vaszgui.canvas.widget import Canvas
else:

    def __getattr__(name: str) -> object:
        # On first use, so that an engine process can import `autolayout` without loading Qt.
        if name == "Canvas":
            from vaszgui.canvas.widget import Canvas

            return Canvas
        raise AttributeError(f"module 'vaszgui.canvas' has no attribute '{name}'")
