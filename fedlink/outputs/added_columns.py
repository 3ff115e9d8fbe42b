"""A column that fedlink puts into the user's table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fedlink.core.errors import OutputError
from fedlink.files.faults import quoted
from fedlink.files.tables.headers import column_names
from fedlink.files.tables.spelling import tidy

# A spreadsheet rounds a number of more digits.
_EXACT_DIGITS = 15


class Cell(NamedTuple):
    text: str
    number: float | None = None


def cell_of(text: str, number: float | None) -> Cell:
    """A cell that is a number only where that loses nothing, and an `int` where it is written as one."""
    if not text or number is None or not math.isfinite(number):
        return Cell(text)
    digits = text.lstrip("+-")
    if not digits.isdecimal():
        return Cell(text, float(number))
    return Cell(text, int(number)) if len(digits) <= _EXACT_DIGITS else Cell(text)


@dataclass(frozen=True)
class AddedColumn:
    """`cells` and `numbers` go by line number, and a line that `cells` lacks is left empty.

    A cell that is also in `numbers` is stored as that number, in the formats that have numbers.
    Where the table has a column of this header, it is rewritten where it stands.
    """

    header: str
    cells: Mapping[int, str]
    numbers: Mapping[int, float]

    def cell(self, line_number: int) -> Cell:
        return cell_of(self.cells.get(line_number, ""), self.numbers.get(line_number))


def rewritten_and_appended(
    headers: Sequence[str], columns: Sequence[AddedColumn]
) -> tuple[dict[int, AddedColumn], list[AddedColumn]]:
    """The columns that a table with these headers has already, by their index in it, and the others."""
    names = column_names(headers, len(headers))
    rewritten, appended, seen = {}, [], set()
    for column in columns:
        name = tidy(column.header)
        if name.casefold() in seen:
            raise OutputError(f"Two of the added columns would be called {quoted(name)}.", "Leave one out.")
        seen.add(name.casefold())
        if alike := [index for index, other in enumerate(names) if other.casefold() == name.casefold()]:
            rewritten[names.index(name) if name in names else alike[0]] = column
        else:
            appended.append(column)
    return rewritten, appended
