"""Rows of which only a digest is known: find the columns, and their spellings, that it was made of."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, combinations, islice, permutations
from typing import TypeAlias

from fedlink.files.tables.table import digests_of
from fedlink.review.rows import Rows

Columns: TypeAlias = dict[str, Sequence[str]]

_MOST_DIGESTS = 1_000_000
_LEAST_LAYOUTS = 12
_MOST_CHANGES = 6
_MOST_REORDERED = 6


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
            for row, name in enumerate(digests_of(columns)):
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
    """Steps of ever less likely layouts. A change leaves a column out, or takes it as written."""
    today: Columns = dict(rows.digested)
    yield iter([today])
    headers = list(today)
    changes: list[tuple[str, Sequence[str] | None]] = [(header, None) for header in reversed(headers)]
    changes += [
        (header, cells) for header, cells in rows.written.items() if any(cells) and cells != today.get(header)
    ]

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
