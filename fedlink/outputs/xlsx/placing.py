"""Which columns of a sheet the appended columns take."""

from collections.abc import Collection
from itertools import islice

from fedlink.outputs.xlsx.areas import SHEET_COLUMNS

# More hidden columns than this are the unused rest of the sheet, and are not worth going round.
_MOST_SKIPPED = 20


def free_columns(count: int, taken: Collection[int], hidden: Collection[int], edge: int | None) -> list[int]:
    """Right beside the `edge` of a table or filter if there is room, and else beyond all that is taken.

    These are hidden columns, which must then be shown, only if no others are near.
    """
    if edge is not None:
        beside = _visible(count, edge + 1, hidden)
        if not any(column in taken for column in range(edge + 1, max(beside, default=edge) + 1)):
            return beside
    return _visible(count, max(taken, default=-1) + 1, hidden)


def _visible(count: int, first: int, hidden: Collection[int]) -> list[int]:
    near = range(first, min(first + count + _MOST_SKIPPED, SHEET_COLUMNS))
    visible = list(islice((column for column in near if column not in hidden), count))
    return visible if len(visible) == count else list(range(first, first + count))
