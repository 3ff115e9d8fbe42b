"""Which of a table's rows is meant by a name that it had earlier. A doubt is never resolved by a guess."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from fedlink.core.reviewing import Cells, SavedRow
from fedlink.core.terms import Iri
from fedlink.files.tables.headers import ID_NAMES
from fedlink.files.tables.naming import DIGEST
from fedlink.outputs.iris import is_absolute
from fedlink.review.digests import rows_by_digest
from fedlink.review.rows import LIKE_NAME, Rows, comparable

GONE = "has no such row"
CHANGED = "has no row with the content that it had"
SEVERAL = "has several rows that could be the one"
OTHER_ROW = "has another row under that id"
OTHER_TABLE = "is only one of the tables that the file speaks of"

_NUMBERS = re.compile(r"[0-9]+")

# By today's header.
Aligned: TypeAlias = dict[str, str]


class End(NamedTuple):
    """One end of a decision. If it was `lost` by an earlier run, its digest's fellows are no longer known."""

    iri: Iri
    row: SavedRow | None = None
    lost: bool = False


@dataclass(frozen=True, slots=True)
class Found:
    """By `id` means that nothing but an id, under another table's name, speaks for this row."""

    row: int
    by: Literal["name", "id", "content", "edit"] = "content"


def find_rows(rows: Rows, prefix: str, ends: Collection[End]) -> dict[End, Found | str]:
    """Each end's row, or the reason why it has none. `prefix` starts the IRIs of today's rows."""
    saved = _SavedRows(rows, [end.row for end in ends if end.row])
    found = {end: saved.find(rows.split(end.iri)[1], end.row) for end in ends if end.row}
    return found | _by_name(rows, prefix, [end for end in ends if not end.row])


def _by_name(rows: Rows, prefix: str, ends: Sequence[End]) -> dict[End, Found | str]:
    names = {end: rows.split(end.iri) for end in ends}
    digests = {end: found for end, (_, key) in names.items() if (found := DIGEST.fullmatch(key))}
    sought = {found[1] for end, found in digests.items() if not end.lost}
    moved = any(found[0] not in rows.by_key for end, found in digests.items() if not end.lost)
    holders = rows_by_digest(rows, sought) if moved else {}
    tables = {table for end, (table, key) in names.items() if key and end not in digests}
    own = {iri: row for row, iri in enumerate(rows.iris)}

    def find(end: End) -> Found | str:
        table, key = names[end]
        if not key:
            return Found(own[end.iri], "name") if end.iri in own else _by_id_cell(rows, end.iri)
        if key in rows.by_key and (table == prefix or end in digests or not is_absolute(end.iri)):
            return Found(rows.by_key[key], "name")
        if end in digests:
            return _one_of(rows, sorted(holders.get(digests[end][1], ())), key) or CHANGED
        if key not in rows.by_key:
            return GONE
        return Found(rows.by_key[key], "id") if len(tables) == 1 else OTHER_TABLE

    return {end: find(end) for end in ends}


def _by_id_cell(rows: Rows, iri: Iri) -> Found | str:
    """A column of IRIs that named the rows then may be a plain column today."""
    headers = [header for header in rows.written if header.casefold() in ID_NAMES]
    return _one_of(rows, sorted({row for h in headers for row in rows.holders(h).get(iri, ())}), "") or GONE


def _one_of(rows: Rows, found: Sequence[int], key: str) -> Found | str | None:
    """The only row. Copies of one row are told apart by their order alone, as their digests are."""
    digest = DIGEST.fullmatch(key)
    copy = int(digest[2] or 1) if digest else 1
    if not found:
        return None
    if len(found) > 1 and (not digest or rows.has_ids or len(set(map(rows.cells, found))) > 1):
        return SEVERAL
    return Found(found[copy - 1]) if 0 < copy <= len(found) else SEVERAL


