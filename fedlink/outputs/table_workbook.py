"""A linked table as an XLSX workbook.

A library that loads a workbook and saves it again loses charts, pictures and the results of formulas.
So the new cells are put into the XML of their sheet, and all else is copied byte for byte.
"""

import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.parsers import expat
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from fedlink.core.errors import OutputError
from fedlink.files.containers import DataFile
from fedlink.files.tables.hyperlinks import position
from fedlink.files.tables.lines import Line
from fedlink.files.tables.table import Table
from fedlink.files.tables.workbooks import workbook_bytes
from fedlink.files.tables.workbooks.sheets import open_archive
from fedlink.files.tables.workbooks.xlsx import Xlsx
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.cells import printable, safe_cell

_SHEET_ROWS = 1_048_576
_SHEET_COLUMNS = 16_384
_AS_CSV = "Write a .csv file instead."
_DIMENSION = re.compile(rb'(<(?:\w+:)?dimension ref="[A-Z]+[0-9]+:)([A-Z]+)([0-9]+")')
# Only a hint at which columns a row has.
_SPANS = re.compile(rb'(<(?:\w+:)?row [^<>]*?) spans="[^"]*"')


def write_workbook(rows: Sequence[Line], path: Path) -> None:
    if len(rows) > _SHEET_ROWS:
        raise OutputError(f"A worksheet holds at most {_SHEET_ROWS:,} rows.", _AS_CSV)
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Links")

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, printable(text) or None)
        if text:
            # A workbook can mark text as text, so it needs no apostrophe.
            cell.data_type = "s"
            cell.quotePrefix = len(safe_cell(text)) != len(text)
        return cell

    with atomic_write(path) as file:
        for row in rows:
            typed = row.typed or {}
            sheet.append([typed[i] if i in typed else text_cell(text) for i, text in enumerate(row.cells)])
        book.save(file)


def extend_workbook(file: DataFile, table: Table, added: Mapping[int, Line], path: Path) -> None:
    """Copy the workbook, with the new cells to the right of all that the table's rows hold."""
    content = workbook_bytes(file)
    with warnings.catch_warnings(action="ignore"):
        archive, part = open_archive(file.name, content), Xlsx(file.name, content).parts[table.grid.sheet]
    document = archive.read(part)
    rows = _rows(file.name, document, added)
    merged = [merge.right for merge in table.grid.merges if merge.bottom >= table.header.number]
    filled = [cell.column for row in rows for cell in row.cells if cell.is_filled]
    first = max([*merged, *filled], default=-1) + 1
    end = first + len(added[table.header.number].cells)
    if end > _SHEET_COLUMNS:
        raise OutputError(f"The sheet of {file.name} has no room for more columns.", _AS_CSV)
    pieces, copied = [], 0
    for row in rows:
        start = next((cell.start for cell in row.cells if cell.column >= first), row.end)
        style = next((cell.style for cell in reversed(row.cells) if cell.is_filled), "")
        new = _cells(added[row.number], first, row.prefix, style if row.number == table.header.number else "")
        pieces += [document[copied:start], "".join(new).encode("ascii", "xmlcharrefreplace")]
        # Styled cells with nothing in them give way.
        copied = next((cell.start for cell in row.cells if cell.column >= end), row.end)

    def widened(size: re.Match[bytes]) -> bytes:
        last = max(end, position(size[2].decode() + "1")[1] + 1)
        return size[1] + get_column_letter(min(last, _SHEET_COLUMNS)).encode() + size[3]

    document = _SPANS.sub(rb"\1", _DIMENSION.sub(widened, b"".join([*pieces, document[copied:]]), count=1))
    with atomic_write(path) as output, zipfile.ZipFile(output, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            entry = zipfile.ZipInfo(name)
            copy.writestr(entry, document if name == part else archive.read(name), zipfile.ZIP_DEFLATED)


@dataclass
class _Cell:
    column: int
    start: int
    style: str
    is_filled: bool = False


@dataclass
class _Row:
    """Where a row's cells start and end in the bytes of its sheet."""

    number: int
    # That of the sheet's tags, as in `x:row`.
    prefix: str
    cells: list[_Cell] = field(default_factory=list)
    end: int = 0


def _rows(name: str, document: bytes, wanted: Mapping[int, Line]) -> list[_Row]:
    parser = expat.ParserCreate()
    rows = [_Row(0, "")]
    path: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        path.append(tag.rpartition(":")[2])
        row, place = rows[-1], attributes.get("r")
        match path[1:]:
            case ["sheetData", "row"]:
                rows.append(_Row(int(float(place or row.number + 1)), tag.removesuffix("row")))
            case ["sheetData", "row", "c"] if row.number in wanted:
                column = position(place)[1] if place else row.cells[-1].column + 1 if row.cells else 0
                row.cells.append(_Cell(column, parser.CurrentByteIndex, attributes.get("s", "")))
            case ["sheetData", "row", "c", _] if row.cells:
                row.cells[-1].is_filled = True

    def end(_tag: str) -> None:
        if path[1:] == ["sheetData", "row"]:
            rows[-1].end = parser.CurrentByteIndex
        path.pop()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        if b"\0" in document:
            raise ValueError("it is in UTF-16")
        parser.Parse(document, True)
    except (expat.ExpatError, ValueError) as error:
        raise OutputError(f"The sheet of {name} cannot be added to: {error}.", _AS_CSV) from error
    return [row for row in rows if row.cells]


def _cells(line: Line, first: int, prefix: str, style: str) -> Iterator[str]:
    """Text is marked as text, so it never runs as a formula."""
    for index, text in enumerate(line.cells):
        tag = f'{prefix}c r="{get_column_letter(first + index + 1)}{line.number}"'
        tag += f' s="{style}"' if style.isdigit() else ""
        if line.typed and index in line.typed:
            yield f"<{tag}><{prefix}v>{line.typed[index]}</{prefix}v></{prefix}c>"
        elif text:
            value = f'<{prefix}t xml:space="preserve">{escape(printable(text))}</{prefix}t>'
            yield f'<{tag} t="inlineStr"><{prefix}is>{value}</{prefix}is></{prefix}c>'
