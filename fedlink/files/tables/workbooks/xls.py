"""An Excel 97 workbook, read by xlrd, which also gives number formats and hyperlinks."""

import io
from collections import defaultdict
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from fedlink.files.tables.lines import Grid, Merge, bounded
from fedlink.files.tables.workbooks.days import calc_day
from fedlink.files.tables.workbooks.sheets import SNIFFED_ROWS, sheet_line

# The day numbers of the year 1, and of a day late in the year 9995.
_FIRST_DAY, _LAST_DAY = -693_593, 2_957_000
# From the day that is 0 on Windows to the one that is 0 on old Macs.
_MAC_DAYS = (MAC_EPOCH - WINDOWS_EPOCH).days


class Xls:
    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        self._book: Any = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.sheets = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def size(self, title: str) -> int:
        sheet = self._book.sheet_by_name(title)
        rows = map(sheet.row_values, range(min(sheet.nrows, SNIFFED_ROWS)))
        return sum(value != "" for row in rows for value in row)

    def read(self, title: str, notices: list[str]) -> Grid:
        sheet = self._book.sheet_by_name(title)
        links: dict[int, dict[int, str]] = defaultdict(dict)
        for (row, column), link in sheet.hyperlink_map.items():
            if link.type == "url":
                links[row][column] = link.url_or_path + (f"#{link.textmark}" if link.textmark else "")
        lines = (
            sheet_line(row + 1, map(self._value, sheet.row(row)[:width]), links[row])
            for row in range(sheet.nrows)
            if (width := _filled_width(sheet.row_values(row)))
        )
        merges = [Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
        return Grid(bounded(self._name, lines), unit="row", sheet=title, merges=merges)

    def _value(self, cell: Any) -> tuple[Any, str]:
        """The cell's value and number format."""
        match cell.ctype:
            case xlrd.XL_CELL_DATE if abs(cell.value) < _LAST_DAY:
                return self._date(cell.value, self._number_format(cell)), ""
            case xlrd.XL_CELL_NUMBER:
                return cell.value, self._number_format(cell)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value), ""
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(cell.value), ""
        return cell.value, ""

    def _number_format(self, cell: Any) -> str:
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return (style and style.format_str) or ""

    def _date(self, number: float, number_format: str) -> Any:
        """A date, a time of day or a length of time."""
        is_length = is_timedelta_format(number_format)
        if is_length or 0 <= number < 1:
            return from_excel(number, timedelta=is_length)
        number += _MAC_DAYS * self._book.datemode
        # Calc gives its own name as the user's.
        return (
            calc_day(number) if self._book.user_name == "Calc" or number < _FIRST_DAY else from_excel(number)
        )


def _filled_width(values: list[Any]) -> int:
    return max((index + 1 for index, value in enumerate(values) if value != ""), default=0)
