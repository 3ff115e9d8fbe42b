"""diskcache, held to plain bytes. By itself it unpickles whatever is in its folder (CVE-2025-69872)."""

import sqlite3
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_RAW

SECONDS_TO_WAIT = 60
FILE = "cache.db"


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Every value stays in the database, so a run that is killed leaves no stray file."""

    def store(self, value: bytes, read: bool, key: object = None) -> tuple[int, int, None, bytes]:
        return 0, MODE_RAW, None, value

    def fetch(self, mode: int, filename: str | None, value: object, read: bool) -> bytes:
        if mode != MODE_RAW or not isinstance(value, bytes):
            # diskcache takes this for a missing entry.
            raise OSError("not a value that fedlink stored")
        return value

    def get(self, key: object, raw: bool) -> str:
        return key if raw and isinstance(key, str) else ""

    def remove(self, file_path: str) -> None:
        """A row that names a file was not stored by fedlink, so the file is not ours to delete."""


def open_diskcache(folder: Path) -> Any:
    return diskcache.Cache(
        folder,
        timeout=SECONDS_TO_WAIT,
        disk=_BytesOnly,
        eviction_policy="least-recently-stored",
        # Nothing is evicted during a run, which may still need it.
        cull_limit=0,
        # Mapped pages would count towards the run's memory.
        sqlite_mmap_size=0,
        sqlite_cache_size=-8192,
        sqlite_wal_autocheckpoint=4000,
    )


def is_damage(error: sqlite3.DatabaseError) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
