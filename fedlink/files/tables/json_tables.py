"""JSON that is not JSON-LD, as a table.

A cell has the values as they are written, which also name a row that has no id. Where they stand for one
value, as the parts of a date do, that is in the line's `shown`.
"""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from fedlink.core.errors import InputError
from fedlink.files import limits
from fedlink.files.containers import JSON_LINES_SUFFIXES, RDF_SUFFIXES, DataFile
from fedlink.files.decoding import open_text, opening_text, without_fence
from fedlink.files.faults import Faults
from fedlink.files.options import FileOptions
from fedlink.files.tables.json_shapes import records_of
from fedlink.files.tables.json_values import CompoundValues, is_feature
from fedlink.files.tables.lines import BETWEEN_VALUES, Grid, Line, bounded
from fedlink.files.tables.query_results import is_numeric

_OPENING = re.compile(r'(\[\s*)?\{\s*("[^"\n]*"\s*:|\}\s*[,\]\n])|\[\s*\[\s*"|\[\s*\]\s*$')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_KEYWORD = re.compile(rb'"@(context|graph|value)"\s*:')
_NODE = re.compile(rb'"@id"\s*:')
_IRI_AS_KEY = re.compile(rb'"(?:https?|urn):[^"\s]*"\s*:|"@type"\s*:\s*\[?\s*"https?:')
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_OVERLAP = 1_000


class _Number(str):
    """A number as it was written, so that 2004.10 is not 2004.1."""


def is_json(file: DataFile) -> bool:
    if file.suffix in JSON_LINES_SUFFIXES:
        return True
    head = opening_text(file)
    looks_so = _OPENING.match(head) or (file.suffix == ".json" and head.startswith(("[", "{", "/", "`")))
    return file.suffix not in RDF_SUFFIXES and bool(looks_so)


def is_json_ld(file: DataFile) -> bool:
    """Whether this JSON has a context, or is expanded and so needs none."""
    if file.suffix == ".jsonld":
        return True
    has_node = has_iri_key = False
    window = b""
    for chunk in file.chunks():
        # Without its zero bytes, UTF-16 reads as ASCII.
        window = window[-_OVERLAP:] + chunk.replace(b"\0", b"")
        has_node = has_node or bool(_NODE.search(window))
        has_iri_key = has_iri_key or bool(_IRI_AS_KEY.search(window))
        if _KEYWORD.search(window) or (has_node and has_iri_key):
            return True
    return False


def check_nesting(name: str, document: str) -> None:
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", document))
    if any(depth > limits.NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
        raise limits.too_deep(name)


def read_json(file: DataFile, options: FileOptions, notices: list[str]) -> Grid:
    with open_text(file, options, notices, limits.WHOLE_BYTES) as stream:
        text = without_fence(stream.read().lstrip("\ufeff"))
    faults = Faults(file.name, options, notices)
    is_results, document = False, None
    if _has_a_record_a_line(file, text):
        unit, records = "line", list(_by_line(text, faults))
    else:
        check_nesting(file.name, text)
        try:
            document = _parsed(text)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{file.name} is not valid JSON at line {error.lineno}: {error.msg}.",
                "Mend it, or export it again.",
            ) from error
        bindings = _bindings(document)
        is_results = bindings is not None
        found = records_of(file.name, document, options, notices) if bindings is None else bindings
        unit, records = "record", list(enumerate(found, 1))
    if records and all(isinstance(record, list) for _, record in records):
        rows = [
            _line(n, {i: [v for _, v in _leaves(c, "")] for i, c in enumerate(row)}) for n, row in records
        ]
        lines, is_headed = rows, False
    else:
        compounds = CompoundValues(document)
        lines, is_headed = _keyed(_with_feature_ids(records), unit, faults, compounds), True
        notices += compounds.notices(file.name)
    faults.good = len(lines)
    faults.finish()
    lists = {index for line in lines for index, value in (line.typed or {}).items() if value is None}
    lists.update(index for line in lines for index in line.shown or ())
    lines = [
        line._replace(typed={i: v for i, v in (line.typed or {}).items() if v is not None}) for line in lines
    ]
    return Grid(
        bounded(file.name, lines),
        unit=unit,
        lists=frozenset(lists),
        is_headed=is_headed,
        is_results=is_results,
    )


