"""A table's header and rows, before anything is made of its cells."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from fedlink.files.containers import DataFile, only_file
from fedlink.files.faults import Faults
from fedlink.files.options import FileOptions
from fedlink.files.tables.grids import read_grid
from fedlink.files.tables.headers import column_names, doubt_about_header, find_header
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.spelling import tidy

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|totaal|totale|итого|合计|合計):?")


@dataclass(frozen=True, eq=False)
class HeldTable:
    """A table in memory: a data frame, or the values of a linked column. `stem` goes into its rows' IRIs.

    If it has `options`, it is read by those, and not by the run's. Its `name_column` holds the names of its
    rows, whatever the header; what kind of names they are is left to be found.
    """

    name: str
    stem: str
    grid: Grid = field(repr=False)
    options: FileOptions | None = None
    name_column: str = ""

    @cached_property
    def digest(self) -> str:
        content = hashlib.sha256(ascii((self.stem, self.grid.delimiter, sorted(self.grid.lists))).encode())
        for line in self.grid.lines:
            content.update(ascii(tuple(line)).encode())
        return content.hexdigest()


TableOrigin: TypeAlias = Path | HeldTable


def opened(origin: TableOrigin) -> DataFile | HeldTable:
    return origin if isinstance(origin, HeldTable) else only_file(origin)


def options_for(origin: TableOrigin | DataFile, options: FileOptions) -> FileOptions:
    return (origin.options if isinstance(origin, HeldTable) else None) or options


@dataclass(frozen=True)
class Sheet:
    """`body` is all that stands below the header, as saved. `rows` are its rows of data, with tidy cells."""

    grid: Grid
    # What separates a text file's columns, even if it has only one.
    delimiter: str
    header: Line
    body: Sequence[Line]
    rows: Sequence[Line]
    # A distinct name for each column.
    names: list[str]

    @property
    def width(self) -> int:
        return max(len(line.cells) for line in [self.header, *self.body])

    @cached_property
    def row_numbers(self) -> frozenset[int]:
        return frozenset(row.number for row in self.rows)


def read_sheet(file: DataFile | HeldTable, faults: Faults) -> Sheet:
    """The caller finishes the `faults`, since it may find more."""
    if isinstance(file, HeldTable):
        grid, delimiter, start = file.grid, "", 0
    else:
        grid, delimiter, start = _headed_grid(file, faults.options, faults.notices)
    header, body = grid.lines[start], grid.lines[start + 1 :]
    rows = list(_data_rows(grid, header, body, faults))
    faults.good = len(rows)
    names = column_names(header.cells, max(len(line.cells) for line in [header, *rows]))
    return Sheet(grid, delimiter, header, body, rows, names)


def _headed_grid(file: DataFile, options: FileOptions, notices: list[str]) -> tuple[Grid, str, int]:
    """The cells, the file's own delimiter, and the index of the header."""
    grid = read_grid(file, options, notices)
    delimiter, start = grid.delimiter, find_header(file.name, grid, options.id_column)
    if len(grid.lines[start].cells) == 1 and delimiter in (",", ";", "|"):
        # One column, so the delimiter is part of its values.
        number, grid = grid.lines[start].number, read_grid(file, options, [], delimiter="\t")
        start = max(0, sum(line.number <= number for line in grid.lines) - 1)
    if start:
        place = grid.place(grid.lines[start])
        notices.append(f"{file.name}: took {place} as the header, and left out what is above it.")
    if not (options.id_column or options.columns) and (doubt := doubt_about_header(file.name, grid, start)):
        notices.append(doubt)
    return grid, delimiter, start


def _data_rows(grid: Grid, header: Line, body: Sequence[Line], faults: Faults) -> Iterator[Line]:
    names = [tidy(cell) for cell in header.cells]
    for line in body:
        cells = [tidy(cell) for cell in line.cells]
        if cells == names or not any(cells):
            continue
        if grid.delimiter and any(cells[len(names) :]):
            reason = (
                f"{len(cells)} cells under {len(names)} headers; a value with {grid.delimiter!r} needs quotes"
            )
            faults.skip(grid.place(line), reason)
        elif line is body[-1] and _is_total(cells):
            faults.notices.append(f"{faults.name}: left out {grid.place(line)}, which holds totals.")
        else:
            yield line._replace(cells=cells)


def _is_total(cells: list[str]) -> bool:
    first, *others = filter(None, cells)
    return bool(_TOTAL.fullmatch(first) and others) and not any(map(str.isalpha, "".join(others)))
