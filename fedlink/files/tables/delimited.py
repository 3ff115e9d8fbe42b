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
from fedlink.files.tables.lines import Grid, Line, bounded
from fedlink.files.tables.query_results import are_tsv_results, tsv_lines

_DELIMITERS = "\t;,|"
_SNIFFED_ROWS = 200
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WEB_PAGE = re.compile(r"(?i)\s*<(!doctype html|html|\?xml|table[ >])")
# A value of several lines seldom holds this many separators in just the places that rows would.
_SEPARATORS_AS_PROOF = 3
_CLOSE_IT = 'Close it, and write a quote inside a value as "".'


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
        lines = bounded(file.name, _unswallowed(file.name, lines, physical, delimiter, options, notices))
    return Grid(lines, delimiter)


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
                    f"{name}, line {done + 1}: a quote is never closed in {quoted(line)}.", _CLOSE_IT
                ) from error
            start = done + 1


def _unswallowed(
    name: str,
    lines: list[Line],
    physical: list[str],
    delimiter: str,
    options: FileOptions,
    notices: list[str],
) -> Iterator[Line]:
    """A stray quote, and an inch mark further down, make one value of all the rows between them."""
    widths = Counter(len(line.cells) for line in lines if not line.breaks)
    width = max(widths, key=widths.__getitem__, default=len(lines[0].cells))
    mended, doubted = [], []
    for line in lines:
        own = physical[line.number - 1 : line.number + line.breaks] if line.breaks else []
        rows = [Line(n, _alone(text, delimiter)) for n, text in enumerate(own, line.number) if text.strip()]
        # Some programs leave out the empty cells at the end of a row.
        like_rows = sum(min(width, max(3, width - 2)) <= len(row.cells) <= width for row in rows)
        span = f"lines {line.number} to {line.number + line.breaks}"
        if (
            all(len(row.cells) == width for row in rows)
            and (width - 1) * (len(rows) - 1) >= _SEPARATORS_AS_PROOF
        ):
            mended.append(span)
            yield from rows
            continue
        if 3 * like_rows > 2 * len(rows):
            doubted.append(span)
        yield line
    for spans, reading in ((mended, "They were read as rows."), (doubted, "They were read as one row.")):
        if spans:
            more = f", as do quotes in {len(spans) - 1:,} more place(s)" if len(spans) > 1 else ""
            told = f"{name}: a quote runs over {spans[0]}, which look like rows of their own{more}."
            if options.strict and spans is mended:
                raise InputError(told, _CLOSE_IT)
            notices.append(f"{told} {reading} If that is wrong, mend the quotes.")


def _alone(text: str, delimiter: str) -> list[str]:
    """The cells of one line, where a quote that the line does not close is a plain character."""
    mark = re.escape(delimiter)
    cells = re.findall(rf'(?:^|{mark})(?: *"((?:[^"]|"")*+)" *(?={mark}|$)|([^{mark}]*))', " " + text)
    return [bare.lstrip(" ") or within.replace('""', '"') for within, bare in cells]
