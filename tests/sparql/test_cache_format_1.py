"""Format 1 is moved into the present one. `tests/released` has a cache that the release itself wrote."""

import sqlite3
import time
import zlib
from contextlib import closing

import pytest

from fedlink.errors import OutputError
from fedlink.sparql.cache import Cache, Shelf, digest
from fedlink.sparql.cache.database import Database

SCOPE = digest("", "subject")
LONG = "x" * 200


@pytest.fixture
def old(tmp_path):
    """A function that stores an entry as format 1 did."""
    (folder := tmp_path / "answers-v1").mkdir()

    def store(key, content, tag="one", days_old=0, mode=1, spoilt=b""):
        key = f"{SCOPE}#{digest(key)}" if key == LONG else f"{SCOPE} {key}"
        value = b"%b%b%08x" % (content, spoilt, zlib.crc32(b"%b\t%b" % (key.encode(), content)))
        with closing(sqlite3.connect(folder / "cache.db")) as database, database:
            database.execute("CREATE TABLE IF NOT EXISTS Cache (key, raw, store_time, tag, mode, value)")
            row = key, time.time() - days_old * 86_400, tag, mode, value
            database.execute("INSERT INTO Cache VALUES (?, 1, ?, ?, ?, ?)", row)

    return store


def read(directory, keys, **shelf):
    with closing(Cache(directory)) as cache:
        return Shelf(cache, **shelf).read("subject", keys)


def test_sound_entries_keep_their_value_age_and_endpoint(old, tmp_path):
    old("é", b"1")
    old(LONG, b"2", tag="two", days_old=40)
    old("damaged", b"3", spoilt=b"0")
    old("pickled", b"4", mode=4)
    month_ago = time.time() - 30 * 86_400
    with closing(Cache(tmp_path)) as cache:
        usage = [(each.endpoint, each.entries, each.expired) for each in cache.usage(month_ago)]
    assert usage == [("one", 1, 0), ("two", 1, 1)]
    assert read(tmp_path, ["é", LONG, "damaged", "pickled"]) == [1, 2, None, None]
    assert read(tmp_path, ["é", LONG], oldest=month_ago) == [1, None]
    assert not (tmp_path / "answers-v1").exists()


def test_a_move_that_fills_the_disk_loses_nothing(old, tmp_path, monkeypatch):
    old("early", b"1")
    old("late", b"2", tag="two")
    write = Database.write

    def until_full(database, scope, hashes, entries, tag, stored):
        if tag == "two":
            raise sqlite3.OperationalError("database or disk is full")
        write(database, scope, hashes, entries, tag, stored)

    with monkeypatch.context() as patch, pytest.raises(OutputError, match="disk is full"):
        patch.setattr(Database, "write", until_full)
        read(tmp_path, ["early"])
    assert read(tmp_path, ["early", "late"]) == [1, 2]


def test_a_ruined_old_cache_does_not_harm_the_new(tmp_path):
    with closing(Cache(tmp_path)) as cache:
        Shelf(cache).write("subject", {"kept": 1})
    (tmp_path / "answers-v1").mkdir()
    (tmp_path / "answers-v1" / "cache.db").write_bytes(b"not a database" * 999)
    assert read(tmp_path, ["kept"]) == [1]
