"""No query reads more because the store is larger, by the account of a real Blazegraph.

The store has Wikidata's shape: statement nodes, hubs, and labels in many languages.
"""

import pytest
from typer.testing import CliRunner

import fedlink
from benchmarks.blazegraph_server import rows_read
from fedlink.cli.main import app
from fedlink.config import load_config
from fedlink.core.terms import LABEL
from fedlink.datasets import hub_screen, selection
from fedlink.datasets.dataset import Selection
from fedlink.datasets.opening import open_dataset
from fedlink.sparql.session import Session
from fedlink.sparql.templates import Templates
from tests.support.replay import Replay, forwarding_to
from tests.support.services import Wikidata, full
from tests.support.worlds import pairs

CROWD = 40_000
# Blazegraph reads some thousands of rows past a limit before it stops.
MOST_READ = 30_000
LANGUAGES = ("en", *(f"x{a}{b}" for a in "abcdefghij" for b in "abcdefghijklmno"))


@pytest.fixture(scope="module")
def wikidata():
    data = Wikidata().with_people(10, others=30)
    data.country = data.item("Ruritania", "wd:Q6256", LANGUAGES, P297='"RU"')
    data.town = data.item("Strelsau", "wd:Q515", LANGUAGES)
    data.famous = data.person("Ada Quill", 1815, **{f"P{4000 + n}": n for n in range(310)})
    data.add(data.famous, 'schema:address [ schema:postalCode "1" ]', f"wdt:P27 {data.country}")
    data.row(data.famous, name="Ada Quill", born=1815)
    for year in range(1700, 1950):
        smith = data.item("John Smith", "wd:Q5", ["en"], P569=f'"{year}-03-04"^^xsd:date', P19=data.town)
    data.row(smith, name="John Smith", born=year)
    for claim in ("P19", "P31", "P214", "P569"):
        data.add(f"wd:No{claim}", f"owl:complementOf [ owl:onProperty wdt:{claim} ; owl:maxCardinality 1 ]")
    # All the statements come first, so the country's other edges lie behind them in the index.
    data.lines += [f"wds:X{number} ps:P27 {data.country} ." for number in range(CROWD)]
    data.lines += [
        f'wd:X{n} rdfs:label "Xaver N{n}"@en ; wdt:P31 wd:Q5 ; wdt:P27 {data.country} .' for n in range(CROWD)
    ]
    return data


@pytest.fixture
def unbounded(wikidata, serve_blazegraph, point, monkeypatch):
    """Points the preset at the store. Gives those of the queries so far that read too much."""
    # The windows shrink with the store, which is far smaller than Wikidata.
    monkeypatch.setattr(selection, "WINDOW", 1_000)
    monkeypatch.setattr(hub_screen, "_WINDOW", 3_000)
    url = serve_blazegraph(wikidata.turtle)
    with Replay(rule=forwarding_to(url)) as relay:
        point(wikidata=[relay.url, 'paths = ["wdt:P19 wdt:P31", "^wdt:P19 rdfs:label"]'])

        def find():
            queries = dict.fromkeys(request.query for request in relay.requests)
            assert len(queries) > 3
            # These count a class or a predicate up to a bound that is above this store's size.
            counted = (query for query in queries if "LIMIT 100000" not in query)
            return [query for query in counted if rows_read(url, query) > MOST_READ]

        yield find


@pytest.mark.parametrize("cls", [None, "wd:Q5"])
def test_people_are_linked(wikidata, match, unbounded, cls):
    linkset = match(wikidata, "wikidata", target_class=cls)
    assert pairs(linkset) == wikidata.gold
    assert not linkset.failures
    assert unbounded() == []


def test_a_country_is_linked_without_its_incoming_edges(wikidata, match, unbounded):
    table = Wikidata()
    table.row(wikidata.country, name="Ruritania", code="RU")
    assert pairs(match(table, "wikidata")) == table.gold
    assert unbounded() == []


def test_the_check_passes(unbounded):
    result = CliRunner().invoke(app, ["endpoints", "check", "wikidata"])
    assert result.exit_code == 0, result.output
    assert "failed" not in result.output
    assert unbounded() == []


def test_an_entity_is_resolved(wikidata, unbounded):
    found = fedlink.resolve(full(wikidata.famous), ["wikidata"], cache_dir="cache")
    assert not found.failures
    assert unbounded() == []


def test_rarer_queries_begin_with_what_they_are_given(wikidata, serve_blazegraph):
    name, label = '"Ada Quill"@en', {"predicate": LABEL, "class": full("wd:Q5")}
    bindings = {"type_property": full("wdt:P31"), "limit": 900, "distinct": True, "twins": True}
    bindings |= {"noise_values": [], "languages": [], "redirect": None, "keys": [name]}
    holding = {"predicate": full("wdt:P27"), "values": [full(wikidata.country)], "at_most": 900}
    holding |= {"companion": LABEL, "companion_values": [name, '"Ada Quill"']}
    for template, own in (
        ("resolve_cardinality", {"keys": [full("wdt:P214"), full("wdt:P31")]}),
        ("resolve_count", holding),
        ("resolve_holders", holding),
        ("look_up", label | {"filters_class": False}),
        ("look_up", label | {"filters_class": True, "predicate": None}),
        (
            "search_blazegraph",
            label | {"keys": ['"ada quill"'], "predicates": [LABEL], "window": 500, "per_text": 9},
        ),
    ):
        query = Templates().render(template, **bindings | own)
        assert rows_read(serve_blazegraph(wikidata.turtle), query) < 100, template


def test_a_hub_is_profiled_and_entities_are_selected(wikidata, unbounded):
    with Session(load_config(), "cache") as session:
        dataset = open_dataset("wikidata", session)
        assert LABEL in dataset.profile([full(wikidata.country)]).properties
        assert dataset.describe([full(wikidata.country)], only=["^" + full("wdt:P17")])
        assert len(dataset.select(Selection([full("wd:Q5")], limit=20))) == 20
        listed = Selection(pattern="?s wdt:P31 wd:Q5", iris=[full(wikidata.famous), full(wikidata.town)])
        assert dataset.select(listed) == [full(wikidata.famous)]
    assert unbounded() == []


def test_the_measure_sees_a_query_that_reads_every_triple(wikidata, serve_blazegraph):
    noise = {"only": [], "noise": [], "noise_prefixes": [], "noise_values": [], "languages": []}
    query = Templates().render(
        "earlier/outgoing_small", keys=[full(wikidata.town)], width=30, digits=False, limit=900, **noise
    )
    assert rows_read(serve_blazegraph(wikidata.turtle), query) > 3 * CROWD
