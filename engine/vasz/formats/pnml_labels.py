"""What the dialects of PNML attach to nodes and arcs: names, amounts, and features that must be refused."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vasz.formats.limits import MAX_DIGITS, TOO_LONG, shown, unsupported, writable
from vasz.formats.xml_tree import Element

_UNTIMED_ARC = re.compile(r"\[\s*0\s*,\s*inf\s*\)(\s*:\s*[0-9]+)?")
_UNTIMED_PLACE = re.compile(r"(<\s*inf)?")
_NUMBER = re.compile(r"\+?([0-9]+)(\.0+)?")

_HARMLESS = {
    "place": {
        "name", "label", "toolspecific", "tagged", "initialMarking", "hlinitialMarking", "type", "capacity",
    },
    "transition": {
        "name", "label", "toolspecific", "orientation", "rate", "infiniteServer", "placeHolder", "player",
        "timed", "priority", "delay", "condition", "guard", "readVariable", "writeVariable",
    },
    "arc": {"name", "label", "toolspecific", "tagged", "inscription", "hlinscription", "type", "arctype"},
}  # fmt: skip
"""The children that are read or checked, or that do not bear on which runs exist."""


def value(label: Element) -> str:
    """The content of a label: its <text>, its <value>, its attribute `value`, or its own text."""
    inner = label.find("text") or label.find("value")
    return inner.text if inner else label.attributes.get("value", label.text).strip()


def label_value(node: Element, tag: str) -> str:
    """A label that is an element in most dialects and an attribute in TAPAAL's; "" if there is none."""
    child = node.find(tag)
    return (value(child) if child else "") or node.attributes.get(tag, "").strip()


def name_of(node: Element) -> str:
    return " ".join(label_value(node, "name").split()) or node.attributes.get("id", "")


def unknown_children(node: Element, kind: str) -> list[Element]:
    return [child for child in node.children if child.tag not in _HARMLESS[kind]]


def arc_types(arc: Element) -> set[str]:
    """Every way in which an arc states its type, in lower case."""
    stated = [value(child) for child in arc.children if child.tag in ("type", "arctype")]
    stated += [arc.attributes.get("type", ""), arc.attributes.get("arctype", ""), arc.tag[: -len("arc")]]
    return {word.strip().lower() for word in stated}


