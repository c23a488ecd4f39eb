"""The actions of a window, other than those that the canvas and the result panels bring."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QWidget

from vasz import ModelFile
from vaszgui import settings
from vaszgui.export import commands as exporting
from vaszgui.pictures import notation
from vaszgui.views.tables.edit_table import Table
from vaszgui.widgets.controls import action
from vaszgui.window import jobs
from vaszgui.window.limits_dialog import LimitsDialog
from vaszgui.window.reading import AboutDialog, HelpPage
from vaszgui.worker import Job

if TYPE_CHECKING:
    from vaszgui.window.main_window import MainWindow


class Commands(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._folding: Job | None = None
        self.help_page: HelpPage | None = None
        add, workspace, filing = self._add, window.workspace, window.filing
        history = window.document.undo_stack

        self.new = add("&New", workspace.new_window, "new", "Ctrl+N")
        self.open = add("&Open…", partial(self._open, "Open"), "open", "Ctrl+O")
        self.import_net = add("&Import a Petri net…", partial(self._open, "Import"), "import", "Ctrl+I")
        self.save = add("&Save", filing.save, "save", "Ctrl+S")
        self.save_as = add("Save &as…", filing.save_as, "", "Ctrl+Shift+S")
        self.export_net = add("Export as a &Petri net…", filing.export)
        self.export_drawing = add("Export &drawing…", self._export_drawing, "export", "Ctrl+E")
        self.copy_drawing = add("Copy drawing", self._copy_drawing)
        self.close = add("&Close", window.close, "", "Ctrl+W")
        self.quit = add("&Quit", workspace.close_all, "", "Ctrl+Q")
        self.undo = add("&Undo", history.undo, "undo", "Ctrl+Z")
        self.redo = add("&Redo", history.redo, "redo", "Ctrl+Shift+Z", "Ctrl+Y")
        self.fold = add("Turn places into c&ontrol states", self._fold)
        self.settings = add("Settings…", self._edit_settings, "settings", "Ctrl+,")
        self.cover = add(
            "Compute &cover", partial(self._run, window.cover, window.cover.compute), "cover", "F5"
        )
        self.tree = add(
            "Karp–Miller &tree", partial(self._run, window.tree, window.tree.compute), "tree", "F6"
        )
        run_queries = partial(self._run, window.queries, window.queries.run_all)
        self.queries = add("Run &queries", run_queries, "run-all", "F7")
        self.simulate = add("&Simulate", self._toggle_simulation, "simulate", "F8")
        self.cancel = add("Ca&ncel analyses", self.cancel_jobs, "cancel", "Ctrl+.")
        self.reset_layout = add("&Reset window layout", window.docks.reset)
        self.help = add("&Syntax and gestures", self._show_help, "query", "F1")
        self.about = add("&About vasz", self._show_about)
        self.go_to = [
            add(title, partial(self._go_to, panel), "", f"Alt+{number}")
            for number, (title, panel) in enumerate(window.docks.panels().items(), 1)
        ]
        self.go_to.append(add("Drawing", partial(self._go_to, window.canvas), "", "Alt+0"))
        self.go_to.append(add("Transitions", partial(self._go_to, window.transitions), "", "Alt+7"))

        self.simulate.setCheckable(True)
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.settings.setMenuRole(QAction.MenuRole.PreferencesRole)
        self.about.setMenuRole(QAction.MenuRole.AboutRole)
        window.simulator.moved.connect(self.enable)
        window.text.editor.textChanged.connect(self.enable)
        history.undoTextChanged.connect(self.enable)
        history.redoTextChanged.connect(self.enable)
        for field in (*window.findChildren(QLineEdit), window.text.editor):
            field.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        """Keeps keys from text fields: Export's, which X11 would take for "end of the line", and those of
        Undo and Redo while the field has nothing of its own to undo or redo."""
        if event.type() != QEvent.Type.ShortcutOverride:
            return False
        assert isinstance(event, QKeyEvent)
        if QKeySequence(event.keyCombination()) == self.export_drawing.shortcut():
            return True
        if not isinstance(field, QLineEdit):
            return False
        if event.matches(QKeySequence.StandardKey.Undo):
            return not field.isUndoAvailable()
        return event.matches(QKeySequence.StandardKey.Redo) and not field.isRedoAvailable()

    def _add(self, text: str, act: Callable[[], object], picture: str = "", *keys: str) -> QAction:
        def settled() -> None:
            self.settle()
            act()

        command = action(self._window, text, settled, picture)
        command.setShortcuts([QKeySequence(key) for key in keys])
        if keys:
            shortcut = command.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            command.setToolTip(f"{command.iconText()} ({shortcut})")
        self._window.addAction(command)
        return command

    def settle(self) -> None:
        """Hands what is being typed to the document, so that a command acts on what the user sees."""
        self._window.text.flush()
        self._window.canvas.finish_typing()
        for table in self._window.findChildren(Table):
            table.finish_typing()

    def enable(self) -> None:
        window = self._window
        history = window.document.undo_stack
        self.undo.setEnabled(history.canUndo() or window.text.pending)
        self.redo.setEnabled(history.canRedo())
        self.undo.setText(f"&Undo {history.undoText().replace('&', '&&')}".strip())
        self.redo.setText(f"&Redo {history.redoText().replace('&', '&&')}".strip())
        analyses = (self.tree, self.queries, self.simulate, self.fold)
        for command in (*analyses, self.export_net, self.export_drawing, self.copy_drawing):
            command.setEnabled(bool(window.document.model.states) or window.text.pending)
        self.simulate.setChecked(window.simulator.walk is not None)

    def cancel_jobs(self) -> None:
        for panel in self._window.results:
            if panel.status.running:
                panel.status.cancel_button.click()
        if self._folding:
            self._folding.cancel()

    def _open(self, title: str) -> None:
        for path in self._window.filing.ask_what_to_open(title):
            self._window.workspace.open(path, self._window)

    def _export_drawing(self) -> None:
        window = self._window
        if path := exporting.export(window, window.canvas.picture(), window.filing.name.rsplit(".", 1)[0]):
            window.say(f"Exported {path}.")

    def _copy_drawing(self) -> None:
        if exporting.copy(self._window, self._window.canvas.picture()):
            self._window.say("Copied the drawing.")

    def _run(self, panel: QWidget, compute: Callable[[], None]) -> None:
        self._window.docks.reveal(panel)
        compute()
        if self._window.document.draft is not None:
            self._window.say("The text has an error, so this is about the model as it is drawn.")

    def _toggle_simulation(self) -> None:
        simulator = self._window.simulator
        if simulator.walk:
            simulator.stop()
        else:
            self._run(simulator, simulator.start)
        self.enable()

    def _go_to(self, panel: QWidget) -> None:
        if self._window.pages.indexOf(panel) >= 0:
            self._window.pages.setCurrentWidget(panel)
        else:
            self._window.docks.reveal(panel)
        panel.activateWindow()
        panel.setFocus()
        if panel.focusPolicy() == Qt.FocusPolicy.NoFocus and panel.focusProxy() is None:
            panel.focusNextChild()

    def _fold(self) -> None:
        window = self._window
        if self._folding:
            self._folding.cancel()
        job = self._folding = window.engine.submit(jobs.fold, window.document.file)
        window.notices.post("net", "Looking for control states…", {"Cancel": job.cancel}, warning=False)
        job.finished.connect(self._folded)
        job.failed.connect(self._not_folded)

    def _folded(self, file: ModelFile) -> None:
        window, job = self._window, self.sender()
        assert isinstance(job, Job)
        if job.request.args[0] is not window.document.file:
            self._not_folded("the model changed meanwhile")
            return
        gone = len(window.document.model.counters) - len(file.model.counters)
        window.document.apply("Turn places into control states", file)
        window.show_suitable_page()
        window.filing.show_warnings(file.warnings, "Not every query could follow")
        states = notation.count(len(file.model.states), "control state")
        window.say(f"{notation.count(gone, 'place')} became {states}.")

    def _not_folded(self, reason: str) -> None:
        self._window.notices.post("net", notation.sentence(reason), title="No control states were made")

    def _edit_settings(self) -> None:
        dialog = LimitsDialog(self._window.engine.limits, self._window)
        if dialog.exec():
            settings.set_limits(dialog.limits())
            self._window.engine.limits = dialog.limits()
        dialog.deleteLater()

    def _show_help(self) -> None:
        if self.help_page is None:
            self.help_page = HelpPage(self._window)
            self.help_page.addAction(self.quit)
        self.help_page.show()
        self.help_page.raise_()
        self.help_page.activateWindow()

    def _show_about(self) -> None:
        dialog = AboutDialog(self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()
