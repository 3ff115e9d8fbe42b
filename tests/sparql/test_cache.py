import signal
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import closing
from itertools import compress
from pathlib import Path

import diskcache
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from fedlink.cli.cache import app
from fedlink.config import CacheSettings, Config
from fedlink.core.errors import BudgetError, EndpointError, OutputError
from fedlink.sparql.cache import FOLDER, Cache, Shelf
from tests.support.client import entities, rows_with, turtle_with
from tests.support.replay import Reply

KEYS, ROWS = entities(8), rows_with([2] * 8, 5)
RUN = """
import signal, sys
from fedlink.config import Config
from fedlink.sparql.session import Session
from tests.support.client import entities, settings_for
signal.signal(signal.SIGINT, signal.default_int_handler)
with Session(Config(), sys.argv[2]) as session:
    endpoint = session.remote(settings_for(sys.argv[1], concurrency=1))
    endpoint.select_each("edges", entities(60), per_key=5, batch=1)
"""


@pytest.fixture
def sql(tmp_path):
    def execute(statement, *values):
        with closing(sqlite3.connect(tmp_path / "cache" / FOLDER / "cache.db")) as database, database:
            database.execute(statement, values)

    return execute


def fetch(endpoint):
    assert endpoint.select_each("edges", KEYS, per_key=5) == ROWS
    return endpoint


def start_run(server, tmp_path):
    command = [sys.executable, "-c", RUN, server.url, tmp_path / "cache"]
    return subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL)


def test_a_warm_run_sends_nothing_and_knows_the_server(replay, connect, tmp_path):
    server = replay()
    fetch(connect(server.url))
    warm = fetch(connect(server.url))
    assert (warm.requests, warm.cache_hits, warm.server) == (0, 8, "Replay/1")
    assert (tmp_path / "cache" / FOLDER).stat().st_mode & 0o777 == 0o700


def test_other_keys_batch_sizes_and_hub_limits_reuse_what_was_fetched(replay, connect):
    sizes = [1, 4, 9, 2]
    server = replay(turtle_with(sizes))
    connect(server.url).select_each("edges", entities(3), per_key=5)
    for per_key in (2, 9):
        found = connect(server.url, {"offline": True}).select_each(
            "edges", entities(3), per_key=per_key, batch=1
        )
        assert found == rows_with(sizes[:3], per_key)
    endpoint = connect(server.url)
    assert endpoint.select_each("edges", entities(4), per_key=9) == rows_with(sizes, 9)
    assert endpoint.cache_hits == 3


def test_a_hub_is_asked_again_when_more_rows_are_wanted(replay, connect):
    server = replay(turtle_with([9]))
    for per_key in (3, 9):
        assert connect(server.url).select_each("edges", KEYS[:1], per_key=per_key) == rows_with([9], per_key)


def test_an_edited_template_does_not_get_the_old_answers(replay, connect, tmp_path):
    server = replay()
    fetch(connect(server.url))
    (own := tmp_path / "own.rq").write_text(
        "SELECT DISTINCT ?s ?p { VALUES ?s { {{keys}} } ?s ?p ?o } LIMIT {{limit}}"
    )
    found = connect(server.url, templates={"edges": own}).select_each("edges", KEYS, per_key=5)
    assert len(found[KEYS[0]]) == 1


def test_refresh_asks_again_but_only_once(replay, connect):
    server = replay()
    fetch(connect(server.url))
    endpoint = fetch(connect(server.url, {"refresh": True}))
    assert endpoint.cache_hits == 0
    assert fetch(endpoint).cache_hits == 8


def test_old_answers_expire_but_still_serve_offline(replay, connect, monkeypatch):
    server = replay()
    fetch(connect(server.url))
    monkeypatch.setattr(time, "time", lambda now=time.time: now() + 31 * 86_400)
    assert fetch(connect(server.url, {"offline": True})).cache_hits == 8
    assert fetch(connect(server.url, config=Config(cache=CacheSettings(max_age_days=40)))).cache_hits == 8
    assert fetch(connect(server.url)).cache_hits == 0


def test_offline_says_what_is_missing(replay, connect):
    server = replay()
    with pytest.raises(BudgetError, match=r"lacks answers from test.*without --offline"):
        fetch(connect(server.url, {"offline": True}))
    assert not server.requests


def test_a_timeout_is_replayed_offline_but_tried_again_online(replay, connect):
    server = replay(rule=Reply(504))
    for session in ({}, {"offline": True}):
        with pytest.raises(EndpointError, match="504"):
            connect(server.url, session).select("first", limit=1)
    server.rule = None
    assert len(connect(server.url).select("first", limit=1)) == 1


