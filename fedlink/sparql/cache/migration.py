"""Copies earlier formats' entries into the cache. Their folders stay as they are, for their own releases."""

import logging
import sqlite3
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import compress
from pathlib import Path

from fedlink.sparql.cache.database import Database
from fedlink.sparql.cache.disk import FILE, SECONDS_TO_WAIT, is_damage
from fedlink.sparql.cache.earlier_formats import READERS, Batch

_log = logging.getLogger(__name__)

_SIZE_WORTH_TELLING = 100 * 2**20
_BEYOND_ALL_ROWS = 2**62


def earlier_folders(directory: Path) -> list[Path]:
    return [directory / name for name in READERS if (directory / name).exists()]


def has_bookmarks(folder: Path) -> bool:
    return any(_bookmark(folder, name).exists() for name in READERS)


def forget_migrations(folder: Path) -> None:
    """So that whatever the earlier folders hold, now or later, is copied from its start."""
    for name in READERS:
        _bookmark(folder, name).unlink(missing_ok=True)


def migrate(folder: Path, database: Database) -> Generator[None, None, None]:
    """Yields after each batch, so that the caller can stop.

    A bookmark says how far each old cache has been copied. So a copy that was stopped carries on,
    what an earlier release adds later is copied too, and what was cleared or evicted does not come back.
    """
    for earlier in earlier_folders(folder.parent):
        if not (earlier / FILE).exists():
            continue
        bookmark, copied = _bookmark(folder, earlier.name), 0
        with suppress(OSError, ValueError):
            copied = int(bookmark.read_text())
        if not copied and (earlier / FILE).stat().st_size > _SIZE_WORTH_TELLING:
            _log.warning("Copying the cache in %s to a newer format. This is done once.", earlier)
        reached = copied
        try:
            for last_row, batch in _batches(earlier, copied):
                if batch:
                    _copy(batch, database)
                reached = last_row
                yield
        finally:
            if reached != copied:
                # On a full disk. The rows are then read again, and those already copied are passed over.
                with suppress(OSError):
                    bookmark.write_text(str(reached))


def _bookmark(folder: Path, earlier: str) -> Path:
    return folder / f"copied-from-{earlier}"


def _batches(earlier: Path, after: int) -> Iterator[tuple[int, Batch | None]]:
    if after == _BEYOND_ALL_ROWS:
        return
    with closing(sqlite3.connect(earlier / FILE, timeout=SECONDS_TO_WAIT)) as old:
        old.text_factory = lambda text: text.decode(errors="replace")
        try:
            yield from ((batch.last_row, batch) for batch in READERS[earlier.name](old, after))
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            _log.warning("The cache in %s is damaged. What could be read of it is kept.", earlier)
            yield _BEYOND_ALL_ROWS, None


def _copy(batch: Batch, database: Database) -> None:
    scope = database.scope(batch.scope)
    if (is_new := scope.addresses(batch.hashes) == 0).any():
        scope.write(batch.hashes[is_new], list(compress(batch.entries, is_new)), batch.tag, batch.stored)
