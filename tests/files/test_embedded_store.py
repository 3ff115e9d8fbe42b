import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph as ox
import pytest

import fedlink
from fedlink.core.errors import InputError, OutputError
from fedlink.datasets.dataset import Dataset
from fedlink.files import FileOptions, loading
from fedlink.files.loading import load_file
from fedlink.sparql import store as stores
from tests.support.worlds import towns

LINES = [f'<http://example.org/{n}> <http://example.org/name> "name {n}" .\n' for n in range(20)]
RUN = """
import sys, pathlib, pyoxigraph as ox
from fedlink.sparql import store
store.IN_MEMORY_TRIPLES = int(sys.argv[2])
def read(notices):
    for n in range(20):
        yield ox.Triple(ox.NamedNode(f"urn:x:{n}"), ox.NamedNode("urn:x:p"), ox.Literal("x"))
    print("building", flush=True)
    sys.stdin.read()
print(len(store.kept_store(pathlib.Path(sys.argv[1]), "data", read)[0]))
"""


@pytest.fixture(params=[100, 5], ids=["in memory", "on disk"])
def folder(request, tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "IN_MEMORY_TRIPLES", request.param)
    return tmp_path / "stores"


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "data.nt"
    path.write_text("".join(LINES))
    return path


@pytest.fixture
def readings(monkeypatch):
    calls, read = [], loading.read_statements
    monkeypatch.setattr(loading, "read_statements", lambda *given: calls.append(given) or read(*given))
    return calls


def start(folder):
    command = [sys.executable, "-c", RUN, folder, str(stores.IN_MEMORY_TRIPLES)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_an_unchanged_file_is_read_once_and_its_notices_are_told_each_time(data, folder, readings):
    data.write_text("".join(LINES) + "junk\n")
    with ThreadPoolExecutor(3) as pool:
        loaded = list(pool.map(lambda _: load_file(data, FileOptions(), folder), range(3)))
    assert [(len(store), "line 21" in notices[0]) for store, notices, _ in loaded] == [(20, True)] * 3
    assert len(readings) == 1
    with pytest.raises(InputError, match="line 21"):
        load_file(data, FileOptions(strict=True), folder)


def test_an_edit_that_keeps_size_and_time_is_seen(data, folder):
    load_file(data, FileOptions(), folder)
    before = data.stat()
    data.write_text("".join(LINES).replace("name 7", "NAME 7"))
    os.utime(data, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert list(load_file(data, FileOptions(), folder)[0].quads_for_pattern(None, None, ox.Literal("NAME 7")))


def test_the_order_of_the_file_does_not_show_in_answers(data, folder):
    first = list(load_file(data, FileOptions(), folder)[0])
    data.write_text("".join(reversed(LINES)))
    assert list(load_file(data, FileOptions(), folder)[0]) == first


def test_a_blank_node_stays_whole_across_batches(data, folder, monkeypatch):
    monkeypatch.setattr(stores, "_LOADED_AT_ONCE", 3)
    data.write_text("".join(f"<urn:x:{n}> <urn:x:p> _:shared .\n" for n in range(20)))
    assert len({quad.object for quad in load_file(data, FileOptions(), folder)[0]}) == 1


def test_a_damaged_store_is_built_again(data, folder):
    load_file(data, FileOptions(), folder)
    for file in [*folder.rglob("*.nt"), *folder.rglob("*.sst")]:
        file.write_bytes(b"")
    assert len(load_file(data, FileOptions(), folder)[0]) == 20


def test_a_store_of_another_version_is_left_alone(data, folder, readings, monkeypatch):
    for version in (2, 1, 2):
        monkeypatch.setattr(stores, "FORMAT_VERSION", version)
        assert len(load_file(data, FileOptions(), folder)[0]) == 20
    assert len(readings) == 2


def test_a_run_takes_over_from_one_that_is_killed_while_building(folder):
    with start(folder) as first:
        assert first.stdout.readline() == "building\n"
        with start(folder) as second:
            first.kill()
            assert second.communicate("")[0] == "building\n20\n"
    assert not list(folder.glob("*.building"))


def test_two_runs_at_once_build_once(folder):
    with start(folder) as first:
        assert first.stdout.readline() == "building\n"
        with start(folder) as second:
            assert [run.communicate("")[0] for run in (first, second)] == ["20\n", "20\n"]


def test_a_store_long_unused_is_removed(data, folder):
    load_file(data, FileOptions(), folder)
    (manifest,) = folder.glob("*/manifest.json")
    os.utime(manifest, (0, 0))
    load_file(data, FileOptions(strict=True), folder)
    assert not manifest.parent.exists()


def test_a_folder_that_cannot_be_made_is_named(data):
    with pytest.raises(OutputError, match="--cache-dir"):
        load_file(data, FileOptions(), data / "stores")


def test_a_large_files_names_are_indexed_once_and_again_if_the_index_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "IN_MEMORY_TRIPLES", 10)
    world, scans, scan = towns(), [], Dataset.scan
    world.both("typo", {"name": "Bakervile upon Sea"}, {"label": "Bakerville upon Sea"})
    world.target.serialize(target := tmp_path / "target.nt", "nt", encoding="utf-8")
    monkeypatch.setattr(Dataset, "scan", lambda *given, **more: scans.append(1) or scan(*given, **more))

    def run():
        scans.clear()
        linkset = fedlink.match(world.source, target, cache_dir=tmp_path / "cache")
        assert linkset.run.findings.counts["candidates_by_scan"]
        return list(linkset), bool(scans)

    links, scanned = run()
    assert scanned
    assert run() == (links, False)
    [index] = tmp_path.glob("cache/stores/*/names-*")
    index.write_bytes(index.read_bytes()[:-40])
    assert run() == (links, True)
