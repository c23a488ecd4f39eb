"""Reads `.vass` text, keeping each line as typed so that the writer can give it back."""

from __future__ import annotations

import re

from vasz.errors import InputError, suggestion
from vasz.formats.conditions import RELATIONS, Names
from vasz.formats.labels import read_action, without_zeros
from vasz.formats.limits import MAX_COORDINATE, MAX_WARNINGS, shown
from vasz.formats.names import KEYWORDS
from vasz.formats.scanner import Scanner
from vasz.formats.targets import read_new_counter, read_reach, read_state
from vasz.model import Model, Transition
from vasz.modelfile import EdgeLayout, Layout, ModelFile, Note, Point, Query, SourceLine

VERSION = 1
COMMANDS = ("reach", "repeated", "terminates", "ltl")

_Statement = tuple[str, int | str | None, object]
"""The kind, key and value of a `SourceLine`."""
_NOTHING: _Statement = ("", None, None)


def read(text: str) -> ModelFile:
    lines = text.split("\n")
    if not lines[-1]:
        lines.pop()
    return _Reader().read(lines)


def read_query(scanner: Scanner) -> Query:
    """Reads what follows `query`. The argument stays text; `= "…"` spells one that a line cannot hold."""
    command = scanner.token
    if command not in COMMANDS:
        error = scanner.expected("reach, repeated, terminates or ltl")
        raise scanner.error(error.message + suggestion(command, COMMANDS))
    scanner.advance()
    first, end = scanner.index, len(scanner.tokens) - 2
    expected = None
    if end - first >= 2 and scanner.tokens[end - 2] == ":":
        expected, end = scanner.tokens[end - 1], end - 2
        if expected not in ("yes", "no"):
            raise scanner.error(f"expected the answer 'yes' or 'no', found {shown(expected)}", end + 1)
    start = scanner.span(first)[0]
    if end - first == 2 and scanner.accept("="):
        argument = scanner.name("text in double quotes")
    else:
        argument = scanner.text[start : scanner.span(end - 1)[1]] if end > first else ""
        if argument and command == "terminates":
            raise scanner.expected("': yes', ': no' or nothing after 'terminates'")
    return Query(command, argument, expected, (scanner.line or 1, start + 1))


