"""The cache's folder: opened when it is first needed, and replaced if it is damaged beyond use."""

import logging
import math
import sqlite3
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from filelock import FileLock

from fedlink.errors import BudgetError, OutputError
from fedlink.resources import default_cache_dir
from fedlink.sparql.cache import format_1
from fedlink.sparql.cache.database import Database, Usage, is_damage
from fedlink.sparql.cache.packing import Hashes

T = TypeVar("T")

_log = logging.getLogger(__name__)

FORMAT_VERSION = 2
FOLDER = f"answers-v{FORMAT_VERSION}"
_FILE = "cache.db"


class Cache:
    """Safe across threads and processes."""

    def __init__(self, directory: Path | str | None, size_limit_mb: float = math.inf) -> None:
        self.directory = Path(directory).expanduser().absolute() if directory else default_cache_dir()
        self.folder = self.directory / FOLDER
        self._size_limit = size_limit_mb * 2**20
        self._database: Database | None = None
        self._closed = False
        self._lock = threading.Lock()

    @property
    def exists(self) -> bool:
        return (self.folder / _FILE).exists() or (self.directory / format_1.FOLDER).exists()

    @property
    def name(self) -> str:
        """The same in all processes that see this very cache, and in no other."""
        return str(self._run(lambda database: database.name))

    def read(self, scope: str, hashes: Hashes, oldest: float) -> list[bytes]:
        return self._run(lambda database: database.read(scope, hashes, oldest))

    def write(self, scope: str, hashes: Hashes, entries: Sequence[bytes], tag: str) -> None:
        self._run(lambda database: database.write(scope, hashes, entries, tag, time.time()))

    def usage(self, oldest: float) -> list[Usage]:
        return self._run(lambda database: database.usage(oldest)) if self.exists else []

    def clear(self, tag: str | None = None) -> int:
        """Delete one endpoint's entries, or all; returns how many there were."""
        return self._run(lambda database: database.delete_tagged(tag)) if self.exists else 0

    def close(self) -> None:
        """The size limit is enforced here, so that no run evicts what it is still using."""
        try:
            if self._database is not None:
                self._run(lambda database: database.trim(self._size_limit))
        except OutputError:
            pass  # The run's work is done; the next one trims again.
        finally:
            with self._lock:
                self._closed = True
                self._disconnect()

    def _run(self, action: Callable[[Database], T]) -> T:
        try:
            with self._lock:
                return self._recovering(action)
        except (OSError, sqlite3.Error) as error:
            # On a full disk the rollback fails too, and hides the first error.
            first = error.__context__ if isinstance(error.__context__, sqlite3.Error) else error
            why = getattr(first, "strerror", None) or str(first) or "it is locked, full or read-only"
            raise OutputError(
                f"The cache in {self.folder} cannot be used: {why}.",
                "Free some space, or choose another folder with --cache-dir. What it holds is kept.",
            ) from None

    def _recovering(self, action: Callable[[Database], T]) -> T:
        try:
            return action(self._connect())
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
        self._disconnect()
        _log.warning("The cache in %s is damaged beyond use, so a new one is begun.", self.folder)
        for suffix in ("", "-wal", "-shm"):
            (self.folder / f"{_FILE}{suffix}").unlink(missing_ok=True)
        return action(self._connect())

    def _connect(self) -> Database:
        if self._closed:
            raise BudgetError("The session is closed, so its cache is too.")
        if self._database is None:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # SQLite does not wait for another process that is setting the file up.
            with FileLock(self.folder / "opening.lock"):
                self._database = Database(self.folder / _FILE)
                try:
                    format_1.migrate(self.directory, self._database)
                except BaseException:
                    self._disconnect()
                    raise
        return self._database

    def _disconnect(self) -> None:
        if self._database is not None:
            self._database.connection.close()
            self._database = None
