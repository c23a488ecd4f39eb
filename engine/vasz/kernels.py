"""The choice between the compiled kernel and the same source run as plain Python."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, TypeVar

if TYPE_CHECKING:
    from vasz.kernel.forest import Forest
    from vasz.kernel.index import Index
    from vasz.kernel.net import Net

T = TypeVar("T")


class Kernel(NamedTuple):
    """The kernel's classes, and the effort that it spends in a few milliseconds."""

    new_forest: type[Forest]
    new_index: type[Index]
    new_net: type[Net]
    stride: int


@cache
def plain() -> Kernel:
    from vasz.kernel.forest import Forest
    from vasz.kernel.index import Index
    from vasz.kernel.net import Net

    return Kernel(Forest, Index, Net, 10_000)


@cache
def compiled() -> Kernel | None:
    """The compiled kernel, unless it was not built, or was built from other sources than those here."""
    try:
        import vasz._kernel as built  # type: ignore[import-not-found, unused-ignore]
    except ImportError:
        return None
    if source_digest(os.path.join(os.path.dirname(__file__), "kernel")) not in (None, built.SOURCE_DIGEST):
        return None
    return Kernel(built.Forest, built.Index, built.Net, 500_000)


def fastest() -> Kernel:
    return compiled() or plain()


def with_any_numbers(compute: Callable[[Kernel], T]) -> T:
    """Computes with the fastest kernel, and again with the plain one if a number is too large for it."""
    try:
        return compute(fastest())
    except OverflowError:
        return compute(plain())


def source_digest(folder: str) -> int | None:
    """A checksum of the kernel's sources, or None in a frozen program, which has none."""
    names = sorted(os.listdir(folder)) if os.path.isdir(folder) else []
    if not any(name.endswith(".pxd") for name in names):
        return None
    digest = 0
    for name in names:
        if name.endswith((".py", ".pxd")):
            with open(os.path.join(folder, name), "rb") as source:
                digest = zlib.crc32(source.read(), digest)
    return digest
