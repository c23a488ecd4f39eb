"""Reads the `.spec` files of mist, QCover and MinCov.

A large file repeats a few guards and updates many times. So rules are split at their separators, and each
distinct piece is read once: by one pattern if it has the usual form, and otherwise token by token.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from vasz.errors import InputError, suggestion
from vasz.formats.cursor import Cursor
from vasz.formats.files import error_at
from vasz.formats.labels import without_zeros
from vasz.formats.limits import shown, unsupported
from vasz.formats.names import ARROWS, AT_LEAST, MINUSES
from vasz.formats.net import STATE
from vasz.formats.targets import format_target
from vasz.model import Model, Transition, two_tested_counters
from vasz.modelfile import ModelFile, Query
from vasz.target import Goal

SECTIONS = ("vars", "rules", "init", "target", "invariants")

_WORD = r"[\w.$\u0300-\u036f]"
_NAME = re.compile(rf"(?!\d){_WORD}++")
_TOKEN = re.compile(rf"\s*+({_WORD}++|->|[<>=]=|\S)")
_CONSTRAINT = re.compile(rf"\s*+({_WORD}++)\s*+(>?=)\s*+([0-9]{{1,18}}+)(?!{_WORD})\s*+")
_UPDATE = re.compile(rf"\s*+({_WORD}++)'\s*+=\s*+\1\s*+([-+])\s*+([0-9]{{1,18}})\s*+")
# One character for one, so that columns hold.
_PLAIN = str.maketrans(
    dict.fromkeys(MINUSES, "-")
    | dict.fromkeys(ARROWS, "→")
    | dict.fromkeys(AT_LEAST, "≥")
    | dict.fromkeys("’′‘´", "'")
    | dict.fromkeys("\u200b\u2060\ufeff", " ")
)

_Span = tuple[int, int]
_Constraint = tuple[str, bool, int]
"""A variable, whether it must equal the number rather than be at least that, and the number."""
_Update = tuple[str, bool, int]
"""A variable, whether it is set to the number rather than changed by it, and the number."""


def read(text: str) -> ModelFile:
    text = re.sub("#.*", "", text)
    return _Reader(text if text.isascii() else text.translate(_PLAIN)).read()


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.variables: dict[str, str] = {}  # Each name to itself, so that all uses share one string.
        self.tested: str | None = None
        self.guards: dict[str, _Constraint] = {}
        self.updates: dict[str, _Update] = {}

    def read(self) -> ModelFile:
        sections = self._sections()
        self._read_variables(*sections["vars"])
        transitions = tuple(self._read_rules(*sections["rules"]))
        start, free, warnings = self._read_init(*sections["init"])
        goals = tuple(self._read_goals(*sections["target"])) if "target" in sections else ()
        model = Model(tuple(self.variables), (STATE,), transitions, STATE, start, free)
        return ModelFile(model, (Query("reach", format_target(goals)),) if goals else (), warnings=warnings)

    def _sections(self) -> dict[str, _Span]:
        """Where the body of each section lies. `invariants` are hints, often wrong, and go unread."""
        cursor = Cursor(_TOKEN, self.text)
        if cursor.token != "vars":
            raise cursor.expected("'vars', with which a .spec file begins")
        heads: dict[str, _Span] = {}
        for name in SECTIONS:
            found = re.compile(rf"{name}(?<!{_WORD}{name})(?!{_WORD})").finditer(self.text)
            if first := next(found, None):
                heads[name] = first.span()
                if second := next(found, None):
                    raise error_at(self.text, second.start(), f"there is already a section '{name}'")
            elif name in ("rules", "init"):
                raise self._missing(name)
        ends = sorted([*(start for start, _ in heads.values()), len(self.text)])
        return {name: (end, ends[ends.index(start) + 1]) for name, (start, end) in heads.items()}

    def _missing(self, section: str) -> InputError:
        alone = {m[1]: m.start(1) for m in re.finditer(r"(?m)^[ \t]*+(\w{3,12}):?[ \t]*$", self.text)}
        for word, offset in alone.items():
            if word not in SECTIONS and (hint := suggestion(word, [section])):
                return error_at(self.text, offset, f"expected a section, found {shown(word)}{hint}")
        return error_at(
            self.text, len(self.text.rstrip()), f"expected a section '{section}', but there is none"
        )

    def _read_variables(self, start: int, end: int) -> None:
        for match in _TOKEN.finditer(self.text, start, start + len(self.text[start:end].rstrip())):
            name = match[1]
            if name in self.variables:
                raise error_at(self.text, match.start(1), f"the variable {shown(name)} is declared twice")
            if name.isidentifier() or _NAME.fullmatch(name):
                self.variables[name] = name
            elif name != ",":
                raise Cursor(_TOKEN, self.text, match.start(1)).expected("the name of a variable, or 'rules'")

    def _read_rules(self, start: int, end: int) -> Iterator[Transition]:
        for rule in self.text[start:end].split(";"):
            if rule and not rule.isspace():
                yield self._read_rule(rule, start)
            start += len(rule) + 1

    def _read_rule(self, rule: str, at: int) -> Transition:
        guards, arrow, updates = rule.partition("->" if "->" in rule else "→")
        after_arrow = at + len(guards) + len(arrow)
        guard: dict[str, int] = {}
        effect: dict[str, int] = {}
        test = None
        if guards.strip() not in ("", "true"):
            for piece in guards.split(","):
                name, exact, number = self.guards.get(piece) or self._read_guard(piece, at)
                if exact:
                    test = name
                elif number > guard.get(name, 0):
                    guard[name] = number
                at += len(piece) + 1
        if not arrow:
            raise Cursor(_TOKEN, self.text, after_arrow).expected("'->'")
        at = after_arrow
        if updates and not updates.isspace():
            for piece in updates.split(","):
                name, is_set, number = self.updates.get(piece) or self._read_update(piece, at)
                if name in effect:
                    raise self._error(at, f"{shown(name)} is updated twice in one rule; give the total")
                if is_set and name != test:  # After a zero-test, setting is adding.
                    raise self._error(
                        at, unsupported("resets", f"this rule sets {shown(name)} to a constant")
                    )
                effect[name] = number
                if number < 0 and guard.get(name, 0) <= -number:
                    guard.pop(name, None)  # The decrement implies it.
                at += len(piece) + 1
        return Transition(STATE, STATE, without_zeros(effect), guard, test)

    def _read_guard(self, piece: str, at: int) -> _Constraint:
        (name, exact, number), end = self._read_constraint(at, at + len(piece))
        if end < at + len(piece) and not self.text[end : at + len(piece)].isspace():
            raise Cursor(_TOKEN, self.text, end).expected("',' or '->'")
        if exact and number:
            raise self._error(
                at, unsupported("equality tests other than = 0", f"this one is on {shown(name)}")
            )
        if exact:
            if self.tested not in (None, name):
                raise self._error(at, two_tested_counters(str(self.tested), name))
            self.tested = name
        self.guards[piece] = name, exact, number
        return name, exact, number

    def _read_constraint(self, start: int, end: int) -> tuple[_Constraint, int]:
        """The constraint that begins at `start`, and where it ends."""
        usual = _CONSTRAINT.match(self.text, start, end)
        if usual and usual[1] in self.variables:
            return (self.variables[usual[1]], usual[2] == "=", int(usual[3])), usual.end()
        cursor = Cursor(_TOKEN, self.text, start, end)
        name, relation = self._read_variable(cursor), cursor.token
        if relation in ("in", "<", "<=", "≤"):
            raise cursor.error(unsupported("upper bounds", f"{shown(name)} has one here"))
        cursor.expect(f"'>=' or '=' after {shown(name)}", ">=", "≥", "=", "==")
        return (name, relation[0] == "=", cursor.number(cursor.token)), cursor.offset

    def _read_update(self, piece: str, at: int) -> _Update:
        usual = _UPDATE.fullmatch(piece)
        if usual and usual[1] in self.variables:
            update = self.variables[usual[1]], False, int(usual[2] + usual[3])
        else:
            update = self._read_sum(Cursor(_TOKEN, self.text, at, at + len(piece)))
        self.updates[piece] = update
        return update

    def _read_sum(self, cursor: Cursor) -> _Update:
        name = self._read_variable(cursor)
        cursor.expect(f"an update such as {name[:60]}' = {name[:60]} + 1", "'")
        cursor.expect("'='", "=")
        is_set, total, sign = True, 0, "+"
        while sign:
            if _NAME.fullmatch(cursor.token):
                offset, other = cursor.offset, self._read_variable(cursor)
                if other != name or sign == "-" or not is_set:
                    detail = f"this rule changes {shown(name)} by the value of {shown(other)}"
                    raise cursor.error(unsupported("transfers", detail), offset)
                is_set = False
            else:
                total += cursor.number(cursor.token) * (1 if sign == "+" else -1)
            if cursor.token not in ("+", "-", ""):
                raise cursor.expected("',' or ';'")
            sign = cursor.advance()
        return name, is_set, total

    def _read_variable(self, cursor: Cursor) -> str:
        name = cursor.token
        if not _NAME.fullmatch(name):
            raise cursor.expected("a variable")
        if name not in self.variables:
            hint = suggestion(name, [*self.variables, *SECTIONS]) or "; declare it under 'vars'"
            raise cursor.error(f"unknown variable {shown(name)}{hint}")
        return self.variables[cursor.advance()]

    def _conjunctions(self, start: int, end: int) -> Iterator[dict[str, tuple[bool, int]]]:
        """Constraints joined by commas. It is the lack of a comma that begins the next alternative."""
        end = start + len(self.text[start:end].rstrip().removesuffix(";").rstrip())
        bounds: dict[str, tuple[bool, int]] = {}
        while start < end:
            (name, exact, number), after = self._read_constraint(start, end)
            both = [(exact, number), bounds.get(name, (False, 0))]
            highest = max(number, both[1][1])
            if any(is_exact and value < highest for is_exact, value in both):
                raise self._error(start, f"the constraints on {shown(name)} contradict each other")
            bounds[name] = exact or both[1][0], highest
            start = after + self.text.startswith(",", after)
            if start == after or start >= end:
                yield bounds
                bounds = {}

    def _read_init(self, start: int, end: int) -> tuple[dict[str, int], frozenset[str], tuple[str, ...]]:
        alternatives = self._conjunctions(start, end)
        bounds = next(alternatives, {})
        if other := next(alternatives, None):
            message = f"expected ',' before {shown(next(iter(other)))}, since 'init' cannot have alternatives"
            gap = re.compile(r"=\s*+[0-9]++\s++(?!,)").search(self.text, start, end)
            raise self._error(gap.end() if gap else start, message)
        warnings = []
        if missing := [name for name in self.variables if name not in bounds]:
            more = f" and {len(missing) - 5:,} more" if len(missing) > 5 else ""
            line = self.text.count("\n", 0, start) + 1
            warnings.append(
                f"line {line}: 'init' leaves out {', '.join(map(shown, missing[:5]))}{more}; "
                "as in mist, such a variable starts at any value"
            )
        free = frozenset([*missing, *(name for name, (exact, _) in bounds.items() if not exact)])
        return {name: value for name, (_, value) in bounds.items() if value}, free, tuple(warnings)

    def _read_goals(self, start: int, end: int) -> Iterator[Goal]:
        for bounds in self._conjunctions(start, end):
            at_least = {name: value for name, (exact, value) in bounds.items() if value and not exact}
            yield Goal(None, at_least, {name: value for name, (exact, value) in bounds.items() if exact})

    def _error(self, at: int, message: str) -> InputError:
        """An error at the first token from `at` on."""
        return Cursor(_TOKEN, self.text, at).error(message)
