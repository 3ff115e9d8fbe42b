"""A column that fedlink puts into the user's table."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class AddedColumn:
    """`cells` and `numbers` go by line number, and a line that `cells` lacks is left empty.

    A cell that is also in `numbers` is stored as that number, in the formats that have numbers.
    Where the table has a column of this header, it is rewritten where it stands.
    """

    header: str
    cells: Mapping[int, str]
    numbers: Mapping[int, float]
