"""Put the new cells into their sheet, and keep the rest of the workbook in step with them."""

import heapq
import logging
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.parsers.expat import ExpatError
from xml.sax.saxutils import escape

from fedlink.core.errors import OutputError
from fedlink.files.containers import DataFile, reading
from fedlink.files.faults import quoted
from fedlink.files.tables.lines import Line
from fedlink.files.tables.workbooks import workbook_bytes
from fedlink.files.tables.workbooks.sheets import open_archive
from fedlink.outputs.added_columns import Cell
from fedlink.outputs.cells import fitted, printable
from fedlink.outputs.table_changes import Changes
from fedlink.outputs.xlsx.areas import SHEET_COLUMNS, Area, area_of, reference_to, widened
from fedlink.outputs.xlsx.excel_tables import ExcelTable, widening_filter_names, widening_filters
from fedlink.outputs.xlsx.formulas import drop_from_chain, unsharing
from fedlink.outputs.xlsx.hidden import hidden_columns, showing
from fedlink.outputs.xlsx.markup import Edit, edited, encoded, tag_at, with_attributes
from fedlink.outputs.xlsx.package import Package, relation_id
from fedlink.outputs.xlsx.placing import free_columns
from fedlink.outputs.xlsx.sheet import Sheet

_log = logging.getLogger(__name__)

_AS_CSV = "Write a .csv file instead."


def extend_workbook(file: DataFile, changes: Changes, path: Path) -> None:
    """Copy the workbook, with these changes in the sheet that was read."""
    with reading(file.name):
        try:
            package = Package(open_archive(file.name, workbook_bytes(file)))
            _Extension(file.name, package, changes).apply()
            package.save(path)
        except (ExpatError, ValueError, LookupError, OverflowError) as error:
            raise OutputError(f"The sheet of {file.name} cannot be added to: {error}.", _AS_CSV) from error


