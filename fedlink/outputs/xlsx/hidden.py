"""The hidden columns of a sheet."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from fedlink.outputs.xlsx.areas import SHEET_COLUMNS
from fedlink.outputs.xlsx.markup import Edit, Element, empty_element, encoded

_SHOWN_WIDTH = "20"


def hidden_columns(sheet: Element) -> set[int]:
    """Those that are marked as hidden, or have no width."""
    by_default = any(_is_zero(each.get("defaultColWidth")) for each in sheet.all("sheetFormatPr"))
    hidden = set(range(SHEET_COLUMNS)) if by_default else set()
    for group in sheet.all("col"):
        if group.is_set("hidden") or _is_zero(group.get("width")):
            hidden.update(_columns_of(group))
        else:
            hidden.difference_update(_columns_of(group))
    return hidden


def showing(sheet: Element, columns: Sequence[int]) -> Iterator[Edit]:
    """The edits that show these hidden columns, and no others."""
    if not columns:
        return
    groups = sheet.all("col")
    attributes = {column: group.attributes for group in groups for column in _columns_of(group)}
    for column in columns:
        shown = {"width": _SHOWN_WIDTH, "customWidth": "1", "hidden": "0"}
        attributes[column] = attributes.get(column, {}) | shown
    # Each group that had such a column is cut before and after it.
    cuts = {end for group in groups for end in (_columns_of(group).start, _columns_of(group).stop)}
    cuts.update(columns, (column + 1 for column in columns))
    cells = sheet.all("sheetData")[0]
    listed = "".join(
        empty_element(f"{cells.prefix}col", {**attributes[first], "min": first + 1, "max": end})
        for first, end in pairwise(sorted(cuts))
        if first in attributes
    )
    yield from (old.removed() for old in sheet.all("cols"))
    yield Edit(cells.start, cells.start, encoded(f"<{cells.prefix}cols>{listed}</{cells.prefix}cols>"))


def _columns_of(group: Element) -> range:
    return range(max(0, int(group.get("min")) - 1), min(int(group.get("max")), SHEET_COLUMNS))


def _is_zero(width: str) -> bool:
    return bool(width) and float(width) == 0
