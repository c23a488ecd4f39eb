"""The model as TikZ source that a person could have written, with the look of the canvas."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import count

from vasz.model import Model
from vaszgui.canvas.captions import Caption, Word
from vaszgui.canvas.geometry import (
    RADIUS,
    TIKZ_TENSION,
    Box,
    Node,
    angle_between,
    angle_of,
    half_extent,
    heading,
    left_of,
)
from vaszgui.canvas.labelling import GAP
from vaszgui.canvas.shapes import EdgeShape, Item, NoteShape, Shape, Start, StateShape
from vaszgui.export.escape import latex
from vaszgui.theme import LIGHT

_PER_CM = 40.0
_SIDES = ("right", "above right", "above", "above left", "left", "below left", "below", "below right")
_SIGNS = str.maketrans({"−": "-", "≥": r"{\geq}", "…": r"\ldots ", "+": "{+}", "=": "{=}"})
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def model_tikz(model: Model, shapes: Mapping[Item, Shape]) -> str:
    states = {
        item: shape
        for item, shape in shapes.items()
        if isinstance(item, str) and isinstance(shape, StateShape)
    }
    notes = [shape for shape in shapes.values() if isinstance(shape, NoteShape)]
    spots = [shape.node.centre for shape in states.values()] or [note.box.centre for note in notes] or [0j]
    origin = complex(Box.around(spots).left, Box.around(spots).top)
    ids = _identifiers(model.states)
    libraries = "automata, arrows.meta" + ", shapes.misc" * any(shape.node.spine for shape in states.values())
    lines = [rf"% Needs \usepackage{{tikz}} \usetikzlibrary{{{libraries}}}", r"\begin{tikzpicture}["]
    lines += [f"    {style}," for style in _styles(model, states, bool(notes))]
    lines.append("  ]")
    for name, shape in states.items():
        style = f"long state={_cm(shape.box.size.real)}cm" if shape.node.spine else "state"
        place = _point(shape.node.centre - origin)
        lines.append(rf"  \node[{style}] ({ids[name]}) at {place} {{{_name(name)}}};")
    if isinstance(start := shapes.get(Start.ARROW), EdgeShape) and model.initial is not None:
        lines.append(_start(start, states[model.initial].node, ids[model.initial]))
    if model.transitions:
        lines.append(r"  \path[->]")
        for index, transition in enumerate(model.transitions):
            edge, source, target = shapes[index], transition.source, transition.target
            assert isinstance(edge, EdgeShape)
            lines.append(
                "    " + _edge(edge, states[source].node, states[target].node, ids[source], ids[target])
            )
        lines[-1] += ";"
    for edge in shapes.values():
        if isinstance(edge, EdgeShape) and edge.leader:
            foot, head = (_point(end - origin) for end in edge.leader)
            lines.append(rf"  \draw[densely dotted, thin] {foot} -- {head};")
    for note in notes:
        corner, text = (
            _point(complex(note.box.left, note.box.top) - origin),
            r" \\ ".join(map(latex, note.lines)),
        )
        lines.append(rf"  \node[note] at {corner} {{{text}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _styles(model: Model, states: Mapping[str, StateShape], has_notes: bool) -> Iterator[str]:
    yield ">={Stealth[length=2.6mm, width=2mm]}, line width=0.8pt"
    yield r"every node/.style={font=\footnotesize, align=center, inner sep=3pt}"
    size = f"minimum size={_cm(2 * RADIUS)}cm, inner sep=0pt"
    yield rf"every state/.style={{font=\normalsize, {size}, fill={_colour(LIGHT.fill)}}}"
    if any(shape.node.spine for shape in states.values()):
        yield "long state/.style={state, rounded rectangle, minimum width=#1}"
    if model.tested is not None:
        yield f"zero test/.style={{dashed, {{Circle[open, length=1.9mm]}}->, color={_colour(LIGHT.test)}}}"
    if has_notes:
        yield "note/.style={anchor=north west, align=left, inner sep=6pt, draw=black!25, rounded corners}"


def _identifiers(names: tuple[str, ...]) -> dict[str, str]:
    """A state's own name where TikZ takes that, and s1, s2… elsewhere."""
    spare = (f"s{number}" for number in count(1) if f"s{number}" not in names)
    return {name: name if _PLAIN_NAME.fullmatch(name) else next(spare) for name in names}


