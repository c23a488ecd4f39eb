"""XML as a small tree whose elements know their line and column. No entity is expanded or fetched."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from xml.parsers import expat

from vasz.errors import InputError
from vasz.formats.files import error_at
from vasz.formats.limits import MAX_XML_DEPTH, shown

_NO_ENTITIES = "XML entities and document type definitions are never expanded; remove them"


class Element:
    """`tag` has no namespace prefix."""

    __slots__ = ("attributes", "children", "column", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int, column: int) -> None:
        self.tag, self.attributes, self.line, self.column = tag, attributes, line, column
        self.children: Sequence[Element] = ()
        self.text = ""

    def find(self, tag: str) -> Element | None:
        for child in self.children:
            if child.tag == tag:
                return child
        return None

    def descendants(self) -> Iterator[Element]:
        """Everything below this element, in the order of the file."""
        pending = [*reversed(self.children)]
        while pending:
            element = pending.pop()
            yield element
            pending += reversed(element.children)

    def error(self, message: str) -> InputError:
        return InputError(message, line=self.line, column=self.column)


def parse(text: str, skipped: Collection[str]) -> Element:
    """The root element. Elements with a tag in `skipped` are left out with all that they hold."""
    # The text is decoded already. Blanking the declaration also forgives an empty line before it.
    if declaration := re.match(r"\s*+(?:<\?xml\s[^>]*+>)?", text):
        text = re.sub("[^\n]", " ", declaration[0]) + text[declaration.end() :]
    builder = _Builder(text, skipped)
    try:
        builder.parser.Parse(text.encode("utf-8", "surrogatepass"), True)
    except expat.ExpatError as error:
        raise builder.explained(error) from None
    finally:
        del builder.parser  # It refers back to the builder, and the cycle would keep the tree alive.
    return builder.open[0][1][0]


class _Builder:
    def __init__(self, text: str, skipped: Collection[str]) -> None:
        self.text, self.skipped = text, skipped
        self.open: list[tuple[Element, list[Element], list[str]]] = [(Element("", {}, 1, 1), [], [])]
        self.hidden = 0  # the depth inside a skipped element
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = self._doctype

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) + self.hidden > MAX_XML_DEPTH:
            raise self._error(f"XML elements may be nested at most {MAX_XML_DEPTH} deep")
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self.hidden or (tag in self.skipped and len(self.open) > 1):
            self.hidden += 1
        else:
            element = Element(
                tag, attributes, self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber + 1
            )
            self.open[-1][1].append(element)
            self.open.append((element, [], []))

    def _end(self, _tag: str) -> None:
        if self.hidden:
            self.hidden -= 1
            return
        element, children, pieces = self.open.pop()
        element.children, element.text = tuple(children), "".join(pieces).strip()

    def _characters(self, text: str) -> None:
        if not self.hidden:
            self.open[-1][2].append(text)

    def _doctype(self, _name: str, _system: str | None, _public: str | None, has_definitions: int) -> None:
        if has_definitions:
            raise self._error(_NO_ENTITIES)
        # With an outside definition, which is not fetched, expat would drop unknown entities in silence.
        if entity := re.search(r"&(?!(?:lt|gt|amp|quot|apos);)[\w.:-]++;", self.text):
            raise error_at(self.text, entity.start(), _NO_ENTITIES)

    def _error(self, message: str) -> InputError:
        return InputError(
            message, line=self.parser.CurrentLineNumber, column=self.parser.CurrentColumnNumber + 1
        )

    def explained(self, error: expat.ExpatError) -> InputError:
        reason, element = expat.ErrorString(error.code), self.open[-1][0]
        unclosed = f"</{element.tag[:60]}> for the element opened on line {element.line}"
        if reason == expat.errors.XML_ERROR_TAG_MISMATCH and not self.hidden:
            reason = f"expected {unclosed}"
        elif reason in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            reason = f"the file ends too soon; expected {unclosed if element.tag else '<pnml>'}"
        elif reason == expat.errors.XML_ERROR_INVALID_TOKEN:
            line = "".join(self.text.split("\n", error.lineno)[error.lineno - 1 : error.lineno])
            found = line[error.offset : error.offset + 1] or "\n"
            reason = f"{'a non-breaking space' if found == chr(0xA0) else shown(found)} cannot stand here"
        elif not element.tag and reason == expat.errors.XML_ERROR_SYNTAX:
            reason = "expected <pnml>"
        return InputError(
            f"this is not well-formed XML: {reason}", line=error.lineno, column=error.offset + 1
        )
