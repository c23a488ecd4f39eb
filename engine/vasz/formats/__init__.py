"""Reading and writing models: `.vass`, `.spec`, PNML and TINA's `.net`.

A reader or writer is imported only when its format is used.
"""

from __future__ import annotations

import gc
import os
import re
from dataclasses import replace
from importlib import import_module
from typing import Final

from vasz.errors import InputError, suggestion
from vasz.formats.files import Path, plain_lines, read_with_warnings, uses_crlf, write_atomically
from vasz.formats.limits import MAX_FILE_BYTES, MAX_WARNINGS, TOO_LARGE
from vasz.model import Model
from vasz.modelfile import ModelFile

__all__ = ["dumps", "load", "loads", "save"]

EXTENSIONS: Final = {".vass": "vass", ".spec": "spec", ".pnml": "pnml", ".xml": "pnml", ".net": "net"}

_READERS = {"vass": "vass_reader", "spec": "spec_reader", "pnml": "pnml_reader", "net": "tina_reader"}
_WRITERS = {"vass": "vass_writer", "spec": "spec_writer", "pnml": "pnml_writer", "net": "tina_writer"}


def load(path: Path) -> ModelFile:
    """Reads a file in the format of its extension, or, if that is not one of ours, of its first word.

    Raises `InputError`, with the file, line and column, if it cannot be read or is not a model.
    """
    text, warnings = read_with_warnings(path)
    try:
        file = loads(text, EXTENSIONS.get(_extension(path)) or _guess_format(text), os.fspath(path))
    except InputError as error:
        message = error.message + "".join(f" ({warning})" for warning in warnings)  # It may be the cause.
        raise InputError(message, error.file, error.line, error.column) from None
    if not text or text.isspace():
        warnings += ("the file is empty",)
    return replace(file, warnings=warnings + file.warnings) if warnings else file


def loads(text: str, format: str = "vass", name: str | None = None) -> ModelFile:
    """Reads text in the format "vass", "spec", "pnml" or "net". Errors give `name` as the file."""
    reader = import_module(_module(_READERS, format))
    if len(text) > MAX_FILE_BYTES:
        raise InputError(TOO_LARGE, name)
    # Reading makes millions of objects and no cycles; the collector would only scan them again and again.
    collecting = gc.isenabled()
    gc.disable()
    try:
        file: ModelFile = reader.read(plain_lines(text))
    except InputError as error:
        raise InputError(error.message, name, error.line, error.column) from None
    finally:
        if collecting:
            gc.enable()
    if len(file.warnings) > MAX_WARNINGS:
        return replace(file, warnings=(*file.warnings[:MAX_WARNINGS], "further warnings are left out"))
    return file


def dumps(file: ModelFile | Model, format: str = "vass") -> str:
    """The text of a model in a format. In all but "vass", control states become places."""
    writer = import_module(_module(_WRITERS, format))
    text: str = writer.write(ModelFile(file) if isinstance(file, Model) else file)
    return text


def save(file: ModelFile | Model, path: Path) -> tuple[str, ...]:
    """Writes UTF-8 in the format of the extension, with the line endings of the file that it replaces.

    Returns warnings of what the format could not keep. If it raises `OSError`, the old file is whole.
    """
    extension = _extension(path)
    if extension not in EXTENSIONS:
        message = f"expected a name ending in {', '.join(EXTENSIONS)}{suggestion(extension, EXTENSIONS)}"
        raise InputError(message, os.fspath(path))
    format, file = EXTENSIONS[extension], ModelFile(file) if isinstance(file, Model) else file
    text = dumps(file, format)
    data = (text.replace("\n", "\r\n") if uses_crlf(path) else text).encode("utf-8", "replace")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(TOO_LARGE, os.fspath(path))
    write_atomically(path, data)
    return () if format == "vass" else tuple(import_module(_module(_WRITERS, format)).losses(file))


def _extension(path: Path) -> str:
    return os.path.splitext(path)[1].lower()


def _module(modules: dict[str, str], format: str) -> str:
    if format not in modules:
        raise InputError(f"unknown format '{format}'; expected one of {', '.join(modules)}")
    return f"{__name__}.{modules[format]}"


def _guess_format(text: str) -> str:
    first = re.match(r"(?:\s++|#.*+)*+(<|(?:vars|net|tr|pl)(?=\s(?!\s*+(?:->|:))))", text)
    return {"<": "pnml", "vars": "spec"}.get(first[1], "net") if first else "vass"