class _SavedRows:
    """Finds rows by the cells that were saved with them."""

    def __init__(self, rows: Rows, saved: Sequence[SavedRow]) -> None:
        self._rows = rows
        self._saved = saved
        self._headers = cache(self._todays_headers)

    def find(self, key: str, saved: SavedRow) -> Found | str:
        rows, cells = self._rows, self._aligned(saved.cells)
        had_id, own = not DIGEST.fullmatch(key), rows.by_key.get(key)
        if 2 * sum(map(bool, cells.values())) < max(sum(bool(text) for _, text in saved.cells), 1):
            return CHANGED if had_id or own is None else Found(own, "name")
        namesakes = [self._aligned(other) for other in saved.namesakes or ()]
        strangers = {row for other in namesakes if other != cells for row in self._equal_rows(other)}
        same = [row for row in self._equal_rows(cells) if row not in strangers]
        # A digest vouches for its row's content, unless a namesake has come to bear it.
        if own is not None and (own in same or not (had_id or same or own in strangers)):
            return Found(own, "name")
        if same:
            # Its twin differed in nothing but an id, or a column that is gone. Either may be the one left.
            twins = [other for other in saved.namesakes or () if self._aligned(other) == cells]
            if twins and (had_id or len(same) <= len(twins) or set(twins) != {saved.cells}):
                return SEVERAL
            return _one_of(rows, same, key if twins else "") or SEVERAL
        taken = {row for other in namesakes for row in self._equal_rows(other)}
        missing = [other for other in namesakes if not self._equal_rows(other)]
        if had_id and rows.has_ids:
            if own is None:
                return GONE
            # Serial numbers are given out anew when a table is sorted.
            renumbered = key.isdigit() and any(self._is_edit(other, own) for other in missing)
            unmistakable = saved.namesakes == () and self._has_like_name(cells, own)
            kept = unmistakable or (own not in taken and not renumbered and self._keeps_id(cells, own, key))
            return Found(own, "edit") if kept else OTHER_ROW
        naming = rows.naming(cells)
        alike = rows.named_like(" ".join(cells[header] for header in naming), naming)
        edited = [row for row in alike if row not in taken and self._is_edit(cells, row)]
        if not edited or saved.namesakes is None:
            return CHANGED
        if len(edited) > 1 or any(self._is_edit(other, edited[0]) for other in missing):
            return SEVERAL
        return Found(edited[0], "edit")

    def _aligned(self, cells: Cells) -> Aligned:
        headers = self._headers(tuple(header for header, _ in cells))
        return {headers[header]: text for header, text in cells if header in headers}

    def _todays_headers(self, earlier: tuple[str, ...]) -> Mapping[str, str]:
        """A column that was renamed is known by its values."""
        today = {comparable(header): header for header in self._rows.read}
        headers = {h: h if h in self._rows.read else today.get(comparable(h), "") for h in earlier}
        for header in (header for header in earlier if not headers[header]):
            texts = {text for row in self._saved for own, text in row.cells if own == header and text}
            free = [other for other in self._rows.read if other not in headers.values()]
            shared = Counter({other: len(texts & self._rows.holders(other).keys()) for other in free})
            for other, count in shared.most_common(1):
                headers[header] = other if 2 * count > len(texts) else ""
        return {header: other for header, other in headers.items() if other}

    def _equals(self, cells: Aligned, row: int) -> bool:
        return all(text in self._rows.spellings(row, header) for header, text in cells.items())

    def _equal_rows(self, cells: Aligned) -> list[int]:
        holders = (self._rows.holders(header).get(text, ()) for header, text in cells.items())
        return [row for row in min(holders, key=len, default=()) if self._equals(cells, row)]

    def _has_like_name(self, cells: Aligned, row: int) -> bool:
        """Each part counts by itself, or a long surname would make relatives one person."""
        pairs = [(cells[header], self._rows.read[header][row]) for header in self._rows.naming(cells)]
        return all(_is_like_name(then, now) for then, now in pairs if then and now) and any(map(all, pairs))

    def _others(self, cells: Aligned, row: int) -> list[tuple[str, str]]:
        """Then and now, for the cells beside the name that are filled in both."""
        rows = self._rows
        pairs = (
            (then, then if then in rows.spellings(row, header) else rows.read[header][row])
            for header, then in cells.items()
            if header not in rows.naming(cells)
        )
        return [pair for pair in pairs if all(pair)]

    def _keeps_id(self, cells: Aligned, row: int, key: str) -> bool:
        others = self._others(cells, row)
        agreeing = sum(then == now for then, now in others)
        if self._has_like_name(cells, row):
            return not key.isdigit() or 2 * agreeing >= len(others) - 1
        return not key.isdigit() and 2 * agreeing >= len(others) > 0

    def _is_edit(self, cells: Aligned, row: int) -> bool:
        """Slips may be mended anywhere. One cell may be replaced, if the name and another cell stand."""
        if not (cells and self._has_like_name(cells, row)):
            return False
        rows, others = self._rows, self._others(cells, row)
        same_name = all(comparable(cells[h]) == comparable(rows.read[h][row]) for h in rows.naming(cells))
        changed = [(then, now) for then, now in others if comparable(then) != comparable(now)]
        agreeing = len(others) - len(changed)
        replaced = sum(not _is_slip(*pair) for pair in changed)
        if replaced:
            return replaced == 1 and agreeing >= len(changed) + (not same_name)
        return len(changed) + (not same_name) <= max(agreeing + same_name, 1)


def _is_like_name(then: str, now: str) -> bool:
    """Volume 2 is not volume 3, and Anne Featherstone is no slip for Mark Featherstone."""
    then, now = comparable(then), comparable(now)
    if _NUMBERS.findall(then) != _NUMBERS.findall(now) or fuzz.ratio(then, now) < LIKE_NAME:
        return len(min(then, now, key=len)) > 2 and _is_slip(then, now) and not _NUMBERS.search(then + now)
    gone, new = (sorted(set(one.split()) - set(other.split())) for one, other in ((then, now), (now, then)))
    if not (gone and new) or _is_slip("".join(gone), "".join(new)):
        return True
    return all(any(a.startswith(b) or b.startswith(a) or _is_slip(a, b) for b in new) for a in gone)


def _is_slip(then: str, now: str) -> bool:
    then, now = comparable(then), comparable(now)
    return OSA.distance(then, now) <= 1 + min(len(then), len(now)) // 12
