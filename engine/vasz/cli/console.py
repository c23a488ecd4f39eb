"""Writing to a terminal, pipe or file, whatever its encoding."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

_PLAIN = {
    "ω": "w", "≥": ">=", "≤": "<=", "→": "->", "−": "-", "–": "-", "×": "*", "·": "*", "…": "...", "ü": "u",
    "π": "pi", "ℕ": "N", "├": "+", "└": "`", "│": "|", "─": "-", "█": "#", "░": ".",
}  # fmt: skip
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_status_width = 0


def prepare() -> None:
    """Makes any text and any integer printable."""
    sys.set_int_max_str_digits(0)
    codecs.register_error("vasz-plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="vasz-plain")


def write(lines: Iterable[str]) -> None:
    """Prints on standard output."""
    show_status("")
    remaining = iter(lines)
    while batch := list(islice(remaining, 2000)):
        print(_harmless("\n".join(batch)), flush=True)


def write_json(data: dict[str, object]) -> None:
    """Prints one line of ASCII. A value that is an iterator is printed as a list, a batch at a time."""
    import json

    show_status("")
    encode = json.JSONEncoder(check_circular=False).encode
    text = "{"
    for i, (key, value) in enumerate(data.items()):
        text += f"{', ' if i else ''}{encode(key)}: "
        if isinstance(value, Iterator):
            text += encode(list(islice(value, 500)))[:-1]
            while batch := list(islice(value, 500)):
                print(text, end="")
                text = ", " + encode(batch)[1:-1]
            text += "]"
        else:
            text += encode(value)
    print(text + "}", flush=True)


def tell(message: str) -> None:
    """Prints on standard error, if that is open."""
    show_status("")
    if sys.stderr:
        with suppress(OSError):
            print(_harmless(message), file=sys.stderr, flush=True)


def show_status(text: str) -> None:
    """Redraws the line of progress, on a terminal only. An empty text removes it."""
    global _status_width
    if (text or _status_width) and sys.stderr and sys.stderr.isatty():
        with suppress(OSError):
            room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            text = _harmless(text)[:room]
            print(f"\r{text:{_status_width}}\r", end="", file=sys.stderr, flush=True)
            _status_width = len(text)


def drop_unwritable_output() -> None:
    """Keeps Python from complaining, as it exits, of output that a closed pipe or full disk refused."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def describe_bug(error: BaseException) -> str:
    return f"internal error ({type(error).__name__}: {error}); set VASZ_DEBUG=1 to see where it arose"


def _harmless(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    unprintable = error.object[error.start : error.end]
    return "".join(_PLAIN.get(symbol) or ascii(symbol)[1:-1] for symbol in unprintable), error.end
