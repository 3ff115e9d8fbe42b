"""A linked table as a new XLSX workbook. One that is XLSX already is copied by `xlsx/` instead."""

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from fedlink.core.errors import OutputError
from fedlink.files.tables.lines import Line
from fedlink.outputs.added_columns import Cell
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.cells import fitted, printable, safe_cell
from fedlink.outputs.table_changes import Changes, own_cell, width_with

_SHEET_ROWS = 1_048_576


def write_workbook(changes: Changes, path: Path) -> None:
    grid = changes.table.grid
    if len(grid.lines) > _SHEET_ROWS:
        raise OutputError(f"A worksheet holds at most {_SHEET_ROWS:,} rows.", "Write a .csv file instead.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Links")

    def stored(cell: Cell) -> Any:
        if cell.number is not None or not cell.text:
            return cell.number
        text = WriteOnlyCell(sheet, fitted(printable(cell.text)))
        # A workbook can mark text as text, so it needs no apostrophe.
        text.data_type = "s"
        text.quotePrefix = len(safe_cell(cell.text)) != len(cell.text)
        return text

    def own(line: Line, index: int) -> Any:
        # Another workbook's dates and truth values stay what they are, too.
        if grid.sheet and line.typed and index in line.typed:
            return line.typed[index]
        return stored(own_cell(line, index))

    with atomic_write(path) as file:
        for line, new in changes.joined():
            sheet.append([stored(new[i]) if i in new else own(line, i) for i in range(width_with(line, new))])
        book.save(file)
