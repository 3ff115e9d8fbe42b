"""A stray quote, and an inch mark further down, make one value of all the rows between them.

A valid value of several lines can look just the same. So the lines are read as rows only where the file
breaks the rules of CSV (RFC 4180). A valid file is read by those rules, and the user is told of the doubt.
"""

import re
from collections import Counter
from collections.abc import Sequence

from fedlink.core.errors import InputError
from fedlink.files.options import FileOptions
from fedlink.files.tables.lines import Line

CLOSE_THE_QUOTE = 'Close it, and write a quote inside a value as "".'

# A value of several lines seldom holds this many separators in just the places that rows would.
_SEPARATORS_AS_PROOF = 3


def with_swallowed_rows(
    name: str,
    lines: list[Line],
    physical: Sequence[str],
    delimiter: str,
    options: FileOptions,
    notices: list[str],
) -> list[Line]:
    """The lines, with the rows that a stray quote has swallowed. `physical` has the file's own lines."""
    unbroken = [line for line in lines if not line.breaks]
    widths = Counter(len(line.cells) for line in unbroken)
    width = max(widths, key=widths.__getitem__, default=len(lines[0].cells))
    is_spaced = width > 1 and _has_spaced_separators(physical[lines[0].number - 1], delimiter)
    has_bare_quotes = any(_has_bare_quote(physical[line.number - 1], delimiter) for line in unbroken)
    result, mended, doubted = [], [], []
    for line in lines:
        if not line.breaks or (not is_spaced and _is_prose(line, delimiter)):
            result.append(line)
            continue
        own = enumerate(physical[line.number - 1 : line.number + line.breaks], line.number)
        rows = [Line(number, _cells_alone(text, delimiter)) for number, text in own if text.strip()]
        span = f"lines {line.number} to {line.number + line.breaks}"
        is_invalid = has_bare_quotes or len(line.cells) != width
        if is_invalid and _are_surely_rows(rows, width):
            mended.append(span)
            result += rows
        else:
            doubted += [span] if _may_be_rows(rows, width) else []
            result.append(line)
    if mended and options.strict:
        raise InputError(_finding(name, mended), CLOSE_THE_QUOTE)
    if mended:
        notices.append(f"{_finding(name, mended)} They were read as rows. If that is wrong, mend the quotes.")
    if doubted:
        notices.append(
            f"{_finding(name, doubted)} They were read as one row, by the rules of CSV. "
            "If they are several, remove the quote that opens there, or the others are not linked."
        )
    return result


def _has_bare_quote(text: str, delimiter: str) -> bool:
    """Whether a quote stands in a value that is not in quotes, which CSV does not allow."""
    if '"' not in text:
        return False
    mark = re.escape(delimiter)
    return '"' in re.sub(rf'(?:^|{mark}) *"(?:[^"]|"")*+" *(?={mark}|$)', "", text)


def _has_spaced_separators(text: str, delimiter: str) -> bool:
    return 0 < text.count(delimiter) == text.count(delimiter + " ")


def _is_prose(line: Line, delimiter: str) -> bool:
    """In an address or a note, a space or the end of a line follows each comma."""
    values = " ".join(cell for cell in line.cells if "\n" in cell)
    return delimiter + " " in values and _has_spaced_separators(values.replace("\n", " "), delimiter)


def _are_surely_rows(rows: Sequence[Line], width: int) -> bool:
    are_even = all(len(row.cells) == width for row in rows)
    return are_even and (width - 1) * (len(rows) - 1) >= _SEPARATORS_AS_PROOF


def _may_be_rows(rows: Sequence[Line], width: int) -> bool:
    # Some programs leave out the empty cells at the end of a row.
    like_rows = sum(min(width, max(3, width - 2)) <= len(row.cells) <= width for row in rows)
    return 3 * like_rows > 2 * len(rows)


def _finding(name: str, spans: Sequence[str]) -> str:
    more = f", as do quotes in {len(spans) - 1:,} more place(s)" if len(spans) > 1 else ""
    return f"{name}: a quote runs over {spans[0]}, which look like rows of their own{more}."


def _cells_alone(text: str, delimiter: str) -> list[str]:
    """The cells of one line, where a quote that the line does not close is a plain character."""
    mark = re.escape(delimiter)
    cells = re.findall(rf'(?:^|{mark})(?: *"((?:[^"]|"")*+)" *(?={mark}|$)|([^{mark}]*))', " " + text)
    return [bare.lstrip(" ") or within.replace('""', '"') for within, bare in cells]
