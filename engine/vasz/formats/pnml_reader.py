"""Reads PNML: the standard, and the dialects of PIPE, WoPeD, TINA, ProM, pm4py, GreatSPN and TAPAAL."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from vasz.errors import suggestion
from vasz.formats.limits import shown, unsupported
from vasz.formats.net import Net, NetTransition, Place
from vasz.formats.net_export import without_choosing_phase
from vasz.formats.pnml_labels import Labels, arc_types, label_value, name_of, unknown_children, value
from vasz.formats.targets import format_target
from vasz.formats.xml_tree import Element, parse
from vasz.modelfile import ArcKind, ModelFile, Query
from vasz.target import Goal

_Node: TypeAlias = Place | NetTransition

_DRAWING = ("graphics", "arcpath")
_REFERENCES = ("referencePlace", "referenceTransition")
_NOT_OF_THE_NET = {
    "name", "toolspecific", "declaration", "token", "labels", "label", "note", "definition", "stategroup",
    "variables",
}  # fmt: skip
_ORDINARY = {"", "normal", "regular", "timed", "input", "output", "transport", "stochastic_arc"}
_SPECIAL: dict[str, ArcKind] = {
    "inhibitor": "inhibitor", "tapninhibitor": "inhibitor", "read": "read", "test": "read",
}  # fmt: skip
_REFUSED = ("reset", "transfer", "stopwatch")
_MAX_FINAL_MARKINGS = 20  # Each is as long as the list of places.


def read(text: str) -> ModelFile:
    return _Reader(parse(text, _DRAWING)).read()


class _Reader:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.labels = Labels(root)
        self.net = Net()
        self.ignored: set[str] = set()
        self.final_markings: list[dict[Place, int]] = []
        # TAPAAL's components are joined on the nodes that it declares as shared.
        self.declared = {
            (child.tag.removeprefix("shared-"), name_of(child)): child
            for child in root.children
            if child.tag.startswith("shared-")
        }
        self.shared: dict[tuple[str, str], _Node] = {}

    def read(self) -> ModelFile:
        components = [(net, [*_contents(net)]) for net in self._nets()]
        uses = Counter(
            key
            for _, parts in components
            for key in {(p.tag, name_of(p)) for p in parts if len(components) > 1}
        )
        for net, parts in components:
            nodes = self._read_nodes(parts, f"{net.attributes.get('id', '')[:100]}.", uses)
            for part in parts:
                if part.tag.lower().endswith("arc"):
                    self._read_arc(part, nodes)
                elif part.tag == "finalmarkings":
                    self._read_final_markings(part, nodes)
                elif part.tag not in ("place", "transition", *_REFERENCES):
                    self._ignore(part)
        model = without_choosing_phase(self.net.to_model())
        places = set(model.counters).intersection(place.name for place in self.net.places)
        goals = tuple(
            Goal(exactly={p.name: marking.get(p, 0) for p in self.net.places if p.name in places})
            for marking in self.final_markings[:_MAX_FINAL_MARKINGS]
        )
        queries = tuple(Query("reach", format_target((goal,))) for goal in goals)
        return ModelFile(model, queries, warnings=tuple(self.net.warnings))

    def _nets(self) -> list[Element]:
        root = self.root
        if root.tag not in ("pnml", "net"):
            raise root.error(f"expected <pnml>, found {shown(f'<{root.tag}>')}; export the net as PNML")
        if (feature := root.find("feature")) and feature.attributes.get("isStochastic") == "true":
            raise feature.error(unsupported("timed transitions", "this net is marked as stochastic"))
        nets = [root] if root.tag == "net" else [child for child in root.children if child.tag == "net"]
        if len(nets) > 1 and not self.declared and not all("active" in net.attributes for net in nets):
            raise nets[1].error(f"the file holds {len(nets)} nets; save the one that you want by itself")
        active = [net for net in nets if net.attributes.get("active") != "false"]
        if not active:
            raise root.error(f"expected {'an active' if nets else 'a'} <net>, but there is none")
        for net in nets:
            if net.attributes.get("active") == "false":
                self._warn(net, f"the component {shown(name_of(net))} is switched off, and is left out")
        return active

    def _read_nodes(
        self, parts: list[Element], prefix: str, uses: Counter[tuple[str, str]]
    ) -> dict[str, _Node]:
        """The places and transitions by id. A name that several components use gets the `prefix`."""
        nodes: dict[str, _Node] = {}
        references: dict[str, Element] = {}
        repeated: Element | None = None
        for part in parts:
            if part.tag not in ("place", "transition", *_REFERENCES):
                continue
            identifier, key = _attribute(part, "id"), (part.tag, name_of(part))
            if identifier in nodes or identifier in references:
                repeated = repeated or part
            if part.tag in _REFERENCES:
                references[identifier] = part
            elif key not in self.declared:
                nodes[identifier] = self._read_node(part, part, (prefix if uses[key] > 1 else "") + key[1])
            else:
                if key not in self.shared:
                    self.shared[key] = self._read_node(self.declared[key], part, key[1])
                nodes[identifier] = self.shared[key]
        if repeated:  # Only now, since WoPeD's subprocesses repeat ids and are the better thing to name.
            raise repeated.error(f"the id {shown(repeated.attributes['id'])} is used twice")
        _resolve(references, nodes)
        return nodes

    def _read_node(self, declaration: Element, use: Element, name: str) -> _Node:
        for child in unknown_children(use, use.tag):
            self._ignore(child)
        if use.tag == "transition":
            self.labels.check_transition(use)
            for tool in use.children:
                if (time := tool.find("time")) and time.text != "0":
                    self._ignore(time, "service times, which serve only WoPeD's simulation, are ignored")
            return self.net.add_transition(name)
        place, what = self.net.add_place(name), f"the place {shown(name)}"
        place.tokens = self.labels.marking(declaration)
        holder = next((e for e in (use, *use.children) if label_value(e, "capacity")), use)
        place.capacity = self.labels.amount(holder, "capacity", 0, what) or None
        if place.capacity is not None and place.tokens > place.capacity:
            raise use.error(f"{what} starts with more tokens than its capacity")
        return place

    def _read_arc(self, arc: Element, nodes: dict[str, _Node]) -> None:
        source, target = _node(arc, "source", nodes), _node(arc, "target", nodes)
        what = f"the arc from {shown(_name(source))} to {shown(_name(target))}"
        special, weight = _special_kind(arc, what), self.labels.weight(arc, what)
        for child in unknown_children(arc, "arc"):
            self._ignore(child)
        if special == "inhibitor" and weight == 0 and "," in label_value(arc, "inscription"):
            weight = 1  # PIPE lists token classes on an inhibitor arc, but always tests for zero.
        # A transport arc carries the ages of tokens through a transition. Without time, it is two arcs.
        path = (
            [source, _node(arc, "transition", nodes), target]
            if "transition" in arc.attributes
            else [source, target]
        )
        for tail, head in pairwise(path):
            if isinstance(tail, Place) and isinstance(head, NetTransition):
                link: tuple[ArcKind, Place, NetTransition] = special or "input", tail, head
            elif isinstance(tail, NetTransition) and isinstance(head, Place):
                link = special or "output", head, tail
                if special == "inhibitor":
                    self._warn(arc, f"{what} is an inhibitor arc into a place, and is read as one from it")
            elif isinstance(tail, Place):
                raise arc.error(f"{what} joins two places; expected a place and a transition")
            else:
                raise arc.error(
                    unsupported("priorities and other arcs between transitions", f"{what} is one")
                )
            self.net.add_arc(*link, weight)

    def _read_final_markings(self, markings: Element, nodes: dict[str, _Node]) -> None:
        """ProM's and pm4py's final markings become queries. One that is empty or broken is passed over."""
        for marking in markings.children:
            amounts = [(nodes.get(p.attributes.get("idref", "")), value(p)) for p in marking.children]
            valid = {p: int(n) for p, n in amounts if isinstance(p, Place) and n.isdecimal() and len(n) < 100}
            if len(valid) == len(amounts) and any(valid.values()):
                self.final_markings.append(valid)

    def _ignore(self, element: Element, message: str | None = None) -> None:
        if "priorit" in element.tag.lower():
            raise element.error(unsupported("priorities", f"{shown(f'<{element.tag}>')} declares them"))
        if element.tag not in self.ignored:
            self.ignored.add(element.tag)
            self._warn(element, message or f"{shown(f'<{element.tag}>')} is unknown, and is ignored")

    def _warn(self, element: Element, message: str) -> None:
        self.net.warnings.append(f"line {element.line}: {message}")


def _contents(container: Element) -> Iterator[Element]:
    """What a net holds, on all its pages."""
    for child in container.children:
        if child.tag in ("page", "net"):
            yield from _contents(child)
        elif child.tag not in _NOT_OF_THE_NET:
            yield child


def _resolve(references: dict[str, Element], nodes: dict[str, _Node]) -> None:
    """Enters each reference node in `nodes` as the node at the end of its chain."""
    for identifier, element in references.items():
        chain = {identifier: None}
        while identifier not in nodes and (identifier := _attribute(element, "ref")) in references:
            if identifier in chain:
                raise element.error(f"the reference {shown(identifier)} leads back to itself")
            chain[identifier], element = None, references[identifier]
        nodes.update(dict.fromkeys(chain, nodes.get(identifier) or _node(element, "ref", nodes)))


def _special_kind(arc: Element, what: str) -> ArcKind | None:
    kinds: set[ArcKind] = set()
    for word in sorted(arc_types(arc) - _ORDINARY):
        if word not in _SPECIAL:
            known = next((name for name in _REFUSED if word.startswith(name)), None)
            feature = f"{known} arcs" if known else f"arcs of type {shown(word)}"
            raise arc.error(unsupported(feature, f"{what} is one"))
        kinds.add(_SPECIAL[word])
    if len(kinds) > 1:
        raise arc.error(f"{what} is marked both as a read arc and as an inhibitor arc")
    return kinds.pop() if kinds else None


def _attribute(element: Element, name: str) -> str:
    if name not in element.attributes:
        raise element.error(f"expected the attribute '{name}' on {shown(f'<{element.tag}>')}")
    return element.attributes[name]


def _node(element: Element, attribute: str, nodes: dict[str, _Node]) -> _Node:
    identifier = _attribute(element, attribute)
    if identifier not in nodes:
        raise element.error(
            f"no place or transition has the id {shown(identifier)}{suggestion(identifier, nodes)}"
        )
    return nodes[identifier]


def _name(node: _Node) -> str:
    return node.name if isinstance(node, Place) else node.label