class _Reader:
    def __init__(self) -> None:
        self.counters: dict[str, None] = {}
        self.states: dict[str, None] = {}
        self.transitions: list[Transition] = []
        self.tested: str | None = None
        self.init: Scanner | None = None
        self.initial: str | None = None
        self.start: dict[str, int] = {}
        self.free: set[str] = set()
        self.queries: list[Query] = []
        self.positions: dict[str, Point] = {}
        self.shapes: dict[int, tuple[tuple[str, str, int], EdgeLayout]] = {}
        self.notes: list[Note] = []
        self.source: list[SourceLine] = []
        self.warnings: list[str] = []

    def read(self, lines: list[str]) -> ModelFile:
        # The version comes first, since a newer file may hold anything; then the counters, which vectors
        # need all of. After that the order of lines matters only among states and among transitions.
        early = self._read_version(lines)
        for number, line in enumerate(lines, 1):
            if "counters" in line and _keyword(scanner := Scanner(line, number)) == "counters":
                early[number] = self._read_counters(scanner)
        for number, line in enumerate(lines, 1):
            scanner = Scanner(line, number)
            statement = early.get(number) or self._read_statement(scanner)
            code = line[: len(line) - len(scanner.comment)].rstrip()
            self.source.append(SourceLine(*statement, code, line[len(code) :]))
        model = self._model()
        layout = Layout(self._known_positions(), self._known_edges())
        self._check_queries()
        warnings, notes = tuple(self.warnings), tuple(self.notes)
        return ModelFile(model, tuple(self.queries), layout, warnings, notes, tuple(self.source))

    def _read_version(self, lines: list[str]) -> dict[int, _Statement]:
        for number, line in enumerate(lines, 1):
            scanner = Scanner(line, number)
            if _keyword(scanner) == "vass":
                scanner.advance()
                version = scanner.token
                if re.fullmatch(r"[0-9]+(\.[0-9]+)?", version) and float(version) > VERSION:
                    raise scanner.error(
                        f"this file is in version {version[:20]} of the format, which needs a newer vasz; "
                        f"this one reads version {VERSION}"
                    )
                scanner.expect(str(VERSION), f"the format version, {VERSION}")
                scanner.expect_end()
                return {number: ("vass", None, VERSION)}
            if scanner.token:
                break
        return {}

    def _read_statement(self, scanner: Scanner) -> _Statement:
        if not scanner.token:
            return _NOTHING
        keyword = _keyword(scanner)
        if keyword is None:
            return self._read_transition(scanner)
        if keyword == "vass":
            raise scanner.error("the format version must come before everything but comments")
        scanner.advance()
        if keyword == "query":
            self.queries.append(read_query(scanner))
            return "query", len(self.queries) - 1, self.queries[-1]
        statement: _Statement = getattr(self, f"_read_{keyword}")(scanner)
        scanner.expect_end()
        return statement

    def _read_counters(self, scanner: Scanner) -> _Statement:
        scanner.advance()
        names = []
        while scanner.token:
            name = scanner.name("the name of a counter")
            if name in self.counters:
                raise scanner.error(f"the counter {shown(name)} is declared twice", scanner.index - 1)
            self.counters[name] = None
            names.append(name)
            scanner.accept(",")
        return "counters", None, tuple(names)

    def _read_state(self, scanner: Scanner) -> _Statement:
        names: list[str] = []
        while scanner.token or not names:
            names.append(self._mention(scanner, "the name of a state"))
            scanner.accept(",")
        return "state", None, tuple(names)

    def _mention(self, scanner: Scanner, what: str) -> str:
        state = scanner.name(what)
        self.states[state] = None
        return state

    def _read_init(self, scanner: Scanner) -> _Statement:
        if self.init is not None:
            raise scanner.error(f"there is already an 'init' on line {self.init.line}", 0)
        self.init = scanner
        if not scanner.token or scanner.following not in RELATIONS:
            self.initial = self._mention(scanner, "the start state")
            scanner.accept(",")
        while scanner.token:
            counter, relation = read_new_counter(scanner, self.counters, self.start), scanner.token
            if not (scanner.accept("=") or scanner.accept(">=")):
                raise scanner.expected(f"'=' or '>=' after the counter {shown(counter)}")
            any_value = relation == "=" and scanner.accept_omega()
            self.start[counter] = 0 if any_value else scanner.natural("a whole number, or '=ω'")
            if any_value or relation == ">=":
                self.free.add(counter)
            scanner.accept(",")
        self.start = without_zeros(self.start)
        return "init", None, (self.initial, self.start, frozenset(self.free))

    def _read_transition(self, scanner: Scanner) -> _Statement:
        label = None
        if scanner.following == ":":
            label = scanner.name("a label")
            scanner.advance()
        elif scanner.following != "->":
            self._refuse_line(scanner)
        source = self._mention(scanner, "a state")
        scanner.expect("->", f"'->' after the state {shown(source)}")
        if scanner.following in ("+", "-", ">=", "="):
            raise scanner.error(f"expected a state after '->', before the action on {shown(scanner.token)}")
        target = self._mention(scanner, "a state after '->'")
        transition = read_action(scanner, self.counters, self.tested, source, target, label)
        if transition.test is not None:
            self.tested = transition.test
        if scanner.warning:
            self._warn(scanner.line, scanner.warning)
        self.transitions.append(transition)
        vector_of = self.counters if "(" in scanner.tokens else None
        return "transition", len(self.transitions) - 1, (transition, vector_of)

    def _refuse_line(self, scanner: Scanner) -> None:
        """Raises, unless the line is better described as a transition with a fault in it."""
        if "->" in scanner.tokens and scanner.at_name():
            return
        error = scanner.expected("a transition such as 'p -> q', or a keyword such as 'counters' or 'init'")
        hint = suggestion(scanner.token, KEYWORDS) if len(scanner.token) > 2 else ""
        if hint or not scanner.at_name() or not scanner.following:
            raise scanner.error(error.message + hint)

    def _read_at(self, scanner: Scanner) -> _Statement:
        state = scanner.name("a state")
        if state in self.positions:
            self._warn(scanner.line, f"{shown(state)} is placed twice; this position is used")
        self.positions[state] = _read_point(scanner)
        return "at", state, (state, self.positions[state])

    def _read_edge(self, scanner: Scanner) -> _Statement:
        source = scanner.name("a state")
        scanner.expect("->", "'->'")
        target = scanner.name("a state")
        rank = scanner.natural() if scanner.token.isdigit() else 1
        bend = angle = label = None
        while scanner.token:
            if scanner.accept("bend"):
                bend = _read_coordinate(scanner)
            elif scanner.accept("angle"):
                angle = _read_coordinate(scanner)
            else:
                scanner.expect("label", "'bend', 'angle' or 'label'")
                label = _read_point(scanner)
        self.shapes[len(self.source)] = value = (source, target, rank), EdgeLayout(bend, angle, label)
        return "edge", None, value

    def _read_note(self, scanner: Scanner) -> _Statement:
        position = _read_point(scanner)
        lines: list[str] = []
        while scanner.token or not lines:
            if scanner.token[:1] not in ('"', "“", "„"):
                raise scanner.expected("text in double quotes")
            lines.append(scanner.name("text in double quotes"))
        self.notes.append(Note("\n".join(lines), position))
        return "note", len(self.notes) - 1, self.notes[-1]

    def _model(self) -> Model:
        if self.states and self.initial is None:
            if self.init is not None:
                raise self.init.error("expected the start state after 'init'", 1)
            number = next(i for i, line in enumerate(self.source, 1) if line.kind in ("state", "transition"))
            message = "the model has no start state; add a line 'init STATE'"
            raise InputError(message, line=number, column=1)
        counters, states, transitions = tuple(self.counters), tuple(self.states), tuple(self.transitions)
        return Model(counters, states, transitions, self.initial, self.start, frozenset(self.free))

    def _known_positions(self) -> dict[str, Point]:
        """A drawing that lags behind a model edited as text is no reason to refuse the model."""
        for number, line in enumerate(self.source, 1):
            if line.kind == "at" and line.key not in self.states:
                self._warn(number, f"there is no state {shown(str(line.key))}, so its position is dropped")
        return {state: point for state, point in self.positions.items() if state in self.states}

    def _known_edges(self) -> dict[int, EdgeLayout]:
        indexes = {ends: i for i, ends in enumerate(edge_names(self.transitions))} if self.shapes else {}
        edges = {}
        for place, (ends, shape) in self.shapes.items():
            if ends in indexes:
                edges[indexes[ends]] = shape
                self.source[place] = self.source[place]._replace(key=indexes[ends])
            else:
                self._warn(place + 1, "there is no such transition, so its shape is dropped")
        return edges

    def _check_queries(self) -> None:
        """Warns of targets that cannot be asked. They stay, as they do when the editor deletes a state."""
        for query in self.queries:
            if len(self.warnings) > MAX_WARNINGS:
                return
            try:
                if query.command == "reach":
                    read_reach(Scanner(query.argument), Names(self.states, self.counters, ()))
                elif query.command == "repeated":
                    read_state(Scanner(query.argument), self.states)
            except InputError as error:
                self._warn(query.position and query.position[0], f"in this query, {error.message}")

    def _warn(self, line: int | None, message: str) -> None:
        self.warnings.append(f"line {line}: {message}")


def edge_names(transitions: list[Transition] | tuple[Transition, ...]) -> list[tuple[str, str, int]]:
    """How `edge` lines name each transition: its two states, and its rank from 1 among those they share.

    Unlike an index, this survives most insertions and deletions made in a text editor.
    """
    counts: dict[tuple[str, str], int] = {}
    names = []
    for transition in transitions:
        ends = transition.source, transition.target
        counts[ends] = counts.get(ends, 0) + 1
        names.append((*ends, counts[ends]))
    return names


def _keyword(scanner: Scanner) -> str | None:
    return scanner.token if scanner.token in KEYWORDS and scanner.following not in (":", "->") else None


def _read_point(scanner: Scanner) -> Point:
    return _read_coordinate(scanner), _read_coordinate(scanner)


def _read_coordinate(scanner: Scanner) -> float:
    sign, token = scanner.sign(), scanner.token
    if not (token.isascii() and token.replace(".", "", 1).isdigit()):
        raise scanner.expected("a number such as 120 or -7.5")
    if float(token) > MAX_COORDINATE:
        raise scanner.error(f"a coordinate may be at most {MAX_COORDINATE:,.0f} either way")
    scanner.advance()
    return sign * float(token)
