"""RDF/XML rewritten as plain XML, with entities expanded and nothing left that points outside the file.

Expat knows all of XML and bounds the growth of entities; Oxigraph's XML reader does neither.
"""

import re
from collections.abc import Iterator
from typing import TextIO
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from fedlink.core.errors import InputError
from fedlink.core.terms import RDF
from fedlink.files import limits
from fedlink.files.faults import quoted

_PIECE = 2**16
_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


class PlainXml:
    """Yields the document in UTF-8, a line at a time, so that `line` tells where its reader is."""

    def __init__(self, name: str, text: TextIO) -> None:
        self.line = 0
        self._name = name
        self._text = text
        self._depth = 0
        self._pieces: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = lambda data: self._pieces.append(escape(data))
        self._parser.ExternalEntityRefHandler = lambda _context, _base, address, _id: self._outside(address)
        self._parser.SkippedEntityHandler = lambda entity, _is_parameter: self._outside(f"&{entity};")

    def __iter__(self) -> Iterator[bytes]:
        begun, line_ended = False, True
        try:
            while piece := self._text.readline(_PIECE):
                self.line += line_ended
                line_ended = piece.endswith("\n")
                if not begun:
                    piece = piece.lstrip("\ufeff \t\n")
                    begun = bool(piece)
                self._parser.Parse(_FORBIDDEN_IN_XML.sub("", piece).encode())
                yield self._drain()
            self._parser.Parse(b"", True)
            yield self._drain()
        except expat.ExpatError as error:
            reason = expat.errors.messages[error.code]
            if "amplification" in reason:
                what = "its XML entities expand to over 100 times its size"
                raise limits.too_big(self._name, what, "Save it without entities.") from error
            raise InputError(
                f"{self._name} is not well-formed XML at line {self.line}: {reason}.",
                "Mend that line (write & as &amp;), or fetch the file again if it is cut short.",
            ) from error

    def _drain(self) -> bytes:
        text = "".join(self._pieces)
        self._pieces.clear()
        return text.encode()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._depth and RDF not in attributes.values():
            raise InputError(
                f"{self._name} is XML, but not RDF/XML: it starts with {quoted(tag)}.",
                "Export it as RDF/XML or Turtle, or as a table.",
            )
        self._depth += 1
        if self._depth > limits.NESTING:
            raise limits.too_deep(self._name)
        written = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
        self._pieces.append(f"<{tag}{written}>")

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._pieces.append(f"</{tag}>")

    def _outside(self, what: str | None) -> int:
        raise InputError(
            f"{self._name}, line {self.line}: the XML entity {quoted(what or '')} lies outside the file, "
            "and fedlink reads no other file or address.",
            "Write its text into the file.",
        )
