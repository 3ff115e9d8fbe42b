"""The cache's SQLite file. It is only ever appended to, so a write costs the same however large it is.

An index of keys on disk would take a page's write for each new key. So each batch of entries stores
the hashes of its keys in one row, and a reader sorts those in memory.

Rows pass in and out as one value a statement: Python gives up its interpreter lock at every step of
SQLite, and waits for it again behind any busy thread.
"""

import secrets
import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import orjson

from fedlink.sparql.cache.key_index import KeyIndex
from fedlink.sparql.cache.packing import HASH, Hashes

SECONDS_TO_WAIT = 60
_ROWS_A_STATEMENT = 900
_PRAGMAS = (
    "auto_vacuum = FULL",
    "journal_mode = WAL",
    "synchronous = NORMAL",
    "cache_size = -8192",
    "wal_autocheckpoint = 4000",
)
# A batch holds the entries from `first` to its own id. No id is used twice, even after a deletion.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS batches
    (id INTEGER PRIMARY KEY AUTOINCREMENT, first INTEGER, scope TEXT, tag TEXT, hashes BLOB);
CREATE INDEX IF NOT EXISTS batches_by_scope ON batches (scope);
CREATE TABLE IF NOT EXISTS entries (id INTEGER PRIMARY KEY, stored REAL, value BLOB);
CREATE TABLE IF NOT EXISTS identity (name TEXT);
"""
_OF_THE_BATCH = "entries.id BETWEEN batches.first AND batches.id"
_IS_EMPTY = f"NOT EXISTS (SELECT 1 FROM entries WHERE {_OF_THE_BATCH})"


@dataclass(frozen=True)
class Usage:
    endpoint: str
    entries: int
    expired: int
    size: int


class Database:
    """For one thread at a time. `name` is random, and tells whether two processes see the same file."""

    def __init__(self, file: Path) -> None:
        self.connection = sqlite3.connect(
            file, timeout=SECONDS_TO_WAIT, isolation_level=None, check_same_thread=False
        )
        self._indexes: dict[str, KeyIndex] = defaultdict(KeyIndex)
        try:
            for pragma in _PRAGMAS:
                self.connection.execute(f"PRAGMA {pragma}")
            self.connection.executescript(_SCHEMA)
            if not self._number("SELECT count(*) FROM identity"):
                self.connection.execute("INSERT INTO identity VALUES (?)", (secrets.token_hex(12),))
            [(self.name,)] = self.connection.execute("SELECT min(name) FROM identity")
        except BaseException:
            self.connection.close()
            raise

    def read(self, scope: str, hashes: Hashes, oldest: float) -> list[bytes]:
        ids = self.ids(scope, hashes)
        if not ids.any():
            return [b""] * len(ids)
        [(found, values)] = self.connection.execute(
            "SELECT json_group_array(id), CAST(group_concat(value, char(10)) AS BLOB) FROM entries"
            " WHERE id IN (SELECT value FROM json_each(?)) AND stored >= ? AND NOT instr(value, x'0a')",
            (_listed(ids[ids > 0]), oldest),
        )
        by_id = dict(zip(orjson.loads(found), (values or b"").split(b"\n"), strict=False))
        return [by_id.get(each, b"") for each in ids.tolist()]

    def write(self, scope: str, hashes: Hashes, entries: Sequence[bytes], tag: str, stored: float) -> None:
        execute = self.connection.execute
        with self.connection:
            execute("BEGIN IMMEDIATE")
            if (replaced := self.ids(scope, hashes)).any():
                self._delete(_listed(replaced[replaced > 0]))
            first = self._number("SELECT max(seq) FROM sqlite_sequence") + 1
            batch = first + len(entries) - 1, first, scope, tag, hashes.astype(HASH).tobytes()
            execute("INSERT INTO batches VALUES (?, ?, ?, ?, ?)", batch)
            for start in range(0, len(entries), _ROWS_A_STATEMENT):
                part = entries[start : start + _ROWS_A_STATEMENT]
                rows = ",".join(f"({place},?)" for place in range(len(part)))
                execute(
                    f"INSERT INTO entries SELECT ? + column1, ?, column2 FROM (VALUES {rows})",
                    (first + start, stored, *part),
                )

    def ids(self, scope: str, hashes: Hashes) -> Hashes:
        """The latest entry of each key, or 0. It may have been deleted since."""
        index = self._indexes[scope]
        # This also catches up with other processes.
        batches = self.connection.execute(
            "SELECT first, id, hashes FROM batches WHERE scope = ? AND id > ? AND typeof(hashes) = 'blob'"
            " AND first <= id AND length(hashes) = ? * (id - first + 1) ORDER BY id",
            (scope, index.last_id, HASH.itemsize),
        ).fetchall()
        if batches:
            ids = np.concatenate([np.arange(first, last + 1) for first, last, _ in batches])
            index.add(np.frombuffer(b"".join(batch[2] for batch in batches), HASH), ids)
        return index.find(hashes)

    def _delete(self, ids: str) -> None:
        self.connection.execute("DELETE FROM entries WHERE id IN (SELECT value FROM json_each(?))", (ids,))
        theirs = "SELECT (SELECT min(id) FROM batches WHERE batches.id >= value) FROM json_each(?)"
        self.connection.execute(f"DELETE FROM batches WHERE id IN ({theirs}) AND {_IS_EMPTY}", (ids,))

    def usage(self, oldest: float) -> list[Usage]:
        select = (
            "SELECT tag, count(*), sum(stored < ?), coalesce(sum(length(value)), 0)"
            f" FROM batches JOIN entries ON {_OF_THE_BATCH} GROUP BY tag ORDER BY tag"
        )
        return [Usage(*row) for row in self.connection.execute(select, (oldest,))]

    def delete_tagged(self, tag: str | None) -> int:
        tagged = "?1 IS NULL OR tag = ?1"
        theirs = f"SELECT entries.id FROM batches JOIN entries ON {_OF_THE_BATCH} WHERE {tagged}"
        with self.connection:
            self.connection.execute("BEGIN IMMEDIATE")
            count = self.connection.execute(f"DELETE FROM entries WHERE id IN ({theirs})", (tag,)).rowcount
            self.connection.execute(f"DELETE FROM batches WHERE {tagged}", (tag,))
        return count

    def trim(self, size_limit: float) -> None:
        """Drop the oldest entries until the rest fit."""
        while (size := self._number("PRAGMA page_count") * self._number("PRAGMA page_size")) > size_limit:
            first, last = (self._number(f"SELECT {end}(id) FROM entries") for end in ("min", "max"))
            if not last:
                return
            # Entries differ in size, so no more than a tenth goes before the file is measured again.
            end = first + int((last - first) * min(1.01 - size_limit / size, 0.1))
            with self.connection:
                self.connection.execute("BEGIN IMMEDIATE")
                self.connection.execute("DELETE FROM entries WHERE id <= ?", (end,))
                self.connection.execute("DELETE FROM batches WHERE id <= ?", (end,))

    def _number(self, select: str) -> int:
        [(number,)] = self.connection.execute(select)
        return int(number or 0)


def _listed(ids: Hashes) -> str:
    return orjson.dumps(ids, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def is_damage(error: sqlite3.DatabaseError) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