def _start(arrow: EdgeShape, node: Node, state: str) -> str:
    tail, tip = arrow.curve.start, arrow.curve.end
    angle = round(angle_of(tail - tip))
    text = f" node[{_SIDES[round(angle / 45) % 8]}] {{{_text(arrow.caption)}}}" if arrow.label else ""
    return rf"  \draw[<-] {_anchor(state, node, tip)} -- ++({angle}:{_cm(abs(tail - tip))}){text};"


def _anchor(state: str, node: Node, point: complex) -> str:
    return f"({state}.{angle_of(point - node.centre):.0f})"


def _edge(edge: EdgeShape, source: Node, target: Node, start: str, end: str) -> str:
    curve, options, tail, head = edge.curve, ["zero test"] * edge.is_test, f"({start})", f"({end})"
    out, back, reach = curve.first - curve.start, curve.second - curve.end, abs(curve.first - curve.start)
    if edge.angle is not None:
        options.append(f"out={angle_of(out):.0f}, in={angle_of(back):.0f}, distance={_cm(reach)}cm")
        if source.spine:  # the loops of a long state do not radiate from its centre
            tail, head = _anchor(start, source, curve.start), _anchor(end, target, curve.end)
    elif abs(edge.bend) >= 0.5:
        angle = angle_between(angle_of(out), angle_of(target.centre - source.centre))
        options.append(f"bend {'left' if edge.bend > 0 else 'right'}={angle:.0f}")
        looseness = reach / (TIKZ_TENSION * max(abs(curve.end - curve.start), 1))
        if abs(looseness - 1) > 0.06:
            options.append(f"looseness={min(looseness, 50):.1f}")
    style = f"[{', '.join(options)}]" if options else ""
    return f"{tail} edge{style}{_label(edge)} {head}"


def _label(edge: EdgeShape) -> str:
    """By a word such as `above` where that puts it in the same place, and by a shift where not."""
    if edge.label is None:
        return ""
    centre, size = edge.label.centre, edge.label.size
    places = sorted((step / 100 for step in range(18, 83, 8)), key=lambda t: abs(t - 0.5))
    for t in places:
        for eighth, side in enumerate(_SIDES):
            way = heading(45 * eighth)
            reach = complex(round(way.real) * size.real, round(way.imag) * size.imag) / 2 + GAP * way
            slant = (
                half_extent(size, left_of(edge.curve.velocity(t))) - size.imag / 2 if eighth % 4 == 2 else 0
            )
            if abs(edge.curve.at(t) + reach - centre) < 7 and (slant < 2 or (edge.angle and t == 0.5)):
                return f" node[{side}{'' if t == 0.5 else f', pos={t:g}'}] {{{_text(edge.caption)}}}"
    return f" node[shift={{{_point(centre - edge.curve.middle)}}}] {{{_text(edge.caption)}}}"


def _text(caption: Caption) -> str:
    return r" \\ ".join(map(_line, caption.lines))


def _line(words: tuple[Word, ...]) -> str:
    """The label as text, and the rest as one formula."""
    parts = [latex(word.name) + word.maths for word in words if word.is_label]
    terms = [_term(word) for word in words if not word.is_label]
    formula = " ".join(term + r"\;" * term.endswith("?") for term in terms).removesuffix(r"\;")
    return " ".join([*parts, f"${formula}$"] if terms else parts)


def _term(word: Word) -> str:
    maths = word.maths.translate(_SIGNS)
    if not word.name:
        return maths
    return (word.name if _is_letter(word.name) else _name(word.name)) + maths.replace("-", "{-}")


def _name(name: str) -> str:
    """In italics, as in a paper."""
    return f"${name}$" if _is_letter(name) else rf"\textit{{{latex(name)}}}"


def _is_letter(name: str) -> bool:
    return len(name) == 1 and name.isascii() and name.isalpha()


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _cm(length: float) -> str:
    return f"{round(length / _PER_CM, 2) + 0.0:g}"


def _point(point: complex) -> str:
    return f"({_cm(point.real)}, {_cm(-point.imag)})"
