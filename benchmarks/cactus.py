"""Cactus plots as SVG: how many problems each tool solves within a given time."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7a5c00", "#555555")
_DASHES = ("none", "7 3", "2 3", "8 3 2 3")
_WIDTH, _HEIGHT = 460, 370
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 440, 40, 290
_FASTEST = 0.001


class Panel(NamedTuple):
    """`seconds` has, for each tool, its times on the problems that it solved."""

    title: str
    problems: int
    limit: float
    seconds: Mapping[str, Sequence[float]]


def cactus_plot(panels: Sequence[Panel]) -> str:
    tools = list(dict.fromkeys(tool for panel in panels for tool in panel.seconds))
    width = _WIDTH * len(panels)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{_HEIGHT}" '
        f'viewBox="0 0 {width} {_HEIGHT}" font-family="sans-serif" font-size="12" fill="#222">',
        f'<rect width="{width}" height="{_HEIGHT}" fill="white"/>',
    ]
    for i, panel in enumerate(panels):
        lines += [f'<g transform="translate({i * _WIDTH} 0)">', *_axes(panel), *_curves(panel, tools), "</g>"]
    return "\n".join([*lines, "</svg>", ""])


def _x(panel: Panel, solved: int) -> float:
    return round(_LEFT + (_RIGHT - _LEFT) * solved / max(1, panel.problems), 1)


def _y(panel: Panel, seconds: float) -> float:
    share = math.log(max(seconds, _FASTEST) / _FASTEST) / math.log(panel.limit / _FASTEST)
    return round(_BOTTOM - (_BOTTOM - _TOP) * share, 1)


def _text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def _axes(panel: Panel) -> list[str]:
    middle = (_LEFT + _RIGHT) / 2
    parts = [
        _text(middle, 24, panel.title, more=' font-size="14" font-weight="bold"'),
        _text(middle, _BOTTOM + 36, f"solved, of {panel.problems}"),
        _text(-(_TOP + _BOTTOM) / 2, 16, "CPU seconds for each", more=' transform="rotate(-90)"'),
    ]
    for power in range(round(math.log10(_FASTEST)), math.floor(math.log10(panel.limit)) + 1):
        y = _y(panel, 10.0**power)
        parts.append(f'<path d="M{_LEFT} {y}H{_RIGHT}" stroke="#ddd"/>')
        parts.append(_text(_LEFT - 6, y + 4, f"{10.0**power:g}", "end"))
    for solved in range(0, panel.problems + 1, 10 ** int(math.log10(max(1, panel.problems / 2)))):
        parts.append(_text(_x(panel, solved), _BOTTOM + 16, str(solved)))
    parts.append(f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="#222"/>')
    return parts


def _curves(panel: Panel, tools: list[str]) -> list[str]:
    parts = []
    for i, (tool, seconds) in enumerate(panel.seconds.items()):
        number = tools.index(tool)
        pen = (
            f'stroke="{_COLOURS[number % len(_COLOURS)]}" stroke-dasharray="{_DASHES[number % len(_DASHES)]}"'
        )
        points = " ".join(f"{_x(panel, n)},{_y(panel, s)}" for n, s in enumerate(sorted(seconds), 1))
        parts.append(f'<polyline points="{points}" fill="none" stroke-width="2" {pen}/>')
        x = 16 + i * (_WIDTH - 16) // max(4, len(panel.seconds))
        parts.append(f'<path d="M{x} {_HEIGHT - 20}h22" stroke-width="2" {pen}/>')
        parts.append(_text(x + 26, _HEIGHT - 16, f"{tool} ({len(seconds)})", "start"))
    return parts
