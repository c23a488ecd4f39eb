"""The window: an editor for models, and views of what the engine finds."""
