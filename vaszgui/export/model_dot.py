"""The model as Graphviz source."""

from __future__ import annotations

from vasz.edits import fresh_name
from vasz.modelfile import ModelFile, Point
from vaszgui.canvas.captions import start_words, transition_words, wrapped
from vaszgui.canvas.placement import estimated_width, rough_node
from vaszgui.export.escape import dot
from vaszgui.theme import LIGHT


def model_dot(file: ModelFile, vectors: bool) -> str:
    """`dot` lays it out afresh, and `neato -n` keeps the states where the file has them."""
    model, positions = file.model, file.layout.positions
    taken = set(model.states)
    lines = [
        "rankdir=LR",
        f'node [shape=circle, style="filled,rounded", fillcolor="{LIGHT.fill}", fontname="Helvetica"]',
        'edge [arrowhead=vee, fontname="Helvetica", fontsize=12]',
    ]
    for state in model.states:
        options = ["shape=box"] if rough_node(state, 0).spine else []
        if state in positions:
            options.append(_position(positions[state]))
        lines.append(_statement(dot(state), options))
    if model.initial is not None:
        arrow = dot(fresh_name(taken, "start"))
        values = wrapped(start_words(model, vectors), estimated_width).text
        options = ["shape=plain", 'style=""', f"label={dot(values)}"]
        if model.initial in positions:
            x, y = positions[model.initial]
            options.append(_position((x - 100 - rough_node(model.initial, 0).spine, y)))
        lines += [_statement(arrow, options), f"{arrow} -> {dot(model.initial)}"]
    for transition in model.transitions:
        text = wrapped(transition_words(transition, model.counters, vectors), estimated_width).text
        options = [f"label={dot(text)}"] if text else []
        if transition.test is not None:
            options.append(
                f'style=dashed, dir=both, arrowtail=odot, color="{LIGHT.test}", fontcolor="{LIGHT.test}"'
            )
        lines.append(_statement(f"{dot(transition.source)} -> {dot(transition.target)}", options))
    for number, note in enumerate(file.notes, start=1):
        options = ["shape=note", 'style=""', f"label={dot(note.text)}", _position(note.position)]
        lines.append(_statement(dot(fresh_name(taken, f"note{number}")), options))
    return "digraph model {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _statement(subject: str, options: list[str]) -> str:
    return f"{subject} [{', '.join(options)}]" if options else subject


def _position(point: Point) -> str:
    return f'pos="{round(point[0])},{-round(point[1])}"'