class Labels:
    """Reads amounts and checks nodes, across the whole of one file."""

    def __init__(self, root: Element) -> None:
        self._constants = {
            child.attributes.get("name", ""): child.attributes.get("value", "")
            for child in root.children
            if child.tag == "constant"
        }
        sorts = [element for element in root.descendants() if element.tag == "namedsort"]
        self._plain_sorts = {"dot": True} | {s.attributes.get("id", ""): bool(s.find("dot")) for s in sorts}
        self._colour: str | None = None
        self._priority: tuple[str, str] | None = None

    def marking(self, place: Element) -> int:
        what = f"the place {shown(name_of(place))}"
        if sort := place.find("type"):
            parts = [part for part in sort.descendants() if part.tag not in ("text", "structure")]
            declared = (
                parts[0].attributes.get("declaration", parts[0].tag) if len(parts) == 1 else value(sort)
            )
            if not self._plain_sorts.get(declared):
                raise sort.error(
                    unsupported("colours", f"{what} has the type {shown(value(sort) or declared)}")
                )
        invariant = label_value(place, "invariant")
        if not _UNTIMED_PLACE.fullmatch(invariant) or place.find("colorinvariant"):
            raise place.error(unsupported("time invariants", f"{what} has {shown(invariant)}"))
        if marking := place.find("hlinitialMarking"):
            return self._black_tokens(marking, what)
        return self.amount(place, "initialMarking", 0, what)

    def weight(self, arc: Element, what: str) -> int:
        inscription = arc.attributes.get("inscription", "").strip()
        timed = inscription.startswith(("[", "("))
        if (timed and not _UNTIMED_ARC.fullmatch(inscription)) or arc.find("colorinterval"):
            raise arc.error(unsupported("time intervals", f"{what} has {shown(inscription)}"))
        if expression := arc.find("hlinscription"):
            return self._black_tokens(expression, what)
        if "weight" in arc.attributes or (timed and not arc.find("inscription")):
            return self.amount(arc, "weight", 1, what)
        return self.amount(arc, "inscription", 1, what)

    def amount(self, node: Element, tag: str, default: int, what: str) -> int:
        """A number, the name of a TAPAAL constant, or PIPE's list of token classes and numbers."""
        text, where = label_value(node, tag), node.find(tag) or node
        what = f"the {'marking' if tag == 'initialMarking' else tag} of {what}"
        parts = [part.strip() for part in text.split(",")]
        if len(parts) % 2 or parts[0].isdigit():
            return _number(self._constants.get(text, text), where, what) if text else default
        total = 0
        for colour, digits in zip(parts[::2], parts[1::2], strict=True):
            if count := _number(digits, where, what):
                if self._colour not in (None, colour):
                    detail = (
                        f"{what} has {shown(colour)} tokens, and {shown(str(self._colour))} ones occur too"
                    )
                    raise where.error(unsupported("colours", detail))
                self._colour, total = colour, total + count
        return total

    def check_transition(self, transition: Element) -> None:
        """Refuses whatever restricts when a transition fires, beyond its arcs.

        TAPAAL's attributes `timed` and `priority` are left over from PIPE and mean nothing to it, and
        urgency changes nothing where no arc has a time interval.
        """
        what = shown(name_of(transition))
        guard = transition.attributes.get("guard", "").strip()
        if guard.lower() not in ("", "true"):
            raise transition.error(unsupported("guards on data", f"{what} has {shown(guard)}"))
        for element in transition.descendants():
            tag = element.attributes.get("key", "") if element.tag == "property" else element.tag
            text = value(element)
            if tag == "subprocess" and text == "true":
                raise element.error(unsupported("subprocess transitions", f"{what} stands for a whole page"))
            if (
                (tag == "timed" and text.lower() == "true")
                or (tag == "distributionType" and text.upper() != "IMMEDIATE")
                or (tag == "delay" and not _any_time(element))
            ):
                raise element.error(unsupported("timed transitions", f"{what} is one"))
            if (
                tag in ("condition", "guard")
                and text.lower() != "true"
                and (text or element.find("structure"))
            ):
                raise element.error(
                    unsupported("colours and guards", f"{what} has the condition {shown(text)}")
                )
            if tag == "priority":
                self._priority = first = self._priority or (what, text)
                if text != first[1]:
                    detail = f"{what} has priority {shown(text)} and {first[0]} has {shown(first[1])}"
                    raise element.error(unsupported("priorities", detail))

    def _black_tokens(self, label: Element, what: str) -> int:
        """The size of a multiset in the syntax of coloured nets, which TAPAAL uses for plain ones too."""

        def size(term: Element) -> int:
            parts: Sequence[Element] = term.children
            if term.tag in ("structure", "subterm", "add") and parts:
                return sum(map(size, parts))
            if term.tag == "numberof" and len(parts) == 2 and (factor := parts[0].find("numberconstant")):
                product = _number(value(factor), factor, f"an amount of {what}") * size(parts[1])
                return writable(product, factor.error)
            if term.tag == "all" and len(parts) == 1:
                return size(parts[0])
            if term.tag in ("dot", "dotconstant") or (
                term.tag in ("useroperator", "usersort")
                and self._plain_sorts.get(term.attributes.get("declaration", ""))
            ):
                return 1
            raise label.error(unsupported("colours", f"{what} has the expression {shown(value(label))}"))

        return size(label.find("structure") or label)


def _any_time(delay: Element) -> bool:
    """Whether a TINA delay is the interval [0, ∞)."""
    interval = delay.find("interval")
    return (
        interval is not None
        and [bound.text for bound in interval.children] == ["0", "infty"]
        and interval.attributes.get("closure", "closed").startswith("closed")
    )


def _number(text: str, where: Element, what: str) -> int:
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise where.error(f"expected a whole number as {what}, found {shown(text)}")
    if len(match[1]) > MAX_DIGITS:
        raise where.error(TOO_LONG)
    return int(match[1])
