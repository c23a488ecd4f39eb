"""A sketch as TikZ and as DOT, written to be edited: named nodes, named styles, one element a line."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF

from vaszgui.export import escape
from vaszgui.export.pacing import paced
from vaszgui.export.render import ExportError
from vaszgui.export.sketch import DROP, NEAR_LEFT, Arrow, Box, Sketch

_UNITS_PER_CM = 96 / 2.54
_TEX_SIDE = 550 * _UNITS_PER_CM  # TeX's largest dimension is 575 cm
_TEX_BOXES = 2000  # about what fits in pdflatex's memory

_STYLES = {
    "every state": "rectangle, rounded corners=5pt, minimum size=6.5mm, inner sep=4pt, fill=white",
    "step": r"->, rounded corners=4pt, font=\footnotesize",
    "test": "transition, dashed, violet",
    "many": "transition, ->>",
    "acceleration": "->, densely dotted, thick, orange!70!black",
    "faint": "densely dotted, text=black!65",
    "folded": "double",
    "note": r"font=\footnotesize, black!65",
    "doubt": r"circle, fill=orange!60!black, text=white, inner sep=1pt, font=\scriptsize",
    "band": "rounded corners=8pt, draw=black!15, fill=black!4",
}
_DOT_STROKES = {
    "step": [],
    "test": ["style=dashed", "color=purple", "fontcolor=purple"],
    "many": ["arrowhead=normalnormal"],
    "acceleration": ["style=dotted", "color=darkorange3", "constraint=false"],
}


def tikz(sketch: Sketch, bounds: QRectF) -> str:
    """A `tikzpicture` with the same layout, in centimetres."""
    if max(bounds.width(), bounds.height()) > _TEX_SIDE or len(sketch.boxes) > _TEX_BOXES:
        raise ExportError("This picture is too large for TeX. Export it as PDF, SVG or DOT.")
    used = {"every state", "step", *(a.stroke for a in sketch.arrows), *(box.look for box in sketch.boxes)}
    used |= {"band", "note"} if sketch.bands else set()
    used |= {"note"} if sketch.captions or any(box.note for box in sketch.boxes) else set()
    used |= {"doubt"} if any(box.doubt for box in sketch.boxes) else set()
    lines = [
        r"% Needs \usepackage{tikz} \usetikzlibrary{automata, arrows.meta}",
        r"\begin{tikzpicture}[>=Stealth, initial text={},",
        *(f"    {_style(name)}/.style={{{style}}}," for name, style in _STYLES.items() if name in used),
        "  ]",
    ]
    for rect, title in sketch.bands:
        lines.append(rf"  \path[band] {_at(rect.topRight())} rectangle {_at(rect.bottomLeft())}")
        lines.append(f"    node[note, above right=3pt] {{{escape.latex(title)}}};")
    # TeX's letters are narrower than ours, so a box is held by the end near which its arrows meet it.
    is_tree = any(arrow.shared for arrow in sketch.arrows)
    lines += (
        _node(box, box.listed or (box.rect.width() > 2 * NEAR_LEFT and not is_tree)) for box in sketch.boxes
    )
    lines += (rf"  \node[doubt] at ({box.name}.north east) {{?}};" for box in sketch.boxes if box.doubt)
    # Where siblings share a line, the solid one must be drawn last.
    lines += [
        "",
        *map(_edge, sorted(sketch.arrows, key=lambda arrow: not (arrow.shared and arrow.stroke == "test"))),
    ]
    lines += (rf"  \node[note, right] at {_at(at)} {{{escape.latex(text)}}};" for at, text in sketch.captions)
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def dot(sketch: Sketch, name: str, sideways: bool = False) -> str:
    """A graph for Graphviz to lay out."""
    lines = [f"digraph {name} {{", "  pad=0.15;", "  rankdir=LR;" if sideways else "  ordering=out;"]
    if captions := [text for _, text in (*sketch.bands, *sketch.captions)]:
        lines.append("  label=" + escape.dot("\n".join(captions)) + ";")
    lines += ["  node [shape=box, style=rounded, height=0.3];", "  edge [fontsize=11];"]
    for box in paced(sketch.boxes):
        text = box.text + (" ?" if box.doubt else "") + (f"\n{box.note}" if box.note else "")
        look = {"plain": "", "faint": ', style="rounded,dotted"', "folded": ", peripheries=2"}[box.look]
        lines.append(f"  {box.name} [label={escape.dot(text)}{look}];")
        if box.start:
            lines.append(f"  start [shape=point, style=invis]; start -> {box.name};")
    for arrow in paced(sketch.arrows):
        options = ([f"label={escape.dot(arrow.text)}"] if arrow.text else []) + _DOT_STROKES[arrow.stroke]
        lines.append(f"  {arrow.source.name} -> {arrow.target.name} [{', '.join(options)}];")
    return "\n".join([*lines, "}", ""])


def _style(name: str) -> str:
    """TikZ has a key `step` of its own."""
    return {"step": "transition", "test": "zero test", "many": "many steps"}.get(name, name)


def _cm(units: float) -> str:
    return f"{round(units / _UNITS_PER_CM, 2) + 0.0:g}"


def _at(point: QPointF) -> str:
    return f"({_cm(point.x())}, {_cm(-point.y())})"


def _node(box: Box, by_left_end: bool) -> str:
    options = ["state"]
    options += [f"initial {box.start}"] if box.start else []
    options += [box.look] if box.look != "plain" else []
    centre, text, side = box.rect.center(), escape.latex(box.text), "right" if box.listed else "below"
    options += ["anchor=west"] if by_left_end else []
    options += [f"label={{[note]{side}:{{{escape.latex(box.note)}}}}}"] if box.note else []
    place = _at(QPointF(box.rect.left(), centre.y()) if by_left_end else centre)
    return rf"  \node[{', '.join(options)}] ({box.name}) at {place} {{{text}}};"


def _port(box: Box, side: str, point: QPointF) -> str:
    """The place on the north or south side of a box that is in line with `point`."""
    if abs(point.x() - box.rect.center().x()) < 2:
        return f"{box.name}.{side}"
    return f"{box.name}.{side} -| {_cm(point.x())}, 0"


def _edge(arrow: Arrow) -> str:
    a, b, points = arrow.source.name, arrow.target.name, arrow.points()
    down, style = f"++(0, {_cm(points[0].y() - points[1].y())})", _style(arrow.stroke)

    foot, head = _port(arrow.source, "south", points[0]), _port(arrow.target, "north", points[-1])

    def label(place: str) -> str:
        return f" node[{place}] {{{escape.latex(arrow.text)}}}" if arrow.text else ""

    if arrow.route == "straight":
        path = f"({a}) --{label('above')} ({b})"
    elif arrow.route == "elbow" and abs(points[0].x() - points[3].x()) < 2:
        path = f"({foot}) --{label('pos=0.6, right')} ({head})"
    elif arrow.route == "branch":
        path = f"([xshift={_cm(DROP)}cm]{a}.south west) |- ({b})"
    elif arrow.route == "elbow":
        path = f"({foot}) -- {down} -|{label('pos=0.75, right')} ({head})"
    elif arrow.route == "under" and a == b:
        path = f"({a}) to[out=-55, in=-125, min distance=8mm]{label('below')} ({a})"
    elif arrow.route == "under":
        path = f"({foot}) -- {down} -|{label('pos=0.25, below')} ({_port(arrow.target, 'south', points[-1])})"
    elif arrow.route == "around":
        corner = f"([xshift={_cm(-arrow.reach)}cm]{b}.west)"
        path = f"({foot}) -- {down} -|{label('pos=0.25, below')} {corner} -- ({b})"
    else:
        side = "west" if arrow.route == "left" else "east"
        controls = f"+{_at(points[1] - points[0])} and +{_at(points[2] - points[3])}"
        path = f"({a}.{side}) .. controls {controls} .. ({b}.{side})"
    return rf"  \draw[{style}] {path};"
