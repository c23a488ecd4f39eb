"""Answering queries in spawned processes, which can be killed and may die without harm to the others."""

from __future__ import annotations

import math
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from time import monotonic
from typing import NamedTuple, TypeAlias

import vasz
from vasz.budget import Budget
from vasz.cli.console import describe_bug
from vasz.cli.supervisor import GRACE_SECONDS
from vasz.errors import InputError
from vasz.model import Model
from vasz.modelfile import ModelFile, Query
from vasz.results import Verdict

Reply: TypeAlias = Verdict | InputError


class Task(NamedTuple):
    model: Model
    query: Query
    seconds: float | None
    memory: int | None

    def unknown(self, reason: str) -> Verdict:
        return Verdict("unknown", question=self.query.command, argument=self.query.argument, reason=reason)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,))
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # inherited, so Ctrl-C cannot hit its start-up
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        far_end.close()
        self.place = 0
        self.deadline = math.inf

    def begin(self, place: int, task: Task) -> None:
        with suppress(OSError):  # if it has died, the wait for its reply finds that out
            self.pipe.send(task)
        self.place = place
        self.deadline = math.inf if task.seconds is None else monotonic() + task.seconds + GRACE_SECONDS

    def end(self) -> None:
        self.pipe.close()
        self._process.kill()
        self._process.join()


def answer_all(tasks: Sequence[Task], jobs: int) -> Iterator[tuple[int, Reply] | None]:
    """Yields each task's place and reply as it arrives, and None a few times a second in between."""
    waiting = deque(enumerate(tasks))
    busy: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                busy.append(_Worker())
                busy[-1].begin(*waiting.popleft())
            ready = wait([worker.pipe for worker in busy], 0.2)
            for worker in [w for w in busy if w.pipe in ready or monotonic() > w.deadline]:
                place, sound = worker.place, False
                reply: Reply = tasks[place].unknown("time limit")
                if worker.pipe in ready:
                    try:
                        reply, sound = worker.pipe.recv(), True
                    except (EOFError, OSError):
                        reply = tasks[place].unknown("its process died")
                # A process keeps the memory it once took, which would count against its next query.
                if sound and waiting and not (isinstance(reply, Verdict) and reply.reason == "memory limit"):
                    worker.begin(*waiting.popleft())
                else:
                    busy.remove(worker)
                    worker.end()
                yield place, reply
            yield None
    finally:
        for worker in busy:
            worker.end()


def read_within(path: str, seconds: float) -> ModelFile | InputError | Verdict:
    """The file, its error, or `unknown`. No budget can stop a reader, but its process can be killed."""
    worker = _Worker()
    try:
        worker.pipe.send(path)
        deadline = monotonic() + seconds
        while not worker.pipe.poll(0.05):
            if monotonic() > deadline:
                return Verdict("unknown", reason="time limit")
        found: ModelFile | InputError = worker.pipe.recv()
        return found
    except (EOFError, OSError):
        return Verdict("unknown", reason="its process died")
    finally:
        worker.end()


def _serve(pipe: Connection) -> None:
    """Answers tasks until the pipe closes. That cancels the one in hand, so no worker is left behind."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.set_int_max_str_digits(0)
    with suppress(EOFError, OSError):
        while True:
            task: Task | str = pipe.recv()
            if isinstance(task, str):
                pipe.send(_read(task))
            else:
                pipe.send(_answer(task, Budget(task.seconds, task.memory, cancelled=pipe.poll)))


def _read(path: str) -> ModelFile | InputError:
    try:
        return vasz.load(path)
    except InputError as error:
        return error


def _answer(task: Task, budget: Budget) -> Reply:
    try:
        return vasz.ask(task.model, task.query, budget=budget)
    except InputError as error:
        return error
    except MemoryError:
        return task.unknown("memory limit")
    except Exception as error:
        if os.environ.get("VASZ_DEBUG"):
            raise
        return task.unknown(describe_bug(error))
