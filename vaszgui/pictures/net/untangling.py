"""Moves the nodes of a small net about on a lattice, until few of its arcs cross. Loads no Qt.

Ranks suit a net whose tokens flow one way. Where a place is used all along the flow, as the counters and the
control states of a VASS are, its arcs cross the ranks. So this anneals: it tries random moves, and keeps
those that help and, ever more seldom, some that do not.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

_COLUMNS, _ROWS = 11, 8
_SPOTS = [complex(x, y) for y in range(_ROWS) for x in range(_COLUMNS)]
_CELL = 100 + 80j
_MOVES_PER_NODE, _MOST_MOVES = 600, 8000
_HOT, _COLD = 1.2, 0.08
_CROSSING, _GRAZING = 1.3, 2.6


class _Segment(NamedTuple):
    """The first four are sets of spots, as bits. `cost` is that of its length and slant."""

    ends: int
    left: int
    right: int
    grazed: int
    cost: float


@cache
def _segment(tail: int, head: int, flows: bool) -> _Segment:
    """One that `flows` should point to the right."""
    way = _SPOTS[head] - _SPOTS[tail]
    left = right = grazed = 0
    for bit, spot in enumerate(_SPOTS):
        at = (spot - _SPOTS[tail]) * way.conjugate()
        left, right = left | (at.imag < 0) << bit, right | (at.imag > 0) << bit
        grazed |= (0 < at.real < abs(way) ** 2 - 0.5 and abs(at.imag) < 0.42 * abs(way)) << bit
    slant = 0.12 * bool(way.real and way.imag) + 0.1 * (0 != abs(way.real) != abs(way.imag) != 0)
    against = flows * (0.0 if way.real > 0 else 0.35 - 0.9 * way.real)
    return _Segment(1 << tail | 1 << head, left, right, grazed, 0.25 * abs(way) ** 1.5 + slant + against)


def _cost(moved: Sequence[_Segment], others: Sequence[_Segment], taken: int) -> float:
    """That of the whole drawing, but for what depends on the `others` alone."""
    segments, crossings = [*moved, *others], 0
    for first, (ends, left, right, _, _) in enumerate(moved, start=1):
        for far, its_left, its_right, _, _ in segments[first:]:
            if far & left and far & right and ends & its_left and ends & its_right:
                crossings += 1
    grazings = sum([(segment.grazed & taken).bit_count() for segment in segments])
    return _CROSSING * crossings + _GRAZING * grazings + sum([segment.cost for segment in moved])


def untangled(
    positions: Mapping[str, complex], links: Sequence[tuple[str, str]], flowing: Collection[tuple[str, str]]
) -> dict[str, complex]:
    """The `flowing` links should point to the right. The same net always gets the same result."""
    rng, nodes = Random(1), sorted(positions, key=lambda node: (positions[node].real, positions[node].imag))
    spot = {node: (2 + i % 4) * _COLUMNS + 2 + i // 4 for i, node in enumerate(nodes)}
    near = {node: [end for link in links if node in link for end in link] or nodes for node in nodes}
    segments = {link: _segment(spot[link[0]], spot[link[1]], link in flowing) for link in links}
    moves = min(_MOVES_PER_NODE * len(nodes), _MOST_MOVES)
    for move in range(moves):
        node = rng.choice(nodes)
        y, x = divmod(spot[rng.choice(near[node])], _COLUMNS)
        x, y = x + rng.choice((-2, -1, -1, 0, 0, 1, 1, 2)), y + rng.choice((-1, 0, 1))
        if not (0 <= x < _COLUMNS and 0 <= y < _ROWS):
            continue
        changes = {other: spot[node] for other in nodes if spot[other] == y * _COLUMNS + x}
        changes[node] = y * _COLUMNS + x
        after = spot | changes
        new = {
            (tail, head): _segment(after[tail], after[head], (tail, head) in flowing)
            for tail, head in links
            if tail in changes or head in changes
        }
        others = [segment for link, segment in segments.items() if link not in new]
        loss = _cost([*new.values()], others, sum(1 << at for at in after.values()))
        loss -= _cost([segments[link] for link in new], others, sum(1 << at for at in spot.values()))
        if loss < rng.expovariate(1) * _HOT * (_COLD / _HOT) ** (move / moves):
            spot, segments = after, segments | new
    return {
        node: complex(at % _COLUMNS * _CELL.real, at // _COLUMNS * _CELL.imag) for node, at in spot.items()
    }
