"""The toolbar."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from vaszgui import theme
from vaszgui.canvas import Canvas
from vaszgui.icons import icon
from vaszgui.window.commands import Commands


class Toolbar(QToolBar):
    """In a narrow window the buttons of the analyses lose their words, from the right."""

    def __init__(self, do: Commands, canvas: Canvas) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.setObjectName("Toolbar")
        self.toggleViewAction().setVisible(False)
        self.addActions([do.new, do.new_net, do.open, do.save, do.export_drawing])
        self.addSeparator()
        self.addActions([do.undo, do.redo])
        self.addSeparator()
        self.compute_button = _ProminentButton(do.cover)
        self.addWidget(self.compute_button)
        do.tree.setIconText("Draw tree")
        do.deadlock.setIconText("Find deadlock")
        self._worded = [do.tree, do.queries, do.simulate, do.deadlock]
        self.addActions(self._worded)
        self.addSeparator()
        view = canvas.commands
        self.addActions([view.zoom_out, view.zoom_in, view.fit, view.lay_out, view.grid, view.vectors])
        spring = QWidget()
        spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spring)
        self.addActions([do.fill, do.help])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        buttons = [b for b in map(self.widgetForAction, self._worded) if isinstance(b, QToolButton)]
        for button in buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        while buttons and self.sizeHint().width() > self.width():
            buttons.pop().setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)


class _ProminentButton(QToolButton):
    """Filled with the accent colour."""

    def __init__(self, command: QAction) -> None:
        super().__init__()
        self.setText(command.iconText())
        self.setToolTip(command.toolTip())
        self.setIcon(icon("cover", "paper"))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(command.trigger)
        self.recolour()

    def recolour(self) -> None:
        colours = theme.current()
        self.setStyleSheet(
            f"QToolButton {{ background: {colours.accent}; color: {colours.paper}; font-weight: bold;"
            f" border: 1px solid {colours.accent}; border-radius: 5px; padding: 4px 8px; margin: 0 6px }}"
            f"QToolButton:hover, QToolButton:focus {{ border-color: {colours.ink} }}"
            f"QToolButton:pressed {{ background: {colours.ink} }}"
        )
