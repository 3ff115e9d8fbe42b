"""Which column identifies the rows of a table."""

import re
from collections.abc import Iterator, Sequence

from fedlink.core.errors import InputError
from fedlink.files.faults import Faults, quoted
from fedlink.files.minting import iri_in
from fedlink.files.tables.columns import unmerged
from fedlink.files.tables.headers import ID_NAMES, find_column
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.spelling import MISSING

_NAMES_AN_ID = re.compile(r"(?i:.*[ _.-](id|uri|iri))|.*[a-z]I[dD]")


def id_column_of(grid: Grid, names: list[str], rows: list[Line], faults: Faults) -> str | None:
    if faults.options.id_column:
        return find_column(faults.name, names, faults.options.id_column, "--id-column")
    filled = [index for index in range(len(names)) if any(row.cell(index) for row in rows)]
    entries = [row for row in unmerged(grid, rows) if not _is_remark(row, names)]
    for id_name in ID_NAMES:
        if (index := next((i for i in filled if names[i].casefold() == id_name), None)) is None:
            continue
        cells = [row.cell(index) for row in entries]
        # A column of links found so far is often called so too.
        if id_name in ("id", "@id") or not (gaps := _gaps(cells)):
            return names[index]
        advice = " If it holds links that you trust, name it sameAs." if any(map(iri_in, cells)) else ""
        faults.notices.append(
            f"{faults.name}: the column {quoted(names[index])} has nothing for {gaps:,} of "
            f"{len(cells):,} rows, so it counts as evidence and not as their ids.{advice}"
        )
    first = [row.cell(0) for row in rows]
    are_iris = all(map(iri_in, first))
    is_unique = all(first) and len(set(first)) == len(first)
    is_id = (is_unique and (are_iris or _NAMES_AN_ID.fullmatch(names[0]))) or (are_iris and grid.is_results)
    return names[0] if is_id else None


def _gaps(cells: Sequence[str]) -> int:
    """The cells with no id. Among IRIs, a word such as "none" is a gap too."""
    are_iris = any(map(iri_in, cells))
    return sum(not cell or cell in MISSING or (are_iris and not re.search("[0-9:]", cell)) for cell in cells)


def _is_remark(row: Line, names: Sequence[str]) -> bool:
    """Whether the row is a lone cell in a wide table, as a footnote or a subheading is."""
    return len(names) > 3 and sum(map(bool, row.cells)) == 1


def identified(grid: Grid, names: list[str], rows: list[Line], column: str, faults: Faults) -> Iterator[Line]:
    """The rows that are entities. A query's results have a row for each value, so they may share an id."""
    index = names.index(column)
    seen: dict[str, Line] = {}
    for row, filled in zip(rows, unmerged(grid, rows), strict=True):
        if cell := row.cell(index):
            earlier = seen.setdefault(iri_in(cell) or cell, row)
            if earlier.cells != row.cells and not grid.is_results:
                raise InputError(
                    f"{faults.name}: the id {quoted(cell)} in the column {quoted(column)} is on both "
                    f"{grid.place(earlier)} and {grid.place(row)}.",
                    "Give each row an id of its own, or choose another column with --id-column.",
                )
        elif not filled.cell(index) and (faults.options.strict or _is_remark(row, names)):
            faults.skip(grid.place(row), f"nothing in the id column {quoted(column)}")
            continue
        yield row
