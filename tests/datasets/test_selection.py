import itertools
import json
import re
from types import SimpleNamespace

import pytest

from fedlink.core.errors import InputError, SettingsError
from fedlink.core.sampling import hashed_sample
from fedlink.datasets import reader, selection
from fedlink.datasets.dataset import Selection
from fedlink.outputs.updates import UpdateClient
from tests.support.datasets import EX, PREFIXES, ex, short, things
from tests.support.engines import Blazegraph, Virtuoso
from tests.support.replay import Replay, Reply, forwarding_to

MIXED = """
:ann a :Person ; :name "Ann" ; :born 1970 ; :kind :Human .
:bob a :Person ; :name "Bob" ; :born 1990 .
:ely a :Town ; :name "Ely" .
:mute :knows :ann .
:alias :name "Annie" ; dbo:wikiPageRedirects :ann .
[] a :Person, :Ghost ; :name "nameless" .
"""
THINGS = things(2300)
ALL_THINGS = [f"{EX}e{number:05}" for number in range(2300)]


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        (Selection(), ["ann", "bob", "ely"]),
        (Selection(limit=2), ["ann", "bob"]),
        (Selection(classes=ex("Person")), ["ann", "bob"]),
        (Selection(classes=ex("Town", "Person"), limit=5), ["ann", "bob", "ely"]),
        (Selection(pattern=f"?s <{EX}born> ?o FILTER(?o > 1980)"), ["bob"]),
        (Selection(pattern=f"?x <{EX}knows> ?s", classes=ex("Person"), limit=1), ["ann"]),
        (Selection(iris=ex("mute", "ely", "ely")), ["ely", "mute"]),
        (Selection(iris=ex("ann", "ely"), classes=ex("Town")), ["ely"]),
        (Selection(iris=ex("ann", "ely"), pattern=f"?s <{EX}born> []"), ["ann"]),
    ],
)
def test_selections_give_iris_that_are_not_redirects(dataset_of, chosen, expected):
    assert short(dataset_of(MIXED).select(chosen)) == expected


def test_another_type_property_serves_everywhere(dataset_of):
    dataset, human = dataset_of(MIXED, type_property=EX + "kind"), EX + "Human"
    assert dataset.select(Selection(classes=[human])) == dataset.sample(cls=human) == ex("ann")
    assert dataset.members(ex("ann", "bob"), human) == {EX + "ann"}
    assert dataset.count(None, cls=human, at_most=9) == dataset.count(EX + "name", cls=human, at_most=9) == 1
    assert dataset.look_up(['"Bob"'], cls=human) == {'"Bob"': []}


def test_labelled_entities_come_first_but_a_larger_limit_takes_the_others(dataset_of):
    dataset = dataset_of(MIXED + ':zed :title "Zed" .', label_properties=ex("title"))
    assert short(dataset.select(Selection(limit=1))) == ["zed"]
    assert short(dataset.select(Selection(limit=3))) == ["ann", "bob", "zed"]


def test_every_engine_takes_the_same_limit_and_sample(dataset_of):
    dataset = dataset_of(THINGS)
    assert dataset.select(Selection(classes=ex("Thing"), limit=1000)) == ALL_THINGS[:1000]
    assert dataset.sample(cls=EX + "Thing") == dataset.sample() == hashed_sample(ALL_THINGS)
    assert dataset.sample(predicate=EX + "name", size=7) == hashed_sample(ALL_THINGS, 7)


def test_a_raised_limit_keeps_what_a_lower_one_chose(dataset_of, serve, monkeypatch):
    monkeypatch.setattr(selection, "WINDOW", 300)
    monkeypatch.setattr(selection, "SORTED_ROWS", (50, 100))
    dataset, before = dataset_of(THINGS), set()
    # Blazegraph's unsorted pages differ from query to query.
    for limit in (10, 60) if isinstance(serve.__self__, Blazegraph) else (10, 60, 200, 400, 1000):
        chosen = set(dataset.select(Selection(classes=ex("Thing"), limit=limit)))
        assert len(chosen) == limit
        assert chosen > before
        before = chosen


