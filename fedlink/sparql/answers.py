"""SPARQL JSON results as rows of plain strings."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import orjson

from fedlink.core.terms import XSD, Term

Row: TypeAlias = tuple[Term | None, ...]

_STRING = XSD + "string"
_BOOLEAN = XSD + "boolean"
_SHORT_NEGATIVE_YEAR = re.compile(r"-(\d{1,3})(?!\d)")
_DATED = {XSD + name for name in ("date", "dateTime", "gYear", "gYearMonth")}
_LONG_ESCAPE = re.compile(r"\\(?:U([0-9A-Fa-f]{8})|.)", re.DOTALL)
_BYTES_A_PART = 2**14
# No text can hold this, since its quotes would be escaped.
_BETWEEN_ROWS = re.compile(rb'\}\s*(,)\s*\{\s*"\w+"\s*:\s*\{')
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Answer:
    rows: list[Row]
    server: str = ""
    announced_cap: int | None = None
    seconds: float = 0.0


@dataclass(frozen=True)
class Unparsed:
    """An answer for another process to parse."""

    body: bytes
    server: str = ""
    announced_cap: int | None = None
    seconds: float = 0.0

    def parsed(self) -> Answer:
        return Answer(parse_rows(self.body), self.server, self.announced_cap, self.seconds)


def is_empty(rows: Sequence[Sequence[Term | None]]) -> bool:
    """Whether a store with no data would answer so: with no row, or with a count of nothing."""
    return not rows or (len(rows) == 1 and (rows[0][0] or '"0"').startswith('"0"'))


def parse_rows(body: bytes) -> list[Row]:
    """The rows of a whole, well-formed result; ValueError for anything else."""
    try:
        rows: list[Row] = []
        for names, bindings in _parts(body):
            if not isinstance(bindings, list):
                raise TypeError
            rows += zip(*(_column(bindings, name) for name in names), strict=True)
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("not a SPARQL result") from None
    return rows


def _parts(body: bytes) -> Iterator[tuple[Any, Any]]:
    """The variables, with some rows at a time. As objects, JSON takes ten times its size.

    Parts that fit the processor's cache are also parsed in half the time.
    """
    cuts: list[int] = []
    while len(body) > _BYTES_A_PART and (
        found := _BETWEEN_ROWS.search(body, cuts[-1] + _BYTES_A_PART if cuts else 0)
    ):
        cuts.append(found.start(1))
    # All that stands around the parts, with a null in their place.
    document = parse_json(b"%b,null%b" % (body[: cuts[0]], body[cuts[-1] :]) if cuts else body)
    names, outer = document["head"]["vars"], document["results"]["bindings"]
    if not cuts:
        yield names, outer
        return
    gap = outer.index(None)
    yield names, outer[:gap]
    for start, end in pairwise(cuts):
        yield names, parse_json(b'{"rows":[%b]}' % body[start + 1 : end])["rows"]
    yield names, outer[gap + 1 :]


def parse_json(body: bytes) -> Any:
    try:
        return orjson.loads(body)
    except orjson.JSONDecodeError:
        if not body.rstrip().endswith(b"}"):
            raise
    # One odd literal must not cost the whole answer. Servers send raw control characters,
    # invalid UTF-8, halves of surrogate pairs, and (Virtuoso) \UXXXXXXXX escapes.
    text = _LONG_ESCAPE.sub(_decode_long_escape, body.decode("utf-8-sig", "replace"))
    repaired = json.dumps(json.loads(text, strict=False), ensure_ascii=False)
    return orjson.loads(_SURROGATE.sub("\ufffd", repaired))


def _decode_long_escape(found: re.Match[str]) -> str:
    if not found[1]:
        return found[0]
    code = int(found[1], 16)
    return json.dumps(chr(code) if code <= 0x10FFFF else "\ufffd")[1:-1]


def _column(bindings: list[dict[str, Any]], name: str) -> list[Term | None]:
    # Most cells are IRIs, and a call for each would double the time.
    return [
        None
        if (cell := binding.get(name)) is None
        else iri
        if cell["type"] == "uri" and not (iri := cell["value"]).startswith('"')
        else _term(cell)
        for binding in bindings
    ]


def _term(cell: dict[str, Any]) -> Term:
    kind, value = cell["type"], cell["value"]
    if kind == "uri":
        # A leading quote would make it read as a literal.
        return f"%22{value[1:]}"
    if kind == "bnode":
        return f"_:{value}"
    if kind not in ("literal", "typed-literal"):
        # A quoted triple cannot be compared or asked for again, just like a blank node.
        return "_:" + orjson.dumps(value, option=orjson.OPT_SORT_KEYS).decode()
    if language := cell.get("xml:lang"):
        return f'"{value}"@' + str.lower(language).replace('"', "")
    datatype = cell.get("datatype")
    if not datatype or datatype == _STRING:
        return f'"{value}"'
    return f'"{standard_form(str(value), datatype)}"^^' + str.replace(datatype, '"', "%22")


def standard_form(text: str, datatype: str) -> str:
    """Undo Virtuoso's spellings of truth values and of years before the common era."""
    if datatype == _BOOLEAN:
        return {"1": "true", "0": "false"}.get(text, text)
    if datatype in _DATED and (year := _SHORT_NEGATIVE_YEAR.match(text)):
        return f"-{year[1]:0>4}{text[year.end() :]}"
    return text
