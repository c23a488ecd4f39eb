"""The text of targets, filters and states, as typed in queries."""

from __future__ import annotations

from collections.abc import Collection, Container

from vasz.condition import And, At, Compare, Condition, Or
from vasz.errors import InputError
from vasz.formats.conditions import ConditionReader, Names
from vasz.formats.limits import shown, writable
from vasz.formats.names import quote, unquote
from vasz.formats.scanner import Scanner
from vasz.model import Model
from vasz.target import Goal, Target


def parse_reach(text: str, model: Model) -> Target | Condition:
    """What `reach` is asked about: goals if it has their form, or else a condition."""
    return read_reach(Scanner(text), Names.of(model, text))


def read_reach(scanner: Scanner, names: Names) -> Target | Condition:
    reader = ConditionReader(scanner, names, is_target=True)
    condition = reader.whole()
    goals = [_as_goal(part, reader.limits) for part in _operands(Or, condition)]
    if goals and all(goals):
        return tuple(filter(None, goals))
    if reader.limits:
        message = "ω can stand only beside a state and constraints such as x=2 or x>=2, one for each counter"
        raise scanner.error(message, next(iter(reader.limits.values())))
    return condition


def parse_target(text: str, model: Model) -> Target:
    """Reads `[STATE] CONSTRAINT...`, with alternatives joined by `|`. The state `*` is any state."""
    target = parse_reach(text, model)
    if not isinstance(target, tuple):
        raise InputError(
            "expected a state and constraints such as x=2 or x>=2, one for each counter", column=1
        )
    return target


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


def _operands(kind: type[And | Or], condition: Condition) -> list[Condition]:
    if isinstance(condition, kind):
        return [operand for part in condition.parts for operand in _operands(kind, part)]
    return [condition]


def _as_goal(condition: Condition, limits: Container[int]) -> Goal | None:
    state, seen = None, set[str]()
    at_least: dict[str, int] = {}
    exactly: dict[str, int] = {}
    large: set[str] = set()
    for part in _operands(And, condition):
        match part:
            case At(name) if state is None:
                state = name
            case Compare([(name, 1)], "=" | ">=" | ">" as relation, n, 0) if name not in seen and n >= 0:
                seen.add(name)
                if id(part) in limits:
                    large.add(name)
                elif n or relation != ">=":
                    (exactly if relation == "=" else at_least)[name] = n + (relation == ">")
            case _:
                return None
    return Goal(state, at_least, exactly, frozenset(large))


def _format_goal(goal: Goal) -> str:
    parts = [] if goal.state is None else [quote(goal.state)]
    parts += [f"{quote(name)}={writable(value)}" for name, value in goal.exactly.items()]
    parts += [f"{quote(name)}>={writable(value)}" for name, value in goal.at_least.items()]
    parts += [f"{quote(name)}=w" for name in sorted(goal.large)]
    return " ".join(parts) or "*"
