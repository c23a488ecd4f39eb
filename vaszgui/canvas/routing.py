"""How far the edges between two states bend, so that they clear each other and the states in their way.

All is measured across the line between the two centres. An edge of bend b passes the fraction u of that
line at about b·sin(πu) to its left, so each state nearby forbids one interval of bends. An edge takes the
free bend closest to the lane it would have had on an empty canvas.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from vaszgui.canvas.geometry import RADIUS, Node, half_extent, left_of, unit

_CLEARANCE = RADIUS + 12
_LEAST_GAP = 16.0


class Lane(NamedTuple):
    """What routing needs to know of an edge. Its bend is seen from the first state of the pair."""

    forward: bool
    label_size: complex
    bend: float | None


class Route(NamedTuple):
    bends: list[float]
    width: float
    """A state that forbids no bend up to this size has had no say in the route."""


def route(first: Node, second: Node, lanes: Sequence[Lane], others: Iterable[Node]) -> Route:
    """A bend for each of `lanes`. Those that the user chose are kept."""
    chord = second.centre - first.centre
    span = abs(chord)
    wishes = _spread(lanes, chord)
    limit = max(0.45 * span, 110) + max(map(abs, wishes))
    blocked = [(low, high) for low, high in forbidden(first, second, others) if low < limit and high > -limit]
    taken = [(lane.bend, _LEAST_GAP) for lane in lanes if lane.bend is not None]
    bends, width = [lane.bend or 0.0 for lane in lanes], 0.0
    for place in sorted(range(len(lanes)), key=lambda place: abs(wishes[place])):
        lane, wish = lanes[place], wishes[place]
        if lane.bend is not None:
            continue
        in_the_way = sum(low < wish < high for low, high in blocked)
        # A detour is the wider the more states it passes, so that detours from one state nest.
        detour = span * min(0.1 + 0.035 * in_the_way, 0.25) if in_the_way else 0
        neighbours = [(bend - gap, bend + gap) for bend, gap in taken]
        bend = _closest_free(wish, lane.forward, [*blocked, *neighbours, (-detour, detour)], limit)
        if bend is None:
            width, bend = limit, _closest_free(wish, lane.forward, neighbours, math.inf) or 0.0
        bends[place], width = bend, max(width, abs(wish) + abs(bend - wish))
        taken.append((bend, _LEAST_GAP if bend == wish else _room(lane, chord)))
    return Route(bends, width)


def forbidden(first: Node, second: Node, others: Iterable[Node]) -> Iterator[tuple[float, float]]:
    """The intervals of bends at which an edge between two states would touch one of `others`."""
    origin, chord = first.centre, second.centre - first.centre
    span, turn = abs(chord), unit(chord).conjugate()
    for centre, spine in others:
        local = (centre - origin) * turn
        if not -spine < local.real < span + spine or abs(local.imag) > span + spine + 150:
            continue
        if centre == origin or centre == second.centre:
            continue
        discs = min(math.ceil(spine / RADIUS), 12)
        for step in range(-discs, discs + 1):
            disc = local + turn * spine * step / discs if discs else local
            if RADIUS < disc.real < span - RADIUS:
                phase, offset = math.pi * disc.real / span, -disc.imag
                share = math.sin(phase)
                # Where the edge is steep, the same clearance takes more room across the line.
                steepness = math.pi * math.cos(phase) * (abs(offset) + _CLEARANCE) / (share * span)
                room = _CLEARANCE * math.hypot(1, min(abs(steepness), 1))
                yield (offset - room) / share, (offset + room) / share


def _closest_free(wish: float, left: bool, blocked: list[tuple[float, float]], limit: float) -> float | None:
    """The bend outside `blocked` that is closest to `wish`, favouring the edge's own left."""
    above = below = wish
    for low, high in sorted(blocked):
        if low < above < high:
            above = high
    for low, high in sorted(blocked, key=lambda interval: -interval[1]):
        if low < below < high:
            below = low
    favour = 8 if left else -8
    choices = [(above - wish - favour, above), (wish - below + favour, below)]
    return next((bend for _, bend in sorted(choices) if abs(bend) <= limit), None)


def _room(lane: Lane, chord: complex) -> float:
    """The distance to the next lane out: enough for the label, and to keep the arrowheads apart."""
    return max(2 * half_extent(lane.label_size, left_of(chord)) + 16, 0.11 * abs(chord), 28)


def _spread(lanes: Sequence[Lane], chord: complex) -> list[float]:
    """The bends on an empty canvas: side by side, each direction on its own left."""
    if len(lanes) == 1:
        return [0.0]
    order = sorted(range(len(lanes)), key=lambda place: (lanes[place].forward, -place))
    gaps = []
    for rank, (right, left) in enumerate(pairwise(order), start=1):
        if 2 * rank == len(order):  # labels lie outside their edges, so none lies in the middle gap
            gaps.append(max(0.16 * abs(chord), 32))
        else:
            gaps.append(_room(lanes[left if 2 * rank < len(order) else right], chord))
    offsets = list(accumulate(gaps, initial=0.0))
    middle = (offsets[len(order) // 2] + offsets[(len(order) - 1) // 2]) / 2
    by_place = dict(zip(order, offsets, strict=True))
    return [by_place[place] - middle for place in range(len(lanes))]
