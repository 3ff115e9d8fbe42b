"""A table as RDF: one entity a row, one predicate a column."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyoxigraph as ox

from fedlink.errors import InputError
from fedlink.files.containers import DataFile
from fedlink.files.faults import Faults, quoted
from fedlink.files.grids import Grid, Line, read_grid
from fedlink.files.headers import ID_NAMES, column_names, find_column, find_header
from fedlink.files.minting import COLUMN, escaped, iri_in, row_prefix
from fedlink.files.options import FileOptions
from fedlink.files.spelling import respell, tidy
from fedlink.terms import SAME_AS, Iri

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|totaal|totale|итого|合计|合計):?")
_NAMES_AN_ID = re.compile(r"(?i:.*[ _.-](id|uri|iri))|.*[a-z]I[dD]")
_SERIAL_NUMBER = re.compile(r"[0-9]{1,6}")
_COUNTERS = re.compile(r"(?i)column 1|unnamed: 0|#|no\.?|nr\.?|row|index")
_LIST_SEPARATOR = re.compile(r"\s*\|\s*|[;,]? ")


@dataclass(frozen=True)
class Table:
    """A table as saved, and what it says. `entities` is by line number, and `columns` is in its order."""

    grid: Grid
    header: Line
    body: Sequence[Line]
    entities: Mapping[int, Iri]
    columns: Mapping[str, Sequence[str]]

    def triples(self) -> Iterator[ox.Triple]:
        subjects = [ox.NamedNode(iri) for iri in self.entities.values()]
        for header, cells in self.columns.items():
            predicate = ox.NamedNode(_predicate(header))
            for subject, cell in zip(subjects, cells, strict=True):
                for value in _values(cell):
                    yield ox.Triple(subject, predicate, value)


def read_table(file: DataFile, options: FileOptions, notices: list[str]) -> Table:
    grid = read_grid(file, options, notices)
    start = find_header(file.name, grid, options.id_column)
    if len(grid.lines[start].cells) == 1 and grid.delimiter in (",", ";", "|"):
        # One column, so the delimiter is part of its values.
        grid = read_grid(file, options, [], delimiter="\t")
    header, body = grid.lines[start], grid.lines[start + 1 :]
    if start:
        notices.append(
            f"{file.name}: took {grid.place(header)} as the header, and left out what is above it."
        )
    faults = Faults(file.name, options.strict, notices)
    rows = list(_data_rows(grid, header, body, faults))
    names = column_names(header.cells, max(len(line.cells) for line in [header, *rows]))
    id_column = _id_column(file.name, names, rows, options)
    if id_column:
        rows = list(_identified(grid, rows, names.index(id_column), id_column, faults))
    faults.good = len(rows)
    faults.finish()
    if not rows:
        raise InputError(f"{file.name} has a header but no rows.", "Export or save it again.")

    written = {name: [_cell(row, index) for row in rows] for index, name in enumerate(names)}
    telling = {name: cells for name, cells in written.items() if _is_evidence(name, cells, id_column)}
    columns = respell(file.name, telling, lambda row: grid.place(rows[row]), grid.delimiter, options, notices)
    if not any(map(any, columns.values())):
        raise InputError(
            f"{file.name} has ids but no values to compare.",
            "Add a column such as a name, and separate columns by commas, semicolons or tabs.",
        )
    prefix = row_prefix(file, options)
    if id_column:
        iris = [iri_in(cell) or prefix + escaped(cell, keep="/:") for cell in written[id_column]]
    else:
        iris = [prefix + digest for digest in _digests(columns)]
        notices.append(f"{file.name} has no id column, so rows are named by their content. See --id-column.")
    return Table(grid, header, body, {row.number: iri for row, iri in zip(rows, iris, strict=True)}, columns)


def _cell(row: Line, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def _data_rows(grid: Grid, header: Line, body: Sequence[Line], faults: Faults) -> Iterator[Line]:
    names = [tidy(cell) for cell in header.cells]
    for line in body:
        cells = [tidy(cell) for cell in line.cells]
        if cells == names or not any(cells):
            continue
        if grid.delimiter and any(cells[len(names) :]):
            reason = (
                f"{len(cells)} cells under {len(names)} headers; a value with {grid.delimiter!r} needs quotes"
            )
            faults.skip(grid.place(line), reason)
        elif line is body[-1] and _is_total(cells):
            faults.notices.append(f"{faults.name}: left out {grid.place(line)}, which holds totals.")
        else:
            yield Line(line.number, cells)


def _is_total(cells: list[str]) -> bool:
    first, *others = filter(None, cells)
    return bool(_TOTAL.fullmatch(first) and others) and not any(map(str.isalpha, "".join(others)))


def _id_column(name: str, names: list[str], rows: list[Line], options: FileOptions) -> str | None:
    if options.id_column:
        return find_column(name, names, options.id_column)
    filled = [column for index, column in enumerate(names) if any(_cell(row, index) for row in rows)]
    for id_name in ID_NAMES:
        if found := next((column for column in filled if column.casefold() == id_name), None):
            return found
    first = [_cell(row, 0) for row in rows]
    unique = all(first) and len(set(first)) == len(first)
    return names[0] if unique and (_NAMES_AN_ID.fullmatch(names[0]) or all(map(iri_in, first))) else None


def _identified(grid: Grid, rows: list[Line], index: int, column: str, faults: Faults) -> Iterator[Line]:
    seen: dict[str, Line] = {}
    for row in rows:
        if not (cell := _cell(row, index)):
            faults.skip(grid.place(row), f"nothing in the id column {quoted(column)}")
            continue
        earlier = seen.setdefault(iri_in(cell) or cell, row)
        if earlier.cells != row.cells:
            raise InputError(
                f"{faults.name}: the id {quoted(cell)} in the column {quoted(column)} is on both "
                f"{grid.place(earlier)} and {grid.place(row)}.",
                "Give each row an id of its own, or choose another column with --id-column.",
            )
        yield row


def _is_evidence(name: str, cells: list[str], id_column: str | None) -> bool:
    """Two tables may number their rows alike, which says nothing. An ISBN does, even as the id."""
    if name == id_column:
        return name.casefold() not in ID_NAMES and not all(
            _SERIAL_NUMBER.fullmatch(cell) or iri_in(cell) for cell in cells
        )
    is_counter = _COUNTERS.fullmatch(name) and all(map(_SERIAL_NUMBER.fullmatch, cells))
    return any(cells) and not is_counter


def _digests(columns: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Names that survive sorting the table, so that saved decisions never pass to another row."""
    copies: Counter[str] = Counter()
    for cells in zip(*(columns[name] for name in sorted(columns, key=str.casefold)), strict=True):
        digest = hashlib.sha256("\t".join(filter(None, cells)).encode()).hexdigest()[:16]
        copies[digest] += 1
        yield digest if copies[digest] == 1 else f"{digest}-{copies[digest]}"


def _predicate(header: str) -> Iri:
    if header.casefold() in ("sameas", "owl:sameas"):
        return SAME_AS
    return iri_in(header) or COLUMN + escaped(header.replace(" ", "_"))


def _values(cell: str) -> Sequence[ox.NamedNode | ox.Literal]:
    if ":" in cell:
        iris = [iri_in(part) for part in _LIST_SEPARATOR.split(cell)]
        if all(iris):
            return [ox.NamedNode(iri) for iri in iris if iri]
    return [ox.Literal(cell)] if cell else []
