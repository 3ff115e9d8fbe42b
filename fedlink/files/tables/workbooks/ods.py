"""An OpenDocument spreadsheet. calamine gives the values; merges, hyperlinks and sizes are read beside it."""

import io
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from fedlink.files import limits
from fedlink.files.tables.hyperlinks import add_formula_links, calls_hyperlink
from fedlink.files.tables.lines import Grid, Merge, bounded
from fedlink.files.tables.workbooks.days import as_calc_shows
from fedlink.files.tables.workbooks.ods_styles import format_shown_by, number_formats
from fedlink.files.tables.workbooks.sheets import SNIFFED_ROWS, open_archive, sheet_line

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ADDRESS = "{http://www.w3.org/1999/xlink}href"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_DEFAULT_STYLE = _TABLE + "default-cell-style-name"
_SAVED_BY_CALC = re.compile(rb"generator>[^<]*(Libre|Open|Collabora ?_?)Office")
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
        archive = open_archive(name, content)
        parts = {
            part: archive.read(part) for part in archive.namelist() if part in ("styles.xml", "meta.xml")
        }
        self._is_from_calc = bool(_SAVED_BY_CALC.search(parts.get("meta.xml", b"")))
        document = fromstring(archive.read("content.xml"))
        formats = number_formats([fromstring(parts.get("styles.xml", "<none/>")), document])
        # First, since calamine makes room for every cell up to the last one, however far out that is.
        self._marks = {
            t.get(_TABLE + "name"): _marks_of(name, t, formats) for t in document.iter(_TABLE + "table")
        }
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = {s.name: s.visible == SheetVisibleEnum.Visible for s in self._book.sheets_metadata}

    def size(self, title: str) -> int:
        rows = self._book.get_sheet_by_name(title).to_python(nrows=SNIFFED_ROWS)
        return sum(value != "" for row in rows for value in row)

    def read(self, title: str, notices: list[str]) -> Grid:
        marks, rows = self._marks[title], self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)

        def cells(number: int, row: list[Any]) -> list[tuple[Any, str]]:
            values = map(as_calc_shows, row) if self._is_from_calc else row
            return [(value, marks.formats.get((number, index), "")) for index, value in enumerate(values)]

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


def _marks_of(name: str, table: Element, formats: Mapping[str, str]) -> _Marks:
    marks, top, width = _Marks(), 1, 0
    styles = _Styles(table, formats)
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
                rows, columns = range(top, top + height), range(left, left + copies)
                _add(marks, cell, rows, columns)
                for column in columns if _VALUE in cell.attrib else ():
                    if "0" in (number_format := styles.number_format(cell, row, column)):
                        marks.formats.update({(number, column): number_format for number in rows})
            left += copies
        top += height
    return marks


def _add(marks: _Marks, cell: Element, rows: range, columns: range) -> None:
    down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
    if down * across > 1:
        marks.merges.append(Merge(rows[0], rows[0] + down - 1, columns[0], columns[0] + across - 1))
    link, formula = cell.find("{*}p//{*}a"), cell.get(_TABLE + "formula", "")
    if link is None and not calls_hyperlink(formula):
        return
    for row in rows:
        for column in columns:
            if link is not None:
                marks.hyperlinks[row][column] = link.get(_ADDRESS, "")
            if calls_hyperlink(formula):
                marks.formulas[row, column] = formula


class _Styles:
    """A cell that names no style has that of its row, or else that of its column."""

    def __init__(self, table: Element, formats: Mapping[str, str]) -> None:
        self._formats = formats
        columns = list(table.iter(_TABLE + "table-column"))
        self._ends = list(accumulate(_count(column, "number-columns-repeated") for column in columns))
        self._of_columns = [*(column.get(_DEFAULT_STYLE, "") for column in columns), ""]

    def number_format(self, cell: Element, row: Element, column: int) -> str:
        style = cell.get(_TABLE + "style-name") or row.get(_DEFAULT_STYLE)
        style = style or self._of_columns[bisect_right(self._ends, column)]
        if style in self._formats:
            return self._formats[style]
        return format_shown_by(cell.findtext("{*}p", ""), cell.attrib[_VALUE])


def _count(element: Element, attribute: str) -> int:
    if (count := int(element.get(_TABLE + attribute, 1))) < 1:
        raise ValueError(f"{attribute} is {count}")
    return count
