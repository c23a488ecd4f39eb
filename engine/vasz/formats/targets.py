"""The text of targets, filters and states, as typed in queries."""

from __future__ import annotations

from collections.abc import Collection

from vasz.formats.limits import shown, writable
from vasz.formats.names import quote, unquote
from vasz.formats.scanner import Scanner
from vasz.model import Model
from vasz.target import Goal, Target

RELATIONS = ("=", ">=", ">", "<", "<=", "≤", "!=", "≠")
"""A name before one of these is a counter. Only the first two are allowed."""


def parse_target(text: str, model: Model) -> Target:
    """Reads `[STATE] CONSTRAINT...`, with alternatives joined by `|`. The state `*` is any state."""
    return read_target(Scanner(text), set(model.states), set(model.counters))


def read_target(scanner: Scanner, states: Collection[str], counters: Collection[str]) -> Target:
    goals = [_read_goal(scanner, states, counters)]
    while scanner.accept("|"):
        goals.append(_read_goal(scanner, states, counters))
    return tuple(goals)


def format_target(target: Target) -> str:
    """The text that `parse_target` reads back as `target`."""
    return " | ".join(_format_goal(goal) for goal in target)


def parse_filter(text: str, model: Model) -> dict[str, int]:
    """Reads `x=0 y=2`. As in the paper, `x=ω` leaves a counter free, and so does leaving it out."""
    scanner, counters = Scanner(text), set(model.counters)
    values: dict[str, int | None] = {}
    while scanner.token:
        counter = read_new_counter(scanner, counters, values)
        scanner.expect("=", f"'=' after {shown(counter)}, since a filter fixes values")
        values[counter] = None if scanner.accept_omega() else scanner.natural("a whole number or ω")
        scanner.accept(",")
    return {counter: value for counter, value in values.items() if value is not None}


def parse_state(text: str, model: Model) -> str:
    """The state that `text` names. Its quotes may be left out even if a file would need them."""
    return read_state(Scanner(text), set(model.states))


def read_state(scanner: Scanner, states: Collection[str]) -> str:
    spelt = scanner.at_name() and not scanner.following and unquote(scanner.token) in states
    if not spelt and scanner.text in states:
        return scanner.text
    state = scanner.known("state", states)
    scanner.expect_end()
    return state


def read_new_counter(scanner: Scanner, counters: Collection[str], seen: Collection[str]) -> str:
    """Reads a counter that is not among `seen`."""
    counter = scanner.known("counter", counters)
    if counter in seen:
        raise scanner.error(f"{shown(counter)} is given twice", scanner.index - 1)
    return counter


def _read_goal(scanner: Scanner, states: Collection[str], counters: Collection[str]) -> Goal:
    if scanner.token != "*" and not scanner.at_name():
        raise scanner.expected("a state or a constraint such as x>=1", quoting=True)
    state = None
    if not scanner.accept("*") and scanner.following not in RELATIONS:
        name = unquote(scanner.token)
        if name in states or name not in counters:
            state = scanner.known("state", states)
    scanner.accept(",")
    at_least: dict[str, int] = {}
    exactly: dict[str, int] = {}
    large: set[str] = set()
    seen: set[str] = set()
    while scanner.token not in ("", "|"):
        counter, relation = read_new_counter(scanner, counters, seen), scanner.token
        seen.add(counter)
        if not (scanner.accept("=") or scanner.accept(">=")):
            raise scanner.expected(f"'=' or '>=' after the counter {shown(counter)}")
        if scanner.accept_omega():
            large.add(counter)
        elif (value := scanner.natural("a whole number or ω")) or relation == "=":
            (exactly if relation == "=" else at_least)[counter] = value
        scanner.accept(",")
    return Goal(state, at_least, exactly, frozenset(large))


def _format_goal(goal: Goal) -> str:
    parts = [] if goal.state is None else [quote(goal.state)]
    parts += [f"{quote(name)}={writable(value)}" for name, value in goal.exactly.items()]
    parts += [f"{quote(name)}>={writable(value)}" for name, value in goal.at_least.items()]
    parts += [f"{quote(name)}=w" for name in sorted(goal.large)]
    return " ".join(parts) or "*"
