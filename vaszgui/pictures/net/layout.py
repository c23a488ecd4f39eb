"""Positions for the nodes of a net, flowing from left to right. Loads no Qt."""

from __future__ import annotations

from vasz import net_edits
from vasz.model import Model
from vasz.modelfile import ModelFile, Point
from vaszgui.pictures.geometry import GRID
from vaszgui.pictures.model.autolayout import graphviz, on_grid
from vaszgui.pictures.model.placement import estimated_width, place_near_neighbours
from vaszgui.pictures.net.graph import NetGraph, why_too_large

_QUICK = 80
_THOROUGH = 200


def is_quick(skeleton: Model) -> bool:
    return max(len(skeleton.states), len(skeleton.transitions) // 2) <= _QUICK


def arrange(skeleton: Model) -> dict[str, Point]:
    """Ranks from `dot`, which breaks the cycles as it meets them from the first nodes: the marked places."""
    if not skeleton.states:
        return {}
    links = {(t.source, t.target): 0j for t in skeleton.transitions}
    links = {(a, b): 0j for a, b in links if (b, a) not in links or a[0] != "t"}
    names = sorted(estimated_width(name[2:]) for name in skeleton.states)
    step = GRID * round(max(80, min(names[len(names) * 4 // 5] + 24, 120)) / GRID)
    haste = {} if len(skeleton.states) <= _THOROUGH else {"nslimit": 0.5, "nslimit1": 2, "mclimit": 0.1}
    raw = graphviz(
        skeleton, links, "dot", complex(step - 18, 62), rankdir="LR", nodesep=0.25, ranksep=0.25, **haste
    )
    return on_grid(skeleton, raw)


def with_positions(file: ModelFile) -> ModelFile:
    """`file` with a position for every node of its net. Those that have one keep it."""
    net = NetGraph(file)
    known = net.positions(file.net_layout)
    if len(known) == len(net.nodes) or why_too_large(file.model):
        return file
    positions = place_near_neighbours(net.skeleton, known) if known else arrange(net.skeleton)
    return net_edits.move(file, net.layout({node: at for node, at in positions.items() if node not in known}))
