"""A linked table as CSV or TSV."""

import csv
import io
import logging
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import pyoxigraph as ox

from fedlink.files.containers import DataFile
from fedlink.files.decoding import exact_text
from fedlink.files.minting import iri_in
from fedlink.files.options import FileOptions
from fedlink.files.tables.lines import Line
from fedlink.files.tables.table import Table
from fedlink.outputs.atomic import atomic_text, atomic_write
from fedlink.outputs.cells import safe_cell

_log = logging.getLogger(__name__)

# Without it, Excel reads UTF-8 as a legacy code page.
_BYTE_ORDER_MARK = "\ufeff"
_END_OF_FILE = "\x1a"


def write_text(rows: Iterable[Line], delimiter: str, path: Path) -> None:
    with atomic_text(path, "utf-8-sig") as text:
        csv.writer(text, delimiter=delimiter).writerows(_safe_cells(row, delimiter) for row in rows)


def extend_text(
    file: DataFile, options: FileOptions, table: Table, added: Mapping[int, Line], path: Path
) -> None:
    """Copy the file, with the new cells at the ends of its lines."""
    original, encoding = exact_text(file, options)
    body = original.rstrip(_END_OF_FILE)
    # A line at each even index, and its end after it.
    pieces = re.split(r"(\r\n|\r|\n)", body)
    delimiter, width = table.delimiter, table.width
    header = pieces[2 * table.header.number - 2].lstrip(_BYTE_ORDER_MARK)
    quotes_all = header.startswith('"') and header.endswith('"')
    for line in (table.header, *table.body):
        last = 2 * (line.number + line.breaks - 1)
        new = added[line.number]
        if table.grid.is_results:
            cells = [f"?{cell}" if line is table.header else _term(cell) for cell in new.cells]
        else:
            cells = [
                _quoted(cell, delimiter, always=quotes_all and index not in (new.typed or {}))
                for index, cell in enumerate(_safe_cells(new, delimiter))
            ]
        if delimiter != table.grid.delimiter and delimiter in pieces[last] and pieces[last][0] != '"':
            # In a list of one column the delimiter needed no quotes.
            pieces[last] = _quoted(pieces[last], delimiter)
        pieces[last] += delimiter * (width - len(line.cells) + 1) + delimiter.join(cells)
    text = "".join(pieces) + original[len(body) :]
    if encoding == "utf-8" and original.isascii() and not text.isascii():
        text = _BYTE_ORDER_MARK + text
    try:
        content = text.encode(encoding, "surrogateescape")
    except UnicodeError:
        _log.warning("%s is in UTF-8, since %s lacks some letters of the links.", path.name, encoding)
        content = text.encode("utf-8-sig", "replace")
    with atomic_write(path) as written:
        written.write(content)


def _safe_cells(row: Line, delimiter: str) -> list[str]:
    cells = [safe_cell(cell) for cell in row.cells]
    if delimiter == ";" and isinstance((row.typed or {}).get(len(cells) - 1), float):
        # Where semicolons separate, a spreadsheet reads 1.000 as a thousand.
        cells[-1] = cells[-1].replace(".", ",")
    return cells


def _quoted(cell: str, delimiter: str, always: bool = False) -> str:
    if not cell:
        return ""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL if always else csv.QUOTE_MINIMAL).writerow(
        [cell]
    )
    return text.getvalue().removesuffix("\r\n")


def _term(cell: str) -> str:
    return cell and (f"<{cell}>" if iri_in(cell) else str(ox.Literal(safe_cell(cell))))
