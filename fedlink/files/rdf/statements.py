"""The statements of an RDF file, whatever its syntax, with the graphs of a dataset merged."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import TextIO

import pyoxigraph as ox

from fedlink.core.errors import InputError
from fedlink.files import limits
from fedlink.files.containers import RDF_SUFFIXES, DataFile, as_stream
from fedlink.files.decoding import open_text, opening_text
from fedlink.files.faults import Faults, quoted, reason_of
from fedlink.files.foreign import refuse_records
from fedlink.files.minting import base_for
from fedlink.files.options import FileOptions
from fedlink.files.rdf.json_ld import read_json_ld
from fedlink.files.rdf.rdfxml import PlainXml
from fedlink.files.rdf.turtle import ScreenedTurtle, next_lines

_Reader = Callable[[TextIO, str, Faults], Iterator[ox.Quad]]

_XML = re.compile(r"<(\?xml|!--|!DOCTYPE|[\w.:-]+\s+[\w.:-]+\s*=)")
_JSON = re.compile(r'(\[\s*)?\{\s*["}]|\[\s*\]\s*$')
_DIRECTIVE = re.compile(r"(?im)^\s*(@?prefix\s+[\w.-]*:\s*|@?base\s+)<")
_STATEMENT = re.compile(r"(?m)^\s*(<[^\s>]+>|_:\S+)\s+(<[^\s>]+:[^\s>]+>|a)\s+\S.*[.;,]\s*$")


def looks_like_rdf(head: str) -> bool:
    return bool(_XML.match(head) or _JSON.match(head) or _DIRECTIVE.search(head) or _STATEMENT.search(head))


def statements(files: list[DataFile], options: FileOptions, notices: list[str]) -> Iterator[ox.Triple]:
    """Every sound triple. Blank nodes are named by their order, so that each reading is the same."""
    for number, file in enumerate(files):
        faults = Faults(file.name, options, notices)
        reader = _reader_for(file)
        blanks = _Blanks(f"f{number}b", keep_labels=reader is _read_lines)
        limit = limits.WHOLE_BYTES if reader is read_json_ld else None
        with open_text(file, options, notices, limit) as text:
            try:
                for quad in reader(text, base_for(file, options), faults):
                    faults.good += 1
                    if triple := _tidied(quad, blanks):
                        yield triple
            except MemoryError as error:
                raise limits.too_long(file.name) from error
        faults.finish()


class _Blanks:
    def __init__(self, prefix: str, keep_labels: bool) -> None:
        self._prefix = prefix
        self._keep_labels = keep_labels
        self._numbers: dict[str, int] = {}

    def rename(self, node: ox.BlankNode) -> ox.BlankNode:
        label = node.value if self._keep_labels else self._numbers.setdefault(node.value, len(self._numbers))
        return ox.BlankNode(f"{self._prefix}{label}")


def composed(value: ox.Literal) -> ox.Literal:
    """The literal with its accents joined to their letters and plain spaces, as most endpoints have them."""
    written = value.value
    text = unicodedata.normalize("NFC", written).replace("\xa0", " ")
    if text == written:
        return value
    return ox.Literal(text, language=value.language, datatype=None if value.language else value.datatype)


def _tidied(quad: ox.Quad, blanks: _Blanks) -> ox.Triple | None:
    subject, value = quad.subject, quad.object
    changed = False
    if isinstance(value, ox.Literal):
        written, value = value, composed(value)
        changed = value is not written
    elif isinstance(value, ox.BlankNode):
        value, changed = blanks.rename(value), True
    elif isinstance(value, ox.Triple):
        # A statement about a statement is no evidence about an entity.
        return None
    if isinstance(subject, ox.BlankNode):
        subject, changed = blanks.rename(subject), True
    return ox.Triple(subject, quad.predicate, value) if changed else quad.triple


def _reader_for(file: DataFile) -> _Reader:
    head = opening_text(file)
    if _XML.match(head):
        refuse_records(file.name, head)
        return _read_xml
    if file.suffix == ".jsonld" or (file.suffix not in RDF_SUFFIXES and _JSON.match(head)):
        return read_json_ld
    if file.suffix in (".nt", ".ntriples", ".nq", ".nquads") and not _DIRECTIVE.search(head):
        return _read_lines
    return _read_turtle


def _read_lines(text: TextIO, _base: str, faults: Faults) -> Iterator[ox.Quad]:
    """N-Triples and N-Quads. A block with a fault is read again by line, so no good line is lost."""
    first = 1
    while block := next_lines(text, faults.name):
        try:
            yield from list(ox.parse("".join(block), ox.RdfFormat.N_QUADS))
        except SyntaxError:
            for number, line in enumerate(block, first):
                try:
                    yield from list(ox.parse(line.lstrip("\ufeff"), ox.RdfFormat.N_QUADS))
                except SyntaxError as error:
                    faults.skip(f"line {number}", reason_of(error))
        first += len(block)


def _read_turtle(text: TextIO, base: str, faults: Faults) -> Iterator[ox.Quad]:
    """Turtle and TriG. After a fault the parser goes on at the next statement."""

    document = ScreenedTurtle(faults.name, text)
    parser = ox.parse(as_stream(document), ox.RdfFormat.TRIG, base_iri=base)
    while True:
        try:
            yield from parser
            return
        except SyntaxError as error:
            reason = (
                "a quote or IRI is never closed" if error.lineno in document.unclosed else reason_of(error)
            )
            last = f" to {error.end_lineno}" if error.end_lineno != error.lineno else ""
            faults.skip(f"line {error.lineno}{last} and the rest of its statement", reason)


def _read_xml(text: TextIO, base: str, faults: Faults) -> Iterator[ox.Quad]:
    document = PlainXml(faults.name, text)
    try:
        # Lenient, and checked here, because this parser cannot go on after a fault.
        for quad in ox.parse(as_stream(document), ox.RdfFormat.RDF_XML, base_iri=base, lenient=True):
            # An empty xml:lang means no language.
            statement = str(quad).removesuffix("@")
            try:
                yield next(ox.parse(f"{statement} .", ox.RdfFormat.N_QUADS))
            except SyntaxError as error:
                faults.skip(f"a statement near line {document.line}", reason_of(error))
    except SyntaxError as error:
        raise InputError(
            f"{faults.name} is not valid RDF/XML near line {document.line}: {quoted(reason_of(error), 200)}.",
            "Mend it, or export it again.",
        ) from error
