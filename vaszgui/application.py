"""Starts Qt, the engine and the first windows."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

import vasz
from vaszgui.icons import application_icon
from vaszgui.worker import Engine

if TYPE_CHECKING:
    from vaszgui.window.workspace import Workspace


class Application(QApplication):
    file_opened = Signal(str)
    """macOS sends a file that is double-clicked as an event, not as an argument."""

    def __init__(self) -> None:
        super().__init__(["vaszgui"])
        self.setApplicationName("vasz")
        self.setApplicationVersion(vasz.__version__)
        self.setDesktopFileName("vasz")
        self.setWindowIcon(application_icon())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(event.file())
            return True
        return super().event(event)


def missing_display() -> str | None:
    """Why no window can open, where Qt would abort."""
    settings = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform.startswith("linux") and not any(map(os.environ.get, settings)):
        return "there is no display. Without one, use `vaszgui FILE --export OUT` or the command `vasz`."
    return None


@contextmanager
def started() -> Iterator[Workspace]:
    """A workspace with no window yet. On the way out, the engine is shut down."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's handler would wait for the next Python slot
    sys.setswitchinterval(0.001)  # each call from Qt waits this long while a driver reads a result
    application = Application()
    engine = Engine()
    engine.warm_up()  # on the other core, while the window's modules load
    try:
        from vaszgui.window.workspace import Workspace

        workspace = Workspace(engine)
        application.file_opened.connect(workspace.open_from_desktop)
        yield workspace
    finally:
        engine.shutdown()


def run(paths: Sequence[Path], example: str | None) -> int:
    from vaszgui.window.crashes import CrashReporter

    with started() as workspace, CrashReporter(workspace.snapshots, workspace).installed():
        first = workspace.new_window()

        def open_all() -> None:
            for path in paths:
                workspace.open(path, first)
            if example:
                workspace.open_example(example, first)
            workspace.offer_recovery(workspace.windows[-1])

        QTimer.singleShot(0, open_all)  # inside the event loop, where a fault is reported and survived
        return QApplication.exec()
