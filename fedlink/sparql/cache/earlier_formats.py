"""Reads the caches that earlier releases wrote, as batches for the present format."""

import sqlite3
import zlib
from collections.abc import Callable, Iterator
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from fedlink.sparql.cache.packing import CHECKSUM, HASH, Hashes, Keys

_ENTRIES_A_BATCH = 5000
_SCOPE = 24


class Batch(NamedTuple):
    """`last_row` is how far the old database has been read, with this batch."""

    scope: str
    tag: str
    stored: float
    hashes: Hashes
    entries: list[bytes]
    last_row: int


def _read_format_1(old: sqlite3.Connection, after: int) -> Iterator[Batch]:
    """A diskcache with an item for each entry. Mode 1 is plain bytes; others are files and pickles."""
    if not _has_table(old, "Cache"):
        return
    rows = old.execute(
        f"SELECT substr(key, 1, {_SCOPE}), tag, store_time, rowid, key, CAST(value AS BLOB) FROM Cache"
        " WHERE rowid > ? AND raw = 1 AND mode = 1 AND typeof(key) = 'text' AND value NOTNULL ORDER BY rowid",
        (after,),
    )
    for (scope, tag, stored), group in groupby(rows, lambda row: row[:3]):
        while part := list(islice(group, _ENTRIES_A_BATCH)):
            sound = {key[_SCOPE:]: value[:-CHECKSUM] for *_, key, value in part if _is_sound(key, value)}
            keys = Keys(sound)
            yield Batch(scope, tag, stored, keys.hashes, keys.packed(sound.values()), part[-1][3])


def _is_sound(key: str, value: bytes) -> bool:
    return b"%08x" % zlib.crc32(b"%b\t%b" % (key.encode(), value[:-CHECKSUM])) == value[-CHECKSUM:]


def _read_format_2(old: sqlite3.Connection, after: int) -> Iterator[Batch]:
    """Entries packed as today, a row each. A batch has those from `first` to its own id, and their hashes."""
    if not _has_table(old, "entries"):
        return
    batches = old.execute(
        "SELECT first, id, scope, tag, hashes FROM batches WHERE id > ? AND typeof(hashes) = 'blob'"
        " AND length(hashes) = ? * (id - first + 1) ORDER BY id",
        (after, HASH.itemsize),
    )
    for first, last, scope, tag, hashes in batches:
        rows = old.execute(
            "SELECT id, stored, value FROM entries WHERE id BETWEEN ? AND ? AND typeof(value) = 'blob'"
            " AND length(value) > ? AND NOT instr(value, x'0a') ORDER BY id",
            (first, last, CHECKSUM),
        ).fetchall()
        if rows:
            ids, times, entries = zip(*rows, strict=True)
            its_hashes = np.frombuffer(hashes, HASH)[np.array(ids) - first]
            yield Batch(scope, tag, min(times), its_hashes, list(entries), last)


def _has_table(old: sqlite3.Connection, name: str) -> bool:
    return bool(old.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchall())


# By folder. The newer goes first, since the first entry to be copied for a key stays.
READERS: dict[str, Callable[[sqlite3.Connection, int], Iterator[Batch]]] = {
    "answers-v2": _read_format_2,
    "answers-v1": _read_format_1,
}
