"""The application around the canvas and the panels.

A `Workspace` owns the engine and the windows. Each `MainWindow` has one `Document`; its `Filing` opens and
saves that, and its `Recovery` keeps a copy of unsaved edits. `disk` and `examples` need no Qt.
"""
