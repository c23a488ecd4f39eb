"""`vasz check`: the queries saved in files, several at a time."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from glob import glob
from time import monotonic

import vasz
from vasz.cli import console
from vasz.cli.commands import placed_in_file, query_json, warn
from vasz.cli.outcome import Exit, Outcome
from vasz.cli.pool import Reply, Task, answer_all, read_within
from vasz.cli.text import columns, counted, shortened
from vasz.errors import InputError
from vasz.modelfile import ModelFile, Query
from vasz.results import Verdict

_OUTCOMES = {
    "mismatch": ("MISMATCH", "not as expected", Exit.FAILED),
    "error": ("ERROR", "in error", Exit.BAD_INPUT),
    "unknown": ("UNDECIDED", "undecided", Exit.UNDECIDED),
    "ok": ("ok", "as expected", Exit.ANSWERED),
    "answered": ("", "answered with no expectation", Exit.ANSWERED),
}
"""Each outcome's mark, its words in the summary and its exit status. The first that occurs decides."""
_BAR_WIDTH = 24
_QUICK_BYTES = 200_000
"""A file of this size is read in about the time that a process takes to start."""


@dataclass
class _Row:
    """A query, or with none a file that could not be read."""

    path: str
    query: Query | None
    reply: Reply

    @property
    def outcome(self) -> str:
        if not isinstance(self.reply, Verdict):
            return "error"
        if self.query is None or self.reply.answer == "unknown":
            return "unknown"
        if self.query.expected is None:
            return "answered"
        return "ok" if self.reply.answer == self.query.expected else "mismatch"

    def to_json(self) -> dict[str, object]:
        data = {"file": self.path, **(query_json(self.query) if self.query else {}), "outcome": self.outcome}
        if isinstance(self.reply, Verdict):
            return data | self.reply.to_json()
        return data | {"error": str(self.reply)}

    def cells(self) -> tuple[str, ...]:
        query, reply = self.query, self.reply
        asked = shortened(f"{query.command} {query.argument}", 44) if query else "(the file was not read)"
        mark = _OUTCOMES[self.outcome][0]
        if not isinstance(reply, Verdict):
            return "", mark, asked, "", "", ""
        remark = reply.reason or ("vacuously" if reply.vacuous else "")
        if query and self.outcome == "mismatch":
            remark = f"expected {query.expected}"
        return "", mark, asked, reply.answer, f"{reply.seconds:.2f} s", remark


def check(arguments: Namespace) -> Outcome:
    """Runs every query. Errors go to standard error as they arise, and stop nothing else."""
    began = monotonic()
    rows, asked, tasks = _read(arguments)
    jobs, done, interrupted = arguments.jobs or os.cpu_count() or 1, 0, False
    try:
        for finished in answer_all(tasks, jobs):
            if finished:
                place, reply = finished
                if isinstance(reply, InputError):
                    reply = placed_in_file(reply, asked[place].path, tasks[place].query)
                    console.tell(str(reply))
                asked[place].reply = reply
                done += 1
            filled = _BAR_WIDTH * done // len(tasks)
            bar = "█" * filled + "░" * (_BAR_WIDTH - filled)
            console.show_status(f"{bar} {done}/{len(tasks)} queries, {monotonic() - began:.0f} s")
    except KeyboardInterrupt:
        interrupted = True
    seconds = monotonic() - began
    found = Counter(row.outcome for row in rows)
    summary = {outcome: found[outcome] for outcome in _OUTCOMES}
    status = next((_OUTCOMES[outcome][2] for outcome in _OUTCOMES if found[outcome]), Exit.ANSWERED)
    return Outcome(
        lambda: {
            "summary": summary,
            "seconds": round(seconds, 6),
            "results": [row.to_json() for row in rows],
        },
        lambda: _lines(rows, summary, f"{counted(len(tasks), 'query', 'queries')} in {seconds:.1f} s"),
        Exit.INTERRUPTED if interrupted else status,
    )


def _read(arguments: Namespace) -> tuple[list[_Row], list[_Row], list[Task]]:
    """All rows, those that have a query, and a task for each of these."""
    rows, tasks = [], []
    for path in _expanded(arguments.files):
        console.show_status(f"reading {path}")
        file = _load(path, arguments.timeout)
        if not isinstance(file, ModelFile):
            if isinstance(file, InputError):
                console.tell(str(file))
            rows.append(_Row(path, None, file))
            continue
        warn(path, file.warnings)
        if not file.queries:
            console.tell(f"{path}: warning: no query is saved in this file")
        for query in file.queries:
            tasks.append(Task(file.model, query, arguments.timeout, arguments.memory))
            rows.append(_Row(path, query, tasks[-1].unknown("cancelled")))
    return rows, [row for row in rows if row.query], tasks


def _load(path: str, seconds: float | None) -> ModelFile | Reply:
    if seconds is not None and os.path.isfile(path) and os.path.getsize(path) > _QUICK_BYTES:
        return read_within(path, seconds)
    try:
        return vasz.load(path)
    except InputError as error:
        return error


def _expanded(names: list[str]) -> Iterator[str]:
    """The shells of Windows pass `*.vass` on as it is."""
    for name in names:
        yield from [name] if os.path.lexists(name) else sorted(glob(name)) or [name]


def _lines(rows: list[_Row], summary: dict[str, int], total: str) -> Iterator[str]:
    path = None
    for row, line in zip(rows, columns([row.cells() for row in rows]), strict=True):
        if row.path != path:
            yield (path := row.path)
        yield line
    parts = ", ".join(f"{count} {_OUTCOMES[outcome][1]}" for outcome, count in summary.items() if count)
    yield f"{total}: {parts}" if parts else total
