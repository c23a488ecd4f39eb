"""Numbers, configurations and steps in few enough characters for a picture."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice, starmap

from vasz import Configuration, Model
from vasz.omega import Omega, Value

TUPLE_COUNTERS = 8
"""With more counters than this, a configuration names those that are not 0."""
_NAMED_COUNTERS = 16
_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_DIGITS = 16
_UNLABELLED_TERMS = 2


def number(value: Value, digits: int = _DIGITS) -> str:
    """`12`, `ω`, `3·10¹²` or `10¹²+1`, exactly; past `digits` digits, marked as rounded: `≈1.23·10⁴⁰`."""
    if isinstance(value, Omega) or -1_000_000 < value < 1_000_000:
        return str(value).replace("-", "−")
    if value < 0:
        return f"−{number(-value, digits)}" if -value % 1000 == 0 else f"−({number(-value, digits)})"
    exponent = int(math.log10(value + 1000))
    exponent -= 10**exponent > value + 1000
    leading = (value + 1000) // 10**exponent
    rest = value - leading * 10**exponent
    power = f"10{str(exponent).translate(_SUPERSCRIPT)}"
    if rest == 0 or (exponent >= 9 and rest < 1000):
        return (power if leading == 1 else f"{leading}·{power}") + (_signed(rest) if rest else "")
    return str(value) if exponent < digits else f"≈{value / 10**exponent:.2f}·{power}"


def factor(value: int) -> str:
    """A number that may follow a sign or a `×`."""
    text = number(value)
    return f"({text})" if "+" in text or "−" in text else text


def _signed(amount: int) -> str:
    return ("+" if amount > 0 else "−") + factor(abs(amount))


def round_ticks(top: int, most: int) -> list[int]:
    """At most `most` + 1 ticks from 0 to `top`, 1, 2 or 5 times a power of ten apart."""
    least_step = -(-top // max(1, most))
    power = 10 ** max(0, (least_step.bit_length() - 1) * 3 // 10)
    while 5 * power < least_step:
        power *= 10
    step = next(power * factor for factor in (1, 2, 5) if power * factor >= least_step)
    return list(range(0, top + 1, step))


def count(amount: int, noun: str) -> str:
    """`1 step`, `1,200 steps`, `10¹² steps`."""
    return f"{f'{amount:,}' if amount < 10**9 else number(amount)} {noun}{'' if amount == 1 else 's'}"


def shorten(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def listing(items: Sequence[str], most: int = 6) -> str:
    """`a, b, c and 12 more`."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def configuration(value: Configuration, counters: Sequence[str]) -> str:
    """The paper's `(r, 0, ω)`, or `(r; y=ω)` when there are many counters."""
    values = value.values
    if len(counters) <= TUPLE_COUNTERS:
        parts = [number(values[name]) if name in values else "0" for name in counters]
        return f"({', '.join([shorten(value.state), *parts])})"
    parts = list(starmap(_term, islice(values.items(), _NAMED_COUNTERS)))
    if len(values) > _NAMED_COUNTERS:
        parts.append(f"… {len(values) - _NAMED_COUNTERS:,} more")
    return f"({shorten(value.state)}; {', '.join(parts) or 'all 0'})"


@lru_cache(maxsize=4096)
def _term(counter: str, value: Value) -> str:
    return f"{shorten(counter)}={number(value)}"


def key(counters: Sequence[str]) -> str:
    """How to read a configuration: `(state, x, y)`."""
    if len(counters) > TUPLE_COUNTERS:
        return "(state; counters above 0)"
    return f"({', '.join(['state', *map(shorten, counters)])})"


def effect(amounts: Mapping[str, int]) -> str:
    """`x+1, y−2`, or `nothing`."""
    return (
        listing([shorten(name) + _signed(amount) for name, amount in amounts.items() if amount]) or "nothing"
    )


def step(model: Model, index: int) -> str:
    """A transition as the canvas shows it: by its label, or by what it does if it has none."""
    transition, label = model.transitions[index], shorten(model.label(index))
    test = [] if transition.test is None else [f"{shorten(transition.test)}=0?"]
    if (
        transition.label is None
        and len(model.counters) <= TUPLE_COUNTERS
        and len(transition.effect) <= _UNLABELLED_TERMS
    ):
        return ", ".join(test + [effect(transition.effect)] * any(transition.effect.values())) or label
    return ": ".join([label, *test])


def duration(seconds: float) -> str:
    return f"{max(1, round(seconds * 1000))} ms" if seconds < 1 else f"{seconds:.1f} s"


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) or not text else ".")


def unbroken(text: str) -> str:
    """The text with no break of the line inside a short configuration."""
    return re.sub(r"\([^()]{1,28}\)", lambda found: found[0].replace(" ", "\u00a0"), text)


def stopped(reason: str | None) -> str:
    """Why an analysis gave no full answer, to follow a colon."""
    if reason == "cancelled":
        return "you cancelled it"
    return (
        f"it reached the {reason}" if reason and reason.endswith(" limit") else reason or "it stopped early"
    )