@pytest.mark.parametrize(
    ("damage", "hits"),
    [
        ("CAST(substr(value, 1, length(value) - 3) AS BLOB)", 7),
        ("CAST(replace(substr(value, 1, 60), 'v0000', 'v0002') || substr(value, 61) AS BLOB)", 7),
        ("x'00ff0a'", 0),
        ("NULL", 0),
    ],
)
def test_damage_costs_only_the_entries_that_it_touches(replay, connect, sql, damage, hits):
    server = replay()
    fetch(connect(server.url))
    sql(f"UPDATE Cache SET value = {damage} WHERE key LIKE '%/%/%' AND instr(value, 'v0001')")
    assert fetch(connect(server.url)).cache_hits == hits
    assert fetch(connect(server.url)).cache_hits == 8


@pytest.mark.parametrize(("keys", "left"), [("%/2", [1, None, 3]), ("_" * 24, [None] * 3)])
def test_a_damaged_listing_or_count_of_batches_is_only_a_miss(tmp_path, sql, keys, left):
    with closing(Cache(tmp_path / "cache")) as cache:
        for number, key in enumerate("abc", 1):
            Shelf(cache).write("subject", {key: number})
    sql("UPDATE Cache SET value = x'00ff' WHERE key LIKE ?", keys)
    with closing(Cache(tmp_path / "cache")) as cache:
        assert Shelf(cache).read("subject", "abc") == left
        Shelf(cache).write("subject", {"b": 4})
        assert Shelf(cache).read("subject", "b") == [4]


def test_an_entry_under_another_key_is_no_answer(tmp_path, sql):
    with closing(Cache(tmp_path / "cache")) as cache:
        Shelf(cache).write("subject", {"one": 1})
        Shelf(cache).write("subject", {"two": 2})
        sql(
            "UPDATE Cache SET value = (SELECT value FROM Cache WHERE key LIKE '%/1/0') WHERE key LIKE '%/2/0'"
        )
        assert Shelf(cache).read("subject", ["one", "two"]) == [1, None]


@given(st.lists(st.sampled_from([0, 1, 50, 20_000, 70_000]), min_size=1), st.sampled_from([0, 9_000]))
def test_entries_of_any_size_come_back_from_their_blocks(sizes, tiny):
    values = {f"key {number}": "x" * size for number, size in enumerate(sizes)}
    values |= {str(number): number % 10 for number in range(tiny)}
    with tempfile.TemporaryDirectory() as folder:
        with closing(Cache(folder)) as cache:
            Shelf(cache).write("subject", values)
        with closing(Cache(folder)) as cache:
            assert Shelf(cache).read("subject", sorted(values)) == [values[key] for key in sorted(values)]


def test_replaced_entries_take_no_room(tmp_path):
    for _ in range(5):
        with closing(Cache(tmp_path)) as cache:
            Shelf(cache).write("subject", {str(key): "x" * 1000 for key in range(1000)})
    assert (tmp_path / FOLDER / "cache.db").stat().st_size < 1.5 * 2**20


NAMES = ["a", "b", " a", "é\n", "\ud800", "x" * 200, "x" * 201]


@given(st.lists(st.tuples(st.booleans(), st.none() | st.sets(st.sampled_from(NAMES), min_size=1))))
def test_two_openers_of_a_cache_see_the_latest_of_all_writes(steps):
    with tempfile.TemporaryDirectory() as folder, closing(Cache(folder)) as a, closing(Cache(folder)) as b:
        expected = {}
        for number, (by_a, keys) in enumerate(steps):
            writer, reader = (a, b) if by_a else (b, a)
            if keys is None:
                assert writer.clear() == len(expected)
                expected.clear()
            else:
                Shelf(writer).write("subject", dict.fromkeys(sorted(keys), number))
                expected |= dict.fromkeys(keys, number)
            assert Shelf(reader).read("subject", NAMES) == list(map(expected.get, NAMES))
            assert sum(usage.entries for usage in reader.usage(0)) == len(expected)


def test_a_write_changes_no_more_pages_in_a_large_cache_than_in_a_small_one(tmp_path):
    def pages_changed(number):
        with closing(sqlite3.connect(cache.folder / "cache.db")) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        # Each batch has keys from all over the range, as a segment's names are.
        Shelf(cache).write("subject", {f"name {key} {number}": [1, [["x" * 50]]] for key in range(1000)})
        return (cache.folder / "cache.db-wal").stat().st_size // 4096

    with closing(Cache(tmp_path)) as cache:
        Shelf(cache).write("subject", {"first": 1})
        pages = [pages_changed(number) for number in range(60)]
    assert max(pages[-10:]) <= pages[1] + 8


