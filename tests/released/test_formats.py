"""What release 0.1.0 wrote still opens. See README.md."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

import fedlink
from fedlink.config import load_config
from fedlink.datasets.dataset import Selection
from fedlink.datasets.opening import FileOptions, open_dataset
from fedlink.files import loading
from fedlink.outputs.reading import read_candidates
from fedlink.sparql.session import Session
from tests.support.decisions import decided_pairs
from tests.support.examples import guide

NAME = "http://schema.org/name"
ACCEPTED = {
    (guide("argentina"), "http://example.org/gazetteer/8845"),
    (guide("australia"), "http://example.org/gazetteer/2690"),
}
REJECTED = {(guide("united-states"), "http://example.org/gazetteer/5969")}


@pytest.fixture(autouse=True)
def expected(tmp_path, monkeypatch):
    """Unpacks into the working folder. Files get today's date, so no store or checkpoint has expired."""
    shutil.unpack_archive(Path(__file__).with_name("0.1.0.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    return json.loads(Path("expected.json").read_text())


def as_json(value):
    return json.loads(json.dumps(value))


def pairs(links):
    return {(link.source, link.target) for link in links}


# The settings let answers grow a hundred years old. With either option, no request can leave.
@pytest.mark.parametrize("options", [{"max_requests": 0}, {"offline": True}], ids=str)
def test_the_cache_answers_with_no_request(expected, options):
    with Session(load_config(Path("settings.toml")), "cache", **options) as session:
        dataset = open_dataset("guide", session)
        cities = dataset.select(Selection(classes=("http://schema.org/City",)))
        described = dataset.describe(cities)
        found = dataset.look_up([name for city in cities for name in described[city][NAME]], predicate=NAME)
    assert guide("sydney") in cities
    assert as_json({"select": cities, "describe": described, "look_up": found}) == expected["answers"]
    assert (dataset.endpoint.requests, dataset.endpoint.failures) == (0, {})


@pytest.mark.parametrize("number", [0, 1], ids=["Turtle is not loaded again", "a table is read again"])
def test_a_stored_file_gives_what_it_gave(expected, monkeypatch, number):
    store = expected["stores"][number]
    monkeypatch.setattr(loading, "read_statements", lambda *_: pytest.fail("The file was loaded again."))
    with Session(load_config(None), "cache") as session:
        dataset = open_dataset(store["file"], session, FileOptions(**store["options"]))
        assert as_json(dataset.describe(dataset.select(Selection()))) == store["describe"]


def test_a_new_file_option_changes_the_key_only_where_it_is_set():
    @dataclass(frozen=True)
    class Later(FileOptions):
        header_row: int = 1

    assert Later(sheet="Data").key == FileOptions(sheet="Data").key != FileOptions().key
    assert len({Later(header_row=row).key for row in (1, 2, 3)}) == 3


def test_the_decisions_are_read_and_obeyed():
    assert decided_pairs("decisions.json") == (ACCEPTED, REJECTED)
    linkset = fedlink.match("guide.ttl", "gazetteer.ttl", decisions="decisions.json", cache_dir="cache")
    assert pairs(linkset) & (ACCEPTED | REJECTED) == ACCEPTED


def test_the_candidate_list_is_read(expected):
    found = read_candidates("run.candidates.tsv")
    assert [[pair.source, pair.target, pair.confidence] for pair in found.pairs] == expected["candidates"]
    assert pairs(found.links) == set(map(tuple, expected["links"]))
    assert found.source_size == 41


def test_the_settings_are_read():
    config = load_config(Path("settings.toml"))
    assert config.contact == "you@example.org"
    assert config.property_pairs == ((NAME, "http://www.w3.org/2000/01/rdf-schema#label"),)
    assert config.inverse_functional == (guide("code"),)
    assert config.linkset.license == "https://creativecommons.org/publicdomain/zero/1.0/"
    assert (config.linkset.creator, config.linkset.dump) == ("A librarian", "http://example.org/links.ttl")
    assert (config.cache.max_age_days, config.cache.size_limit_mb) == (36500, 100)
    endpoint = config.endpoint("guide")
    assert endpoint.url.startswith("http://127.0.0.1:")
    assert (endpoint.label_properties, endpoint.default_limit, endpoint.timeout) == ((NAME,), 500, 20)


def test_a_checkpoint_of_format_1_is_left_alone_and_changes_no_link():
    def steps():
        return {file: file.read_bytes() for file in Path("cache/segments").glob("v1-*/*")}

    before = steps()
    beside, without = (
        fedlink.match("guide.ttl", "gazetteer.ttl", segments=2, cache_dir=folder)
        for folder in ("cache", "empty")
    )
    assert len(beside) > 20
    assert (list(beside), beside.notices) == (list(without), without.notices)
    assert not beside.failures
    assert len(before) == 5
    assert steps() == before
