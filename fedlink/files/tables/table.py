"""A table as RDF: one entity a row, one predicate a column."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pyoxigraph as ox

from fedlink.core.errors import InputError
from fedlink.core.terms import Iri
from fedlink.files.containers import DataFile
from fedlink.files.faults import Faults, quoted
from fedlink.files.minting import escaped, iri_in, row_prefix
from fedlink.files.options import FileOptions
from fedlink.files.tables.columns import columns_at, unmerged
from fedlink.files.tables.headers import find_column
from fedlink.files.tables.ids import id_column_of, identified
from fedlink.files.tables.layout import OWN_COLUMN, Layout, predicate_of, role_of, taken_for
from fedlink.files.tables.lines import BETWEEN_VALUES, Line
from fedlink.files.tables.meaning import Column, Interpreter
from fedlink.files.tables.naming import naming_spelling
from fedlink.files.tables.own_columns import own_headers
from fedlink.files.tables.sheet import HeldTable, Sheet, options_for, read_sheet
from fedlink.files.tables.spelling import MISSING

_LIST_SEPARATOR = re.compile(r"\s*\|\s*|[;,]? ")


@dataclass(frozen=True)
class Table(Sheet):
    """A table as saved, and what it says. `entities` is by line number, and the cells are in its order."""

    entities: Mapping[int, Iri]
    layout: Layout
    evidence: Sequence[Column]
    row_names: "_RowNames"

    @property
    def columns(self) -> Mapping[str, Sequence[str]]:
        """The cells in the spelling by which rows without an id are named."""
        return self.row_names.columns

    def triples(self) -> Iterator[ox.Triple]:
        subjects = [ox.NamedNode(iri) for iri in self.entities.values()]
        for column in self.evidence:
            predicate = ox.NamedNode(predicate_of(column.header))
            for subject, cell in zip(subjects, column.cells, strict=True):
                for part in cell.split(BETWEEN_VALUES) if column.has_lists else [cell]:
                    for value in _values(part):
                        yield ox.Triple(subject, predicate, value)


def read_table(file: DataFile | HeldTable, options: FileOptions, notices: list[str]) -> Table:
    options = options_for(file, options)
    faults = Faults(file.name, options, notices)
    sheet = read_sheet(file, faults)
    grid, names, rows = sheet.grid, sheet.names, list(sheet.rows)
    kinds = {find_column(file.name, names, name, "--column"): kind for name, kind in options.columns.items()}
    id_column = id_column_of(grid, names, rows, faults)
    if id_column:
        rows = list(identified(grid, names, rows, id_column, faults))
    faults.good = len(rows)
    faults.finish()
    if not rows:
        raise InputError(f"{file.name} has a header but no rows.", "Export or save it again.")

    written = {name: [row.cell(index) for row in rows] for index, name in enumerate(names)}
    roles = {name: role for name, cells in written.items() if (role := role_of(name, cells, id_column))}
    roles |= dict.fromkeys(own_headers(names), OWN_COLUMN)
    filled = unmerged(grid, rows)
    columns = [list(columns_at(i, name, kinds.get(name), filled)) for i, name in enumerate(names)]
    evidence, layout = taken_for(columns, roles, kinds, grid.lists)
    interpreter = Interpreter(file.name, lambda row: grid.place(rows[row]), grid.delimiter, options, notices)
    interpreter.interpret(evidence)
    layout.stated_kinds.update({predicate_of(each.header): each.kind.name for each in evidence if each.kind})
    if not any(any(column.cells) for column in evidence):
        raise InputError(
            f"{file.name} has ids but no values to compare.",
            "Ignore fewer columns."
            if "ignore" in kinds.values()
            else "Add a column such as a name, and separate columns by commas, semicolons or tabs.",
        )

    telling = {name: cells for name, cells in written.items() if name not in roles}
    row_names = _RowNames(telling, list(map(names.index, telling)), filled, grid.delimiter, options)
    ids = [row.cell(names.index(id_column)) if id_column else "" for row in filled]
    if not id_column:
        notices.append(f"{file.name} has no id column, so rows are named by their content. See --id-column.")
    elif "" in ids:
        notices.append(
            f"{file.name}: {ids.count(''):,} row(s), the first on {grid.place(rows[ids.index('')])}, "
            f"have nothing in the id column {quoted(id_column)}, so they are named by their content."
        )
    prefix = row_prefix(file, options)
    entities = {
        row.number: iri_in(cell) or prefix + (escaped(cell, keep="/:") or row_names.digests[position])
        for position, (row, cell) in enumerate(zip(rows, ids, strict=True))
    }
    return Table(
        grid, sheet.delimiter, sheet.header, sheet.body, rows, names, entities, layout, evidence, row_names
    )


@dataclass(frozen=True)
class _RowNames:
    """Worked out only if asked for, since most tables have ids."""

    written: Mapping[str, Sequence[str]]
    # Those of the written columns in the rows.
    indexes: Sequence[int]
    rows: Sequence[Line]
    delimiter: str
    options: FileOptions

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        return naming_spelling(self.written, self.delimiter, self.options)

    @cached_property
    def digests(self) -> list[str]:
        digests = list(digests_of(self.columns)) or [""] * len(self.rows)
        contents = list(map(self._content, self.rows))
        alike = defaultdict(set)
        for digest, content in zip(digests, contents, strict=True):
            alike[digest[:16]].add(content)
        # Rows that differ only as 2004.1 and 2004.10 do would swap their names when sorted.
        exact = digests_of({"": [f"\n{content}" for content in contents]})
        return [d if d and len(alike[d[:16]]) == 1 else e for d, e in zip(digests, exact, strict=True)]

    def _content(self, row: Line) -> str:
        cells = ("" if (cell := row.cell(index)) in MISSING else cell for index in self.indexes)
        return "\t".join([*cells, *(row.hyperlinks or {}).values()])


def digests_of(columns: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Names that survive sorting the table, so that saved decisions never pass to another row."""
    copies: Counter[str] = Counter()
    for cells in zip(*(columns[name] for name in sorted(columns, key=str.casefold)), strict=True):
        digest = hashlib.sha256("\t".join(filter(None, cells)).encode()).hexdigest()[:16]
        copies[digest] += 1
        yield digest if copies[digest] == 1 else f"{digest}-{copies[digest]}"


def _values(cell: str) -> Sequence[ox.NamedNode | ox.Literal]:
    if ":" in cell:
        iris = [iri_in(part) for part in _LIST_SEPARATOR.split(cell)]
        if all(iris):
            return [ox.NamedNode(iri) for iri in iris if iri]
    return [ox.Literal(cell)] if cell else []
