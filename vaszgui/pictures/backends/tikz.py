"""Shapes as TikZ, written to be edited: named nodes, named styles, one element a line."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from vaszgui.pictures import geometry
from vaszgui.pictures.backends.escape import latex
from vaszgui.pictures.geometry import Box, angle_between, angle_of, half_extent, heading, left_of
from vaszgui.pictures.lettering import Word, Writing
from vaszgui.pictures.shapes import Shape, Vertex
from vaszgui.pictures.shapes.cards import DROP, Arrow, Band, Card, Remark
from vaszgui.pictures.shapes.nodes import EdgeShape, NodeShape, NoteShape
from vaszgui.pictures.styles import Family

SIDES = ("right", "above right", "above", "above left", "left", "below left", "below", "below right")
_SIGNS = str.maketrans({"−": "-", "≥": r"{\geq}", "≤": r"{\leq}", "…": r"\ldots ", "+": "{+}", "=": "{=}"})
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def fits_in_memory(shapes: Iterable[Shape]) -> bool:
    """That of pdflatex, roughly."""
    return sum(isinstance(shape, Vertex) for shape in shapes) <= 2000


def source(shapes: Sequence[Shape], family: Family) -> str:
    """A `tikzpicture` with the same layout, in centimetres. It defines only the styles that it uses."""
    writer = _Writer(shapes, family)
    body = [f"  {line}" for line in writer.body()]
    styles = {name: style for name, style in family.styles.items() if name in writer.used}
    libraries = dict.fromkeys([*family.libraries, *(s.library for s in styles.values() if s.library)])
    options = [*family.tikz, *(f"{name}/.style={{{s.tikz}}}" for name, s in styles.items() if s.tikz)]
    head = [
        rf"% Needs \usepackage{{tikz}} \usetikzlibrary{{{', '.join(libraries)}}}",
        r"\begin{tikzpicture}[",
    ]
    return "\n".join(
        [*head, *(f"    {option}," for option in options), "  ]", *body, r"\end{tikzpicture}", ""]
    )


class _Writer:
    def __init__(self, shapes: Sequence[Shape], family: Family) -> None:
        self._shapes, self._family = shapes, family
        self.used: set[str] = set()
        self._nodes = {shape.name: shape.node for shape in shapes if isinstance(shape, NodeShape)}
        notes = [shape.box.centre for shape in shapes if isinstance(shape, NoteShape)]
        self._origin = Box.around([node.centre for node in self._nodes.values()] or notes or [0j]).corner
        # A node keeps its own name where TikZ takes that, and is s1, s2… elsewhere.
        names = dict.fromkeys(shape.name for shape in shapes if isinstance(shape, Vertex) and shape.name)
        spare = (f"s{number}" for number in count(1) if f"s{number}" not in names)
        self._ids = {name: name if _PLAIN_NAME.fullmatch(name) else next(spare) for name in names}

    def body(self) -> Iterator[str]:
        shapes = self._shapes
        for band in (shape for shape in shapes if isinstance(shape, Band)):
            left, top, right, bottom = band.box
            corners = f"{self._at(complex(right, top))} rectangle {self._at(complex(left, bottom))}"
            yield rf"\path{self._options('band')} {corners}"
            yield f" {self._node([band.text], 'note', 'above right=3pt')};"
        yield from (self._vertex(shape) for shape in shapes if isinstance(shape, Vertex))
        edges = [shape for shape in shapes if isinstance(shape, EdgeShape)]
        yield from (self._start(edge) for edge in edges if not edge.ends[0])
        if path := "".join(
            f"\n    {self._edge(edge)}" for edge in edges if edge.ends[0] and not edge.corners
        ):
            yield rf"\path[->]{path};"
        yield from (self._with_corners(edge) for edge in edges if edge.corners)
        for foot, head in (edge.leader for edge in edges if edge.leader):
            yield rf"\draw[densely dotted, thin] {self._at(foot)} -- {self._at(head)};"
        # Where siblings share a line, the solid one must be drawn last.
        arrows = [shape for shape in shapes if isinstance(shape, Arrow)]
        for arrow in sorted(arrows, key=lambda arrow: not (arrow.shared and arrow.stroke == "zero test")):
            yield rf"\draw{self._options(*arrow.styles)} {self._route(arrow)};"
        for at, text in (shape for shape in shapes if isinstance(shape, Remark)):
            yield rf"\node{self._options('note', 'right')} at {self._at(at)} {{{_text([text])}}};"

    def _options(self, *options: str) -> str:
        self.used.update(option.partition("=")[0] for option in options)
        return f"[{', '.join(options)}]" if options else ""

    def _node(self, lines: Sequence[Writing], *options: str) -> str:
        return f" node{self._options(*options)} {{{_text(lines)}}}" if lines else ""

    def _cm(self, length: float) -> str:
        return f"{round(length / self._family.units_per_cm, 2) + 0.0:g}"

    def _by(self, shift: complex) -> str:
        return f"({self._cm(shift.real)}, {self._cm(-shift.imag)})"

    def _at(self, point: complex) -> str:
        return self._by(point - self._origin)

    def _vertex(self, vertex: Vertex) -> str:
        styles, wide = self._family.styles, f"={self._cm(vertex.box.size.real)}cm"
        options = [name + wide * (name in styles and "#1" in styles[name].tikz) for name in vertex.styles]
        for lines, side, style in vertex.asides:
            options.append(f"label={{{self._options(style)}{side}:{{{_text(lines)}}}}}")
        name = f" ({self._ids[vertex.name]})" if vertex.name else ""
        return rf"\node{self._options(*options)}{name} at {self._at(vertex.at)} {{{_text(vertex.lines)}}};"

    def _rim(self, name: str, point: complex) -> str:
        return f"({self._ids[name]}.{angle_of(point - self._nodes[name].centre):.0f})"

    def _start(self, arrow: EdgeShape) -> str:
        tail, tip = arrow.curve.start, arrow.curve.end
        angle = round(angle_of(tail - tip))
        label = self._node(arrow.lines, SIDES[round(angle / 45) % 8])
        return (
            rf"\draw[<-] {self._rim(arrow.ends[1], tip)} -- ++({angle}:{self._cm(abs(tail - tip))}){label};"
        )

    def _edge(self, edge: EdgeShape) -> str:
        curve, options, (source, target) = edge.curve, edge.styles, edge.ends
        tail, head = f"({self._ids[source]})", f"({self._ids[target]})"
        out, back, reach = curve.first - curve.start, curve.second - curve.end, abs(curve.first - curve.start)
        if edge.angle is not None:
            options.append(f"out={angle_of(out):.0f}, in={angle_of(back):.0f}, distance={self._cm(reach)}cm")
            if self._nodes[source].spine:  # the loops of a long state do not radiate from its centre
                tail, head = self._rim(source, curve.start), self._rim(target, curve.end)
        elif abs(edge.bend) >= 0.5:
            chord = self._nodes[target].centre - self._nodes[source].centre
            angle = angle_between(angle_of(out), angle_of(chord))
            options.append(f"bend {'left' if edge.bend > 0 else 'right'}={angle:.0f}")
            looseness = reach / (geometry.TIKZ_TENSION * max(abs(curve.end - curve.start), 1))
            if abs(looseness - 1) > 0.06:
                options.append(f"looseness={min(looseness, 50):.1f}")
        return f"{tail} edge{self._options(*options)}{self._label(edge)} {head}"

    def _with_corners(self, edge: EdgeShape) -> str:
        tail, head = (f"({self._ids[end]})" for end in edge.ends)
        legs = [f" {point}" for point in (*map(self._at, edge.corners), head)]
        leg = edge.corners.index(edge.curve.start) + 1 if edge.curve.start in edge.corners else 0
        legs[leg] = self._label(edge) + legs[leg]
        return rf"\draw{self._options('->', 'rounded corners', *edge.styles)} {tail} --{' --'.join(legs)};"

    def _label(self, edge: EdgeShape) -> str:
        return self._node(edge.lines, self._place(edge, edge.label)) if edge.label else ""

    def _place(self, edge: EdgeShape, label: Box) -> str:
        """By a word such as `above` where that puts the label in the same place, and by a shift where not."""
        centre, size = label.centre, label.size
        for t in sorted((step / 100 for step in range(18, 83, 8)), key=lambda t: abs(t - 0.5)):
            slant = half_extent(size, left_of(edge.curve.velocity(t))) - size.imag / 2
            for eighth, side in enumerate(SIDES):
                way = heading(45 * eighth)
                reach = (
                    complex(round(way.real) * size.real, round(way.imag) * size.imag) / 2
                    + geometry.LABEL_GAP * way
                )
                clear = eighth % 4 != 2 or slant < 2 or (edge.angle and t == 0.5)
                if clear and abs(edge.curve.at(t) + reach - centre) < 7:
                    return side if t == 0.5 else f"{side}, pos={t:g}"
        return f"shift={{{self._by(centre - edge.curve.middle)}}}"

    def _port(self, card: Card, side: str, point: complex) -> str:
        """The place on the north or south side of a card that is in line with `point`."""
        is_middle = abs((point - card.box.centre).real) < 2
        return f"({card.name}.{side})" if is_middle else f"({card.name}.{side} -| {self._cm(point.real)}, 0)"

    def _route(self, arrow: Arrow) -> str:
        (a, b), route, points, lines = arrow.ends, arrow.route, arrow.points(), arrow.lines
        foot = self._port(arrow.source, "south", points[0])
        head = self._port(arrow.target, "south" if route == "under" else "north", points[-1])
        across = f"{foot} -- ++{self._by(points[1] - points[0])} -|"
        if route == "straight":
            return f"({a}) --{self._node(lines, 'above')} ({b})"
        if route == "branch":
            return f"([xshift={self._cm(DROP)}cm]{a}.south west) |- ({b})"
        if route == "elbow" and abs((points[0] - points[3]).real) < 2:
            return f"{foot} --{self._node(lines, 'pos=0.6, right')} {head}"
        if route == "elbow":
            return f"{across}{self._node(lines, 'pos=0.75, right')} {head}"
        if route == "under" and a == b:
            return f"({a}) to[out=-55, in=-125, min distance=8mm]{self._node(lines, 'below')} ({a})"
        if route in ("under", "around"):
            end = head if route == "under" else f"([xshift={self._cm(-arrow.reach)}cm]{b}.west) -- ({b})"
            return f"{across}{self._node(lines, 'pos=0.25, below')} {end}"
        side = "west" if route == "left" else "east"
        controls = f"+{self._by(points[1] - points[0])} and +{self._by(points[2] - points[3])}"
        return f"({a}.{side}) .. controls {controls} .. ({b}.{side})"


def _text(lines: Iterable[Writing]) -> str:
    return r" \\ ".join(latex(line) if isinstance(line, str) else _words(line) for line in lines)


def _words(words: tuple[Word, ...]) -> str:
    """The label as text, and the rest as one formula."""
    if len(words) == 1 and not (words[0].maths or words[0].is_label or _is_letter(words[0].name)):
        return _term(words[0])
    parts = [latex(word.name) + word.maths for word in words if word.is_label]
    terms = [_term(word) for word in words if not word.is_label]
    formula = " ".join(term + r"\;" * term.endswith("?") for term in terms).removesuffix(r"\;")
    return " ".join([*parts, f"${formula}$"] if terms else parts)


def _term(word: Word) -> str:
    """Its name is in italics, as in a paper."""
    name, maths = word.name, word.maths.translate(_SIGNS)
    if not name:
        return maths
    return (name if _is_letter(name) else rf"\textit{{{latex(name)}}}") + maths.replace("-", "{-}")


def _is_letter(name: str) -> bool:
    return len(name) == 1 and name.isascii() and name.isalpha()