def test_a_pickle_is_never_loaded(replay, connect, tmp_path):
    class Marker:
        def __reduce__(self):
            return Path.touch, (tmp_path / "loaded",)

    server = replay()
    fetch(connect(server.url))
    with diskcache.Cache(tmp_path / "cache" / FOLDER) as plain:
        for key in [*plain, Marker()]:
            plain[key] = Marker()
    assert fetch(connect(server.url)).cache_hits == 0
    with closing(Cache(tmp_path / "cache")) as cache:
        assert cache.clear() == 10
    assert not (tmp_path / "loaded").exists()


def test_a_file_that_a_row_names_is_not_deleted(tmp_path, sql):
    (thesis := tmp_path / "thesis").touch()
    with closing(Cache(tmp_path / "cache")) as cache:
        Shelf(cache).write("subject", {"one": 1})
        sql("UPDATE Cache SET filename = ?", str(thesis))
        cache.clear()
    assert thesis.exists()


def test_a_ruined_database_is_replaced(replay, connect, tmp_path):
    (folder := tmp_path / "cache" / FOLDER).mkdir(parents=True)
    (folder / "cache.db").write_bytes(b"not a database" * 999)
    server = replay()
    fetch(connect(server.url))
    assert fetch(connect(server.url)).requests == 0


def test_a_full_disk_is_explained_and_loses_nothing(tmp_path):
    with closing(Cache(tmp_path)) as cache:
        Shelf(cache).write("subject", {"early": 1})
        # SQLite then reports what it reports for a full disk.
        cache._run(lambda database: database.items.reset("sqlite_max_page_count", 30, update=False))
        with pytest.raises(OutputError, match=r"disk is full.*--cache-dir"):
            Shelf(cache).write("subject", {"late": "x" * 2**20})
        assert Shelf(cache).read("subject", ["early", "late"]) == [1, None]


def test_a_file_in_place_of_the_folder_is_explained(replay, connect, tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(OutputError, match="--cache-dir"):
        connect(replay().url)


def test_the_size_limit_drops_the_oldest_entries(tmp_path):
    keys = [str(number) for number in range(30)]
    with closing(Cache(tmp_path, size_limit_mb=1)) as cache:
        for key in keys:
            Shelf(cache).write("subject", {key: "x" * 100_000})
    with closing(Cache(tmp_path)) as cache:
        kept = list(compress(keys, Shelf(cache).read("subject", keys)))
    assert 5 < len(kept) <= 10
    assert kept == keys[-len(kept) :]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_run_that_is_stopped_keeps_what_it_fetched(replay, connect, tmp_path, stop):
    reached, released = threading.Event(), threading.Event()
    script = [*[None] * 20, lambda _: reached.set() or (released.wait(60) and None)]
    server = replay(turtle_with([2] * 60), script=script)
    run = start_run(server, tmp_path)
    assert reached.wait(60)
    run.send_signal(stop)
    assert run.wait(60) == -stop
    released.set()
    endpoint = connect(server.url)
    assert len(endpoint.select_each("edges", entities(60), per_key=5)) == 60
    assert endpoint.cache_hits >= 17


def test_two_runs_can_share_a_cache(replay, connect, tmp_path):
    server = replay()
    runs = [start_run(server, tmp_path) for _ in range(2)]
    assert [run.wait(60) for run in runs] == [0, 0]
    assert len(connect(server.url, {"offline": True}).select_each("edges", entities(60), per_key=5)) == 60


def test_the_environment_can_choose_the_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FEDLINK_CACHE_DIR", str(tmp_path))
    assert str(tmp_path) in CliRunner().invoke(app, ["info"]).output


def test_the_commands_show_and_clear_one_endpoint_or_all(replay, connect, tmp_path):
    def command(*words):
        result = CliRunner().invoke(app, [*words, "--cache-dir", str(tmp_path / "cache")])
        assert result.exit_code == 0, result.output
        return result.output

    assert "empty" in command("info")
    one, other = replay().url, replay().url
    fetch(connect(one + "?key=hidden"))
    fetch(connect(other))
    assert one in command("info")
    assert "hidden" not in command("info")
    assert "Deleted 10 entries" in command("clear", one)
    assert fetch(connect(other)).requests == 0
    command("clear")
    assert "empty" in command("info")
