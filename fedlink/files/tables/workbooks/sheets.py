"""What the formats of workbooks share: the choice of a sheet, and a cell's text."""

import io
import zipfile
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from typing import Any, Protocol

from fedlink.core.errors import InputError
from fedlink.files import limits
from fedlink.files.containers import check_size
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.workbooks.number_formats import Spellings, spellings

SNIFFED_ROWS = 200


class Workbook(Protocol):
    # Whether each sheet is visible, by its title.
    sheets: dict[str, bool]

    def size(self, title: str) -> int:
        """The filled cells among the first rows."""

    def read(self, title: str, notices: list[str]) -> Grid: ...


def open_archive(name: str, content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    check_size(name, unpacked, len(content), 4 * limits.WHOLE_BYTES)
    return archive


def choose_sheet(name: str, book: Workbook, options: FileOptions, notices: list[str]) -> str:
    titles = ", ".join(map(quoted, book.sheets))
    if wanted := options.sheet:
        for title in book.sheets:
            if title.strip().casefold() == wanted.strip().casefold():
                return title
        raise InputError(f"{name} has no sheet {wanted!r}.", f"Give --sheet one of: {titles}.")
    sizes = {title: book.size(title) for title, is_visible in book.sheets.items() if is_visible}
    # The first sheet is often a cover or a page of notes.
    chosen, *_ = [title for title in sizes if 4 * sizes[title] >= max(sizes.values())] or book.sheets
    if sum(map(bool, sizes.values())) > 1:
        notices.append(f"{name}: read the sheet {quoted(chosen)}. Use --sheet to choose from {titles}.")
    return chosen


def sheet_line(number: int, cells: Iterable[tuple[Any, str]], hyperlinks: Mapping[int, str]) -> Line:
    """A row, from each cell's value and number format."""
    texts, typed, shown = [], {}, {}
    for index, (value, number_format) in enumerate(cells):
        text = _text(value)
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        formatted = spellings(value, text, number_format) if is_number else Spellings()
        if not formatted.padded and value is not None and not isinstance(value, str):
            typed[index] = value
        if formatted.shown:
            shown[index] = formatted.shown
        texts.append(formatted.padded or text)
    return Line(number, texts, typed, shown, dict(hyperlinks))


def _text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return (value or "").replace("_x000D_", "")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, date):
        return value.isoformat()
    # A spreadsheet shows 15 digits; the rest is binary noise.
    return f"{value:.15g}" if isinstance(value, float) else str(value)
