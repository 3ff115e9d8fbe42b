"""Pages of sorted rows that end where a key does. The key is a row's first column."""

import itertools
from collections.abc import Callable
from typing import Any

from fedlink.core.terms import text_of
from fedlink.sparql.answers import Row
from fedlink.sparql.channel import Channel
from fedlink.sparql.faults import TooHeavy
from fedlink.sparql.sizing import MOST_ROWS

_SMALLEST_PAGE = 500


def fetch_page(channel: Channel, render: Callable[[int], str], wanted: int | None) -> dict[str, Any]:
    """A page's rows, and whether it is the last. `render` writes its query with a limit."""
    size = min(MOST_ROWS, wanted + 1 if wanted else MOST_ROWS)
    may_shrink = True
    while True:
        query = render(size)
        try:
            answer = channel.receive(channel.ask(query))
        except TooHeavy:
            if size <= _SMALLEST_PAGE or not may_shrink:
                raise
            size = max(_SMALLEST_PAGE, size // 5)
            continue
        rows = answer.rows
        is_capped = channel.is_capped(answer, size)
        if not is_capped and len(rows) < size:
            return {"rows": rows, "last": True}
        if whole := _without_last_key(rows):
            return {"rows": whole, "last": False}
        if is_capped or size >= MOST_ROWS:
            raise channel.capped(len(rows))
        size, may_shrink = min(MOST_ROWS, size * 10), False


def _page_key(row: Row) -> str:
    return text_of(row[0] or "")


def _without_last_key(rows: list[Row]) -> list[Row]:
    """The last key of a full page may have more rows, so it is left for the next page."""
    last = _page_key(rows[-1])
    return rows[: -sum(1 for _ in itertools.takewhile(lambda row: _page_key(row) == last, reversed(rows)))]


def first_whole_keys(rows: list[Row], count: int) -> list[Row]:
    while count < len(rows) and _page_key(rows[count]) == _page_key(rows[count - 1]):
        count += 1
    return rows[:count]
