"""An OpenDocument spreadsheet. calamine gives the values; merges, hyperlinks and sizes are read beside it."""

import io
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from fedlink.files import limits
from fedlink.files.tables.hyperlinks import add_formula_links, calls_hyperlink
from fedlink.files.tables.lines import Grid, Merge, bounded
from fedlink.files.tables.workbooks.sheets import SNIFFED_ROWS, open_archive, sheet_line

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ADDRESS = "{http://www.w3.org/1999/xlink}href"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")


@dataclass
class _Marks:
    """What calamine does not tell of a sheet. Cells are by row and column."""

    merges: list[Merge] = field(default_factory=list)
    hyperlinks: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)


class Ods:
    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        tables = fromstring(open_archive(name, content).read("content.xml")).iter(_TABLE + "table")
        # First, since calamine makes room for every cell up to the last one, however far out that is.
        self._marks = {table.get(_TABLE + "name"): _marks_of(name, table) for table in tables}
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = {s.name: s.visible == SheetVisibleEnum.Visible for s in self._book.sheets_metadata}

    def size(self, title: str) -> int:
        rows = self._book.get_sheet_by_name(title).to_python(nrows=SNIFFED_ROWS)
        return sum(value != "" for row in rows for value in row)

    def read(self, title: str, notices: list[str]) -> Grid:
        marks, rows = self._marks[title], self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)

        def cells(number: int, row: list[Any]) -> list[tuple[Any, str]]:
            return [(value, marks.formats.get((number, index), "")) for index, value in enumerate(row)]

        lines = bounded(
            self._name,
            (
                sheet_line(number, cells(number, row), marks.hyperlinks.get(number, {}))
                for number, row in enumerate(rows, 1)
                if row.count("") < len(row)
            ),
        )
        add_formula_links(self._name, lines, marks.formulas, notices)
        return Grid(lines, unit="row", sheet=title, merges=marks.merges)


def _marks_of(name: str, table: Element) -> _Marks:
    marks, top, width = _Marks(), 1, 0
    for row in table.iter(_TABLE + "table-row"):
        height, left = _count(row, "number-rows-repeated"), 0
        for cell in (child for child in row if child.tag in _CELLS):
            copies = _count(cell, "number-columns-repeated")
            if len(cell) or any("value" in key or "formula" in key for key in cell.attrib):
                width = max(width, left + copies)
                if width > limits.COLUMNS:
                    raise limits.too_wide(name)
                if (top + height - 1) * width > limits.SHEET_CELLS:
                    what = f"a sheet of this format may span {limits.SHEET_CELLS:,} cells"
                    raise limits.too_big(
                        name, what, "Delete what stands far from the table, or save it as CSV."
                    )
                _add(marks, cell, range(top, top + height), range(left, left + copies))
            left += copies
        top += height
    return marks


def _add(marks: _Marks, cell: Element, rows: range, columns: range) -> None:
    down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
    if down * across > 1:
        marks.merges.append(Merge(rows[0], rows[0] + down - 1, columns[0], columns[0] + across - 1))
    link, formula = cell.find("{*}p//{*}a"), cell.get(_TABLE + "formula", "")
    text = "".join(part for paragraph in cell.iterfind("{*}p") for part in paragraph.itertext())
    is_padded = text[:1].isdigit() and (text.startswith("0") or (text.endswith("0") and not text.isdigit()))
    if link is None and not is_padded and not calls_hyperlink(formula):
        return
    for row in rows:
        for column in columns:
            if link is not None:
                marks.hyperlinks[row][column] = link.get(_ADDRESS, "")
            if calls_hyperlink(formula):
                marks.formulas[row, column] = formula
            if is_padded:
                marks.formats[row, column] = _number_format(text)


def _number_format(shown: str) -> str:
    """The format that the digits of a cell betray: 00000 for 01234, and 0.00 for 2004.10."""
    _, mark, fraction = shown.replace(",", ".").partition(".")
    return "0." + "0" * len(fraction) if mark and fraction.isdigit() else "0" * len(shown) * shown.isdigit()


def _count(element: Element, attribute: str) -> int:
    if (count := int(element.get(_TABLE + attribute, 1))) < 1:
        raise ValueError(f"{attribute} is {count}")
    return count