def _parsed(text: str) -> Any:
    return json.loads(
        text, parse_int=_Number, parse_float=_Number, parse_constant=lambda _: None, strict=False
    )


def _has_a_record_a_line(file: DataFile, text: str) -> bool:
    first, _, rest = text.strip().partition("\n")
    if file.suffix in JSON_LINES_SUFFIXES and not first.startswith("[") and first.strip() != "{":
        return True
    return first.rstrip().endswith(("}", "]")) and rest.lstrip().startswith(first[0])


def _by_line(text: str, faults: Faults) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            check_nesting(faults.name, line)
            try:
                yield number, _parsed(line)
            except json.JSONDecodeError as error:
                faults.skip(f"line {number}", f"not valid JSON: {error.msg}")


def _bindings(document: Any) -> list[dict[str, Any]] | None:
    """The rows of SPARQL results, in the order of their variables."""

    def value(term: Any) -> Any:
        match term:
            case {"type": "bnode"}:
                return None
            case {"value": str(text), "datatype": str(datatype)} if is_numeric(datatype):
                return _Number(text)
            case {"value": str(text)}:
                return text
        return None

    match document:
        case {"head": {"vars": list(names)}, "results": {"bindings": list(rows)}}:
            return [{str(n): value(row.get(str(n))) for n in names} for row in rows if isinstance(row, dict)]
    return None


def _with_feature_ids(records: list[tuple[int, Any]]) -> list[tuple[int, Any]]:
    """GIS programs write a feature's id among its properties."""
    ids = set()
    for _, record in records:
        match record:
            case {"properties": {"id": str(own)}} if own and is_feature(record) and "id" not in record:
                ids.add(own)
    if len(ids) == len(records):
        for _, record in records:
            record["id"] = record["properties"].pop("id")
    return records


def _keyed(
    records: list[tuple[int, Any]], unit: str, faults: Faults, compounds: CompoundValues
) -> list[Line]:
    """A header of all the keys, and the records under it."""
    indexes: dict[str, int] = {}
    lines = []
    for number, record in records:
        if isinstance(record, list):
            faults.skip(f"{unit} {number}", "a list among objects")
            continue
        values: dict[int, list[Any]] = {}
        for key, value in _leaves(record if isinstance(record, dict) else {"name": record}, ""):
            values.setdefault(indexes.setdefault(key, len(indexes)), []).append(value)
        meanings: dict[int, list[str]] = {}
        for key, meaning in compounds.meanings(record):
            if meaning or key in indexes:
                meanings.setdefault(indexes.setdefault(key, len(indexes)), []).append(meaning)
        if len(indexes) > limits.COLUMNS:
            raise limits.too_wide(faults.name)
        shown = {index: BETWEEN_VALUES.join(filter(None, texts)) for index, texts in meanings.items()}
        lines.append(_line(number, values)._replace(shown=shown or None))
    return [Line(0, list(map(_text, indexes))), *lines] if lines else []


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for inner, member in value.items():
            yield from _leaves(member, f"{key}.{inner}" if key else inner)
    elif isinstance(value, list):
        for member in value:
            yield from _leaves(member, key)
    else:
        yield key, value


def _line(number: int, values: dict[int, list[Any]]) -> Line:
    """`typed` has None for a list."""
    cells = [""] * (max(values, default=-1) + 1)
    typed: dict[int, Any] = {}
    for index, members in values.items():
        cells[index] = BETWEEN_VALUES.join(filter(None, map(_text, members)))
        if len(members) > 1:
            typed[index] = None
        elif members and isinstance(members[0], _Number):
            typed[index] = cells[index]
    return Line(number, cells, typed)


def _text(value: str | bool | None) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return _HALF_CHARACTER.sub("\ufffd", str(value or ""))
