"""The states, counters and labels that saved queries name, and how queries follow an edit.

This works on tokens, so the rest of a query stays as typed, and a query that does not parse follows too.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from vasz.formats.conditions import RELATIONS
from vasz.formats.names import quote, unquote
from vasz.formats.scanner import TOKEN, Scanner, is_name
from vasz.model import Model
from vasz.modelfile import Query
from vasz.temporal.tokens import Token, quote_atom, tokens


class Renaming(NamedTuple):
    """`kind` is "state", "counter" or "label"."""

    kind: str
    old: str
    new: str


def labels_of(model: Model) -> set[str]:
    return set(map(model.label, range(len(model.transitions))))


def named(kind: str, queries: Iterable[Query], labels: Container[str]) -> set[str]:
    """The names of one kind in the queries of a model that has `labels`."""
    return {token.name for query in queries for token in _tokens(query, labels) if token.kind == kind}


def followed(query: Query, before: Container[str], after: Container[str], renaming: Renaming | None) -> Query:
    """`query` with its meaning kept across an edit, `before` and `after` which the model has these labels.

    The labels matter even without a renaming, because they decide whether `Fa` is one label or `F a`.
    """
    text = query.argument
    if renaming and (query.command, "state", text) == ("repeated", *renaming[:2]) and not is_name(text):
        return replace(query, argument=quote(renaming.new))
    old = [*_tokens(query, before)]
    new = [t._replace(name=renaming.new) if renaming and t[:2] == renaming[:2] else t for t in old]
    result = replace(query, argument=_respelt(query, [b for a, b in zip(old, new, strict=True) if a != b]))
    had_meaning = all(token.name in before for token in old if token.kind == "label")
    if had_meaning and [token[:2] for token in _tokens(result, after)] != [token[:2] for token in new]:
        result = replace(query, argument=_respelt(query, new))
    return query if result == query else result


def _respelt(query: Query, changed: Iterable[Token]) -> str:
    """The argument with some tokens spelt anew, each in a way that cannot be read otherwise."""
    text, done = query.argument, 0
    pieces: list[str] = []
    for kind, name, start, end in changed:
        if kind == "label":
            spelling = quote_atom(name)
        elif kind in ("state", "counter"):
            needs_at = query.command == "ltl" and not text[:start].rstrip().endswith("@")
            spelling = "@" * needs_at + quote(name)
        else:
            spelling = kind if name.isalpha() else text[start:end]
        pieces += [text[done:start], spelling]
        done = end
    pieces = [piece for piece in (*pieces, text[done:]) if piece]
    # A quoted name or an operator may touch its neighbour, as in F"a b"; two words would merge.
    gaps = (" " * (i > 0 and _in_word(pieces[i - 1][-1]) and _in_word(p[0])) for i, p in enumerate(pieces))
    return "".join(gap + piece for gap, piece in zip(gaps, pieces, strict=True))


def _in_word(character: str) -> bool:
    return is_name(f"_{character}")


def _tokens(query: Query, labels: Container[str]) -> Iterator[Token]:
    """All the tokens of a formula, or the names in a target or state."""
    if query.command == "ltl":
        yield from tokens(query.argument, labels)
        return
    words = Scanner(query.argument).tokens
    for i, match in enumerate(TOKEN.finditer(query.argument)):
        if is_name(words[i]) and words[i - 1] not in RELATIONS:
            yield Token("counter" if words[i + 1] in RELATIONS else "state", unquote(words[i]), *match.span())
