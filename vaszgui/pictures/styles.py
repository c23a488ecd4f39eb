"""The styles that shapes name, as TikZ and DOT spell them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from vaszgui.theme import LIGHT


class Style(NamedTuple):
    """`tikz` is empty for a style that TikZ has, in `library`. A `#1` in it stands for the node's width."""

    tikz: str = ""
    dot: str = ""
    library: str = ""


class Family(NamedTuple):
    """`tikz` and `dot` are what holds for a whole picture."""

    units_per_cm: float
    tikz: tuple[str, ...]
    dot: tuple[str, ...]
    styles: Mapping[str, Style]
    libraries: tuple[str, ...] = ("automata", "arrows.meta")


def rgb(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


NODES = Family(
    40.0,
    (
        ">={Stealth[length=2.6mm, width=2mm]}, line width=0.8pt",
        r"every node/.style={font=\footnotesize, align=center, inner sep=3pt}",
        r"every state/.style={font=\normalsize, minimum size=1.1cm, inner sep=0pt, "
        f"fill={rgb(LIGHT.fill)}}}",
    ),
    (
        "rankdir=LR",
        f'node [shape=circle, style="filled,rounded", fillcolor="{LIGHT.fill}", fontname="Helvetica"]',
        'edge [arrowhead=vee, fontname="Helvetica", fontsize=12]',
    ),
    {
        "reason": Style(f"color={rgb(LIGHT.series[4])}"),
        "long state": Style("state, rounded rectangle, minimum width=#1", "shape=box", "shapes.misc"),
        "zero test": Style(
            f"dashed, {{Circle[open, length=1.9mm]}}->, color={rgb(LIGHT.test)}",
            f'style=dashed, dir=both, arrowtail=odot, color="{LIGHT.test}", fontcolor="{LIGHT.test}"',
        ),
        "note": Style(
            "anchor=north west, align=left, inner sep=6pt, draw=black!25, rounded corners",
            'shape=note, style=""',
        ),
    },
)
CARDS = Family(
    96 / 2.54,
    (
        ">=Stealth, initial text={}",
        "every state/.style={rectangle, rounded corners=5pt, minimum size=6.5mm, inner sep=4pt, fill=white}",
        r"transition/.style={->, rounded corners=4pt, font=\footnotesize}",
    ),
    ("pad=0.15", "node [shape=box, style=rounded, height=0.3]", "edge [fontsize=11]"),
    {
        "zero test": Style("transition, dashed, violet", "style=dashed, color=purple, fontcolor=purple"),
        "many steps": Style("transition, ->>", "arrowhead=normalnormal"),
        "acceleration": Style(
            "->, densely dotted, thick, orange!70!black", "style=dotted, color=darkorange3, constraint=false"
        ),
        "faint": Style("densely dotted, text=black!65", 'style="rounded,dotted"'),
        "folded": Style("double", "peripheries=2"),
        "note": Style(r"font=\footnotesize, black!65"),
        "doubt": Style(
            r"circle, anchor=center, fill=orange!60!black, text=white, inner sep=1pt, font=\scriptsize"
        ),
        "band": Style("rounded corners=8pt, draw=black!15, fill=black!4"),
    },
)