@pytest.mark.parametrize("limit", [None, 1500, 5000])
def test_a_silent_row_cap_loses_nothing(dataset_at, limit):
    with Replay(PREFIXES + THINGS, row_cap=1000) as server:
        assert dataset_at(server.url).select(Selection(limit=limit)) == ALL_THINGS[:limit]


def test_a_whole_selection_is_not_sorted_by_the_server(dataset_at):
    with Replay(PREFIXES + THINGS, row_cap=1000) as server:
        assert len(dataset_at(server.url).scan(EX + "name")) == 2300
    assert not any("ORDER BY" in request.query for request in server.requests)


def test_pages_that_overlap_are_noticed_and_read_again_by_key(dataset_at):
    def shift_later_pages(request):
        request.form["query"] = [re.sub("OFFSET 1000", "OFFSET 990", request.query)]

    with Replay(PREFIXES + THINGS, row_cap=1000, rule=shift_later_pages) as server:
        dataset = dataset_at(server.url)
        assert dataset.select(Selection()) == ALL_THINGS
        assert [hit.entity for hit in dataset.scan(EX + "name")] == ALL_THINGS


def test_pages_that_overlap_are_read_again_at_once_if_no_cap_forbids_it(dataset_at, monkeypatch):
    def shift_later_pages(request):
        request.form["query"] = [re.sub("OFFSET 1000", "OFFSET 990", request.query)]

    monkeypatch.setattr(reader, "PAGES", (1000, 5000))
    with Replay(PREFIXES + THINGS, rule=shift_later_pages) as server:
        assert dataset_at(server.url).select(Selection()) == ALL_THINGS
    assert not any("ORDER BY" in request.query for request in server.requests)


def pages_asked(server):
    found = (re.search(r"OFFSET (\d+) LIMIT (\d+)", request.query) for request in server.requests)
    return [(int(page[1]), int(page[2])) for page in found if page]


@pytest.fixture
def short_pages(monkeypatch):
    monkeypatch.setattr(reader, "PAGES", (16, 80, 400, 2000))


@pytest.mark.usefixtures("short_pages")
def test_a_listing_makes_the_server_skip_fewer_rows_than_it_reads(dataset_at):
    with Replay(PREFIXES + THINGS) as server:
        assert dataset_at(server.url).select(Selection()) == ALL_THINGS
    assert sum(offset for offset, _ in pages_asked(server)) < len(ALL_THINGS) / 3


@pytest.mark.usefixtures("short_pages")
def test_a_slow_server_gets_short_pages_which_serve_a_later_run(dataset_at, monkeypatch):
    with Replay(PREFIXES + THINGS) as server:
        with monkeypatch.context() as patch:
            patch.setattr(reader, "time", SimpleNamespace(monotonic=itertools.count(step=55).__next__))
            assert dataset_at(server.url).select(Selection()) == ALL_THINGS
        asked = pages_asked(server)
        assert dataset_at(server.url).select(Selection()) == ALL_THINGS
    assert max(limit for _, limit in asked) == 400
    assert pages_asked(server) == asked


def test_iris_that_no_query_can_name_are_left_out_with_a_notice(dataset_at):
    def with_a_space(request):
        rows = [{"s": {"type": "uri", "value": iri}} for iri in ex("a b", "c")]
        document = {"head": {"vars": ["s"]}, "results": {"bindings": rows}}
        return Reply(200, json.dumps(document).encode()) if "OFFSET" in request.query else None

    with Replay(PREFIXES + MIXED, rule=with_a_space) as server:
        dataset = dataset_at(server.url)
        assert dataset.select(Selection()) == ex("c")
    assert EX + "a b" in dataset.notices[0]


@pytest.mark.usefixtures("virtuoso")
def test_virtuosos_own_graphs_are_not_entities(tmp_path, dataset_at):
    # A server of its own, since the default graph of the shared one holds every test's data.
    server = Virtuoso(tmp_path)
    try:
        server.serve(PREFIXES + MIXED)
        assert dataset_at(server.url).select(Selection(limit=50)) == [EX + "ann", EX + "bob", EX + "ely"]
    finally:
        server.stop()


