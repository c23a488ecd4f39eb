"""Making witnesses short and readable.

Each pass proposes changes, and `Draft` keeps those that are cheaper and that the checker accepts. So a
pass need not be right, only lucky. The work is bounded by a count, which makes the result repeatable.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from vasz.budget import Budget, Exhausted
from vasz.checker.report import Refuted
from vasz.errors import InputError
from vasz.model import Model
from vasz.results import Verdict
from vasz.shorten.counts import shrink_counts
from vasz.shorten.cycles import close_loop_early, drop_cycles, erase_returns, gather_in_bulk, gather_singly
from vasz.shorten.draft import Draft

__all__ = ["shorten"]

_PASSES = (erase_returns, close_loop_early, gather_in_bulk, drop_cycles, shrink_counts, gather_singly)


def shorten(model: Model, verdict: Verdict, budget: Budget) -> Verdict:
    """The same verdict with a witness that is no longer. One that does not hold is left as it is."""
    if verdict.witness is None:
        return verdict
    try:
        draft = Draft(model, verdict.question, verdict.argument, verdict.witness, budget)
    except (Refuted, InputError):
        return verdict
    with suppress(Exhausted):
        before = None
        while draft.best != before:
            before = draft.best
            for improve in _PASSES:
                draft.run_pass(improve)
    return replace(verdict, witness=draft.best)
