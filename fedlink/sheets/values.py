"""A linked column as a table of its own, with a row for each thing that the column names."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

from fedlink.core.errors import InputError
from fedlink.core.results import Mention
from fedlink.core.terms import Iri
from fedlink.core.text import fold
from fedlink.files.faults import quoted
from fedlink.files.minting import Named
from fedlink.files.options import FileOptions
from fedlink.files.tables.columns import columns_at, unmerged
from fedlink.files.tables.headers import ID_NAMES, find_column
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.own_columns import own_headers
from fedlink.files.tables.sheet import HeldTable, Sheet
from fedlink.files.tables.table import read_table
from fedlink.kinds.parsers.persons import names_of_persons
from fedlink.kinds.registry import stated_kinds
from fedlink.sheets.describing import describing_columns
from fedlink.sheets.splitting import Splitter, loose_parts_of, parts_of
from fedlink.sheets.things import Thing, things_among

_CONTEXT_ROWS = 3
_LONGEST_CONTEXT = 200


@dataclass(frozen=True)
class ColumnValues:
    """`by_line` has the values that each row names, in the order of its cell.

    `context` has the rest of some rows that name each value, for a reviewer to read.
    """

    column: str
    describing: Sequence[str]
    table: HeldTable
    by_line: Mapping[int, Sequence[Iri]]
    context: Mapping[Iri, Sequence[str]]

    @cached_property
    def mentions(self) -> dict[Iri, Mention]:
        rows = Counter(value for values in self.by_line.values() for value in set(values))
        return {value: Mention(self.column, count) for value, count in sorted(rows.items())}


class _Mentioned(NamedTuple):
    """One value in one row: its `place` among the `places` of its cell."""

    row: int
    place: int
    places: int
    text: str


class ValueReader:
    """Reads the values of any column of one sheet. `name` and `origin` are the sheet's own."""

    def __init__(self, sheet: Sheet, name: str, origin: Named, options: FileOptions) -> None:
        self._sheet, self._name, self._stem, self._options = sheet, name, origin.stem, options
        self._rows = unmerged(sheet.grid, sheet.rows)
        self._kinds = {
            find_column(name, sheet.names, given, "--column"): kind for given, kind in options.columns.items()
        }
        self._saved = {line.number: line for line in sheet.body}

    def values_of(
        self, column: str, cls: str = "", stated: Sequence[str] = (), linked: Sequence[str] = ()
    ) -> ColumnValues:
        """`stated` columns describe it for sure. `linked` are all the linked columns of the run."""
        mentioned = list(self._mentioned(column, cls))
        if not mentioned:
            raise InputError(f"The column {quoted(column)} of {self._name} is empty.", "Link another column.")
        names = self._sheet.names
        left_out = {column, *own_headers(names), *(n for n, kind in self._kinds.items() if kind == "ignore")}
        folded = [fold(each.text) for each in mentioned]
        facts = {name: self._facts(name, mentioned) for name in names if name not in left_out}
        found = describing_columns(column, names, folded, facts, linked)
        describing = [name for name in facts if name in found or name in stated]
        known = list(zip(*(facts[name] for name in describing), strict=True)) or [()] * len(mentioned)
        things = things_among([each.text for each in mentioned], known)
        return self._as_table(column, describing, mentioned, things)

    def _cells(self, column: str) -> list[str]:
        """With their line breaks, which may stand between two values."""
        index = self._sheet.names.index(column)
        cells = next(columns_at(index, column, None, self._rows)).cells
        saved = (self._saved[row.number].cell(index) for row in self._rows)
        return [raw if "\n" in raw else cell for cell, raw in zip(cells, saved, strict=True)]

    def _mentioned(self, column: str, cls: str) -> Iterator[_Mentioned]:
        cells = self._cells(column)
        texts = sorted({part for cell in set(cells) for part in parts_of(cell) if part})
        kind = stated_kinds().get(self._kinds.get(column, ""))
        of_persons = kind.is_personal if kind else bool(texts) and names_of_persons(texts, "name", cls)
        values = cache(Splitter(cells, of_persons).values)
        for row, cell in enumerate(cells):
            # A closing separator holds no place.
            places = len(own := values(cell)) - (len(own) > 1 and not own[-1])
            yield from (_Mentioned(row, place, places, text) for place, text in enumerate(own) if text)

    def _facts(self, column: str, mentioned: Sequence[_Mentioned]) -> list[str]:
        """Where a cell names several, the other cell must have as many parts, or it says nothing of each."""
        cells = self._cells(column)

        @cache
        def parts(cell: str, places: int) -> Sequence[str]:
            if places == 1:
                return [" ".join(cell.split()) if any(parts_of(cell)) else ""]
            splits = parts_of(cell), loose_parts_of(cell), parts_of(cell)[:-1] * (not parts_of(cell)[-1])
            return next((split for split in splits if len(split) == places), [""] * places)

        return [parts(cells[each.row], each.places)[each.place] for each in mentioned]

    def _as_table(
        self,
        column: str,
        describing: Sequence[str],
        mentioned: Sequence[_Mentioned],
        things: Sequence[Thing],
    ) -> ColumnValues:
        headers = [column, *describing]
        id_header = next(name for name in (*ID_NAMES, "value id") if name not in map(str.casefold, headers))
        lines = [Line(1, [id_header, *headers])]
        for number, thing in enumerate(things, 2):
            line = Line(number, [f"{column}/{thing.key}", thing.name, *thing.facts], {}, {})
            self._mark_numbers(line, describing, [mentioned[at].row for at in thing.mentions])
            lines.append(line)
        kinds = {name: kind for name, kind in self._kinds.items() if name in headers}
        options = replace(self._options, id_column=id_header, columns=kinds, strict=False)
        grid = Grid(lines, self._sheet.grid.delimiter, unit="value", is_headed=True)
        table = HeldTable(self._name, self._stem, grid, options, name_column=column)
        iris = read_table(table, options, []).entities
        iri_of = {at: iris[number] for number, thing in enumerate(things, 2) for at in thing.mentions}
        by_line: dict[int, list[Iri]] = defaultdict(list)
        for at, each in enumerate(mentioned):
            by_line[self._rows[each.row].number].append(iri_of[at])
        left_out = {*headers, *own_headers(self._sheet.names)}
        others = [index for index, name in enumerate(self._sheet.names) if name not in left_out]
        context = {
            iris[number]: self._rest_of(sorted({mentioned[at].row for at in thing.mentions}), others)
            for number, thing in enumerate(things, 2)
        }
        return ColumnValues(column, describing, table, dict(by_line), context)

    def _rest_of(self, rows: Sequence[int], columns: Sequence[int]) -> list[str]:
        texts = (" · ".join(filter(None, map(self._rows[row].cell, columns))) for row in rows[:_CONTEXT_ROWS])
        return [text[:_LONGEST_CONTEXT] for text in texts if text]

    def _mark_numbers(self, line: Line, describing: Sequence[str], rows: Sequence[int]) -> None:
        """A workbook says which cells are numbers, and so that 1.234 has no thousands mark."""
        assert line.typed is not None and line.shown is not None
        for at, name in enumerate(describing, 2):
            index = self._sheet.names.index(name)
            holders = (self._rows[row] for row in rows if self._rows[row].cell(index) == line.cells[at])
            if row := next(holders, None):
                line.typed.update({at: row.typed[index]} if row.typed and index in row.typed else {})
                line.shown.update({at: row.shown[index]} if row.shown and index in row.shown else {})
