"""A picture as the bytes of a file. It is always whole, on white, in the light theme, with a margin."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from vaszgui.pictures.pacing import paced
from vaszgui.pictures.picture import ExportError, Picture
from vaszgui.theme import LIGHT

MARGIN = 12.0
_UNITS_PER_INCH = 96
_PNG_SCALE = 3.0
_PNG_LEAST_SCALE = 0.6  # below this, labels cannot be read
_PNG_SIDE = 32_000
_PNG_PIXELS = 64_000_000
_PDF_SIDE = 14_000  # points; viewers refuse pages over 200 inches
_SVG_PIECE = 200_000
_NOT_IN_XML = bytes(code for code in range(32) if code not in b"\t\n\r")

_DOCUMENT = r"""\documentclass{article}
\usepackage{tikz}
\usetikzlibrary{LIBRARIES}
\newsavebox{\drawing}
\begin{document}
\begin{lrbox}{\drawing}
PICTURE
\end{lrbox}

% One page, cut to the picture.
\pdfpagewidth=\dimexpr\wd\drawing+20pt\relax
\pdfpageheight=\dimexpr\ht\drawing+\dp\drawing+20pt\relax
\hoffset=\dimexpr10pt-1in\relax
\voffset=\hoffset
\shipout\box\drawing
\end{document}
"""


def image(picture: Picture) -> QImage:
    """The picture at 288 dots an inch, or as near to that as a bitmap can hold."""
    frame = _frame(picture)
    width, height = frame.width(), frame.height()
    scale = min(_PNG_SCALE, _PNG_SIDE / max(width, height), math.sqrt(_PNG_PIXELS / (width * height)))
    if scale < _PNG_LEAST_SCALE:
        raise ExportError("This picture is too large for a bitmap. Export it as SVG or PDF.")
    result = QImage(math.ceil(width * scale), math.ceil(height * scale), QImage.Format.Format_RGB32)
    result.fill(QColor(LIGHT.paper))
    _set_resolution(result, _UNITS_PER_INCH)  # while painting, so that fonts do not depend on the screen
    _paint(picture, result, frame, scale)
    _set_resolution(result, _UNITS_PER_INCH * scale)
    return result


def png(picture: Picture) -> bytes:
    buffer = _buffer()
    image(picture).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg(picture: Picture) -> bytes:
    frame, buffer, generator = _frame(picture), _buffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(_UNITS_PER_INCH)
    generator.setSize(QSize(int(frame.width()), int(frame.height())))
    generator.setViewBox(QRectF(0, 0, frame.width(), frame.height()))
    generator.setTitle("")
    generator.setDescription("")
    _paint(picture, generator, frame, 1.0)
    return b"".join(map(_tidied, paced(_groups(bytes(buffer.data().data())))))


def _groups(svg: bytes) -> Iterator[bytes]:
    """The text in pieces, cut where a group ends."""
    start = 0
    while (end := svg.find(b"</g>", start + _SVG_PIECE)) >= 0:
        yield svg[start : end + 4]
        start = end + 4
    yield svg[start:]


def _tidied(svg: bytes) -> bytes:
    """Without empty groups and control characters, and with a font to fall back on."""
    svg = re.sub(rb"<g [^>]*>\s*</g>\s*", b"", svg).translate(None, _NOT_IN_XML)
    return re.sub(rb'(<(?:g|text) [^>]*font-family="[^"]*)"', rb'\1, sans-serif"', svg)


def pdf(picture: Picture) -> bytes:
    frame, buffer = _frame(picture), _buffer()
    points = frame.size() * (72 / _UNITS_PER_INCH)
    scale = min(1.0, _PDF_SIDE / max(points.width(), points.height()))
    page = QSizeF(math.ceil(points.width() * scale), math.ceil(points.height() * scale))
    writer = QPdfWriter(buffer)
    writer.setCreator("vasz")
    writer.setResolution(_UNITS_PER_INCH)
    writer.setPageSize(QPageSize(page, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    _paint(picture, writer, frame, scale)
    return bytes(buffer.data().data())


def latex_document(tikz: str) -> str:
    """A document for pdflatex around a `tikzpicture`, with the libraries that its comments ask for."""
    asked = re.findall(r"^%.*\\usetikzlibrary\{([^}]*)\}", tikz, re.MULTILINE)
    libraries = ", ".join(asked) or "automata, arrows.meta"
    return _DOCUMENT.replace("LIBRARIES", libraries).replace("PICTURE", tikz.strip())


def _frame(picture: Picture) -> QRectF:
    return QRectF(picture.bounds().adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN).toAlignedRect())


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _set_resolution(bitmap: QImage, dots_per_inch: float) -> None:
    bitmap.setDotsPerMeterX(round(dots_per_inch / 0.0254))
    bitmap.setDotsPerMeterY(round(dots_per_inch / 0.0254))


def _paint(picture: Picture, device: QPaintDevice, frame: QRectF, scale: float) -> None:
    painter = QPainter(device)
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.scale(scale, scale)
        painter.translate(-frame.topLeft())
        painter.fillRect(frame, QColor(LIGHT.paper))
        picture.paint(painter, LIGHT)
    finally:
        painter.end()
