"""The canvas's commands as actions, for the window's menus and for context menus."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu

from vasz.modelfile import ArcKind
from vaszgui import settings
from vaszgui.canvas import commands
from vaszgui.canvas.find_bar import FindBar
from vaszgui.canvas.keyboard import KeyConnect
from vaszgui.canvas.net import Net
from vaszgui.canvas.prompts import shared_label_prompt
from vaszgui.canvas.state_diagram import StateDiagram
from vaszgui.canvas.surface import Surface
from vaszgui.icons import icon
from vaszgui.pictures.net.shapes import ArcShape, PlaceShape, TransitionShape
from vaszgui.pictures.shapes.nodes import EdgeShape, Item, NodeShape, NoteShape, Start

_Key = QKeySequence.StandardKey
_ZOOM_STEP = 1.25
_EDIT_TEXTS: dict[type, str] = {
    NodeShape: "R&ename state",
    EdgeShape: "&Edit label",
    NoteShape: "&Edit note",
    PlaceShape: "&Edit name or tokens",
    TransitionShape: "R&ename transition",
    ArcShape: "&Edit weight",
}


class Actions(QObject):
    """Those that edit listen for their keys only on the canvas, so that text fields keep theirs."""

    def __init__(self, surface: Surface, find_bar: FindBar) -> None:
        super().__init__(surface)
        self._surface, self._sheet, self._camera = surface, surface.sheet, surface.camera
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._menu_point: complex | None = None
        self._make_drawing_actions()
        self._make_net_actions()
        self._make_clipboard_actions()
        self._make_arranging_actions()
        self._make_view_actions()
        self.find = self._add("&Find…", find_bar.open, "find", _Key.Find)
        del self._conditions[self.find]
        self._sheet.selection_changed.connect(self._enable)
        self._enable()

    def _make_drawing_actions(self) -> None:
        sheet, add, do, typed = self._sheet, self._add, self._do, self._sheet.wants_typed.emit
        source, edges = self._subject, lambda: sheet.selected_edges
        self.new_state = add("New &state", lambda: commands.add_node(sheet, self._spot()), "state", "N")
        self.new_transition = add(
            "Ne&w transition", self._new_transition, "transition", "T", when=lambda: self._in_net or source()
        )
        self.new_loop = add("New self-&loop", self._new_loop, "", "L", when=source)
        self.new_note = add("New &note", lambda: commands.add_note(sheet, self._spot()), "note", "Shift+N")
        self.rename = add("", lambda: typed(sheet.selection[0]), "edit", "F2", when=self._only)
        self.rename_label = add(
            "Rename label e&verywhere", self._rename_label, when=lambda: len(sheet.selected_edges) == 1
        )
        self.mark_start = add("&Mark as start", do(commands.mark_start), "start", "S", when=self._can_start)
        self.start_values = add("Start values", partial(typed, Start.ARROW), when=lambda: sheet.drawing.start)
        self.fire = add("Fire", self._fire, "play", "F", when=lambda: isinstance(self._part(), int))
        self.reverse = add("Reverse direction", do(commands.reverse), "", "R", when=edges)

    def _make_net_actions(self) -> None:
        sheet, add, do = self._sheet, self._add, self._do
        self.new_arc = add("New arc", self._new_edge, "transition", "A", when=self._subject)
        self.more = add(
            "Add a token or weight", do(commands.step_numbers, 1), "add", "+", "=", when=self._has_numbers
        )
        self.fewer = add("Take one off", do(commands.step_numbers, -1), "remove", "-", when=self._has_numbers)
        kinds: dict[ArcKind, tuple[str, str]] = {
            "input": ("Ordinary arc", "O"), "read": ("Read arc", "E"), "inhibitor": ("Inhibitor arc", "I"),
        }  # fmt: skip
        self.kinds = [
            add(text, partial(self._set_kind, kind), "", key, when=lambda: sheet.selected_edges)
            for kind, (text, key) in kinds.items()
        ]
        self._only_in_net = [self.new_arc, self.more, self.fewer, *self.kinds]

    def _make_clipboard_actions(self) -> None:
        sheet, add, some = self._sheet, self._add, lambda: set(self._sheet.selection) - {Start.ARROW}
        self.cut = add("Cu&t", self._cut, "cut", _Key.Cut, when=some)
        self.copy = add("&Copy", self._copy, "copy", _Key.Copy, when=some)
        self.paste = add("&Paste", self._paste, "paste", _Key.Paste)
        self.duplicate = add("Dupl&icate", self._duplicate, "", "Ctrl+D", when=some)
        self.delete = add("&Delete", self._do(commands.delete), "delete", "Del", "Backspace", when=some)
        self.select_all = add("Select &all", self._select_all, "", _Key.SelectAll, when=lambda: sheet.shapes)

    def _make_arranging_actions(self) -> None:
        sheet, add, do = self._sheet, self._add, self._do
        menu = QMenu("Arran&ge", self._surface)
        menu.setIcon(icon("align"))
        for text, run, key, least in (
            ("Align in a &row", do(commands.align, 1), "H", 2),
            ("Align in a &column", do(commands.align, 1j), "V", 2),
            ("Distribute &horizontally", do(commands.distribute, 1), "Shift+H", 3),
            ("Distribute &vertically", do(commands.distribute, 1j), "Shift+V", 3),
            ("Move onto the &grid", do(commands.move_onto_grid), "", 1),
        ):
            menu.addAction(add(text, run, "", key, when=partial(self._has_nodes, least)))
        self.arrange = menu.menuAction()
        self.reset_shape = add(
            "Reset &bend and label position", do(commands.reset_shapes), when=self._is_shaped
        )
        self.lay_out = add(
            "Automatic la&yout", sheet.lay_out, "layout", "Ctrl+L", when=lambda: sheet.drawing.states
        )
        self.lay_out.setShortcutContext(Qt.ShortcutContext.WindowShortcut)

    def _make_view_actions(self) -> None:
        sheet, camera, add = self._sheet, self._camera, self._add

        def zoom(factor: float) -> None:
            box = sheet.box(sheet.selection)
            about = box.centre if box and camera.visible.holds(box.centre) else None
            camera.zoom_to(camera.zoom * factor, about)

        self.zoom_in = add("Zoom &in", partial(zoom, _ZOOM_STEP), "zoom-in", _Key.ZoomIn, "Ctrl+=")
        self.zoom_out = add("Zoom &out", partial(zoom, 1 / _ZOOM_STEP), "zoom-out", _Key.ZoomOut)
        self.actual_size = add("&Actual size", lambda: zoom(1 / camera.zoom), "zoom-reset", "Ctrl+1")
        self.fit = add("&Fit to window", lambda: camera.fit(sheet.bounds), "fit", "Ctrl+0")
        self.grid = self._switch("Show &grid", "grid", "Ctrl+'", True, self._show_grid)
        self.snap = self._switch("S&nap to grid", "snap", "Ctrl+Shift+'", True, self._set_snapping)
        self.vectors = self._switch(
            "Labels as &vectors", "vectors", "Ctrl+Shift+L", False, lambda on: sheet.show_extras(vectors=on)
        )
        self.all_names = self._switch(
            "Name every transition", "names", "", False, lambda on: sheet.show_extras(all_names=on)
        )
        self.as_net = QAction(
            icon("net"), "Show as a Petri net", self, checkable=True, shortcut=QKeySequence("Ctrl+Shift+P")
        )
        self.as_net.toggled.connect(self._turn)
        self._surface.addAction(self.as_net)
        self.grid.setIcon(icon("grid"))
        self.vectors.setIcon(icon("vector"))
        for action in self.for_view_menu():
            action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)

    def for_edit_menu(self) -> list[QAction]:
        return self._separated(
            self,
            [self.cut, self.copy, self.paste, self.duplicate, self.delete],
            [self.select_all, self.find],
            [self.new_state, self.new_transition, self.new_arc, self.new_loop, self.new_note],
            [self.rename, self.rename_label, self.mark_start, self.start_values, self.reverse, self.fire],
            [self.more, self.fewer, *self.kinds],
            [self.arrange, self.reset_shape, self.lay_out],
        )

    def for_view_menu(self) -> list[QAction]:
        return self._separated(
            self,
            [self.as_net],
            [self.zoom_in, self.zoom_out, self.actual_size, self.fit],
            [self.grid, self.snap, self.vectors, self.all_names],
        )

    def context_menu(self, item: Item | None, point: complex) -> QMenu:
        """The menu for a click at `point` on `item`, which joins the selection or replaces it."""
        sheet, clipboard = self._sheet, [self.cut, self.copy, self.duplicate, self.delete]
        if item not in sheet.selection:
            sheet.select([] if item is None else [item])
        shape, numbers = sheet.shapes.get(item) if item is not None else None, [self.more, self.fewer]
        if shape is None:
            new = [self.new_state, *[self.new_transition] * self._in_net, self.new_note, self.paste]
            groups = [new, [self.select_all, self.find], [self.lay_out, self.fit]]
            groups.append([self.as_net, self.grid, self.snap, self.vectors, self.all_names])
        elif len(sheet.selection) > 1:
            groups = [[self.arrange, self.reverse, self.reset_shape], numbers + self.kinds, clipboard]
        elif isinstance(shape, NodeShape):
            own = (
                [self.mark_start]
                if isinstance(self._part(), str)
                else [self.fire]
                if shape.node.square
                else numbers
            )
            groups = [
                [self.rename, *own],
                [self.new_arc if self._in_net else self.new_transition, self.new_loop],
                clipboard,
            ]
        elif isinstance(item, int):
            groups = [
                [self.rename, self.rename_label, *numbers],
                self.kinds,
                [self.reverse, self.reset_shape],
                clipboard,
            ]
        else:
            groups = [[self.start_values]] if item is Start.ARROW else [[self.rename], clipboard]
        menu = QMenu(self._surface)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._separated(menu, *groups))
        self._menu_point = point
        menu.destroyed.connect(self._forget_menu_point)
        return menu

    def _forget_menu_point(self) -> None:
        self._menu_point = None

    @staticmethod
    def _separated(owner: QObject, *groups: list[QAction]) -> list[QAction]:
        actions = list(groups[0])
        for group in groups[1:]:
            actions += [QAction(owner), *group]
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
                with commands.explained(self._sheet):
                    run()

        action = QAction(text, self)
        if picture:
            action.setIcon(icon(picture))
        bound = [QKeySequence.keyBindings(k) if isinstance(k, _Key) else [QKeySequence(k)] for k in keys if k]
        action.setShortcuts(list({key.toString(): key for each in bound for key in each}.values()))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(trigger)
        self._surface.addAction(action)
        self._conditions[action] = when
        return action

    def _do(self, command: Callable[..., None], *arguments: object) -> Callable[[], None]:
        return partial(command, self._sheet, *arguments)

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
        sheet, in_net = self._sheet, self._in_net
        for action in self._only_in_net:
            action.setVisible(in_net)
        for action in (self.new_loop, self.rename_label, self.start_values, self.vectors, self.all_names):
            action.setVisible(not in_net)
        for action, when in self._conditions.items():
            action.setEnabled(sheet.is_editable and bool(when()))
        for action in (self.zoom_in, self.zoom_out, self.actual_size, self.fit):
            action.setEnabled(not sheet.undrawable)
        self.as_net.setChecked(in_net)
        self.new_state.setText("New place" if in_net else "New &state")
        self.new_transition.setIcon(icon("net-transition" if in_net else "transition"))
        kind = type(sheet.shapes[sheet.selection[0]]) if self._only() else object
        self.rename.setText(_EDIT_TEXTS.get(kind, "R&ename or edit"))

    @property
    def _in_net(self) -> bool:
        return self._sheet.subject.view == "net"

    def _turn(self, to_net: bool) -> None:
        if to_net != self._in_net and self._surface.editor.confirm():
            self._sheet.show((Net if to_net else StateDiagram)(self._sheet.file))
        self.as_net.setChecked(self._in_net)

    def _part(self) -> str | int | None:
        return self._sheet.subject.part(self._sheet.selection[0]) if self._only() else None

    def _has_numbers(self) -> bool:
        return any(
            isinstance(self._sheet.shapes[item], PlaceShape | ArcShape) for item in self._sheet.selection
        )

    def _set_kind(self, kind: ArcKind) -> None:
        if isinstance(net := self._sheet.subject, Net):
            self._sheet.commit("Change the kind of arc", net.with_kind(self._sheet.selected_edges, kind))

    def _fire(self) -> None:
        self._sheet.transition_clicked.emit(self._part())

    def _only(self) -> bool:
        return len(self._sheet.selection) == 1

    def _has_nodes(self, least: int) -> bool:
        return len(self._sheet.selected_nodes) >= least

    def _can_start(self) -> bool:
        return isinstance(self._part(), str) and self._part() != self._sheet.model.initial

    def _is_shaped(self) -> bool:
        return self._sheet.subject.rerouted(set(self._sheet.selected_edges)) is not self._sheet.file

    def _show_grid(self, shown: bool) -> None:
        self._surface.paint_cache.shows_grid = shown
        self._surface.update()

    def _set_snapping(self, snaps: bool) -> None:
        self._sheet.snaps = snaps

    def _subject(self) -> str | None:
        """The selected state, or where the selected transition leads: drawing goes on from there."""
        match self._sheet.selection:
            case [str(state)]:
                return state
            case [int(index)]:
                return self._sheet.subject.graph.transitions[index].target
        return None

    def _spot(self) -> complex:
        """Where the context menu was opened; or else a free spot near the selection or the middle."""
        if self._menu_point is not None:
            return self._menu_point
        state = self._subject()
        near = self._sheet.centre(state) if state else self._camera.visible.centre
        return commands.free_spot(self._sheet, near)

    def _new_transition(self) -> None:
        if self._in_net:
            commands.add_node(self._sheet, self._spot(), other=True)
        else:
            self._new_edge()

    def _new_edge(self) -> None:
        if state := self._subject():
            self._surface.setFocus()
            self._surface.begin(KeyConnect(self._sheet, state))

    def _new_loop(self) -> None:
        if state := self._subject():
            commands.connect(self._sheet, state, state)

    def _rename_label(self) -> None:
        self._surface.editor.open(shared_label_prompt(self._sheet.file, self._sheet.selected_edges[0]))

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
