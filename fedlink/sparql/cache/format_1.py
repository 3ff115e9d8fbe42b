"""Moves a cache of format 1, a diskcache database, into the present format."""

import logging
import shutil
import sqlite3
import zlib
from contextlib import closing
from itertools import groupby, islice
from pathlib import Path

from fedlink.sparql.cache.database import SECONDS_TO_WAIT, Database, is_damage
from fedlink.sparql.cache.packing import Keys

_log = logging.getLogger(__name__)

FOLDER = "answers-v1"
_ENTRIES_A_BATCH = 5000
_SIZE_WORTH_TELLING = 100 * 2**20
_SCOPE = 24
# Mode 1 is plain bytes. diskcache's other modes are files and pickles, which fedlink never wrote.
_SELECT = (
    f"SELECT substr(key, 1, {_SCOPE}), tag, store_time, key, CAST(value AS BLOB) FROM Cache"
    " WHERE raw = 1 AND mode = 1 AND typeof(key) = 'text' AND value NOTNULL ORDER BY rowid"
)


def migrate(directory: Path, database: Database) -> None:
    """The old folder goes only when all of it is in. A move that is stopped begins again next time."""
    file = directory / FOLDER / "cache.db"
    if not file.exists():
        return
    if file.stat().st_size > _SIZE_WORTH_TELLING:
        _log.warning("Converting the cache in %s to a newer format. This is done once.", directory)
    with closing(sqlite3.connect(file, timeout=SECONDS_TO_WAIT)) as old:
        old.text_factory = lambda text: text.decode(errors="replace")
        try:
            if old.execute("SELECT 1 FROM sqlite_master WHERE name = 'Cache'").fetchall():
                _copy(old.execute(_SELECT), database)
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            _log.warning("The cache in %s is damaged. What could be read of it is kept.", file.parent)
    shutil.rmtree(file.parent, ignore_errors=True)


def _copy(rows: sqlite3.Cursor, database: Database) -> None:
    for (scope, tag, stored), group in groupby(rows, lambda row: row[:3]):
        while part := list(islice(group, _ENTRIES_A_BATCH)):
            contents = {key[_SCOPE:]: value[:-8] for *_, key, value in part if _is_sound(key, value)}
            held = database.ids(scope, Keys(contents).hashes)
            # An answer that the present format already holds stays as it is.
            if names := [name for name, is_held in zip(contents, held, strict=True) if not is_held]:
                keys = Keys(names)
                database.write(scope, keys.hashes, keys.packed(map(contents.__getitem__, names)), tag, stored)


def _is_sound(key: str, value: bytes) -> bool:
    return b"%08x" % zlib.crc32(b"%b\t%b" % (key.encode(), value[:-8])) == value[-8:]
