"""The menu bar and the toolbar."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QLineEdit,
    QMenu,
    QMenuBar,
    QPlainTextEdit,
    QSizePolicy,
    QToolBar,
    QToolButton,
    QWidget,
)

from vaszgui import settings, theme
from vaszgui.appearance import Appearance
from vaszgui.canvas import Canvas
from vaszgui.icons import icon
from vaszgui.widgets.controls import action
from vaszgui.window import examples
from vaszgui.window.commands import Commands, Requests
from vaszgui.window.panels import Panels


def add_menus(
    bar: QMenuBar, do: Commands, panels: Panels, requests: Requests, appearance: Appearance
) -> None:
    def example(name: str) -> QAction:
        return action(bar, examples.example(name).title, partial(requests.open_example.emit, name))

    recent = QMenu("Open &recent", bar)
    recent.aboutToShow.connect(partial(_list_recent_files, recent, requests))
    results = [item for panel in panels.results for item in (*panel.export_actions(), None)]
    opening = [do.new, do.open, recent, do.import_net]
    exporting = [do.export_drawing, do.copy_drawing, _menu(bar, "&Export results", results), do.export_net]
    places = [_menu(bar, "Go to a pane&l", do.go_to), _menu(bar, "&Panels", panels.docks.toggles())]
    for menu in (
        _menu(bar, "&File", opening, [do.save, do.save_as], exporting, [do.close, do.quit]),
        _EditMenu(bar, do, panels),
        _menu(
            bar,
            "&View",
            panels.canvas.view_actions(),
            [do.fill, *places, do.reset_layout, _theme_menu(bar, appearance)],
        ),
        _menu(bar, "&Analyse", [do.cover, do.tree, do.queries, do.cancel], [do.simulate]),
        _menu(bar, "E&xamples", *(map(example, names) for names in examples.GROUPS)),
        _menu(bar, "&Help", [do.help, do.about]),
    ):
        bar.addMenu(menu)


def add_toolbar(bar: QToolBar, do: Commands, canvas: Canvas, appearance: Appearance) -> QToolButton:
    """Returns the Compute cover button."""
    bar.setObjectName("Toolbar")
    bar.setIconSize(QSize(20, 20))
    bar.toggleViewAction().setVisible(False)
    bar.addActions([do.new, do.open, do.save, do.export_drawing])
    bar.addSeparator()
    bar.addActions([do.undo, do.redo])
    bar.addSeparator()
    compute = _ProminentButton(do.cover)
    appearance.changed.connect(compute.recolour)
    bar.addWidget(compute)
    do.tree.setIconText("Draw tree")
    for command in (do.tree, do.queries, do.simulate):
        bar.addAction(command)
        button = bar.widgetForAction(command)
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.addSeparator()
    view = canvas.commands
    bar.addActions([view.zoom_out, view.zoom_in, view.fit, view.lay_out, view.grid, view.vectors])
    spring = QWidget()
    spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(spring)
    bar.addActions([do.fill, do.help])
    return compute


def _menu(parent: QWidget, title: str, *groups: Iterable[object]) -> QMenu:
    menu = QMenu(title, parent)
    _fill(menu, *groups)
    return menu


def _fill(menu: QMenu, *groups: Iterable[object]) -> None:
    """Adds actions and submenus, with a separator after each group and for each None."""
    for group in groups:
        for item in (*group, None):
            if isinstance(item, QMenu):
                menu.addMenu(item)
            elif isinstance(item, QAction):
                menu.addAction(item)
            else:
                menu.addSeparator()


class _EditMenu(QMenu):
    """Its commands are those of what is being worked on: a text, the table of transitions or the canvas."""

    def __init__(self, bar: QMenuBar, do: Commands, panels: Panels) -> None:
        super().__init__("&Edit", bar)
        self._do, self._panels = do, panels
        self._canvas_actions = panels.canvas.edit_actions()
        self.aboutToShow.connect(self._refill)
        self._refill()

    def _refill(self) -> None:
        do, pages, table = self._do, self._panels.pages, self._panels.transitions
        focus = pages.window().focusWidget()
        for old in self.actions():
            self.removeAction(old)
            if old.parent() is self:
                old.deleteLater()
        if isinstance(focus, QLineEdit | QPlainTextEdit):
            middle = [
                action(self, "Cu&t", focus.cut, "cut"),
                action(self, "&Copy", focus.copy, "copy"),
                action(self, "&Paste", focus.paste, "paste"),
                action(self, "Select &all", focus.selectAll),
            ]
        elif pages.currentWidget() is table:
            middle = [table.add_action, table.delete_action, table.find_action]
        else:
            middle = self._canvas_actions
        _fill(self, [do.undo, do.redo], middle, [do.fold], [do.settings])


def _list_recent_files(menu: QMenu, requests: Requests) -> None:
    menu.clear()
    paths = settings.recent_files()
    for path in paths:
        text = f"{path.name}  ({path.parent})".replace("&", "&&")
        menu.addAction(action(menu, text, partial(requests.open_file.emit, path)))
    menu.addSeparator()
    clear = action(
        menu, "Clear this list" if paths else "No recent files", lambda: settings.set_recent_files([])
    )
    clear.setEnabled(bool(paths))
    menu.addAction(clear)


def _theme_menu(bar: QMenuBar, appearance: Appearance) -> QMenu:
    group = QActionGroup(bar)
    choices = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}
    actions = {name: action(bar, text, partial(appearance.choose, name)) for name, text in choices.items()}
    for choice in actions.values():
        choice.setCheckable(True)
        group.addAction(choice)
    menu = _menu(bar, "&Theme", actions.values())
    menu.aboutToShow.connect(lambda: actions[appearance.choice].setChecked(True))
    return menu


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
