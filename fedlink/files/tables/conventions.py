"""Which convention a column of numbers or dates follows.

A single cell such as 1,250 or 01/02/2024 can be read in two ways, so the column decides, then the
user, then the rest of the table.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from fedlink.files.options import FileOptions
from fedlink.kinds.parsers.dates import as_date
from fedlink.kinds.parsers.numbers import as_number

MOSTLY = 0.8
# These are also a country code and a word, so they count only among numbers and dates.
MISSING_QUANTITY = frozenset({"NA", "None", "."})
# With one width all down a column, these are telephone or company numbers.
_SPACED_CODE = re.compile(r"[0-9]{3}( [0-9]{3})+")


@dataclass(frozen=True)
class Quantity:
    read: Callable[[str, str], str | None]
    conventions: tuple[str, str]
    flag: str

    def stated(self, options: FileOptions) -> str | None:
        return options.decimal if self.flag == "--decimal" else options.date_order


NUMBER = Quantity(as_number, ("point", "comma"), "--decimal")
DATE = Quantity(as_date, ("dmy", "mdy"), "--date-order")


@dataclass(frozen=True)
class Readings:
    """The distinct cells of a column of numbers or dates, under each convention."""

    quantity: Quantity
    under: dict[str, dict[str, str]]

    @property
    def proven(self) -> set[str]:
        """The conventions that some cell cannot do without."""
        one, two = self.quantity.conventions
        return {a for a, b in ((one, two), (two, one)) if self.under[a].keys() - self.under[b].keys()}

    @property
    def open_cells(self) -> set[str]:
        first, second = self.under.values()
        return {cell for cell in first.keys() & second.keys() if first[cell] != second[cell]}

    def spelled(self, convention: str | None) -> dict[str, str]:
        """Each cell that can be read. With no convention, the open ones stay as they are."""
        first, second = self.under.values()
        return first | second | (self.under[convention] if convention else {c: c for c in self.open_cells})


def read_as(quantity: Quantity, cells: Iterable[str]) -> Readings:
    with_digits = [cell for cell in set(cells) if len(cell) <= 60 and re.search(r"\d", cell)]
    under = {
        convention: {cell: read for cell in with_digits if (read := quantity.read(cell, convention))}
        for convention in quantity.conventions
    }
    return Readings(quantity, under)


def readings_of(cells: Sequence[str], quantities: Sequence[Quantity] = (NUMBER, DATE)) -> Readings | None:
    """The column as numbers or as dates, if most of it is either."""
    distinct = set(cells) - {""} - MISSING_QUANTITY
    if len(set(map(len, distinct))) == 1 and all(map(_SPACED_CODE.fullmatch, distinct)):
        return None
    # Counted by row, so that one stray word does not outweigh a column of few different numbers.
    needed = min(MOSTLY * sum(cell in distinct for cell in cells), max(1, len(cells) - 1))
    for quantity in quantities:
        readings = read_as(quantity, distinct)
        readable = set().union(*readings.under.values())
        if readable and sum(cell in readable for cell in cells) >= needed:
            return readings
    return None


def convention_of(
    column: Readings, table: Iterable[Readings], delimiter: str, options: FileOptions
) -> str | None:
    """The convention for the column's open cells, unless nothing tells."""
    if len(column.proven) == 1:
        return min(column.proven)
    if stated := column.quantity.stated(options):
        return stated
    if column.proven:
        return None
    elsewhere = {c for other in table if other.quantity.flag == column.quantity.flag for c in other.proven}
    if len(elsewhere) == 1:
        return min(elsewhere)
    # Locales with a decimal comma separate with semicolons; workbooks hold numbers as such.
    if column.quantity is NUMBER and not elsewhere:
        points_only = not any("," in cell for cell in column.open_cells)
        return "point" if delimiter == "," or (delimiter != ";" and points_only) else None
    return None


def common_unit(spelled: dict[str, str]) -> str:
    """The word that stands beside every number of a column."""
    units = {value.partition(" ")[2] for value in spelled.values()}
    return unit if len(units) == 1 and (unit := units.pop()).isalpha() else ""


def respelled(cells: Sequence[str], spelled: dict[str, str], unit: str = "") -> list[str]:
    """The column in this spelling, without this unit."""
    plain = {cell: value.removesuffix(f" {unit}") for cell, value in spelled.items()}
    return ["" if cell in MISSING_QUANTITY else plain.get(cell, cell) for cell in cells]
