"""Writes PNML: a standard P/T net, with positions so that editors do not pile its nodes on one point."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from math import isqrt

from vasz.formats.net_export import NetView, arcs, common_losses, printable, with_choosing_phase
from vasz.modelfile import ModelFile

_GRAMMAR = "http://www.pnml.org/version-2009/grammar"
_SPACING = 90


def write(file: ModelFile) -> str:
    net = with_choosing_phase(NetView(file.model, printable).net)
    ids = {name: f"p{i}" for i, name in enumerate(net.counters)}
    width = max(8, isqrt(len(ids) + len(net.transitions)))

    def node(tag: str, index: int, name: str, more: str = "") -> str:
        row, column = divmod(index, width)  # Rows of places alternate with rows of transitions.
        x, y = _SPACING * (column + 1), _SPACING * (2 * row + (1 if tag == "place" else 2))
        graphics = f'<graphics><position x="{x}" y="{y}"/></graphics>'
        return f'<{tag} id="{tag[0]}{index}">{_label("name", name)}{graphics}{more}</{tag}>'

    body = [
        node("place", i, name, _label("initialMarking", net.start[name]) if name in net.start else "")
        for i, name in enumerate(net.counters)
    ]
    body += [node("transition", i, printable(net.label(i))) for i in range(len(net.transitions))]
    links: list[tuple[str, str, str, str]] = []
    for i, transition in enumerate(net.transitions):
        inputs, outputs = arcs(transition)
        links += [(ids[name], f"t{i}", "", _weight(weight)) for name, weight in inputs.items()]
        links += [(f"t{i}", ids[name], "", _weight(weight)) for name, weight in outputs.items()]
        for name, most in transition.ceilings().items():
            # The standard has no inhibitor arc. TAPAAL reads the attribute; TINA, PIPE and GreatSPN the first
            # element; ProM and pm4py the second. A tool that missed it would load a different net.
            marks = '<type value="inhibitor"/>' + _label("arctype", "inhibitor")
            links.append((ids[name], f"t{i}", ' type="inhibitor"', _weight(most + 1) + marks))
    body += [
        f'<arc id="a{i}" source="{source}" target="{target}"{kind}'
        + (f">{content}</arc>" if content else "/>")
        for i, (source, target, kind, content) in enumerate(links)
    ]
    head = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<pnml xmlns="{_GRAMMAR}/pnml">',
        f'  <net id="net" type="{_GRAMMAR}/ptnet">',
        '    <page id="page">',
    ]
    return "\n".join([*head, *(f"      {line}" for line in body), "    </page>", "  </net>", "</pnml>", ""])


def losses(file: ModelFile) -> Iterator[str]:
    return common_losses(file, 0, has_free_starts=False)


def _weight(weight: int) -> str:
    return _label("inscription", weight) if weight > 1 else ""


def _label(tag: str, value: str | int) -> str:
    return f"<{tag}><text>{escape(str(value), quote=False)}</text></{tag}>"
