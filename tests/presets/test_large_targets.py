"""What a target's sample and counts cannot show, and hubs whose edges cannot be had."""

import pytest

from fedlink.candidates import background
from fedlink.config import load_config
from fedlink.datasets import hub_screen
from fedlink.datasets.opening import open_dataset
from fedlink.datasets.selection import Selector
from fedlink.sparql.session import Session
from tests.support.replay import Reply
from tests.support.services import Wikidata, full
from tests.support.worlds import pairs


@pytest.fixture
def with_sample_of_properties(monkeypatch):
    """Adds properties to the data, and makes them the first that the target's index gives."""

    def add(data):
        properties = [
            full(data.add(f"wd:P{number}", f'rdfs:label "{data.word().lower()} of"@en'))
            for number in range(50)
        ]
        sample = Selector.sample

        def unfair(selector, *arguments):
            return sample(selector, *arguments) if selector._is_local else properties

        monkeypatch.setattr(Selector, "sample", unfair)

    return add


def test_a_column_of_people_is_read_as_people_whatever_the_sample(
    with_sample_of_properties, point, serve_oxigraph, match
):
    data = Wikidata()
    for number in range(20):
        given, surname, year = data.given_name(), data.word(), data.year()
        written = f"{given} {data.word()} {surname}" if number % 4 == 0 else f"{given} {surname}"
        data.row(data.person(f"{given} {surname}", year), name=written, year=year)
    with_sample_of_properties(data)
    point(wikidata=serve_oxigraph(data.turtle))
    assert pairs(match(data, "wikidata")) == data.gold


def test_names_are_written_as_the_hits_are_and_not_as_the_sample(
    with_sample_of_properties, point, serve_oxigraph, match
):
    data = Wikidata()
    for number in range(20):
        name = f"{data.word()} {data.word()}"
        data.row(data.item(f"{name} Airport", "wd:Q1248784"), name=name + " Airport" * (number % 4 > 0))
    with_sample_of_properties(data)
    point(wikidata=serve_oxigraph(data.turtle))
    findings = match(data, "wikidata").run.findings
    assert {(row, pair.target) for row, _ in data.gold for pair in findings.candidates(row)} == data.gold


@pytest.mark.parametrize(("most_counted", "is_stated"), [(50, True), (100_000, False)])
def test_the_stated_size_counts_where_counting_stops(
    point, serve_oxigraph, match, monkeypatch, most_counted, is_stated
):
    monkeypatch.setattr(background, "MOST_COUNTED", most_counted)
    populations = []
    monkeypatch.setattr(
        background,
        "Background",
        lambda size, *more, make=background.Background: populations.append(size) or make(size, *more),
    )
    data = Wikidata().with_people(20)
    point(wikidata=serve_oxigraph(data.turtle))
    assert pairs(match(data, "wikidata")) == data.gold
    assert (populations == [load_config().endpoint("wikidata").size]) == is_stated


def countries(count, citizens):
    data = Wikidata()
    for number in range(count):
        name, code = data.word(), data.word()[:4].upper()
        data.row(country := data.item(name, "wd:Q6256", P297=f'"{code}"'), name=name, code=code)
        data.lines += [f"wds:X{number}-{n} ps:P27 {country} ." for n in range(citizens)]
    return data


def asks_for_incoming_edges(request):
    return "?o ?p ?s" in request.query and "FILTER" in request.query


@pytest.mark.parametrize("window", [100, 10_000], ids=["one by one", "counted together"])
def test_a_hubs_noise_is_not_sifted(serve, point, monkeypatch, window):
    monkeypatch.setattr(hub_screen, "MOST_SIFTED", 20)
    monkeypatch.setattr(hub_screen, "_WINDOW", window)
    data = countries(8, citizens=21)
    hubs = sorted(country for _, country in data.gold)
    small = data.item("Smallville", "wd:Q515")
    data.lines += [f"wds:Y{number} ps:P19 {small} ." for number in range(18)]
    person = full(data.person("Ada Quill", 1815, P19=small))
    point(wikidata=serve(data.turtle))
    for offline in (False, True):
        with Session(load_config(), "cache", offline=offline) as session:
            dataset = open_dataset("wikidata", session)
            described = dataset.describe([*hubs, full(small), person][offline:])
        assert dataset.hubs == set(hubs[offline:])
        assert described[full(small)]["^" + full("wdt:P19")] == (person,)
        assert not dataset.endpoint.failures


def test_many_hubs_take_few_requests(point, replay, match, monkeypatch):
    monkeypatch.setattr(hub_screen, "MOST_SIFTED", 20)
    monkeypatch.setattr(hub_screen, "_WINDOW", 200)
    data = countries(120, citizens=21)
    point(wikidata=(server := replay(data.turtle)).url)
    assert pairs(match(data, "wikidata")) == data.gold
    asked = " ".join(request.query for request in server.requests if asks_for_incoming_edges(request))
    assert not any(f"<{country}>" in asked for _, country in data.gold)
    assert len(server.requests) < 40


@pytest.mark.parametrize(("fault", "is_complete"), [(Reply(504), True), (Reply(500), False)])
def test_a_candidate_whose_incoming_edges_cannot_be_had_is_still_linked(
    point, replay, match, fault, is_complete
):
    data = countries(4, citizens=1)

    def rule(request):
        is_of_a_country = any(f"<{country}>" in request.query for _, country in data.gold)
        return asks_for_incoming_edges(request) and is_of_a_country and fault

    point(wikidata=(server := replay(data.turtle, rule=rule)).url)
    linkset = match(data, "wikidata")
    assert pairs(linkset) == data.gold
    assert (not linkset.failures) == any("incoming edges" in each for each in linkset.notices) == is_complete
    server.rule, before = None, len(server.requests)
    assert not match(data, "wikidata").notices
    assert any(map(asks_for_incoming_edges, server.requests[before:]))
