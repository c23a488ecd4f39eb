"""A verdict in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from vasz import Query, Verdict
from vaszgui.pictures import notation
from vaszgui.views.queries import method_text
from vaszgui.widgets.controls import Tone

_MEANINGS = {
    "reach": ("the target can be reached", "no run reaches the target"),
    "repeated": ("some run visits the state infinitely often", "no run visits the state infinitely often"),
    "terminates": ("every run is finite", "there is an infinite run"),
    "ltl": ("the formula holds on every infinite run", "an infinite run breaks the formula"),
    "never": ("the automaton accepts no infinite run", "the automaton accepts an infinite run"),
}


def headline(query: Query, verdict: Verdict) -> str:
    if verdict.answer == "unknown":
        return f"Unknown: {notation.stopped(verdict.reason)}."
    meaning = _MEANINGS[query.command][verdict.answer == "no"]
    if verdict.vacuous:
        meaning = "it holds vacuously, since the model has no infinite run"
    surprise = f" The expected answer was {query.expected}." if unexpected(query, verdict) else ""
    return f"{verdict.answer.capitalize()}: {meaning}.{surprise}"


def unexpected(query: Query, verdict: Verdict) -> bool:
    return verdict.answer != "unknown" and query.expected not in (None, verdict.answer)


def details(query: Query, verdict: Verdict) -> list[str]:
    """The question as parsed, the method and time, the ranking functions, and the engine's notes."""
    lines = []
    if query.command in ("ltl", "reach") and verdict.argument:
        lines.append(f"Read as: {notation.shorten(verdict.argument, 2000)}")
    method = method_text.name(verdict.method) or "none succeeded"
    lines.append(" ".join([f"Method: {method} ({notation.duration(verdict.seconds)}).", *verdict.notes]))
    if len(verdict.rankings) == 1:
        lines.append(f"Ranking function: {verdict.rankings[0]}")
    elif verdict.rankings:
        lines.append("Ranking functions, outermost first:")
        lines += (f"  {place}.  {ranking}" for place, ranking in enumerate(verdict.rankings, 1))
    return lines


def tally(verdicts: Sequence[tuple[Query, Verdict | None]]) -> tuple[str, Tone]:
    """How a batch of queries went."""
    answers = Counter(verdict.answer if verdict else "without a result" for _, verdict in verdicts)
    text = f"{len(verdicts)} queries: " + ", ".join(
        f"{count} {answer}" for answer, count in answers.most_common()
    )
    if wrong := sum(unexpected(query, verdict) for query, verdict in verdicts if verdict):
        return f"{text}; {wrong} not as expected.", "bad"
    if answers.keys() - {"yes", "no"}:
        return f"{text}.", "warning"
    return (
        (f"{text}; all as expected.", "good") if any(q.expected for q, _ in verdicts) else (f"{text}.", "ink")
    )
