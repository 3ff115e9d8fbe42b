"""The cells of a CSV, TSV or XLSX file, as they were saved."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time
from itertools import islice
from typing import Any, NamedTuple

from fedlink.errors import FedlinkError, InputError
from fedlink.files import limits
from fedlink.files.containers import DataFile, check_size
from fedlink.files.decoding import open_text
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions

_DELIMITERS = "\t;,|"
_SNIFFED_ROWS = 200
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WEB_PAGE = re.compile(r"(?i)\s*<(!doctype html|html|\?xml)")
_ZERO_PADDED = re.compile(r"0[0\\ -]*0")
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


class Line(NamedTuple):
    """A row that is not empty, and the number under which the user finds it."""

    number: int
    cells: list[str]
    # A workbook's own numbers and dates, by column.
    typed: dict[int, Any] | None = None


@dataclass(frozen=True)
class Grid:
    lines: list[Line]
    # Empty for a workbook.
    delimiter: str = ""

    def place(self, line: Line) -> str:
        return f"{'line' if self.delimiter else 'row'} {line.number}"


def read_grid(file: DataFile, options: FileOptions, notices: list[str], delimiter: str = "") -> Grid:
    if file.is_workbook:
        return Grid(_bounded(file.name, _workbook_lines(file, options, notices)))
    with open_text(file, options, notices, limits.WHOLE_BYTES) as stream:
        text = stream.read().replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if _WEB_PAGE.match(text):
        raise InputError(f"{file.name} is a web page or XML, not a table.", "Save the table as CSV or XLSX.")
    # Blanked, not removed, to keep the line numbers.
    text = re.sub(r"\A```\w*$|^```\s*\Z", "", text, flags=re.MULTILINE)
    csv.field_size_limit(max(csv.field_size_limit(), limits.VALUE_BYTES))
    if found := _SEPARATOR_LINE.match(text):
        delimiter, text = delimiter or found[1], text[found.end() - 1 :]
    elif not delimiter:
        delimiter = _delimiter(text[: limits.MEGABYTE], "\t" if file.suffix in (".tsv", ".tab") else ",")
    return Grid(_bounded(file.name, _text_lines(file.name, text, delimiter)), delimiter)


def _bounded(name: str, lines: Iterator[Line]) -> list[Line]:
    kept = []
    for line in lines:
        if any(map(str.strip, line.cells)):
            if any(line.cells[limits.COLUMNS :]):
                raise limits.too_big(name, f"a table may have {limits.COLUMNS:,} columns")
            del line.cells[limits.COLUMNS :]
            kept.append(line)
            if len(kept) > limits.ROWS:
                raise limits.too_big(name, f"a table may have {limits.ROWS:,} rows")
    return kept


def _delimiter(text: str, usual: str) -> str:
    """The one that cuts the rows most evenly, header included. Commas in values do not reach the header."""
    lines = [line for line in text.split("\n") if line.strip()]
    lines = [line for line in lines if not line.startswith("#")] or lines

    def evenness(delimiter: str) -> tuple[float, bool, bool]:
        rows = islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), _SNIFFED_ROWS)
        widths = [len(row) for row in rows]
        counts = Counter(width for width in widths if width > 1)
        if not counts:
            return 0, delimiter == usual, False
        width, count = counts.most_common(1)[0]
        from_the_top = widths[0] >= width
        # A list of names with a few commas in it is still one column.
        if not from_the_top and counts.total() < len(widths) / 2 and delimiter != usual:
            return 0, False, False
        return (count + counts.total()) / len(widths) + from_the_top / 4, delimiter != "|", delimiter != ","

    return max(_DELIMITERS, key=evenness)


def _text_lines(name: str, text: str, delimiter: str) -> Iterator[Line]:
    physical = text.split("\n")
    start = 0
    while start < len(physical):
        rest = (physical[index] + "\n" for index in range(start, len(physical)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        done = start
        try:
            for cells in reader:
                yield Line(done + 1, cells)
                done = start + reader.line_num
            return
        except csv.Error as error:
            if "field limit" in str(error):
                raise limits.too_long(name) from error
            line = physical[done]
            if delimiter == "\t":
                # Many programs write TSV with no quoting at all.
                yield Line(done + 1, line.split("\t"))
            elif line.count('"') % 2 == 0:
                yield Line(done + 1, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            else:
                raise InputError(
                    f"{name}, line {done + 1}: a quote is never closed in {quoted(line)}.",
                    'Close it, and write a quote inside a value as "".',
                ) from error
            start = done + 1


def _workbook_lines(file: DataFile, options: FileOptions, notices: list[str]) -> Iterator[Line]:
    from openpyxl.reader.excel import ExcelReader

    content = io.BytesIO(b"".join(file.chunks(limits.WHOLE_BYTES)))
    try:
        with zipfile.ZipFile(content) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            check_size(file.name, unpacked, len(content.getbuffer()), 4 * limits.WHOLE_BYTES)
            with warnings.catch_warnings(action="ignore"):
                # Not load_workbook: only the reader tells which part of the archive holds a sheet.
                reader = ExcelReader(content, read_only=True, data_only=True, keep_links=False)
                reader.read()
                parts = {entry.name: part.target for entry, part in reader.parser.find_sheets()}
                sheet = _choose_sheet(file.name, reader.wb.worksheets, options.sheet, notices)
                if _UNCALCULATED.search(archive.read(parts[sheet.title]).replace(b't="str"><f', b"><f")):
                    notices.append(
                        f"{file.name}: some formulas have no saved result, and count as empty. "
                        "To use them, open the workbook in a spreadsheet program and save it."
                    )
                lines = _bounded(file.name, _sheet_lines(sheet))
    except FedlinkError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        raise InputError(
            f"{file.name} cannot be read as a workbook: {quoted(str(error), 120)}.",
            "Open it in a spreadsheet program and save it again, as XLSX or CSV.",
        ) from error
    return iter(lines)


def _choose_sheet(name: str, sheets: list[Any], wanted: str | None, notices: list[str]) -> Any:
    for sheet in sheets:
        # Some programs state a wrong size.
        sheet.reset_dimensions()
    titles = ", ".join(quoted(sheet.title) for sheet in sheets)
    if wanted:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise InputError(f"{name} has no sheet {wanted!r}.", f"Give --sheet one of: {titles}.")

    def size(sheet: Any) -> int:
        rows = islice(sheet.iter_rows(values_only=True), _SNIFFED_ROWS)
        return sum(cell is not None for row in rows for cell in row)

    sizes = {sheet: size(sheet) for sheet in sheets if sheet.sheet_state == "visible"}
    # The first sheet is often a cover or a page of notes.
    chosen = next((sheet for sheet in sizes if 4 * sizes[sheet] >= max(sizes.values())), sheets[0])
    if sum(map(bool, sizes.values())) > 1:
        notices.append(f"{name}: read the sheet {quoted(chosen.title)}. Use --sheet to choose from {titles}.")
    return chosen


def _sheet_lines(sheet: Any) -> Iterator[Line]:
    for number, row in enumerate(sheet.iter_rows(), 1):
        shown = [_shown(cell) for cell in row]
        typed = {index: value for index, (_, value) in enumerate(shown) if value is not None}
        yield Line(number, [text for text, _ in shown], typed)


def _shown(cell: Any) -> tuple[str, Any]:
    """A cell's text, and its value if that is more than text."""
    value = cell.value
    if value is None or isinstance(value, str):
        return (value or "").replace("_x000D_", ""), None
    if isinstance(value, bool):
        return str(value).lower(), value
    if isinstance(value, datetime):
        return (value.date() if value.time() == time() else value).isoformat(), value
    if isinstance(value, int | float):
        # A spreadsheet shows 15 digits; the rest is binary noise.
        text = str(value) if isinstance(value, int) else f"{value:.15g}"
        if text.isdigit() and _ZERO_PADDED.fullmatch(cell.number_format or ""):
            return text.zfill(cell.number_format.count("0")), None
        return text, value
    return str(value), value