class _Extension:
    def __init__(self, name: str, package: Package, changes: Changes) -> None:
        self._name, self._package, self._changes = name, package, changes
        self._header = changes.table.header
        self._lines = {line.number: line for line in changes.table.grid.lines}
        self._workbook = package.root(package.workbook)
        entries = self._workbook.all("sheet")
        self._sheet_index = [entry.get("name") for entry in entries].index(changes.table.grid.sheet)
        self._entry = entries[self._sheet_index]
        self._part = package.related(package.workbook, "worksheet")[relation_id(self._entry)]
        self._sheet = Sheet(package.read(self._part))
        root = self._sheet.root

        # The cells that were read.
        self._read = Area(self._header.number, max(self._lines), 0, changes.table.width - 1)
        tables = [ExcelTable(package, part) for part in package.related(self._part, "table").values()]
        self._tables = [table for table in tables if table.area.bottom >= self._header.number]
        # An Excel table's part repeats what these rows hold, so they take no links.
        self._fixed_rows = {
            row for table in self._own_tables() for row in (table.header_row, table.totals_row)
        }
        self._fixed_rows.discard(self._header.number)
        self._merges = [area_of(merge.get("ref")) for merge in root.all("mergeCell")]
        filters = [area_of(each.get("ref")) for each in root.all("autoFilter") if each.get("ref")]
        self._filters = [area for area in filters if area.overlaps(self._read)]
        self._hidden = hidden_columns(root)
        self._places = self._free_columns()
        # The last of fedlink's columns.
        self._right = max([*self._places, *changes.rewritten], default=0)
        # Header cells that are written besides those of the appended columns, by row and column.
        self._headers: defaultdict[int, dict[int, Cell]] = defaultdict(dict)

    def apply(self) -> None:
        if self._right >= SHEET_COLUMNS:
            raise OutputError(f"The sheet of {self._name} has no room for more columns.", _AS_CSV)
        root = self._sheet.root
        self._bridge_hidden_columns()
        self._join_tables()
        edits = [
            *self._join_filters(),
            *showing(root, [column for column in self._places if column in self._hidden]),
            *self._drop_formulas(),
            *self._drop_stale_hyperlinks(),
            *(
                size.with_attributes(ref=widened(size.get("ref"), self._right))
                for size in root.all("dimension")
            ),
        ]
        # The edits of the cells are made as they are written, so that they never fill the memory.
        self._package.replace(
            self._part, edited(self._sheet.document, heapq.merge(sorted(edits), self._cell_edits()))
        )

    def _own_tables(self) -> list[ExcelTable]:
        """The largest Excel table among the rows that were read, and any above or below it."""
        tables = [table for table in self._tables if table.area.overlaps(self._read)]
        largest = max((table.area for table in tables), key=_size, default=self._read)
        return [table for table in tables if table.area.shares_columns(largest)]

    def _free_columns(self) -> list[int]:
        top = self._header.number
        taken = self._sheet.filled_columns(top) | set(self._changes.rewritten)
        for area in (*self._merges, *(table.area for table in self._tables)):
            if area.bottom >= top:
                taken.update(range(area.left, area.right + 1))
        # A filter may reach far beyond the columns that are in use.
        filtered = [column for column in taken if any(column <= area.right for area in self._filters)]
        edge = max([table.area.right for table in self._own_tables()] or filtered, default=None)
        return free_columns(len(self._changes.appended), taken, self._hidden, edge)

    def _bridge_hidden_columns(self) -> None:
        """Name the empty columns that were skipped, since a spreadsheet sorts only up to an empty one."""
        filled = self._sheet.filled_columns(self._header.number)
        for column in range(max(filled) + 1, max(self._places, default=0)):
            if column in self._hidden and column not in self._places:
                self._headers[self._header.number][column] = Cell(_unnamed(column))

    def _join_tables(self) -> None:
        for table in self._own_tables():
            table.drop_formulas(self._changes.rewritten)
            gained = table.area._replace(left=table.area.right + 1, right=self._right)
            if gained.left > gained.right:
                continue
            others = (*self._merges, *self._filters, *(other.area for other in self._tables))
            if any(area.overlaps(gained) for area in others):
                self._warn_of_sorting(f"the table {quoted(table.name)}")
                continue
            row = table.header_row or self._header.number
            names = table.widen({i: self._header_at(row, i) for i in range(gained.left, gained.right + 1)})
            if table.header_row:
                self._headers[row].update({column: Cell(name) for column, name in names.items()})

    def _header_at(self, row: int, column: int) -> str:
        """The name of a column that joins an Excel table whose header is in this row."""
        own = self._lines[row].cell(column) if row in self._lines else ""
        if column in self._places and not own.strip():
            own = self._changes.appended[self._places.index(column)].header
        return printable(own) if own.strip() else _unnamed(column)

    def _join_filters(self) -> list[Edit]:
        if not self._filters:
            return []
        edge = min(area.right for area in self._filters)
        gained = self._read._replace(left=edge + 1, right=self._right)
        if gained.left > gained.right:
            return []
        if any(table.area.overlaps(gained) for table in self._tables):
            self._warn_of_sorting("the filter")
            return []
        names = widening_filter_names(self._workbook, self._sheet_index, self._read, self._right)
        self._package.edit(self._package.workbook, names)
        return list(widening_filters(self._sheet.root, self._read, self._right))

    def _warn_of_sorting(self, what: str) -> None:
        _log.warning(
            "The added columns could not join %s in %s, since merged cells, a filter or a table are in the "
            "way. Sorting it would part the rows from their links: move those away, and run again.",
            what,
            self._name,
        )

    def _drop_formulas(self) -> list[Edit]:
        dropped = {
            (row, column)
            for column, formulas in self._sheet.formulas.items()
            for row in formulas
            if column in self._headers.get(row, ())
            or (column in self._changes.rewritten and column in self._new_cells(row))
        }
        if not dropped:
            return []
        drop_from_chain(self._package, self._entry.get("sheetId"), dropped)
        return list(unsharing(self._sheet, dropped))

    def _drop_stale_hyperlinks(self) -> Iterator[Edit]:
        """A click on a rewritten link must not lead to the link that stood there before."""
        for listing in self._sheet.root.all("hyperlinks"):
            stale = [link for link in listing.children if self._has_changed(area_of(link.get("ref")))]
            if stale and len(stale) == len(listing.children):
                yield listing.removed()
            else:
                yield from (link.removed() for link in stale)

    def _has_changed(self, area: Area) -> bool:
        if area.left != area.right or area.left not in self._changes.rewritten:
            return False
        rows = range(area.top, min(area.bottom, self._read.bottom) + 1)
        new = {row: self._new_cells(row).get(area.left) for row in rows if row in self._lines}
        return any(cell and cell.text != self._lines[row].cell(area.left) for row, cell in new.items())

    def _new_cells(self, row: int) -> dict[int, Cell]:
        line: Line | None = self._lines.get(row)
        is_written = line and row >= self._header.number and row not in self._fixed_rows
        cells = self._changes.cells(line, self._places) if line and is_written else {}
        return cells | self._headers.get(row, {})

    def _cell_edits(self) -> Iterator[Edit]:
        sheet = self._sheet
        prefix = sheet.root.all("sheetData")[0].prefix
        for number, row in sheet.rows.items():
            if not row.columns or not (cells := self._new_cells(number)):
                continue
            if self._places and b"spans" in (tag := tag_at(sheet.document, row.start)):
                # Only a hint at which columns the row has.
                yield Edit(row.start, row.start + len(tag), with_attributes(tag, {"spans": None}))
            is_header = number == self._header.number or number in self._headers
            for column, cell in sorted(cells.items()):
                start, end = row.span(column)
                if column not in self._places:
                    style = sheet.style(row, column)
                else:
                    style = sheet.style(row, row.last_filled) if is_header else ""
                if cell.text or (start < end and column not in self._places):
                    yield Edit(start, end, _cell_markup(cell, reference_to(number, column), style, prefix))


def _cell_markup(cell: Cell, reference: str, style: str, prefix: str) -> bytes:
    """Text is marked as text, so it never runs as a formula."""
    tag = f'{prefix}c r="{reference}"' + f' s="{style}"' * bool(style)
    if cell.number is not None:
        return encoded(f"<{tag}><{prefix}v>{cell.number}</{prefix}v></{prefix}c>")
    if not cell.text:
        return encoded(f"<{tag}/>")
    text = f'<{prefix}t xml:space="preserve">{escape(fitted(printable(cell.text)))}</{prefix}t>'
    return encoded(f'<{tag} t="inlineStr"><{prefix}is>{text}</{prefix}is></{prefix}c>')


def _unnamed(column: int) -> str:
    """What the reader calls a column with no header, so that it is read as before."""
    return f"column {column + 1}"


def _size(area: Area) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)
