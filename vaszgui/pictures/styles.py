"""The styles that shapes name, as TikZ and DOT spell them. `@test` or `@1` is a colour of the theme."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

UNITS_PER_CM = 50.0
"""At this scale the faces of `lettering` are LaTeX's \\normalsize, \\small and \\footnotesize at 10 pt."""


class Style(NamedTuple):
    """`tikz` is empty for a style that TikZ has, in `library`. A `#1` in it stands for the node's width."""

    tikz: str = ""
    dot: str = ""
    library: str = ""


class Family(NamedTuple):
    """`tikz` and `dot` are what holds for a whole picture."""

    tikz: tuple[str, ...]
    dot: tuple[str, ...]
    styles: Mapping[str, Style]
    libraries: tuple[str, ...] = ("automata", "arrows.meta")


def coloured(spelling: str, colour: Callable[[str | int], str]) -> str:
    return re.sub(
        r"@(\w+)", lambda found: colour(int(found[1]) if found[1].isdecimal() else found[1]), spelling
    )


_LINES = ">={Stealth[length=2.1mm, width=1.6mm]}, line width=0.7pt"
_SERIF = 'fontname="Latin Modern Roman,serif"'
_TEST = 'style=dashed, color="@test", fontcolor="@test"'

FOR_MARKS = {"writing": Style(r"font=\footnotesize, inner sep=0pt")}
MARKS = Family(("line join=round",), (), {}, ())
NODES = Family(
    (
        _LINES,
        r"every node/.style={font=\small, align=center, inner sep=2pt}",
        r"every state/.style={font=\normalsize, minimum size=0.88cm, inner sep=0pt, fill=@fill}",
    ),
    (
        "rankdir=LR",
        f'node [shape=circle, style="filled,rounded", fillcolor="@fill", {_SERIF}]',
        f"edge [arrowhead=vee, {_SERIF}, fontsize=12]",
    ),
    {
        "reason": Style(r"color=@4, font=\footnotesize, inner sep=4pt"),
        "long state": Style("state, rounded rectangle, minimum width=#1", "shape=box", "shapes.misc"),
        "zero test": Style(
            "dashed, {Circle[open, length=1.6mm]}->, color=@test", f"{_TEST}, dir=both, arrowtail=odot"
        ),
        "note": Style(
            "anchor=north west, align=left, inner sep=5pt, draw=black!25, rounded corners",
            'shape=note, style=""',
        ),
    },
)
CARDS = Family(
    (
        f"{_LINES}, initial text={{}}, initial distance=4mm, label distance=-1pt",
        r"every state/.style={rectangle, rounded corners=4pt, font=\small, minimum size=5.6mm, "
        "inner xsep=4pt, inner ysep=0pt, fill=white}",
        r"transition/.style={->, rounded corners=3pt, font=\footnotesize}",
    ),
    (
        f"pad=0.15; {_SERIF}",
        f"node [shape=box, style=rounded, height=0.3, {_SERIF}]",
        f"edge [arrowhead=vee, {_SERIF}, fontsize=12]",
    ),
    {
        "zero test": Style("transition, dashed, color=@test", _TEST),
        "many steps": Style("transition, ->>", "arrowhead=veevee"),
        "acceleration": Style("->, densely dotted, color=@4", 'style=dotted, color="@4", constraint=false'),
        "struck": Style(
            "-{Rays[n=4, length=2.4mm, width=2.4mm, color=@bad, line width=1.1pt]}", "arrowhead=tee"
        ),
        "strike": Style(
            r"path picture={\draw[-, solid, thin, @bad] (path picture bounding box.south west) -- "
            "(path picture bounding box.north east);}, inner xsep=0pt, inner ysep=-1pt, outer xsep=3pt"
        ),
        "marked": Style(
            "line width=1.3pt, draw=@accent, fill=@highlight_fill",
            'style="rounded,filled,bold", color="@accent", fillcolor="@highlight_fill"',
        ),
        "faint": Style("densely dotted, draw=@muted, text=@muted", 'style="rounded,dotted"'),
        "bare": Style("draw=none, fill=none, text=@bad", 'shape=plain, fontcolor="@bad"'),
        "folded": Style("double", "peripheries=2"),
        "note": Style(r"font=\footnotesize, text=@muted"),
        "doubt": Style(r"circle, anchor=center, fill=@warning, text=white, inner sep=1pt, font=\scriptsize"),
        "band": Style("rounded corners=6pt, draw=@grid, fill=@fill"),
    },
)
