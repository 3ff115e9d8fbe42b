"""Where the rows and cells of a sheet stand in its bytes."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from fedlink.outputs.xlsx.markup import Element, Parser, attribute_of, tag_at

# How deep an element lies inside `sheetData`.
_ROW, _CELL, _IN_CELL = 1, 2, 3


@dataclass(slots=True)
class Row:
    """Its cells are kept in arrays, since a large sheet has millions."""

    start: int
    columns: "array[int]" = field(default_factory=lambda: array("H"))
    starts: "array[int]" = field(default_factory=lambda: array("I"))
    # Where the last cell ends.
    end: int = 0
    last_filled: int = -1

    def span(self, column: int) -> tuple[int, int]:
        """The start and end of a cell. If the row lacks it, both are where it belongs."""
        index = bisect_left(self.columns, column)
        start, end, *_ = *self.starts[index : index + 2], self.end, self.end
        return start, end if column in self.columns[index : index + 1] else start


class Formula(NamedTuple):
    start: int
    # The number of the formula that it shares with other cells, if it does.
    group: str | None


class Sheet:
    def __init__(self, document: bytes) -> None:
        self.document = document
        parser = _SheetParser(document)
        # All but the rows.
        self.root: Element = parser.root()
        self.rows, self.formulas, self._lowest_filled = parser.rows, parser.formulas, parser.lowest_filled

    def filled_columns(self, top: int) -> set[int]:
        """The columns that hold a value or a formula in this row or below."""
        return {column for column, row in self._lowest_filled.items() if row >= top}

    def style(self, row: Row, column: int) -> str:
        start, end = row.span(column)
        style = attribute_of(tag_at(self.document, start), "s") if start < end else ""
        return style if style.isdecimal() else ""


class _SheetParser(Parser):
    def __init__(self, document: bytes) -> None:
        super().__init__(document)
        self.rows: dict[int, Row] = {}
        # By column, then by row.
        self.formulas: defaultdict[int, dict[int, Formula]] = defaultdict(dict)
        self.lowest_filled: dict[int, int] = {}
        self._depth = self._number = 0
        self._row, self._column = Row(0), -1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        super().start(tag, attributes)
        if tag.rpartition(":")[2] == "sheetData":
            self.expat.StartElementHandler, self.expat.EndElementHandler = self._enter, self._leave
            self.expat.CharacterDataHandler = None

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        row, name, start = self._row, tag.rpartition(":")[2], self.expat.CurrentByteIndex
        if self._depth == _ROW:
            self._number = int(float(attributes.get("r") or self._number + 1))
            self.rows[self._number] = self._row = Row(start)
            self._column = -1
        elif self._depth == _CELL and name == "c":
            letters = attributes.get("r", "").rstrip("0123456789").strip("$")
            column = column_index_from_string(letters) - 1 if letters else self._column + 1
            if column <= self._column:
                raise ValueError(f"the cells of row {self._number} are out of order")
            self._column = column
            row.columns.append(column)
            row.starts.append(start)
        elif self._depth == _CELL:
            # An extension, which follows the cells.
            row.end = row.end or start
        elif self._depth == _IN_CELL and not row.end:
            row.last_filled = self._column
            self.lowest_filled[self._column] = self._number
            if name == "f":
                self.formulas[self._column][self._number] = Formula(start, attributes.get("si"))

    def _leave(self, tag: str) -> None:
        if not self._depth:
            self.listen()
            self.end(tag)
            return
        if self._depth == _ROW:
            self._row.end = self._row.end or self.expat.CurrentByteIndex
        self._depth -= 1
