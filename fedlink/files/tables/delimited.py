"""The cells of a CSV or TSV file."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fedlink.core.errors import InputError
from fedlink.files import limits
from fedlink.files.containers import DataFile
from fedlink.files.decoding import open_text, without_fence
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions
from fedlink.files.tables.csv_rules import DELIMITERS, valid_delimiters
from fedlink.files.tables.lines import Grid, Line, bounded
from fedlink.files.tables.query_results import are_tsv_results, tsv_lines
from fedlink.files.tables.stray_quotes import CLOSE_THE_QUOTE, with_swallowed_rows

_SNIFFED_ROWS = 200
_VALIDATED_CHARACTERS = 50_000
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WEB_PAGE = re.compile(r"(?i)\s*<(!doctype html|html|\?xml|table[ >])")


def read_delimited(file: DataFile, options: FileOptions, notices: list[str], delimiter: str = "") -> Grid:
    with open_text(file, options, notices, limits.WHOLE_BYTES) as stream:
        text = stream.read().replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if _WEB_PAGE.match(text):
        raise InputError(f"{file.name} is a web page or XML, not a table.", "Save the table as CSV or XLSX.")
    if are_tsv_results(text):
        return Grid(bounded(file.name, tsv_lines(text)), "\t", is_headed=True, is_results=True)
    text = without_fence(text)
    csv.field_size_limit(max(csv.field_size_limit(), limits.VALUE_BYTES))
    if found := _SEPARATOR_LINE.match(text):
        delimiter, text = delimiter or found[1], text[found.end() - 1 :]
    elif not delimiter:
        delimiter = _delimiter(text[: limits.MEGABYTE], "\t" if file.suffix in (".tsv", ".tab") else ",")
    physical = text.split("\n")
    lines = bounded(file.name, _text_lines(file.name, physical, delimiter))
    if any(line.breaks for line in lines):
        lines = bounded(
            file.name, with_swallowed_rows(file.name, lines, physical, delimiter, options, notices)
        )
    return Grid(lines, delimiter)


def _delimiter(text: str, usual: str) -> str:
    """One with which the file is valid. Among several or none, the one that cuts the rows most evenly."""
    valid = valid_delimiters(text, _VALIDATED_CHARACTERS)
    lines = [line for line in text.split("\n") if line.strip()]
    if not valid:
        lines = [line for line in lines if not line.startswith("#")] or lines

    def evenness(delimiter: str) -> tuple[float, bool, bool]:
        rows = islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), _SNIFFED_ROWS)
        widths = [len(row) for row in rows]
        counts = Counter(width for width in widths if width > 1)
        if not counts:
            return 0, delimiter == usual, False
        width, count = counts.most_common(1)[0]
        # Commas in values do not reach the header.
        from_the_top = widths[0] >= width
        # A list of names with a few commas in it is still one column.
        if not from_the_top and counts.total() < len(widths) / 2 and delimiter != usual:
            return 0, False, False
        return (count + counts.total()) / len(widths) + from_the_top / 4, delimiter != "|", delimiter != ","

    return max(valid or DELIMITERS, key=evenness)


def _text_lines(name: str, physical: list[str], delimiter: str) -> Iterator[Line]:
    start = 0
    while start < len(physical):
        rest = (physical[index] + "\n" for index in range(start, len(physical)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        done = start
        try:
            for cells in reader:
                yield Line(done + 1, cells, breaks=start + reader.line_num - done - 1)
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
                    f"{name}, line {done + 1}: a quote is never closed in {quoted(line)}.", CLOSE_THE_QUOTE
                ) from error
            start = done + 1
