"""Runs several sound methods in turns, until one of them answers."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from time import monotonic, process_time
from typing import Generic, TypeAlias, TypeVar

from vasz.budget import Budget, Exhausted

T = TypeVar("T")
Method: TypeAlias = Callable[[Budget], T | None]
"""Returns its answer, or None to give up."""

_TURN_SECONDS = 0.02
_LEAST_CHARGE = 0.001


def race(
    methods: Sequence[Method[T]], budget: Budget, head_start: float = 0.0, shares: Sequence[float] = ()
) -> T | None:
    """The first answer of any method, or None if all give up. Raises `Exhausted` when the budget is spent.

    Each method has a thread, but only one runs at a time, and turns change only inside `Budget.check`. So
    methods may share data without locks. Once the first has had `head_start` seconds, they get time in
    proportion to their `shares`, which are 1 unless given.
    """
    lanes = [_Lane(method, shares[k] if shares else 1, budget) for k, method in enumerate(methods)]
    lanes[0].spent = -head_start
    try:
        while running := [lane for lane in lanes if not lane.ended]:
            lane = min(running, key=lambda lane: lane.spent)
            lane.take_turn()
            if lane.error:
                raise lane.error
            if lane.answer is not None:
                return lane.answer
            budget.check()
        return None
    finally:
        for lane in lanes:
            lane.stop()


class _Lane(Budget, Generic[T]):
    """One method's thread, and the budget through which it hands back its turn."""

    def __init__(self, method: Method[T], share: float, whole: Budget) -> None:
        super().__init__()
        self.spent = 0.0
        self.ended = False
        self.answer: T | None = None
        self.error: Exception | None = None
        self._method = method
        self._share = share
        self._whole = whole
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._resume = threading.Semaphore(0)
        self._paused = threading.Semaphore(0)
        self._turn_end = 0.0

    def remaining(self) -> float:
        return self._whole.remaining()

    def check(self) -> None:
        if not self._stopped and monotonic() >= self._turn_end and threading.current_thread() is self._thread:
            self._paused.release()
            self._resume.acquire()
        if self._stopped:
            raise Exhausted("cancelled", self)

    def watch(self) -> None:
        if self._stopped:
            raise Exhausted("cancelled", self)

    def note(self, stage: str, count: int = 0) -> None:
        self._whole.note(stage, count)

    def take_turn(self) -> None:
        began = process_time()  # not the clock, so that a busy machine does not change the winner
        self._turn_end = monotonic() + _TURN_SECONDS
        if self._thread.ident is None:
            self._thread.start()
        else:
            self._resume.release()
        while not self._paused.acquire(timeout=0.2):
            self._whole.watch()
        self.spent += max(process_time() - began, _LEAST_CHARGE) / self._share

    def stop(self) -> None:
        self._stopped = True
        if self._thread.is_alive():
            self._resume.release()
            self._thread.join(0.6)

    def _run(self) -> None:
        try:
            self.answer = self._method(self)
        except Exception as error:
            self.error = error
        finally:
            self.ended = True
            self._paused.release()
