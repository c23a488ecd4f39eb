"""The canvas's commands as actions, for the window's menus and for context menus."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu

from vaszgui import settings
from vaszgui.canvas import commands
from vaszgui.canvas.find_bar import FindBar
from vaszgui.canvas.keyboard import KeyConnect
from vaszgui.canvas.prompts import shared_label_prompt
from vaszgui.canvas.shapes import Item, NoteId, Start
from vaszgui.canvas.surface import Surface
from vaszgui.icons import icon

_Key = QKeySequence.StandardKey
_ZOOM_STEP = 1.25
_EDIT_TEXTS: dict[type, str] = {str: "R&ename state", int: "&Edit label", NoteId: "&Edit note"}


class Actions(QObject):
    """Those that edit listen for their keys only on the canvas, so that text fields keep theirs."""

    def __init__(self, surface: Surface, find_bar: FindBar) -> None:
        super().__init__(surface)
        self._surface, self._sheet, self._camera = surface, surface.sheet, surface.camera
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._menu_point: complex | None = None
        self._make_drawing_actions()
        self._make_clipboard_actions()
        self._make_arranging_actions()
        self._make_view_actions()
        self.find = self._add("&Find…", find_bar.open, "find", _Key.Find, when=lambda: self._sheet.shapes)
        self._sheet.selection_changed.connect(self._enable)
        self._enable()

    def _make_drawing_actions(self) -> None:
        sheet, add = self._sheet, self._add

        def one_state() -> bool:
            return len(sheet.selection) == 1 and self._subject() is not None

        self.new_state = add("New &state", self._new_state, "state", "N")
        self.new_transition = add("Ne&w transition", self._new_transition, "transition", "T", when=one_state)
        self.new_loop = add("New self-&loop", self._new_loop, "", "L", when=one_state)
        self.new_note = add("New &note", lambda: commands.add_note(sheet, self._spot()), "note", "Shift+N")
        self.rename = add("R&ename or edit", self._edit, "edit", "F2", when=lambda: len(sheet.selection) == 1)
        self.rename_label = add(
            "Rename label e&verywhere", self._rename_label, when=lambda: len(sheet.selected_transitions) == 1
        )
        self.mark_start = add(
            "&Mark as start",
            lambda: commands.mark_start(sheet, sheet.selected_states[0]),
            "start",
            "S",
            when=lambda: len(sheet.selected_states) == 1 and sheet.model.initial not in sheet.selection,
        )
        self.start_values = add(
            "Start values", partial(sheet.wants_typed.emit, Start.ARROW), when=lambda: sheet.model.states
        )
        self.reverse = add(
            "Reverse direction",
            partial(commands.reverse, sheet),
            "",
            "R",
            when=lambda: sheet.selected_transitions,
        )

    def _make_clipboard_actions(self) -> None:
        sheet, add = self._sheet, self._add

        def some() -> bool:
            return any(item is not Start.ARROW for item in sheet.selection)

        self.cut = add("Cu&t", self._cut, "cut", _Key.Cut, when=some)
        self.copy = add("&Copy", self._copy, "copy", _Key.Copy, when=some)
        self.paste = add("&Paste", self._paste, "paste", _Key.Paste)
        self.duplicate = add("Dupl&icate", self._duplicate, "", "Ctrl+D", when=some)
        self.delete = add("&Delete", partial(commands.delete, sheet), "delete", "Del", "Backspace", when=some)
        self.select_all = add("Select &all", self._select_all, "", _Key.SelectAll, when=lambda: sheet.shapes)

    def _make_arranging_actions(self) -> None:
        sheet, add = self._sheet, self._add

        def states(least: int) -> Callable[[], bool]:
            return lambda: len(sheet.selected_states) >= least

        self.align_row = add("Align in a &row", partial(commands.align, sheet, 1), "", "H", when=states(2))
        self.align_column = add(
            "Align in a &column", partial(commands.align, sheet, 1j), "", "V", when=states(2)
        )
        spread = partial(commands.distribute, sheet)
        self.spread_across = add(
            "Distribute &horizontally", partial(spread, 1), "", "Shift+H", when=states(3)
        )
        self.spread_down = add("Distribute &vertically", partial(spread, 1j), "", "Shift+V", when=states(3))
        self.onto_grid = add("Move onto the &grid", partial(commands.move_onto_grid, sheet), when=states(1))
        self.reset_shape = add(
            "Reset &bend and label position",
            partial(commands.reset_shapes, sheet),
            when=lambda: any(index in sheet.file.layout.edges for index in sheet.selected_transitions),
        )
        self.lay_out = add(
            "Automatic la&yout", sheet.lay_out, "layout", "Ctrl+L", when=lambda: sheet.model.states
        )
        self.lay_out.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        menu = QMenu("Arran&ge", self._surface)
        menu.setIcon(icon("align"))
        menu.addActions(
            [self.align_row, self.align_column, self.spread_across, self.spread_down, self.onto_grid]
        )
        self.arrange = menu.menuAction()

    def _make_view_actions(self) -> None:
        sheet, camera, add = self._sheet, self._camera, self._add

        def zoom(factor: float) -> None:
            box = sheet.box(sheet.selection)
            camera.zoom_to(
                camera.zoom * factor, box.centre if box and camera.visible.holds(box.centre) else None
            )

        self.zoom_in = add("Zoom &in", partial(zoom, _ZOOM_STEP), "zoom-in", _Key.ZoomIn, "Ctrl+=")
        self.zoom_out = add("Zoom &out", partial(zoom, 1 / _ZOOM_STEP), "zoom-out", _Key.ZoomOut)
        self.actual_size = add("&Actual size", lambda: zoom(1 / camera.zoom), "zoom-reset", "Ctrl+1")
        self.fit = add("&Fit to window", lambda: camera.fit(sheet.bounds), "fit", "Ctrl+0")
        self.grid = self._switch("Show &grid", "grid", "Ctrl+'", True, self._show_grid)
        self.snap = self._switch("S&nap to grid", "snap", "Ctrl+Shift+'", True, self._set_snapping)
        self.vectors = self._switch(
            "Labels as &vectors", "vectors", "Ctrl+Shift+L", False, sheet.show_vectors
        )
        self.grid.setIcon(icon("grid"))
        self.vectors.setIcon(icon("vector"))
        for action in self.for_view_menu():
            action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)

    def for_edit_menu(self) -> list[QAction]:
        return self._separated(
            [self.cut, self.copy, self.paste, self.duplicate, self.delete],
            [self.select_all, self.find],
            [self.new_state, self.new_transition, self.new_loop, self.new_note],
            [self.rename, self.rename_label, self.mark_start, self.start_values, self.reverse],
            [self.arrange, self.reset_shape, self.lay_out],
        )

    def for_view_menu(self) -> list[QAction]:
        return self._separated(
            [self.zoom_in, self.zoom_out, self.actual_size, self.fit], [self.grid, self.snap, self.vectors]
        )

    def context_menu(self, item: Item | None, point: complex) -> QMenu:
        """The menu for a click at `point` on `item`, which joins the selection or replaces it."""
        sheet, clipboard = self._sheet, [self.cut, self.copy, self.duplicate, self.delete]
        if item not in sheet.selection:
            sheet.select([] if item is None else [item])
        if item is None:
            groups = [[self.new_state, self.new_note, self.paste], [self.select_all, self.find]]
            groups += [[self.lay_out, self.fit], [self.grid, self.snap, self.vectors]]
        elif len(sheet.selection) > 1:
            groups = [[self.arrange, self.reverse, self.reset_shape], clipboard]
        elif isinstance(item, str):
            groups = [[self.rename, self.mark_start], [self.new_transition, self.new_loop], clipboard]
        elif isinstance(item, int):
            groups = [[self.rename, self.rename_label], [self.reverse, self.reset_shape], clipboard]
        else:
            groups = [[self.start_values]] if item is Start.ARROW else [[self.rename], clipboard]
        menu = QMenu(self._surface)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in groups:
            menu.addActions(group)
            menu.addSeparator()
        self._menu_point = point
        menu.destroyed.connect(self._forget_menu_point)
        return menu

    def _forget_menu_point(self) -> None:
        self._menu_point = None

    def _separated(self, *groups: list[QAction]) -> list[QAction]:
        actions = list(groups[0])
        for group in groups[1:]:
            actions += [QAction(self), *group]
            actions[-len(group) - 1].setSeparator(True)
        return actions

    def _add(
        self,
        text: str,
        run: Callable[[], object],
        picture: str = "",
        *keys: str | _Key,
        when: Callable[[], object] = lambda: True,
    ) -> QAction:
        def trigger() -> None:
            if self._surface.editor.confirm() and action.isEnabled():
                run()

        action = QAction(text, self)
        if picture:
            action.setIcon(icon(picture))
        bound = [
            QKeySequence.keyBindings(key) if isinstance(key, _Key) else [QKeySequence(key)] for key in keys
        ]
        action.setShortcuts(list({key.toString(): key for each in bound for key in each}.values()))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(trigger)
        self._surface.addAction(action)
        self._conditions[action] = when
        return action

    def _switch(
        self, text: str, name: str, key: str, default: bool, apply: Callable[[bool], None]
    ) -> QAction:
        """A checkable action whose state is remembered between runs."""
        action = QAction(text, self, checkable=True, shortcut=QKeySequence(key))
        action.setChecked(settings.text(f"canvas/{name}", "on" if default else "off") == "on")
        apply(action.isChecked())
        action.toggled.connect(apply)
        action.toggled.connect(lambda on: settings.store().setValue(f"canvas/{name}", "on" if on else "off"))
        self._surface.addAction(action)
        return action

    def _enable(self) -> None:
        for action, when in self._conditions.items():
            action.setEnabled(not self._sheet.undrawable and bool(when()))
        kind = type(self._sheet.selection[0]) if len(self._sheet.selection) == 1 else object
        self.rename.setText(_EDIT_TEXTS.get(kind, "R&ename or edit"))

    def _show_grid(self, shown: bool) -> None:
        self._surface.backdrop.shows_grid = shown
        self._surface.update()

    def _set_snapping(self, snaps: bool) -> None:
        self._sheet.snaps = snaps

    def _subject(self) -> str | None:
        """The selected state, or where the selected transition leads: drawing goes on from there."""
        match self._sheet.selection:
            case [str(state)]:
                return state
            case [int(index)]:
                return self._sheet.model.transitions[index].target
        return None

    def _spot(self) -> complex:
        """Where the context menu was opened; or else a free spot near the selection or the middle."""
        if self._menu_point is not None:
            return self._menu_point
        state = self._subject()
        return commands.free_spot(
            self._sheet, self._sheet.centre(state) if state else self._camera.visible.centre
        )

    def _new_state(self) -> None:
        commands.add_state(self._sheet, self._spot())

    def _new_transition(self) -> None:
        if state := self._subject():
            self._surface.setFocus()
            self._surface.begin(KeyConnect(self._sheet, state))

    def _new_loop(self) -> None:
        if state := self._subject():
            commands.connect(self._sheet, state, state)

    def _edit(self) -> None:
        self._sheet.wants_typed.emit(self._sheet.selection[0])

    def _rename_label(self) -> None:
        self._surface.editor.open(shared_label_prompt(self._sheet.file, self._sheet.selected_transitions[0]))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(commands.selection_as_text(self._sheet))

    def _cut(self) -> None:
        self._copy()
        commands.delete(self._sheet, "Cut")

    def _paste(self) -> None:
        pointer, centre = self._surface.pointer, self._menu_point
        if centre is None:
            centre = self._camera.visible.centre if pointer is None else self._camera.to_sheet(pointer)
        commands.paste(self._sheet, QGuiApplication.clipboard().text(), centre)

    def _duplicate(self) -> None:
        commands.paste(self._sheet, commands.selection_as_text(self._sheet), None, "Duplicate")

    def _select_all(self) -> None:
        self._sheet.select(item for item in self._sheet.shapes if item is not Start.ARROW)
