"""What is written on a transition: its label, zero-test, guards and effect."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise

from vasz.errors import InputError
from vasz.formats.limits import shown, writable
from vasz.formats.names import quote, unquote
from vasz.formats.scanner import Scanner, is_name
from vasz.model import Model, Transition, two_tested_counters


def parse_label(text: str, model: Model, source: str, target: str) -> Transition:
    """The transition for text typed on an edge, such as `up: x+1 y>=2 z==0`, `(1, -1)` or just `up`."""
    scanner, counters = Scanner(text), dict.fromkeys(model.counters)
    label = None
    if scanner.following == ":" or (
        scanner.at_name() and not scanner.following and unquote(scanner.token) not in counters
    ):
        label = scanner.name("a label")
        scanner.accept(":")
    # The text may replace the only test there is, and is then free to test another counter.
    tests = [(t.source, t.target) for t in model.transitions if t.test is not None]
    tested = None if tests == [(source, target)] else model.tested
    return read_action(scanner, counters, tested, source, target, label)


def undeclared_counters(text: str, model: Model) -> list[str]:
    """The names that text typed on an edge uses as counters, and that the model lacks."""
    pairs = pairwise(Scanner(text).tokens)
    used = (unquote(name) for name, sign in pairs if sign in ("+", "-", ">=", "=") and is_name(name))
    declared = set(model.counters)
    return [name for name in dict.fromkeys(used) if name not in declared]


def read_action(
    scanner: Scanner,
    counters: Collection[str],
    tested: str | None,
    source: str,
    target: str,
    label: str | None,
) -> Transition:
    """Reads the rest of the text. `counters` are in order; `tested` is the one tested elsewhere."""
    effect: dict[str, int] = {}
    guard: dict[str, int] = {}
    test = None
    while scanner.token:
        first = scanner.index
        if scanner.token == "(":
            for counter, amount in _read_vector(scanner, counters).items():
                _add(scanner, effect, counter, amount)
        else:
            if scanner.token == "->" or not (scanner.token in counters or scanner.at_name()):
                raise scanner.expected("an effect such as x+1, a guard such as x>=2, or the test x==0")
            counter, sign = scanner.known("counter", counters), scanner.token
            if sign not in ("+", "-", ">=", "="):
                raise _bad_sign(scanner, counter)
            scanner.advance()
            number = scanner.natural()
            if sign == ">=":
                guard[counter] = max(number, guard.get(counter, 0))
            elif sign != "=":
                _add(scanner, effect, counter, number if sign == "+" else -number)
            elif number:
                message = f"a counter can be tested only for 0; for 'at least', write {quote(counter)}>=N"
                raise scanner.error(message, scanner.index - 1)
            elif tested not in (None, counter):
                raise scanner.error(two_tested_counters(str(tested), counter), first)
            else:
                test = tested = counter
        scanner.accept(",")
    return Transition(source, target, without_zeros(effect), without_zeros(guard), test, label)


def format_label(transition: Transition, counters: Sequence[str], vector: bool = False) -> str:
    """The text that `parse_label` reads back as `transition`."""
    action = format_action(transition, counters, vector)
    return action if transition.label is None else f"{quote(transition.label)}: {action}".rstrip(" ")


def format_action(transition: Transition, counters: Sequence[str], vector: bool = False) -> str:
    """The test, the guards and the effect, in the order in which they apply."""
    parts = [] if transition.test is None else [f"{quote(transition.test)}==0"]
    parts += [f"{quote(name)}>={writable(least)}" for name, least in transition.guard.items() if least > 0]
    effect = transition.effect
    if not vector:
        parts += [f"{quote(name)}{writable(amount):+}" for name, amount in effect.items() if amount]
    elif counters and (any(effect.values()) or not parts):
        parts.append(f"({', '.join(str(writable(effect.get(name, 0))) for name in counters)})")
    return " ".join(parts)


def without_zeros(amounts: dict[str, int]) -> dict[str, int]:
    return amounts if all(amounts.values()) else {name: n for name, n in amounts.items() if n}


def _read_vector(scanner: Scanner, counters: Collection[str]) -> dict[str, int]:
    first = scanner.index
    scanner.advance()
    amounts: list[int] = []
    while not scanner.accept(")"):
        if amounts:
            scanner.expect(",", "',' or ')'")
        amounts.append(scanner.sign() * scanner.natural("an integer"))
    if len(amounts) != len(counters):
        message = f"a vector has one entry for each counter: expected {len(counters)}, found {len(amounts)}"
        raise scanner.error(message, first)
    return {counter: amount for counter, amount in zip(counters, amounts, strict=True) if amount}


def _add(scanner: Scanner, effect: dict[str, int], counter: str, amount: int) -> None:
    if counter in effect:
        scanner.warning = (
            f"{shown(counter)} is changed twice, and only the total counts; "
            f"to require a value first, add a guard such as {quote(counter)}>=1"
        )
    effect[counter] = effect.get(counter, 0) + amount


def _bad_sign(scanner: Scanner, counter: str) -> InputError:
    error = scanner.expected(f"'+', '-', '>=' or '==0' after {shown(counter)}")
    if scanner.token in ("<", "<=", "≤"):
        return scanner.error(f"{error.message}; the only upper bound is the zero-test")
    if scanner.token in (">", "!=", "≠"):
        return scanner.error(f"{error.message}; for 'not zero', write {quote(counter)}>=1")
    return error
