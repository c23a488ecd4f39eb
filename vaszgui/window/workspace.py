"""All the windows of one run, and what they share."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from vasz import Model, ModelFile
from vaszgui import settings
from vaszgui.appearance import Appearance
from vaszgui.window import examples, recovery
from vaszgui.window.disk import Loaded
from vaszgui.window.main_window import MainWindow
from vaszgui.window.recovery import RecoveryFile, Snapshot
from vaszgui.window.settings_dialog import SettingsDialog
from vaszgui.worker import Engine

_CASCADE = 28


class Workspace(QObject):
    """Opening something takes over the window it was asked from if nothing there would be missed."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine = engine
        self.appearance = Appearance(self)
        self.windows: list[MainWindow] = []
        self._abandoned: list[RecoveryFile] = []
        engine.limits = settings.limits()

    def new_window(self) -> MainWindow:
        window = MainWindow(self.engine, self.appearance)
        window.requests.new_window.connect(self.new_window)
        window.requests.new_net.connect(partial(self.new_net, window))
        window.requests.open_file.connect(partial(self.open, origin=window))
        window.requests.open_example.connect(partial(self.open_example, origin=window))
        window.requests.open_model.connect(self.open_model)
        window.requests.edit_settings.connect(lambda: SettingsDialog(self.engine, window).exec())
        window.requests.quit.connect(self.close_all)
        window.requests.forget.connect(partial(self._forget, window))
        if self.windows:
            _cascade(window, self.windows[-1])
        self.windows.append(window)
        window.show()
        return window

    def new_net(self, origin: MainWindow | None = None) -> MainWindow:
        """It takes over only a window that is empty."""
        window = self._window_for(None if origin is None or origin.document.model.states else origin)
        window.filing.begin(
            Loaded(ModelFile(Model(states=("main",), initial="main")), None, None), "Untitled"
        )
        window.canvas.set_view("net")
        return window

    def open(self, path: Path, origin: MainWindow | None = None) -> MainWindow:
        path = Path(os.path.abspath(path))
        for window in self.windows:
            if window.filing.path and os.path.realpath(window.filing.path) == os.path.realpath(path):
                window.raise_()
                window.activateWindow()
                window.filing.check_disk()
                return window
        window = self._window_for(origin)
        window.filing.open(path)
        return window

    def open_from_desktop(self, name: str) -> None:
        self.open(Path(name), self.windows[-1] if self.windows else None)

    def open_example(self, name: str, origin: MainWindow | None = None) -> MainWindow:
        window = self._window_for(origin)
        window.filing.open_example(examples.example(name))
        return window

    def open_model(self, file: ModelFile, name: str) -> MainWindow:
        """Shows a model that we derived, in a window of its own."""
        window = self.new_window()
        window.filing.begin(Loaded(file, None, None), name)
        return window

    def offer_recovery(self, window: MainWindow) -> None:
        """Offers what killed windows left. An offer that is only dismissed is made again next time."""
        self._abandoned = recovery.abandoned()
        for file in self._abandoned:
            if snapshot := file.read():
                text = f"vasz stopped on {file.written_at()} with unsaved changes to “{snapshot.name}”."
                restore = partial(self._restore, snapshot, file, window)
                window.notices.post(
                    f"recovery {file.path.stem}", text, {"Restore": restore, "Discard": file.discard}
                )

    def snapshots(self) -> list[Snapshot]:
        return [window.filing.snapshot() for window in self.windows]

    def close_all(self) -> bool:
        """Stops at the first window that the user keeps open."""
        return all(window.close() for window in reversed(self.windows.copy()))

    def _forget(self, window: MainWindow) -> None:
        self.windows.remove(window)
        if not self.windows:
            for file in self._abandoned:
                file.release()

    def _restore(self, snapshot: Snapshot, file: RecoveryFile, origin: MainWindow) -> None:
        same_file = origin.filing.path == snapshot.path and origin.is_untouched()
        (origin if same_file else self._window_for(origin)).filing.restore(snapshot, file)

    def _window_for(self, origin: MainWindow | None) -> MainWindow:
        spare = origin is not None and origin.filing.path is None and origin.is_untouched()
        return origin if origin is not None and spare else self.new_window()


def _cascade(window: MainWindow, last: MainWindow) -> None:
    """Puts it below and to the right of the last one, as far as the screen has room."""
    screen, borders = last.screen().availableGeometry(), last.frameSize() - last.size()
    spare = screen.size() - window.size() - borders
    x, y = (
        min(last.x() + _CASCADE, screen.x() + spare.width()),
        min(last.y() + _CASCADE, screen.y() + spare.height()),
    )
    window.move(max(screen.x(), x), max(screen.y(), y))
