"""What the window itself asks of an engine process, besides reading files."""

from __future__ import annotations

import vasz
from vasz import ModelFile
from vaszgui.pictures.model.autolayout import with_positions


def fold(file: ModelFile) -> ModelFile:
    """The net with control states for those places of which exactly one is always marked, laid out."""
    return with_positions(vasz.places_to_states(file))
