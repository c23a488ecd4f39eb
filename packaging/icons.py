"""`icons.py SVG FOLDER` writes the drawing as the icons of Windows and macOS. Both are lists of PNGs."""

from __future__ import annotations

import struct
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

_ICO_SIZES = (16, 24, 32, 48, 64, 256)
_ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def png(drawing: Path, size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(drawing)).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def ico(drawing: Path) -> bytes:
    index, images = struct.pack("<3H", 0, 1, len(_ICO_SIZES)), b""
    start = len(index) + 16 * len(_ICO_SIZES)
    for size in _ICO_SIZES:
        image = png(drawing, size)
        index += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), start + len(images))
        images += image
    return index + images


def icns(drawing: Path) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(data)) + data

    return chunk(b"icns", b"".join(chunk(kind, png(drawing, size)) for kind, size in _ICNS_SIZES.items()))


if __name__ == "__main__":
    source, folder = map(Path, sys.argv[1:])
    (folder / "vasz.ico").write_bytes(ico(source))
    (folder / "vasz.icns").write_bytes(icns(source))
