"""The cache's folder: opened when it is first needed, and replaced if it is damaged beyond use."""

import logging
import math
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

import diskcache
from filelock import FileLock

from fedlink.core.errors import BudgetError, OutputError
from fedlink.core.resources import default_cache_dir
from fedlink.sparql.cache import migration
from fedlink.sparql.cache.database import Database, Usage
from fedlink.sparql.cache.disk import FILE, is_damage
from fedlink.sparql.cache.packing import Hashes

T = TypeVar("T")

_log = logging.getLogger(__name__)

FORMAT_VERSION = 3
FOLDER = f"answers-v{FORMAT_VERSION}"
_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


class Cache:
    """Safe across threads and processes. One thread of its own does all the work on the database."""

    def __init__(self, directory: Path | str | None, size_limit_mb: float = math.inf) -> None:
        self.directory = Path(directory).expanduser().absolute() if directory else default_cache_dir()
        self.folder = self.directory / FOLDER
        self._size_limit = size_limit_mb * 2**20
        self._database: Database | None = None
        self._thread = ThreadPoolExecutor(1, "fedlink-cache")
        self._closed = False
        self._lock = threading.Lock()

    @property
    def exists(self) -> bool:
        return (self.folder / FILE).exists() or bool(self.earlier_folders)

    @property
    def earlier_folders(self) -> list[Path]:
        """The caches of earlier releases, whose entries are copied into this one when it is opened."""
        return migration.earlier_folders(self.directory)

    @property
    def has_migrated(self) -> bool:
        """Whether it holds, or is about to be given, the entries of an earlier release."""
        return bool(self.earlier_folders) or migration.has_bookmarks(self.folder)

    @property
    def name(self) -> str:
        """The same in all processes that see this very cache, and in no other."""
        return self._run(Database.name)

    def read(self, scope: str, hashes: Hashes, oldest: float) -> list[bytes]:
        return self._run(lambda database: database.scope(scope).read(hashes, oldest))

    def write(self, scope: str, hashes: Hashes, entries: Sequence[bytes], tag: str) -> None:
        self._run(lambda database: database.scope(scope).write(hashes, entries, tag, time.time()))

    def usage(self, oldest: float) -> list[Usage]:
        return self._run(lambda database: database.usage(oldest)) if self.exists else []

    def clear(self, tag: str | None = None) -> int:
        """Delete one endpoint's entries, or all; returns how many there were."""
        return self._run(lambda database: database.clear(tag)) if self.exists else 0

    def remove_earlier_folders(self) -> None:
        """What has not been copied from them yet is lost."""
        try:
            for folder in self.earlier_folders:
                shutil.rmtree(folder)
            migration.forget_migrations(self.folder)
        except OSError as error:
            raise OutputError(
                f"An earlier cache in {self.directory} cannot be removed: {error.strerror or error}.",
                "End any run that uses it, and check that the folder is yours.",
            ) from None

    def close(self) -> None:
        with self._lock:
            if self._closed:
                return
            self._closed = True
            finishing = self._thread.submit(self._finish)
            self._thread.shutdown(wait=False)
        finishing.result()

    def _run(self, action: Callable[[Database], T]) -> T:
        with self._lock:
            self._require_open()
            pending = self._thread.submit(self._recovering, action)
        try:
            return pending.result()
        except _FAULTS as error:
            raise OutputError(
                f"The cache in {self.folder} cannot be used: {_why(error)}.",
                "Free some space, or choose another folder with --cache-dir. What it holds is kept.",
            ) from None

    def _require_open(self) -> None:
        if self._closed:
            raise BudgetError("The session is closed, so its cache is too.")

    # The rest runs on the cache's thread.

    def _recovering(self, action: Callable[[Database], T]) -> T:
        try:
            return action(self._connect())
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
        self._disconnect()
        _log.warning("The cache in %s is damaged beyond use, so a new one is begun.", self.folder)
        for suffix in ("", "-wal", "-shm"):
            (self.folder / f"{FILE}{suffix}").unlink(missing_ok=True)
        return action(self._connect())

    def _connect(self) -> Database:
        if self._database is None:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # SQLite does not wait for another process that is setting the file up.
            with FileLock(self.folder / "opening.lock"):
                if not (self.folder / FILE).exists():
                    migration.forget_migrations(self.folder)
                self._database = Database(self.folder)
                try:
                    with closing(migration.migrate(self.folder, self._database)) as batches:
                        for _ in batches:
                            # Ctrl-C closes the cache, and must not have to wait for a long copy.
                            self._require_open()
                except BaseException:
                    self._disconnect()
                    raise
        return self._database

    def _finish(self) -> None:
        """The size limit is enforced here, so that no run evicts what it is still using."""
        # The run's work is done; if this fails, the next one trims again.
        with suppress(*_FAULTS):
            if self._database is not None:
                self._database.trim(self._size_limit)
        self._disconnect()

    def _disconnect(self) -> None:
        if self._database is not None:
            self._database.close()
            self._database = None


def _why(error: Exception) -> str:
    # On a full disk the rollback fails too, and hides the first error.
    first = error.__context__ if isinstance(error.__context__, sqlite3.Error) else error
    if isinstance(first, diskcache.Timeout):
        return "another run has kept it locked"
    return getattr(first, "strerror", None) or str(first) or "it is locked, full or read-only"
