"""Positions for states, from Graphviz. Loads no Qt, so that it can run in an engine process."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from statistics import median

from vasz.model import Model
from vasz.modelfile import Layout, ModelFile, Point
from vaszgui.canvas.captions import transition_words, wrapped
from vaszgui.canvas.geometry import GRID, RADIUS, along, as_point, half_extent, left_of, snapped, unit
from vaszgui.canvas.placement import estimated_width, place_near_neighbours, rough_node

_QUICK = 60
_ROW = 120.0
_WIDEST_ROW = 900.0
_POINTS_PER_INCH = 72

_Positions = dict[str, complex]


def is_quick(model: Model) -> bool:
    """Whether Graphviz answers too soon for anyone to notice. It holds the interpreter meanwhile."""
    return len(model.states) <= _QUICK / 2 and len(_links(model)) <= _QUICK


def with_positions(file: ModelFile) -> ModelFile:
    """`file` with a position for every state. Those that have one keep it."""
    known, model = file.layout.positions, file.model
    if all(name in known for name in model.states):
        return file
    if any(name in known for name in model.states):
        positions = place_near_neighbours(model, known)
    else:
        positions = arrange(model)
    return replace(file, layout=Layout(positions, file.layout.edges))


def arrange(model: Model) -> dict[str, Point]:
    """Fresh positions on the grid, with room for the labels.

    Ranks from left to right suit most models, and springs suit those made of cycles. Where both are
    cheap both are tried, and the drawing with fewer crossings and detours wins.
    """
    if not model.states:
        return {}
    links = _links(model)
    if is_quick(model):
        ranked, sprung = _in_ranks(model, links), _by_springs(model, links)
        positions = sprung if _ugliness(sprung, links) + 1 < _ugliness(ranked, links) else ranked
    else:
        positions = _by_springs(model, links)
    corner = complex(min(p.real for p in positions.values()), min(p.imag for p in positions.values()))
    return {name: as_point(snapped(positions[name] - corner)) for name in model.states}


def _links(model: Model) -> dict[tuple[str, str], complex]:
    """The pairs of states that a transition joins, each once, with the size of its largest label."""
    links: dict[tuple[str, str], complex] = {}
    for t in model.transitions:
        if t.source != t.target:
            pair = (t.target, t.source) if (t.target, t.source) in links else (t.source, t.target)
            size = wrapped(transition_words(t, model.counters, False), estimated_width).size
            links[pair] = max(links.get(pair, 0j), size, key=abs)
    return links


def _graphviz(
    model: Model, links: Mapping[tuple[str, str], complex], program: str, size: complex, **options: object
) -> _Positions:
    # Imported late: loaded before Qt's GUI module, it crashes the X11 platform plugin.
    import pygraphviz

    # Graphviz sees numbers for names, so no name can mean anything to it.
    order = sorted(model.states, key=lambda name: name != model.initial)
    number = {name: str(place) for place, name in enumerate(order)}
    graph = pygraphviz.AGraph(directed=True, splines="false", **options)
    inches = size / _POINTS_PER_INCH
    graph.add_nodes_from(number.values(), label="", shape="box", width=inches.real, height=inches.imag)
    graph.add_edges_from((number[source], number[target]) for source, target in links)
    graph.layout(prog=program)
    places = {name: graph.get_node(number[name]).attr["pos"].split(",") for name in order}
    return {name: complex(float(x), -float(y)) for name, (x, y) in places.items()}


def _in_ranks(model: Model, links: Mapping[tuple[str, str], complex]) -> _Positions:
    """Takes ranks and rows from `dot`, and spaces the ranks for the labels between them."""
    has_loops = any(t.source == t.target for t in model.transitions)
    row = _ROW + 2 * GRID * has_loops
    raw = _graphviz(model, links, "dot", complex(44, row - 18), rankdir="LR", nodesep=0.25)
    ranks = {x: rank for rank, x in enumerate(sorted({round(p.real) for p in raw.values()}))}
    rank_of = {name: ranks[round(p.real)] for name, p in raw.items()}
    half: dict[int, float] = defaultdict(float)
    for name, rank in rank_of.items():
        half[rank] = max(half[rank], rough_node(name, 0).spine + RADIUS)
    gap = defaultdict[int, float](lambda: 76.0)
    for (source, target), size in links.items():
        low, high = sorted((rank_of[source], rank_of[target]))
        if high == low + 1:
            gap[low] = max(gap[low], size.real + 36)
    for t in model.transitions:
        if t.source == t.target:
            width = wrapped(transition_words(t, model.counters, False), estimated_width).size.real
            for rank in (rank_of[t.source] - 1, rank_of[t.source]):
                gap[rank] = max(gap[rank], width - 24)
    steps = [GRID * math.ceil((half[r] + gap[r] + half[r + 1]) / GRID) for r in range(len(ranks) - 1)]
    if steps and max(steps) <= 1.5 * min(steps):
        steps = [max(steps)] * len(steps)
    if len(ranks) == len(raw):
        return _in_a_row(rank_of, steps, links, row)
    level = median(p.imag for p in raw.values())
    return {
        name: complex(sum(steps[: rank_of[name]]), round((p.imag - level) / (row / 2)) * row / 2)
        for name, p in raw.items()
    }


def _in_a_row(
    rank_of: Mapping[str, int], steps: list[float], links: Mapping[tuple[str, str], complex], row: float
) -> _Positions:
    """One state to a rank: a straight row, folded back and forth if it is long."""
    if sum(steps) <= _WIDEST_ROW:
        return {name: complex(sum(steps[:rank])) for name, rank in rank_of.items()}

    def folded(columns: int) -> _Positions:
        positions = {}
        for name, rank in rank_of.items():
            line, column = divmod(rank, columns)
            positions[name] = complex(max(steps) * (columns - 1 - column if line % 2 else column), row * line)
        return positions

    square = math.ceil(math.sqrt(len(rank_of)))
    return min(map(folded, (square + 1, square, square + 2)), key=lambda each: _ugliness(each, links))


def _by_springs(model: Model, links: Mapping[tuple[str, str], complex]) -> _Positions:
    """Takes the shape from `neato`, turns it to lie along its length, and spreads it out."""
    label = sorted(size.real for size in links.values())[len(links) * 4 // 5] if links else 0
    width = 2 * (RADIUS + max(rough_node(name, 0).spine for name in model.states))
    length = max(width + label + 44, 140)
    program = "neato" if len(model.states) <= 400 else "sfdp"
    raw = _graphviz(model, links, program, 20 + 20j, pack="true", start=1, overlap="true")
    centre = sum(raw.values()) / len(raw)
    axis = unit(sum((p - centre) ** 2 for p in raw.values()) ** 0.5)
    if model.initial is not None and along(raw[model.initial] - centre, axis) > 0:
        axis = -axis
    usual = median([abs(raw[a] - raw[b]) for a, b in links] or [_POINTS_PER_INCH]) or 1
    scaled = {name: (p - centre) / axis * length / usual for name, p in raw.items()}
    return _set_apart(scaled, complex(GRID * math.ceil((width + 56) / GRID), 100))


def _set_apart(positions: _Positions, room: complex) -> _Positions:
    """Moves each state in turn to the nearest spot where it has `room` to itself."""
    placed: _Positions = {}
    cells: dict[tuple[int, int], complex] = {}

    def cell(point: complex) -> tuple[int, int]:
        return int(point.real // room.real), int(point.imag // room.imag)

    def is_free(point: complex) -> bool:
        x, y = cell(point)
        near = (cells[key] for dx in (-1, 0, 1) for dy in (-1, 0, 1) if (key := (x + dx, y + dy)) in cells)
        return all(abs((p - point).real) >= room.real or abs((p - point).imag) >= room.imag for p in near)

    for name, wish in positions.items():
        turn, spot = 0, snapped(wish)
        while not is_free(spot):
            turn += 1
            spot = snapped(wish + 15 * math.sqrt(turn) * 1j ** (1.528 * turn))  # a sunflower's spiral
        placed[name] = cells[cell(spot)] = spot
    return placed


def _ugliness(positions: _Positions, links: Mapping[tuple[str, str], complex]) -> float:
    """Counts crossings, states in the way of edges, edges too short for their labels, and great width."""
    lines = {(positions[a], positions[b]): size for (a, b), size in links.items()}
    score = 0.0
    for (a, b), (c, d) in combinations(lines, 2):
        if len({a, b, c, d}) == 4 and _separates(a, b, c, d) and _separates(c, d, a, b):
            score += 1.5
    for (a, b), size in lines.items():
        local = [(p - a) / unit(b - a) for p in positions.values() if p not in (a, b)]
        score += 0.7 * sum(0 < p.real < abs(b - a) and abs(p.imag) < 1.5 * RADIUS for p in local)
        score += 0.5 * (abs(b - a) < 2 * half_extent(size, unit(b - a)) + 2 * RADIUS)
    width = max(p.real for p in positions.values()) - min(p.real for p in positions.values())
    return score + max(0, width / _WIDEST_ROW - 1) * 2


def _separates(start: complex, end: complex, first: complex, second: complex) -> bool:
    normal = left_of(end - start)
    return along(first - start, normal) * along(second - start, normal) < -1e-6
