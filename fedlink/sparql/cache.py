"""Answers on disk: JSON under short keys, in diskcache, never pickled."""

import hashlib
import logging
import math
import sqlite3
import time
import zlib
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import diskcache
import orjson

from fedlink.errors import OutputError
from fedlink.resources import default_cache_dir

T = TypeVar("T")

_log = logging.getLogger(__name__)

FORMAT_VERSION = 1
FOLDER = f"answers-v{FORMAT_VERSION}"

_PER_STATEMENT = 450
_LONGEST_PLAIN_KEY = 160
# We trim by ourselves, so no write needs to keep an index for eviction up to date.
_SETTINGS = {"eviction_policy": "none", "cull_limit": 0}
# These hold for one connection only.
_PRAGMAS = ("synchronous = NORMAL", "cache_size = 8192", f"mmap_size = {2**26}", "wal_autocheckpoint = 8000")


def digest(*parts: object) -> str:
    return hashlib.blake2b(ascii(parts).encode(), digest_size=12).hexdigest()


class _Entries:
    """diskcache lays out the database and measures it. Entries go through a connection of our own.

    diskcache would unpickle them, which lets whoever can write to the cache run code (CVE-2025-69872).
    And it takes a step of SQLite for each: Python gives up its interpreter lock at every step, and
    waits for it again behind any busy thread.
    """

    def __init__(self, folder: Path) -> None:
        with ExitStack() as opened:
            self._cache = opened.enter_context(diskcache.Cache(folder, **_SETTINGS))
            file = Path(self._cache.directory, diskcache.core.DBNAME)
            self.database = sqlite3.connect(file, timeout=self._cache.timeout, isolation_level=None)
            opened.callback(self.database.close)
            for pragma in _PRAGMAS:
                self.database.execute(f"PRAGMA {pragma}")
            self.close = opened.pop_all().close

    def read(self, keys: Sequence[str], oldest: float) -> bytes:
        """The entries as lines: key, tab, value."""
        select = (
            "SELECT CAST(group_concat(key || char(9) || value, char(10)) AS BLOB) FROM Cache"
            f" WHERE key IN ({','.join('?' * len(keys))}) AND raw = 1 AND mode = 1 AND +store_time >= ?"
        )
        return self.database.execute(select, (*keys, oldest)).fetchall()[0][0] or b""

    def write(self, entries: Sequence[tuple[str, bytes]], tag: str) -> None:
        with self.database:
            self.database.execute("BEGIN IMMEDIATE")
            for start in range(0, len(entries), _PER_STATEMENT):
                part = entries[start : start + _PER_STATEMENT]
                self.database.execute(
                    "INSERT INTO Cache (key, raw, store_time, tag, mode, value)"
                    f" SELECT column1, 1, ?, ?, 1, column2 FROM (VALUES {','.join(['(?,?)'] * len(part))})"
                    " WHERE true ON CONFLICT (key, raw) DO UPDATE SET store_time = excluded.store_time,"
                    " mode = 1, filename = NULL, value = excluded.value",
                    (time.time(), tag, *(field for entry in part for field in entry)),
                )

    def usage(self, oldest: float) -> list[tuple[str, int, int, int]]:
        select = (
            "SELECT tag, count(*), sum(store_time < ?), sum(length(key) + length(value))"
            " FROM Cache GROUP BY tag ORDER BY tag"
        )
        return list(self.database.execute(select, (oldest,)))

    def delete_tagged(self, tag: str | None) -> int:
        return int(self.database.execute("DELETE FROM Cache WHERE ?1 IS NULL OR tag = ?1", (tag,)).rowcount)

    def trim(self, size_limit: float) -> None:
        """Drop the oldest entries until the rest fit. `cull` would take ten at a time."""
        while self._cache.volume() > size_limit and (count := len(self._cache)):
            oldest = "SELECT rowid FROM Cache ORDER BY store_time LIMIT ?"
            delete = f"DELETE FROM Cache WHERE rowid IN ({oldest})"
            if not self.database.execute(delete, (count // 10 + 1,)).rowcount:
                break


@dataclass(frozen=True)
class Usage:
    endpoint: str
    entries: int
    expired: int
    size: int


class Cache:
    """Safe across threads and processes. A damaged entry is a miss."""

    def __init__(self, directory: Path | str | None, size_limit_mb: float = math.inf) -> None:
        self.directory = Path(directory).expanduser().absolute() if directory else default_cache_dir()
        self.folder = self.directory / FOLDER
        self._size_limit = size_limit_mb * 2**20
        self._entries: _Entries | None = None
        # A connection belongs to the thread that opened it.
        self._worker = ThreadPoolExecutor(1, "fedlink-cache")

    def read(self, scope: str, keys: Sequence[str], oldest: float) -> dict[str, Any]:
        """The values stored since `oldest`, for those of the keys that have one."""
        found = {}
        wanted = {_stored_key(scope, key): key for key in keys}
        stored = list(wanted)
        parts = [stored[start : start + _PER_STATEMENT] for start in range(0, len(stored), _PER_STATEMENT)]
        for lines in self._run(lambda entries: [entries.read(part, oldest) for part in parts]):
            for line in lines.split(b"\n"):
                # The checksum comes last, and covers the key too.
                if b"%08x" % zlib.crc32(content := line[:-8]) == line[-8:]:
                    key, _, value = content.partition(b"\t")
                    try:
                        found[wanted[key.decode()]] = orjson.loads(value)
                    except (KeyError, ValueError):
                        continue
        return found

    def write(self, scope: str, values: Mapping[str, object], tag: str) -> None:
        rows = []
        for key, value in values.items():
            stored, content = _stored_key(scope, key), orjson.dumps(value)
            rows.append((stored, b"%b%08x" % (content, zlib.crc32(b"%b\t%b" % (stored.encode(), content)))))
        self._run(lambda entries: entries.write(rows, tag))

    def usage(self, oldest: float) -> list[Usage]:
        return [Usage(*row) for row in self._run(lambda entries: entries.usage(oldest))]

    def clear(self, tag: str | None = None) -> int:
        """Delete one endpoint's entries, or all; returns how many there were."""
        return self._run(lambda entries: entries.delete_tagged(tag))

    def close(self) -> None:
        """The size limit is enforced here, so that no run evicts what it is still using."""
        try:
            if self._entries is not None:
                self._run(lambda entries: entries.trim(self._size_limit))
        except OutputError:
            pass  # The run's work is done; the next one trims again.
        finally:
            if self._entries is not None:
                self._worker.submit(self._disconnect).result()
            self._worker.shutdown()

    def _run(self, action: Callable[[_Entries], T]) -> T:
        try:
            return self._worker.submit(self._recovering, action).result()
        except (OSError, sqlite3.Error, diskcache.Timeout) as error:
            # On a full disk the rollback fails too, and hides the first error.
            first = error.__context__ if isinstance(error.__context__, sqlite3.Error) else error
            why = getattr(first, "strerror", None) or str(first) or "it is locked, full or read-only"
            raise OutputError(
                f"The cache in {self.folder} cannot be used: {why}.",
                "Free some space, or choose another folder with --cache-dir. What it holds is kept.",
            ) from None

    def _recovering(self, action: Callable[[_Entries], T]) -> T:
        try:
            return action(self._connect())
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise
        self._disconnect()
        _log.warning("The cache in %s is damaged beyond use, so a new one is begun.", self.folder)
        for suffix in ("", "-wal", "-shm"):
            (self.folder / f"{diskcache.core.DBNAME}{suffix}").unlink(missing_ok=True)
        return action(self._connect())

    def _connect(self) -> _Entries:
        if self._entries is None:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._entries = _Entries(self.folder)
        return self._entries

    def _disconnect(self) -> None:
        if self._entries is not None:
            self._entries.close()
            self._entries = None


def _stored_key(scope: str, key: str) -> str:
    """Keys stay readable where they can: a sorted batch then lands on few pages of the index."""
    return (
        f"{scope} {key}" if len(key) <= _LONGEST_PLAIN_KEY and key.isprintable() else f"{scope}#{digest(key)}"
    )


@dataclass(frozen=True)
class Shelf:
    """One endpoint's part of the cache; with no cache it keeps nothing."""

    cache: Cache | None = None
    identity: str = ""
    tag: str = ""
    oldest: float = 0.0

    def read(self, subject: str, keys: Sequence[str], *, any_age: bool = False) -> dict[str, Any]:
        if self.cache is None or not keys:
            return {}
        return self.cache.read(digest(self.identity, subject), keys, 0.0 if any_age else self.oldest)

    def write(self, subject: str, values: Mapping[str, object]) -> None:
        if self.cache is not None and values:
            self.cache.write(digest(self.identity, subject), values, self.tag)
