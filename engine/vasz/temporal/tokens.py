"""The tokens of LTL formulas, in Spot's spelling and in Spin's."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from vasz.formats.names import ARROWS, BARE, MINUSES, QUOTED, SPACES, in_quotes, quote, unquote

_SPELLINGS = {
    "<->": "<--> <-> <=> ↔ ⇔",
    "->": "--> -> => " + " ".join([*ARROWS, *(f"{minus}>" for minus in MINUSES)]),
    "xor": "^",
    "|": r"|| | \/ ∨",
    "&": "&& & /\\ ∧",
    "!": "! ~ ¬",
    "G": "[] □",
    "F": "<> ◇ ◊",
    "X": "○",
    "(": "(",
    ")": ")",
}
_SIGNS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_WORDS = {"U": "U", "R": "R", "W": "W", "M": "M", "xor": "xor", "true": "true", "false": "false"}
_WORDS_UNLESS_LABELS = {"V": "R", "True": "true", "TRUE": "true", "False": "false", "FALSE": "false"}
_NUMBERS = {"1": "true", "0": "false"}
_SIGN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))
_TOKEN = re.compile(
    rf"(?P<sign>{_SIGN})|(?P<at>@[{SPACES}]*+)?(?P<name>{QUOTED}|{BARE})|(?P<other>[0-9]+|[^{SPACES}])"
)


class Token(NamedTuple):
    """`kind` is an operator in Spot's spelling, a bracket, "true", "false", "label", "state" or "other".

    The span of a label or state is that of its `name` as spelt, without any `@`.
    """

    kind: str
    name: str
    start: int
    end: int


def tokens(text: str, labels: Container[str]) -> Iterator[Token]:
    """The tokens of any text.

    As in Spot, `GFa` is `G F a`, unless it is itself one of the `labels`, and `"@p"` is `@p`.
    """
    for match in _TOKEN.finditer(text):
        word, (start, end) = match[0], match.span()
        if match["sign"]:
            yield Token(_SIGNS[word], word, start, end)
        elif match["other"]:
            yield Token(_NUMBERS.get(word, "other"), word, start, end)
        elif match["at"]:
            yield Token("state", unquote(match["name"]), *match.span("name"))
        elif word in _WORDS:
            yield Token(_WORDS[word], word, start, end)
        elif word in _WORDS_UNLESS_LABELS and word not in labels:
            yield Token(_WORDS_UNLESS_LABELS[word], word, start, end)
        else:
            glued = _glued_operators(word, labels)
            yield from (Token(word[i], word[i], start + i, start + i + 1) for i in range(glued))
            if name := word[glued:]:
                name = unquote(name)
                is_state = name.startswith("@") and name not in labels
                yield Token("state" if is_state else "label", name[is_state:], start + glued, end)


def quote_atom(name: str) -> str:
    """A label as it is typed in a formula: in quotes if it could be taken for operators."""
    return in_quotes(name) if name.startswith(("X", "F", "G")) or name in _WORDS else quote(name)


def _glued_operators(word: str, labels: Container[str]) -> int:
    most = len(word) - len(word.lstrip("XFG"))
    if most == len(word):
        return most
    return next((count for count in range(min(most, 100) + 1) if unquote(word[count:]) in labels), 0)
