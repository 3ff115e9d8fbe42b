"""Which cells of a table the added columns change, whatever its format."""

from collections.abc import Iterator, Sequence

from fedlink.files.tables.frame_values import is_number
from fedlink.files.tables.lines import Line
from fedlink.files.tables.sheet import Sheet
from fedlink.files.tables.spelling import tidy
from fedlink.outputs.added_columns import AddedColumn, Cell, cell_of, rewritten_and_appended


class Changes:
    def __init__(self, table: Sheet, columns: Sequence[AddedColumn]) -> None:
        self.table = table
        self.rewritten, self.appended = rewritten_and_appended(table.header.cells, columns)
        self._headers = list(map(tidy, table.header.cells))

    def is_header(self, line: Line) -> bool:
        """A header may be repeated further down, and is known there only if it stays the same."""
        return line.number not in self.table.row_numbers and list(map(tidy, line.cells)) == self._headers

    def places_at_end(self) -> range:
        width = self.table.width
        return range(width, width + len(self.appended))

    def cells(self, line: Line, places: Sequence[int]) -> dict[int, Cell]:
        """The new cells of the header or a line below it, by index. The appended ones go to `places`."""
        appended = dict(zip(places, self.appended, strict=True))
        if self.is_header(line):
            return {index: Cell(column.header) for index, column in appended.items()}
        # What stands in a row of totals or a footnote is the user's.
        rewritten = {
            index: column
            for index, column in self.rewritten.items()
            if line.number in self.table.row_numbers or line.number in column.cells
        }
        return {index: column.cell(line.number) for index, column in (rewritten | appended).items()}

    def joined(self) -> Iterator[tuple[Line, dict[int, Cell]]]:
        """Each line of the table, titles included, with its new cells."""
        places = self.places_at_end()
        for line in self.table.grid.lines:
            yield line, self.cells(line, places) if line.number >= self.table.header.number else {}


def own_cell(line: Line, index: int) -> Cell:
    """A cell of the user's, which is a number if its file says so."""
    value = (line.typed or {}).get(index)
    return cell_of(line.cell(index), value if is_number(value) else None)


def width_with(line: Line, new: dict[int, Cell]) -> int:
    return max(len(line.cells), max(new, default=-1) + 1)
