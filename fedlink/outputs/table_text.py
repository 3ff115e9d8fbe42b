"""A linked table as CSV or TSV."""

import csv
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox

from fedlink.core.errors import OutputError
from fedlink.files.containers import DataFile
from fedlink.files.decoding import exact_text
from fedlink.files.minting import iri_in
from fedlink.files.options import FileOptions
from fedlink.files.tables.lines import Line
from fedlink.files.tables.sheet import Sheet
from fedlink.outputs.added_columns import AddedColumn, Cell
from fedlink.outputs.atomic import atomic_text, atomic_write
from fedlink.outputs.cells import fitted, safe_cell
from fedlink.outputs.table_changes import Changes, width_with

_log = logging.getLogger(__name__)

# Without it, Excel reads UTF-8 as a legacy code page.
_BYTE_ORDER_MARK = "\ufeff"
_END_OF_FILE = "\x1a"


def write_text(changes: Changes, delimiter: str, path: Path) -> None:
    with atomic_text(path, "utf-8-sig") as text:
        csv.writer(text, delimiter=delimiter).writerows(
            [
                _text(new[index], delimiter) if index in new else safe_cell(line.cell(index))
                for index in range(width_with(line, new))
            ]
            for line, new in changes.joined()
        )


def extend_text(
    file: DataFile, options: FileOptions, table: Sheet, columns: Sequence[AddedColumn], path: Path
) -> None:
    """Copy the file, with nothing changed but the cells of these columns."""
    if table.grid.is_results:
        # The header of a query's results holds the names of variables.
        columns = [replace(column, header=re.sub(r"\W", "_", column.header)) for column in columns]
    original, encoding = exact_text(file, options)
    body = original.lstrip(_BYTE_ORDER_MARK)
    mark = original[: len(original) - len(body)]
    body = body.rstrip(_END_OF_FILE)
    text = mark + _changed(file.name, body, Changes(table, columns)) + original[len(mark) + len(body) :]
    if encoding == "utf-8" and original.isascii() and not text.isascii():
        text = _BYTE_ORDER_MARK + text
    try:
        content = text.encode(encoding, "surrogateescape")
    except UnicodeError:
        _log.warning("%s is in UTF-8, since %s lacks some letters of the links.", path.name, encoding)
        content = text.encode("utf-8-sig", "replace")
    with atomic_write(path) as written:
        written.write(content)


def _changed(name: str, text: str, changes: Changes) -> str:
    table, places = changes.table, changes.places_at_end()
    delimiter = table.delimiter
    # A line at each even index, and its end after it.
    pieces = re.split(r"(\r\n|\r|\n)", text)

    def span_of(line: Line) -> slice:
        return slice(2 * line.number - 2, 2 * (line.number + line.breaks) - 1)

    header = "".join(pieces[span_of(table.header)])
    quotes_all = header.startswith('"') and header.endswith('"')

    def spelled(cell: Cell, line: Line) -> str:
        if table.grid.is_results:
            return f"?{cell.text}" if line is table.header else _term(cell.text)
        return _quoted(_text(cell, delimiter), delimiter, always=quotes_all and cell.number is None)

    columns = (*changes.rewritten.values(), *changes.appended)
    texts = (text for column in columns for text in (column.header, *column.cells.values()))
    adds_quotes = not table.grid.is_results and (
        quotes_all or any(_needs_quotes(text, delimiter) for text in texts)
    )
    for line in (table.header, *table.body):
        new = {
            index: spelled(cell, line)
            for index, cell in changes.cells(line, places).items()
            if index in places or _text(cell, delimiter) != line.cell(index)
        }
        span = span_of(line)
        record = "".join(pieces[span])
        if adds_quotes and '"' in record:
            record = _without_stray_quotes(record, line, delimiter)
        if new:
            if delimiter != table.grid.delimiter and delimiter in record and record.lstrip(" ")[0] != '"':
                # In a list of one column the delimiter needed no quotes.
                record = _quoted(record, delimiter)
            record = _with_cells(name, record, line, new, delimiter)
        pieces[span] = [record, *[""] * (2 * line.breaks)]
    return "".join(pieces)


def _with_cells(name: str, record: str, line: Line, new: Mapping[int, str], delimiter: str) -> str:
    """A line as it was saved, with these cells in it."""
    count = len(line.cells)
    added = "".join(delimiter + new.get(index, "") for index in range(count, max(new) + 1))
    if min(new) >= count:
        return record + added
    if saved := _saved_cells(record, line, delimiter):
        return delimiter.join(new.get(index, cell) for index, cell in enumerate(saved)) + added
    raise OutputError(
        f"{name}, line {line.number}: its quotes leave open which cell is to be rewritten.",
        "Mend the quotes, or write a .xlsx file instead.",
    )


def _without_stray_quotes(record: str, line: Line, delimiter: str) -> str:
    """A quote that was read as a plain character would be closed by the quotes of a new cell."""
    if not any(cell.startswith('"') for cell in line.cells) or not (
        saved := _saved_cells(record, line, delimiter)
    ):
        return record
    return delimiter.join(
        _quoted(read, delimiter) if read.startswith('"') and cell.lstrip(" ") == read else cell
        for cell, read in zip(saved, line.cells, strict=True)
    )


def _saved_cells(record: str, line: Line, delimiter: str) -> list[str] | None:
    """The line's cells with their quotes, cut as the reader has cut them."""
    mark = re.escape(delimiter)
    quoted, bare = r' *"(?:[^"]|"")*+"', f"[^{mark}]*"
    # By the standard, with stray quotes as plain characters, or with all quotes as such.
    for cell in (f"(?:{quoted})?{bare}", rf"{quoted} *(?={mark}|\Z)|{bare}", bare):
        if len(saved := re.findall(f"{mark}({cell})", delimiter + record)) == len(line.cells):
            return saved
    return None


def _text(cell: Cell, delimiter: str) -> str:
    text = fitted(safe_cell(cell.text))
    # Where semicolons separate, a spreadsheet reads 1.000 as a thousand.
    return text.replace(".", ",") if delimiter == ";" and cell.number is not None else text


def _needs_quotes(cell: str, delimiter: str) -> bool:
    return any(mark in cell for mark in (delimiter, '"', "\r", "\n"))


def _quoted(cell: str, delimiter: str, always: bool = False) -> str:
    if cell and (always or _needs_quotes(cell, delimiter)):
        return '"' + cell.replace('"', '""') + '"'
    return cell


def _term(cell: str) -> str:
    return cell and (f"<{iri}>" if (iri := iri_in(cell)) else str(ox.Literal(fitted(safe_cell(cell)))))
