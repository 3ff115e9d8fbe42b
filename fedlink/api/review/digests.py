"""Rows of which only a digest is known: find the columns, and their spellings, that it was made of."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date, timedelta
from itertools import chain, combinations, islice, permutations
from typing import TypeAlias

from fedlink.api.review.rows import Rows
from fedlink.files.tables import _digests

Columns: TypeAlias = dict[str, Sequence[str]]

_MOST_DIGESTS = 1_000_000
_LEAST_LAYOUTS = 12
_MOST_CHANGES = 6
_MOST_REORDERED = 6
_NUMBER = re.compile(r"(-?[0-9]+)(?:[.,]([0-9]+))?( [A-Za-z]{1,3})?")
_DAY = re.compile(r"([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})")
_DAY_NUMBER = re.compile(r"[1-5][0-9]{4}")


def rows_by_digest(rows: Rows, wanted: Collection[str]) -> dict[str, set[int]]:
    """The rows that had each digest, under the earlier layout that explains the most of them.

    All digests come from one table, so a layout that fits one row by chance loses to the true one.
    Where several explain as many, a digest has the rows of them all.
    """
    best: dict[str, set[int]] = {}
    most, allowed = 0, max(_MOST_DIGESTS // len(rows.iris), _LEAST_LAYOUTS)
    for step, layouts in enumerate(_layouts(rows)):
        for columns in islice(layouts, allowed):
            allowed -= 1
            found = defaultdict(set)
            for row, name in enumerate(_digests(columns)):
                if (digest := name.partition("-")[0]) in wanted:
                    found[digest].add(row)
            if len(found) > most:
                best, most = {}, len(found)
            if len(found) == most:
                best |= {digest: best.get(digest, set()) | own for digest, own in found.items()}
        if most == len(wanted) or (step >= 3 and 2 * most > len(wanted)):
            break
    return best


def _layouts(rows: Rows) -> Iterator[Iterator[Columns]]:
    """Steps of ever less likely layouts. A change leaves a column out, or spells it otherwise."""
    today: Columns = dict(rows.digested)
    yield iter([today])
    headers = list(today)
    changes: list[tuple[str, Sequence[str] | None]] = [(header, None) for header in reversed(headers)]
    changes += [(header, cells) for header in rows.written for cells in _other_spellings(rows, header)]

    def changed(count: int) -> Iterator[Columns]:
        for chosen in combinations(changes, count):
            if len(dict(chosen)) == count:
                yield {header: cells for header, cells in (today | dict(chosen)).items() if cells is not None}

    def with_columns_appended() -> Iterator[Columns]:
        for width in range(len(headers) - 1, 0, -1):
            yield {header: today[header] for header in headers[:width]}

    def reordered() -> Iterator[Columns]:
        """Cells are digested in the order of their headers, which a renamed column changes."""
        for order in permutations(today.values()) if len(today) <= _MOST_REORDERED else ():
            yield {str(place): cells for place, cells in enumerate(order)}

    yield chain(with_columns_appended(), changed(1))
    yield changed(2)
    yield reordered()
    for count in range(3, _MOST_CHANGES + 1):
        yield changed(count)


def _other_spellings(rows: Rows, header: str) -> list[list[str]]:
    """A column as written, and as release 0.1.0 read it if it took it for numbers or dates."""
    written, today = rows.written[header], rows.digested.get(header)
    readings: tuple[Callable[[str], str], ...] = (str, _as_number, _as_bare_number, _as_day)
    found: list[list[str]] = []
    for reading in readings:
        spelt = list(map(reading, written))
        # What stands for "missing" was left out then too.
        cleared = [cell if now else "" for cell, now in zip(spelt, today or spelt, strict=True)]
        for cells in (cleared, spelt):
            if any(cells) and cells != today and cells not in found:
                found.append(cells)
    return found


def _as_number(cell: str) -> str:
    if not (found := _NUMBER.fullmatch(cell)):
        return cell
    whole, fraction, unit = found.groups("")
    return f"{whole}.{fraction}".rstrip("0").rstrip(".") + unit


def _as_bare_number(cell: str) -> str:
    return _as_number(cell).partition(" ")[0] if _NUMBER.fullmatch(cell) else cell


def _as_day(cell: str) -> str:
    if _DAY_NUMBER.fullmatch(cell):
        return str(date(1899, 12, 30) + timedelta(int(cell)))
    try:
        return str(date(*map(int, found.groups()))) if (found := _DAY.fullmatch(cell)) else cell
    except ValueError:
        return cell
