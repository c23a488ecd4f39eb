"""The line of a panel that follows a job in the engine, and afterwards says how it went."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from vasz import Progress
from vaszgui.pictures import notation
from vaszgui.widgets.controls import Message, Tone, row
from vaszgui.worker import Job


class JobBar(QWidget):
    """Follows one job at a time. Nothing is heard from a job once another has taken its place."""

    running_changed = Signal()
    aborted = Signal(str)
    """The job gave no result. The reason is empty if it was cancelled."""

    def __init__(self) -> None:
        super().__init__()
        self.message = Message()
        self.progress = QProgressBar()
        self.progress.setRange(0, 0)
        self.progress.setFixedSize(70, 10)
        self.progress.setTextVisible(False)
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.clicked.connect(self.cancel)
        self.setLayout(row(self.message, self.progress, self.cancel_button, stretch=self.message))
        self._job: Job | None = None
        self._on_result: Callable[[Any], None] = print
        self._doing = self._stage = ""
        self._started = 0.0
        self._clock = QTimer(self, interval=250)
        self._clock.timeout.connect(self._show_progress)
        self._follow(None)

    @property
    def running(self) -> bool:
        return self._job is not None

    def text(self) -> str:
        return self.message.text()

    def say(self, text: str, tone: Tone = "ink") -> None:
        self.message.say(text, tone)

    def start(self, job: Job, doing: str, on_result: Callable[[Any], None]) -> None:
        self.abandon()
        self._doing, self._stage, self._started, self._on_result = doing, "", monotonic(), on_result
        job.progress.connect(self._progressed)
        job.finished.connect(self._finished)
        job.failed.connect(self._abort)
        job.cancelled.connect(self._abort)
        self._follow(job)
        self._show_progress()

    def cancel(self) -> None:
        """Stops the job. What it has proved so far may still arrive as its result."""
        if self._job:
            self.cancel_button.setEnabled(False)
            self._job.cancel()

    def abandon(self) -> None:
        """Stops the job and forgets it."""
        if job := self._job:
            self._follow(None)
            job.abandon()

    def _follow(self, job: Job | None) -> None:
        self._job = job
        self.progress.setVisible(self.running)
        self.cancel_button.setVisible(self.running)
        self.cancel_button.setEnabled(True)
        if self.running:
            self._clock.start()
        else:
            self._clock.stop()
        self.running_changed.emit()

    def _show_progress(self) -> None:
        seconds = int(monotonic() - self._started)
        self.say(f"{self._doing}{self._stage}…" + (f" {seconds} s" if seconds else ""), "muted")

    def _progressed(self, progress: Progress) -> None:
        self._stage = f": {progress.stage}" + (f" ({progress.found:,})" if progress.found else "")
        self._show_progress()

    def _finished(self, result: object) -> None:
        self._follow(None)
        self._on_result(result)

    def _abort(self, reason: str = "") -> None:
        self._follow(None)
        if reason:
            self.say(f"No result. {notation.sentence(reason)}", "bad")
        else:
            self.say("Cancelled, with no result.", "warning")
        self.aborted.emit(reason)
