"""The application around the canvas and the views.

A `Workspace` owns the engine and the windows, and serves their `Requests`. Each `MainWindow` has one
`Document`: its `Filing` opens and saves that, its `Panels` show it, and its `Commands` fill the menus.
`disk` and `examples` need no Qt.
"""
