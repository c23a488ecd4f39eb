"""What is written on a transition and on the start arrow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from vasz.model import Model, Transition
from vaszgui.pictures.lettering import LINE_HEIGHT, Word, Writing
from vaszgui.pictures.shapes.nodes import NO_CAPTION, Caption

_PADDING = 2.0
_MOST_DIGITS = 30

Measure: TypeAlias = Callable[[Writing], float]
"""The width of a text."""


def transition_words(transition: Transition, counters: Sequence[str], vectors: bool) -> list[Word]:
    """The label, the test, the guards and the effect: in the order in which they apply."""
    terms = [Word(name, f"≥{_number(least)}") for name, least in transition.guard.items() if least]
    effect = {name: amount for name, amount in transition.effect.items() if amount}
    if vectors and counters and (effect or not (terms or transition.test)):
        vector = _vector([_number(effect.get(name, 0)) for name in counters])
        words = _with_commas([*terms, vector[0]]) + vector[1:]
    else:
        terms += [Word(name, "+" * (amount > 0) + _number(amount)) for name, amount in effect.items()]
        words = _with_commas(terms)
    if transition.test is not None:
        words.insert(0, Word(transition.test, "=0?"))
    if transition.label is None:
        return words
    return [Word(transition.label, ":" if words else "", is_label=True), *words]


def start_words(model: Model, vectors: bool) -> list[Word]:
    """The start values. Among many counters, those that start at 0 are left out."""
    values = {name: _number(model.start.get(name, 0)) for name in model.counters}
    if vectors and values:
        return _vector(["≥" * (name in model.free) + value for name, value in values.items()])
    shown = [name for name in values if len(values) <= 3 or values[name] != "0" or name in model.free]
    return _with_commas([Word(name, ("≥" if name in model.free else "=") + values[name]) for name in shown])


def wrapped(words: Sequence[Word], measure: Measure, most: float = 150) -> Caption:
    """Breaks `words` into lines of equal width, about `most` unless that would make a tall block."""
    if not words:
        return NO_CAPTION
    widths = [measure((word, Word(""))) for word in words]
    total = sum(widths)
    width = total / -(-total // max(most, (4 * LINE_HEIGHT * total) ** 0.5))
    if width < total and words[0].is_label:  # the name takes a line of its own
        rest = wrapped(words[1:], measure)
        size = complex(max(rest.size.real, measure((words[0],)) + 2 * _PADDING), rest.size.imag + LINE_HEIGHT)
        return Caption(((words[0],), *rest.lines), size)
    lines: list[list[Word]] = [[]]
    used = 0.0
    for word, needed in zip(words, widths, strict=True):
        if lines[-1] and used + needed / 2 > width:
            lines.append([])
            used = 0
        lines[-1].append(word)
        used += needed
    widest = max(measure(tuple(line)) for line in lines)
    return Caption(tuple(map(tuple, lines)), complex(widest + 2 * _PADDING, LINE_HEIGHT * len(lines)))


def never_fires(transition: Transition) -> str | None:
    """The hint for a transition that needs its tested counter to be both zero and positive."""
    counter = transition.test
    if counter is None or counter not in transition.need():
        return None
    other = "decrements it" if transition.effect.get(counter, 0) < 0 else "needs it to be positive"
    return (
        f"This transition can never fire: it tests {counter} for zero and also {other}. "
        "The test reads the counter before the effect is added."
    )


def _with_commas(terms: list[Word]) -> list[Word]:
    return [term._replace(maths=f"{term.maths},") for term in terms[:-1]] + terms[-1:]


def _vector(entries: list[str]) -> list[Word]:
    entries[0] = f"({entries[0]}"
    entries[-1] += ")"
    return _with_commas([Word("", entry) for entry in entries])


def _number(value: int) -> str:
    """In decimal, with a true minus sign. The middle of a number too long to read is left out."""
    if value < 0:
        return f"−{_number(-value)}"
    if value < 10**_MOST_DIGITS:
        return str(value)
    return f"{str(value // 10 ** (value.bit_length() * 30103 // 100000 - 8))[:6]}…{value % 10**6:06}"
