"""A picture as the bytes of a file. It is always whole, on white, with a margin."""

from __future__ import annotations

import math
import re

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter

from vaszgui.pictures.backends.painter import box_of
from vaszgui.pictures.backends.svg import source
from vaszgui.pictures.picture import ExportError, Picture
from vaszgui.theme import LIGHT, Theme

MARGIN = 12.0
_UNITS_PER_INCH = 96
_PNG_SCALE = 3.0
_PNG_LEAST_SCALE = 0.6  # below this, labels cannot be read
_PNG_SIDE = 32_000
_PNG_PIXELS = 64_000_000
_PDF_SIDE = 14_000  # points; viewers refuse pages over 200 inches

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


def image(picture: Picture, theme: Theme = LIGHT) -> QImage:
    """The picture at 288 dots an inch, or as near to that as a bitmap can hold."""
    frame = frame_of(picture)
    width, height = frame.width(), frame.height()
    scale = min(_PNG_SCALE, _PNG_SIDE / max(width, height), math.sqrt(_PNG_PIXELS / (width * height)))
    if scale < _PNG_LEAST_SCALE:
        raise ExportError("This picture is too large for a bitmap. Export it as SVG or PDF.")
    result = QImage(math.ceil(width * scale), math.ceil(height * scale), QImage.Format.Format_RGB32)
    result.fill(QColor(theme.paper))
    _set_resolution(result, _UNITS_PER_INCH)  # while painting, so that fonts do not depend on the screen
    _paint(picture, theme, result, frame, scale)
    _set_resolution(result, _UNITS_PER_INCH * scale)
    return result


def png(picture: Picture, theme: Theme = LIGHT) -> bytes:
    buffer = _buffer()
    image(picture, theme).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg(picture: Picture, theme: Theme = LIGHT) -> bytes:
    return source(picture.shapes(), box_of(frame_of(picture)), theme).encode()


def pdf(picture: Picture, theme: Theme = LIGHT) -> bytes:
    frame, buffer = frame_of(picture), _buffer()
    points = frame.size() * (72 / _UNITS_PER_INCH)
    scale = min(1.0, _PDF_SIDE / max(points.width(), points.height()))
    page = QSizeF(math.ceil(points.width() * scale), math.ceil(points.height() * scale))
    writer = QPdfWriter(buffer)
    writer.setCreator("vasz")
    writer.setResolution(_UNITS_PER_INCH)
    writer.setPageSize(QPageSize(page, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    _paint(picture, theme, writer, frame, scale)
    return bytes(buffer.data().data())


def latex_document(tikz: str) -> str:
    """A document for pdflatex around a `tikzpicture`, with the libraries that its comments ask for."""
    asked = re.findall(r"^%.*\\usetikzlibrary\{([^}]*)\}", tikz, re.MULTILINE)
    libraries = ", ".join(asked) or "automata, arrows.meta"
    return _DOCUMENT.replace("LIBRARIES", libraries).replace("PICTURE", tikz.strip())


def frame_of(picture: Picture) -> QRectF:
    return QRectF(picture.bounds().adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN).toAlignedRect())


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _set_resolution(bitmap: QImage, dots_per_inch: float) -> None:
    bitmap.setDotsPerMeterX(round(dots_per_inch / 0.0254))
    bitmap.setDotsPerMeterY(round(dots_per_inch / 0.0254))


def _paint(picture: Picture, theme: Theme, device: QPaintDevice, frame: QRectF, scale: float) -> None:
    painter = QPainter(device)
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.scale(scale, scale)
        painter.translate(-frame.topLeft())
        painter.fillRect(frame, QColor(theme.paper))
        picture.paint(painter, theme)
    finally:
        painter.end()
