"""A table's columns with all that their cells hold: merged values and hyperlinks."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from fedlink.files.minting import iri_in
from fedlink.files.tables.hyperlinks import parse_hyperlink
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.meaning import Column
from fedlink.files.tables.spelling import tidy
from fedlink.kinds.registry import stated_kinds

_NAMES_AN_ADDRESS = re.compile(r"(?i)(owl:)?sameas|ur[il]|iri|(web ?)?(site|page|link)|home ?page|www")


def unmerged(grid: Grid, rows: Sequence[Line]) -> list[Line]:
    """The rows, each with the value of a merged cell that starts in a row above it."""
    filled, numbers = list(rows), [row.number for row in rows]
    for merge in grid.merges:
        first, end = bisect_left(numbers, merge.top), bisect_right(numbers, merge.bottom)
        if first < end and numbers[first] == merge.top and rows[first].cell(merge.left):
            for position in range(first + 1, end):
                filled[position] = _with_cell_of(rows[first], filled[position], merge.left)
    return filled


def _with_cell_of(top: Line, row: Line, index: int) -> Line:
    cells = row.cells + [""] * (index + 1 - len(row.cells))
    cells[index] = top.cells[index]
    typed, shown, hyperlinks = (
        (own or {}) | ({index: above[index]} if above and index in above else {})
        for own, above in ((row.typed, top.typed), (row.shown, top.shown), (row.hyperlinks, top.hyperlinks))
    )
    return row._replace(cells=cells, typed=typed, shown=shown, hyperlinks=hyperlinks)


def columns_at(index: int, header: str, kind: str | None, rows: Sequence[Line]) -> Iterator[Column]:
    """The column, and one more for its hyperlinks if its own text says more than "click here"."""
    column = Column(header, [row.cell(index) for row in rows], stated_kinds().get(kind) if kind else None)
    addresses = [""] * len(rows)
    for position, row in enumerate(rows):
        cell, address = column.cells[position], (row.hyperlinks or {}).get(index, "")
        if row.shown and index in row.shown:
            column.shown[position] = tidy(row.shown[index])
            column.cells[position] = cell or column.shown[position]
        if row.typed and index in row.typed:
            column.numbers.add(cell)
        if cell.startswith("=") and (formula := parse_hyperlink(cell)):
            address, column.cells[position] = formula[0], formula[1] or formula[0]
        if address and not iri_in(column.cells[position]):
            addresses[position] = iri_in(address.strip().replace(" ", "%20")) or ""
    texts = [cell for cell, address in zip(column.cells, addresses, strict=True) if address]
    is_one_word = len(texts) > 2 and len(set(map(str.casefold, texts))) == 1 and len(set(addresses)) > 2
    if texts and (is_one_word or _NAMES_AN_ADDRESS.fullmatch(header)):
        column.cells = [address or cell for cell, address in zip(column.cells, addresses, strict=True)]
        texts = []
    yield column
    if texts:
        yield Column(f"{header} (hyperlink)", addresses)
