"""The cells of a table as they were saved, whatever its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fedlink.files import limits

# Between the values of a cell that holds several.
BETWEEN_VALUES = " | "


class Line(NamedTuple):
    """A row that is not empty, and the number under which the user finds it."""

    number: int
    cells: list[str]
    # The numbers and dates that the format itself marks as such, by column.
    typed: dict[int, Any] | None = None
    # What a spreadsheet shows for a number, where that is not its plain spelling.
    shown: dict[int, str] | None = None
    hyperlinks: dict[int, str] | None = None
    # The line breaks inside its quoted values.
    breaks: int = 0

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Merge(NamedTuple):
    """Cells merged into one, ends included. Rows count from 1, and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Grid:
    lines: list[Line]
    # Empty for a workbook and for JSON.
    delimiter: str = ""
    unit: str = "line"
    sheet: str = ""
    merges: Sequence[Merge] = ()
    # The columns whose cells hold lists.
    lists: frozenset[int] = frozenset()
    # Whether the format itself says that the first line names the columns.
    is_headed: bool = False
    # Whether these are the results of a SPARQL query.
    is_results: bool = False

    def place(self, line: Line) -> str:
        return f"{self.unit} {line.number}"


def bounded(name: str, lines: Iterable[Line]) -> list[Line]:
    """The lines that are not empty."""
    kept = []
    for line in lines:
        if any(map(str.strip, line.cells)):
            if any(line.cells[limits.COLUMNS :]):
                raise limits.too_wide(name)
            del line.cells[limits.COLUMNS :]
            kept.append(line)
            if len(kept) > limits.ROWS:
                raise limits.too_big(name, f"a table may have {limits.ROWS:,} rows")
    return kept
