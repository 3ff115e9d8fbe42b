"""XML that is changed in a few places, and keeps its bytes in all others."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


class Edit(NamedTuple):
    """What takes the place of the bytes from `start` up to `end`."""

    start: int
    end: int
    content: bytes = b""


@dataclass
class Element:
    document: bytes = field(repr=False)
    tag: str
    attributes: dict[str, str]
    start: int
    # Where its closing tag starts.
    closing: int = 0
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tag.rpartition(":")[2]

    @property
    def prefix(self) -> str:
        """The `x:` of `x:row`."""
        return self.tag.removesuffix(self.name)

    @property
    def opening(self) -> bytes:
        return tag_at(self.document, self.start)

    @property
    def end(self) -> int:
        if self.opening.endswith(b"/>"):
            return self.start + len(self.opening)
        return self.closing + len(tag_at(self.document, self.closing))

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default)

    def is_set(self, attribute: str) -> bool:
        return self.get(attribute) in ("1", "true")

    def all(self, name: str) -> list["Element"]:
        """The elements of this name inside it, at any depth."""
        return [
            found for child in self.children for found in [child] * (child.name == name) + child.all(name)
        ]

    def removed(self) -> Edit:
        return Edit(self.start, self.end)

    def replaced(self, markup: str) -> Edit:
        return Edit(self.start, self.end, encoded(markup))

    def followed_by(self, markup: str) -> Edit:
        return Edit(self.end, self.end, encoded(markup))

    def with_content(self, markup: str) -> Edit:
        return Edit(self.start + len(self.opening), self.closing, encoded(markup))

    def with_attributes(self, **values: object) -> Edit:
        return Edit(self.start, self.start + len(self.opening), with_attributes(self.opening, values))


class Parser:
    """Builds the elements of a document. ValueError or ExpatError says that it is damaged."""

    def __init__(self, document: bytes) -> None:
        self.document = document
        self.expat = expat.ParserCreate()
        self._open = [Element(document, "", {}, 0)]
        self.listen()

    def listen(self) -> None:
        self.expat.StartElementHandler, self.expat.EndElementHandler = self.start, self.end
        self.expat.CharacterDataHandler = self._add_text

    def root(self) -> Element:
        if b"\0" in self.document:
            raise ValueError("it is in UTF-16")
        self.expat.Parse(self.document, True)
        return self._open[0].children[0]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(self.document, tag, attributes, self.expat.CurrentByteIndex)
        self._open[-1].children.append(element)
        self._open.append(element)

    def end(self, _tag: str) -> None:
        self._open.pop().closing = self.expat.CurrentByteIndex

    def _add_text(self, text: str) -> None:
        self._open[-1].text += text


def parsed(document: bytes) -> Element:
    return Parser(document).root()


def tag_at(document: bytes, start: int) -> bytes:
    if not (found := _TAG.match(document, start)):
        raise ValueError("it has markup in an entity")
    return found[0]


def attribute_of(tag: bytes, name: str) -> str:
    """As it is written, with no entity resolved."""
    found = next((each for each in _ATTRIBUTE.finditer(tag) if each[1] == name.encode()), None)
    return found[0].partition(b"=")[2].strip()[1:-1].decode() if found else ""


def with_attributes(tag: bytes, values: Mapping[str, object]) -> bytes:
    """An opening tag with these attributes set, and without those that are None."""
    unset = dict(values)

    def changed(found: re.Match[bytes]) -> bytes:
        name = found[1].decode()
        return encoded(_attributes({name: unset.pop(name)})) if name in unset else found[0]

    tag = _ATTRIBUTE.sub(changed, tag)
    end = -2 if tag.endswith(b"/>") else -1
    return tag[:end] + encoded(_attributes(unset)) + tag[end:]


def empty_element(tag: str, attributes: Mapping[str, object]) -> str:
    return f"<{tag}{_attributes(attributes)}/>"


def _attributes(values: Mapping[str, object]) -> str:
    return "".join(f" {name}={quoteattr(str(value))}" for name, value in values.items() if value is not None)


def encoded(markup: str) -> bytes:
    """In ASCII, which fits whatever encoding the document declares."""
    return markup.encode("ascii", "xmlcharrefreplace")


def edited(document: bytes, edits: Iterable[Edit]) -> Iterator[bytes]:
    """The pieces of the document after these edits, which are in its order."""
    copied = 0
    for edit in edits:
        yield document[copied : edit.start] + edit.content
        copied = edit.end
    yield document[copied:]
