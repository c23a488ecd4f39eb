"""The states, counters and labels that saved queries name, and their renaming.

This works on tokens, so the rest of a query stays as typed, and a query that does not parse is renamed too.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from vasz.formats.names import BARE, QUOTED, in_quotes, quote, unquote
from vasz.formats.scanner import TOKEN, Scanner, is_name
from vasz.formats.targets import RELATIONS
from vasz.modelfile import Query


class _Mention(NamedTuple):
    kind: str
    name: str
    start: int
    end: int


def labels_named(queries: Iterable[Query]) -> set[str]:
    formulas = (query for query in queries if query.command == "ltl")
    return {found.name for query in formulas for found in _mentions(query) if found.kind == "label"}


def states_named(query: Query) -> set[str]:
    return {found.name for found in _mentions(query) if found.kind == "state"}


def renamed(query: Query, kind: str, old: str, new: str) -> Query:
    """`query`, with the "state", "counter" or "label" `old` called `new`."""
    text = query.argument
    if (query.command, kind, text) == ("repeated", "state", old) and not is_name(text):
        return replace(query, argument=quote(new))
    spelling = _quote_atom(new) if query.command == "ltl" else quote(new)
    pieces, done = [], 0
    for found in _mentions(query):
        if (found.kind, found.name) == (kind, old):
            # A quoted name may touch its neighbours, as in F"a b"; a bare one would merge with them.
            left = " " if text[: found.start][-1:].isalnum() else ""
            right = " " if text[found.end : found.end + 1].isalnum() else ""
            pieces += [text[done : found.start], left, spelling, right]
            done = found.end
    return replace(query, argument="".join(pieces) + text[done:]) if pieces else query


def _mentions(query: Query) -> Iterator[_Mention]:
    if query.command == "ltl":
        for match in re.finditer(rf"(@\s*)?({BARE}|{QUOTED})", query.argument):
            if match[1] or not re.fullmatch("[XFG]+|[URWM]|true|false", match[2]):
                yield _Mention("state" if match[1] else "label", unquote(match[2]), *match.span(2))
        return
    tokens = Scanner(query.argument).tokens
    for i, match in enumerate(TOKEN.finditer(query.argument)):
        if is_name(tokens[i]) and tokens[i - 1] not in RELATIONS:
            kind = "counter" if tokens[i + 1] in RELATIONS else "state"
            yield _Mention(kind, unquote(tokens[i]), *match.span())


def _quote_atom(name: str) -> str:
    return in_quotes(name) if re.fullmatch("[XFG].*|[URWM]|true|false|xor", name) else quote(name)
