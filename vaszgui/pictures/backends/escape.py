"""Names as plain text in the formats that give some characters a meaning."""

from __future__ import annotations

import re
import unicodedata
from itertools import groupby

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma varsigma "
    "tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρσςτυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True))
_MATH = {letter: f"\\{name}" for letter, name in _GREEK.items()} | {
    "≥": r"{\geq}", "≤": r"{\leq}", "≠": r"{\neq}", "≈": r"{\approx}", "−": "{-}", "×": r"{\times}",
    "·": r"{\cdot}", "→": r"{\to}", "←": r"{\gets}", "∞": r"\infty", "′": "{}'", "¬": r"\neg",
}  # fmt: skip
_TEXT = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}", "`": r"\textasciigrave{}",
    "[": "{[}", "]": "{]}", "*": "{*}", "…": r"\dots{}", "–": r"\textendash{}", "—": r"\textemdash{}",
    "‘": "`", "’": "'",
    "“": "``", "”": "''", "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}",
    "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "°": r"\textdegree{}",
}  # fmt: skip
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_SCRIPTS = re.compile("([⁰¹²³⁴-⁹]+|[₀-₉]+)")


def latex(text: str) -> str:
    """`text` for LaTeX's text mode, needing no package.

    Letters that pdflatex has no font for are kept for XeLaTeX and LuaLaTeX; pdflatex shows their codes.
    """
    parts = []
    for place, part in enumerate(_SCRIPTS.split(unicodedata.normalize("NFC", text))):
        if place % 2:
            sign = "_" if "₀" <= part[0] <= "₉" else "^"
            parts.append(f"${sign}{{{unicodedata.normalize('NFKC', part)}}}$")
            continue
        for known, group in groupby(part, lambda character: _spelled(character) is not None):
            run = "".join(group)
            if known:
                parts.append(re.sub("-(?=-)", "-{}", "".join(_spelled(c) or "" for c in run)))
            else:
                codes = "".join(f"{{[}}U+{ord(character):04X}{{]}}" for character in run)
                parts.append(rf"\ifdefined\Umathcode {run}\else{codes}\fi{{}}")
    return re.sub(r"(?<!\\)\$\$", "", "".join(parts))


def _spelled(character: str) -> str | None:
    if character in _TEXT:
        return _TEXT[character]
    if character in _MATH:
        return f"${_MATH[character]}$"
    if character.isspace() or unicodedata.category(character) == "Cc":
        return " "
    base, *marks = list(unicodedata.normalize("NFD", character))
    if not base.isascii() or not all(mark in _ACCENTS for mark in marks):
        return None
    for mark in marks:
        base = f"\\{_ACCENTS[mark]}{{{base}}}"
    return base


def dot(text: str) -> str:
    """`text` as a DOT string, quotes included. A newline breaks the line of a label."""
    for special, spelled in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(special, spelled)
    return f'"{text}"'


def spreadsheet(text: str) -> str:
    """`text` for a cell of a spreadsheet, which would run `=1+1` as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
