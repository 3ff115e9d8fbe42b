"""The spelling by which rows without an id are named.

Users' decisions and links hold these names, so this is a stored format: it stays as release 0.1.0 had it,
even where `meaning.py` knows better what a cell means. It is never evidence.
"""

import re
from collections.abc import Mapping, Sequence

from fedlink.files.options import FileOptions
from fedlink.files.tables.conventions import common_unit, convention_of, readings_of, respelled
from fedlink.files.tables.spelling import DAY_NUMBER, MISSING, NAMES_A_DATE, as_day, with_plain_truth_values

# A row's digest, and which copy of equal rows it is.
DIGEST = re.compile(r"([0-9a-f]{16})(?:-([0-9]{1,9}))?")

_ROUNDED = re.compile(r"[1-9][.,][0-9]{1,5}E\+1[1-5]")


def naming_spelling(
    columns: Mapping[str, Sequence[str]], delimiter: str, options: FileOptions
) -> dict[str, list[str]]:
    cleared = {header: _cleared(header, cells) for header, cells in columns.items()}
    readings = {header: found for header, cells in cleared.items() if (found := readings_of(cells))}
    for header, column in readings.items():
        convention = (
            convention_of(column, readings.values(), delimiter, options) if column.open_cells else None
        )
        spelled = column.spelled(convention)
        cleared[header] = respelled(cleared[header], spelled, common_unit(spelled))
    return cleared


def _cleared(header: str, written: Sequence[str]) -> list[str]:
    cells = ["" if cell in MISSING or _ROUNDED.fullmatch(cell) else cell for cell in written]
    if NAMES_A_DATE.search(header) and all(map(DAY_NUMBER.fullmatch, filter(None, cells))):
        return [cell and as_day(cell) for cell in cells]
    return with_plain_truth_values(cells)
