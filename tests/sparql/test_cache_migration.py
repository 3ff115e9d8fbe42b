"""Earlier formats are copied into the present one. `tests/released` has caches that the releases wrote."""

import sqlite3
import time
import zlib
from contextlib import closing
from itertools import count

import pytest
from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.core.errors import OutputError
from fedlink.sparql.cache import FOLDER, Cache, Shelf, digest
from fedlink.sparql.cache.packing import Keys, names_of
from fedlink.sparql.cache.scope import Scope

SCOPE = digest("", "subject")
LONG = "x" * 200
ONE, TWO = "http://127.0.0.1:1/one", "http://127.0.0.1:1/two"


def store_in_format_1(database, number, key, content, tag, stored, spoilt):
    key = f"{SCOPE}#{digest(key)}" if key == LONG else f"{SCOPE} {key}"
    value = b"%b%b%08x" % (content, spoilt, zlib.crc32(b"%b\t%b" % (key.encode(), content)))
    database.execute("CREATE TABLE IF NOT EXISTS Cache (key, raw, store_time, tag, mode, value)")
    database.execute("INSERT INTO Cache VALUES (?, 1, ?, ?, 1, ?)", (key, stored, tag, value))


def store_in_format_2(database, number, key, content, tag, stored, spoilt):
    """The batch's first entry has been deleted, as a replaced one was."""
    keys = Keys(names_of(["replaced", key]))
    database.execute("CREATE TABLE IF NOT EXISTS batches (id, first, scope, tag, hashes)")
    database.execute("CREATE TABLE IF NOT EXISTS entries (id, stored, value)")
    batch = 2 * number, 2 * number - 1, SCOPE, tag, keys.hashes.tobytes()
    database.execute("INSERT INTO batches VALUES (?, ?, ?, ?, ?)", batch)
    entry = spoilt + keys.packed([b"0", content])[1]
    database.execute("INSERT INTO entries VALUES (?, ?, ?)", (2 * number, stored, entry))


class OldCache:
    def __init__(self, directory, version):
        self.folder, self._numbers = directory / f"answers-v{version}", count(1)
        self._store = {1: store_in_format_1, 2: store_in_format_2}[version]
        self.folder.mkdir()

    def store(self, key, content, tag=ONE, days_old=0, spoilt=b""):
        with closing(sqlite3.connect(self.folder / "cache.db")) as database, database:
            self._store(
                database, next(self._numbers), key, content, tag, time.time() - days_old * 86_400, spoilt
            )

    def files(self):
        return {file.name: file.read_bytes() for file in self.folder.iterdir()}


@pytest.fixture(params=[1, 2])
def old(request, tmp_path):
    return OldCache(tmp_path, request.param)


@pytest.fixture
def command(tmp_path):
    def run(*words, status=0):
        result = CliRunner().invoke(app, ["cache", *words, "--cache-dir", str(tmp_path)])
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run


def read(directory, keys, **shelf):
    with closing(Cache(directory)) as cache:
        return Shelf(cache, **shelf).read("subject", keys)


def test_sound_entries_keep_their_value_age_and_endpoint(old, tmp_path):
    old.store("é", b"1")
    old.store(LONG, b"2", days_old=40)
    old.store("damaged", b"3", spoilt=b"\n")
    month_ago = time.time() - 30 * 86_400
    with closing(Cache(tmp_path)) as cache:
        usage = [(each.endpoint, each.entries, each.expired) for each in cache.usage(month_ago)]
    assert usage == [(ONE, 2, 1)]
    assert read(tmp_path, ["é", LONG, "damaged", "replaced"]) == [1, 2, None, None]
    assert read(tmp_path, ["é", LONG], oldest=month_ago) == [1, None]


def test_a_row_that_format_1_marks_as_a_pickle_is_not_copied(tmp_path):
    old = OldCache(tmp_path, 1)
    old.store("plain", b"1")
    old.store("pickled", b"2")
    with closing(sqlite3.connect(old.folder / "cache.db")) as database, database:
        database.execute("UPDATE Cache SET mode = 4 WHERE key LIKE '% pickled'")
    assert read(tmp_path, ["plain", "pickled"]) == [1, None]


def test_the_newest_format_has_the_last_word(tmp_path):
    with closing(Cache(tmp_path)) as cache:
        Shelf(cache).write("subject", {"a": 3})
    for version, keys in ((1, "abc"), (2, "ab")):
        old = OldCache(tmp_path, version)
        for key in keys:
            old.store(key, b"%d" % version)
    assert read(tmp_path, "abc") == [3, 2, 1]


def test_the_old_folder_stays_as_it_is_until_the_cache_is_cleared(old, command, tmp_path):
    old.store("a", b"1")
    before = old.files()
    assert "--earlier-formats" in command("info")
    assert read(tmp_path, "a") == [1]
    assert old.files() == before
    assert "Removed" in command("clear")
    assert not old.folder.exists()
    assert read(tmp_path, "a") == [None]


def test_the_old_folder_can_be_removed_alone_and_nothing_is_lost(old, command, tmp_path):
    old.store("a", b"1")
    assert "Leave out the endpoint" in command("clear", ONE, "--earlier-formats", status=1)
    command("clear", "--earlier-formats")
    assert not old.folder.exists()
    assert read(tmp_path, "a") == [1]


def test_what_was_cleared_stays_away_and_what_the_old_release_adds_comes(old, command, tmp_path):
    old.store("cleared", b"1")
    assert "Deleted 1 entries" in command("clear", ONE)
    old.store("added", b"2")
    assert read(tmp_path, ["cleared", "added"]) == [None, 2]


def test_a_copy_that_fills_the_disk_loses_nothing(old, tmp_path, monkeypatch):
    old.store("early", b"1")
    old.store("late", b"2", tag=TWO)
    write = Scope.write

    def until_full(scope, hashes, entries, tag, stored):
        if tag == TWO:
            raise sqlite3.OperationalError("database or disk is full")
        write(scope, hashes, entries, tag, stored)

    with monkeypatch.context() as patch, pytest.raises(OutputError, match="disk is full"):
        patch.setattr(Scope, "write", until_full)
        read(tmp_path, ["early"])
    assert read(tmp_path, ["early", "late"]) == [1, 2]


def test_a_ruined_old_cache_is_told_of_once_and_does_not_harm_the_new(old, tmp_path, caplog):
    (old.folder / "cache.db").write_bytes(b"not a database" * 999)
    with closing(Cache(tmp_path)) as cache:
        Shelf(cache).write("subject", {"kept": 1})
    assert read(tmp_path, ["kept"]) == [1]
    assert caplog.text.count("is damaged") == 1


def test_a_ruined_new_cache_is_filled_from_the_old_again(old, tmp_path):
    old.store("a", b"1")
    read(tmp_path, "a")
    (tmp_path / FOLDER / "cache.db").write_bytes(b"not a database" * 999)
    assert read(tmp_path, "a") == [1]
