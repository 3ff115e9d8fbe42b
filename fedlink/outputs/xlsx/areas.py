"""Ranges of cells, such as `A1:E13`."""

import re
from typing import NamedTuple

from openpyxl.utils import get_column_letter, range_boundaries

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384


class Area(NamedTuple):
    """Ends included. Rows count from 1, and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int

    def overlaps(self, other: "Area") -> bool:
        return self.shares_columns(other) and self.top <= other.bottom and other.top <= self.bottom

    def shares_columns(self, other: "Area") -> bool:
        return self.left <= other.right and other.left <= self.right


def area_of(reference: str) -> Area:
    left, top, right, bottom = range_boundaries(reference)
    return Area(top or 1, bottom or SHEET_ROWS, (left or 1) - 1, (right or SHEET_COLUMNS) - 1)


def reference_to(row: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{row}"


def widened(reference: str, right: int) -> str:
    """The range, reaching at least to this column."""
    if area_of(reference).right >= right:
        return reference
    first, _, last = reference.partition(":")
    return f"{first}:{re.sub('[A-Za-z]+', get_column_letter(right + 1), last or first)}"