@pytest.mark.parametrize(
    ("turtle", "chosen", "message"),
    [
        (MIXED, Selection(classes=ex("person")), f"has no members.*Did you mean <{EX}Person>"),
        (MIXED, Selection(classes=ex("Quasar")), f"such as <{EX}Person>, <{EX}Town>"),
        (MIXED, Selection(classes=ex("Ghost")), "all blank nodes"),
        (MIXED, Selection(pattern=f"?s <{EX}born> 1"), "fits the pattern"),
        (MIXED, Selection(iris=[]), "list of entities is empty"),
        (MIXED, Selection(iris=ex("ely"), classes=ex("Person")), "None of the listed"),
        (':a :name "A" .', Selection(classes=ex("Person"), limit=5), "type_property"),
        (":a :knows :b .", Selection(), "No IRI in test has a literal"),
    ],
)
def test_an_empty_selection_says_why(dataset_of, turtle, chosen, message):
    with pytest.raises(InputError, match=message):
        dataset_of(turtle).select(chosen)


def test_a_wrong_graph_is_named(serve_in_graph, dataset_at):
    url = serve_in_graph(PREFIXES + MIXED).partition("?")[0]
    with pytest.raises(InputError, match="no triples in the graph <urn:wrong>"):
        dataset_at(url, graph="urn:wrong").select(Selection(classes=ex("Person")))
    with pytest.raises(InputError, match="no triples in the graph <urn:wrong>"):
        dataset_at(f"{url}?default-graph-uri=urn:wrong").check()


def test_data_outside_the_default_graph_is_pointed_out(serve_oxigraph, dataset_at):
    with pytest.raises(InputError, match=r"default graph\. Its graphs include <urn:test:"):
        dataset_at(serve_oxigraph(PREFIXES + MIXED).partition("?")[0]).check()


def test_a_target_class_can_be_checked(dataset_of):
    dataset_of(MIXED).check(EX + "Town")
    with pytest.raises(InputError, match="no members"):
        dataset_of(MIXED).check(EX + "City")


def test_a_limit_below_one_is_refused(dataset_at):
    with pytest.raises(SettingsError, match="limit"):
        dataset_at("http://127.0.0.1:9/sparql").select(Selection(limit=-1))


def test_blazegraph_behind_a_row_cap_is_read_in_sorted_and_continued_pages(serve_blazegraph, dataset_at):
    forward = forwarding_to(
        serve_blazegraph(PREFIXES + THINGS + f":e00000 :tag {str(list(range(250)))[1:-1]} .")
    )

    def cap_and_shift(request):
        request.form["query"] = [request.query.replace("OFFSET 200 LIMIT", "OFFSET 190 LIMIT")]
        answer = json.loads(forward(request).body)
        del answer["results"]["bindings"][200:]
        return Reply(200, json.dumps(answer).encode())

    with Replay(rule=cap_and_shift) as server:
        dataset = dataset_at(server.url)
        assert dataset.select(Selection(classes=ex("Thing"))) == ALL_THINGS
        assert [hit.entity for hit in dataset.scan(EX + "name")] == ALL_THINGS
        tags = dataset.values(ex("e00000"), EX + "tag").get(EX + "e00000")
        # Unsorted pages may overlap, as Blazegraph's do now and then. Then the answer must be refused.
        if tags is None:
            assert "cuts answers at 200 rows" in dataset.endpoint.failures[EX + "e00000"]
        else:
            assert len(tags) == 250


def test_blazegraph_with_named_graphs_names_them(blazegraph, dataset_at):
    url = blazegraph.serve("", named_graphs=True)
    UpdateClient(url, "auto", 60).send("INSERT DATA { GRAPH <urn:right> { <urn:a> <urn:b> 1 } }")
    with pytest.raises(InputError, match="no triples in the graph <urn:wrong>"):
        dataset_at(url, graph="urn:wrong").check()
    assert ("urn:right",) in dataset_at(url).endpoint.select("graphs", limit=100, window=10_000)
