"""What other engines need of the queries, and faults that any service may have."""

import re
import shutil
from pathlib import Path

import pytest

from fedlink.config import EndpointSettings, load_config
from fedlink.core.resources import shipped
from fedlink.core.terms import LABEL
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import open_dataset
from fedlink.sparql.session import Session
from fedlink.sparql.sizing import Sizing
from tests.support.datasets import EX, PREFIXES
from tests.support.replay import Reply
from tests.support.services import Wikidata, full
from tests.support.worlds import pairs

WRITERS = f"""{PREFIXES}
:sartre rdfs:label "Jean-Paul Sartre", {", ".join(f'"JPS {number}"' for number in range(12))} .
:school rdfs:label "Lycée Jean-Paul Sartre de Bron" .
"""


@pytest.fixture
def dataset_at(session):
    return lambda url, **settings: Dataset(session.remote(EndpointSettings(name="test", url=url, **settings)))


def rewriting(pattern, replacement):
    """A rule for Replay that puts plain SPARQL in place of an engine's own syntax, and runs the rest."""

    def rule(request):
        rule.sent.append(request.query)
        request.form["query"] = [re.sub(pattern, replacement, request.query, flags=re.S)]

    rule.sent = []
    return rule


@pytest.mark.parametrize(
    ("dialect", "pattern"),
    [("fuseki", r"\(\?s \?score\) text:query \(.*?\) \."), ("getty", r'\?s luc:term ".*?" \.')],
)
def test_a_search_that_gives_only_subjects_gets_the_matching_labels(replay, dataset_at, dialect, pattern):
    server = replay(WRITERS, rule=rewriting(pattern, f"VALUES ?s {{ <{EX}sartre> <{EX}school> }}"))
    dataset = dataset_at(server.url, text_search=dialect)
    assert dataset.can_search('"Jean-Paul Sartre"', LABEL)
    hits = dataset.search(["Sartre, Jean"], predicates=[LABEL], per_text=2)["Sartre, Jean"]
    assert {hit.value for hit in hits} == {'"Jean-Paul Sartre"', '"Lycée Jean-Paul Sartre de Bron"'}


def test_blazegraph_gets_its_search_as_a_service_in_subqueries(replay, dataset_at):
    rule = rewriting(r"SERVICE bds:search \{.*?\}|\?o bds:search .*? \.", 'VALUES ?o { "Jean-Paul Sartre" }')
    dataset = dataset_at(replay(WRITERS, rule=rule).url)
    assert dataset.can_search('"Jean-Paul Sartre"', LABEL)
    assert [hit.entity for hit in dataset.search(["Sartre"], predicates=[LABEL])["Sartre"]] == [EX + "sartre"]
    for query in (query for query in rule.sent if "bds:search" in query):
        assert ("SERVICE bds:search" in query) == (query.count("SELECT") > 1)


@pytest.mark.parametrize("settings", [{}, {"text_search": "blazegraph"}], ids=str)
def test_no_other_engine_is_asked_to_call_a_service(replay, dataset_at, settings):
    server = replay(WRITERS, rule=lambda request: Reply(400) if "SERVICE" in request.query else None)
    assert not dataset_at(server.url, **settings).can_search('"Jean-Paul Sartre"', LABEL)
    assert not any("SERVICE" in request.query for request in server.requests)


def test_qlever_gets_no_distinct_over_a_hub_and_the_same_links(point, replay, match):
    wikidata = Wikidata().with_people(20)
    point(wikidata=[(server := replay(wikidata.turtle)).url, 'engine = "qlever"'])
    assert pairs(match(wikidata, "wikidata")) == wikidata.gold
    # A selection of subjects is read in the order of an index, which needs no sort.
    others = (request.query for request in server.requests if "?fedlink_value" not in request.query)
    assert not any("SELECT DISTINCT" in query for query in others)


@pytest.mark.parametrize(("engine", "is_filter"), [("fuseki", True), ("auto", True), ("qlever", False)])
@pytest.mark.parametrize("predicate", [None, LABEL])
def test_what_may_be_jena_tests_the_class_after_the_look_up(replay, dataset_at, engine, is_filter, predicate):
    server = replay(WRITERS + ':sartre a :Writer . :street rdfs:label "JPS 1" .')
    found = dataset_at(server.url, engine=engine).look_up(['"JPS 1"'], predicate=predicate, cls=EX + "Writer")
    assert [hit.entity for hit in found['"JPS 1"']] == [EX + "sartre"]
    assert any("FILTER EXISTS" in request.query for request in server.requests) == is_filter


def test_qlevers_searches_start_with_few_words_a_request(replay, dataset_at):
    rule = rewriting(r"\?text ql:contains-word .*? \?o \.", 'VALUES ?o { "Jean-Paul Sartre" }')
    dataset = dataset_at(replay(WRITERS, rule=rule).url, engine="qlever")
    assert dataset.can_search('"Jean-Paul Sartre"', LABEL)
    del rule.sent[:]
    assert all(dataset.search([f"word{n}" for n in range(200)], predicates=[LABEL]).values())
    sizes = [count for query in rule.sent if (count := query.count("ql:contains-word"))]
    assert sizes[0] <= 4
    assert max(sizes) > 25


def test_timed_batches_follow_their_time():
    sizing, sizes = Sizing(time_limit=30, timely=4), []
    for seconds_a_key in (0.1, 0.1, 0.1, 2, 2):
        sizes.append(sizing.batch_size(3600, 50, None))
        sizing.went_well(sizes[-1], sizes[-1] * seconds_a_key)
    assert sizes == [4, 12, 36, 50, 3]


@pytest.mark.parametrize(("status", "is_told"), [(301, True), (308, True), (302, False), (307, False)])
def test_a_permanent_redirect_is_told(point, replay, match, status, is_told):
    wikidata = Wikidata().with_people(5, others=20)
    new = replay(wikidata.turtle)
    point(wikidata=replay(rule=Reply(status, headers={"Location": new.url})).url)
    assert sum(new.url in notice for notice in match(wikidata, "wikidata").notices) == is_told


@pytest.mark.parametrize("cls", [None, "wd:Q5"])
def test_partial_counts_are_done_without_and_not_kept(point, replay, match, cls):
    def cut_short(request):
        if "COUNT(" in request.query:
            return Reply(200, server.true_answer(request).body, {"X-SQL-State": "S1TAT"})
        return None

    wikidata = Wikidata().with_people(20)
    point(wikidata=(server := replay(wikidata.turtle, rule=cut_short)).url)
    linkset = match(wikidata, "wikidata", scan="auto", target_class=cls)
    assert pairs(linkset) == wikidata.gold
    assert sum("did not finish a count" in notice for notice in linkset.notices) == 1
    assert not linkset.run.findings.scanned
    server.rule = None
    again = match(wikidata, "wikidata", scan="auto", target_class=cls)
    assert again.run.findings.scanned
    assert not again.notices


def test_an_override_that_no_query_used_gets_a_notice(point, serve_oxigraph, match):
    wikidata = Wikidata().with_people(5, others=20)
    for name in ("look_up", "search_fuseki"):
        shutil.copy(shipped("queries") / f"{name}.rq", ".")
    overrides = 'templates = { look_up = "look_up.rq", search_fuseki = "search_fuseki.rq" }'
    point(wikidata=[serve_oxigraph(wikidata.turtle), overrides])
    [notice] = match(wikidata, "wikidata").notices
    assert "search_fuseki" in notice


def test_edges_that_were_cached_with_normalised_identifiers_still_serve(point, serve_oxigraph):
    wikidata = Wikidata()
    person = full(wikidata.person("Ada Quill", 1815))
    url = serve_oxigraph(wikidata.turtle)
    noise = [p for p in load_config().endpoint("wikidata").noise_properties if "normalized" not in p]

    def description(**options):
        with Session(load_config(Path("endpoints.toml")), "cache", **options) as session:
            return open_dataset("wikidata", session).describe([person])[person]

    point(wikidata=[url, f"noise_properties = {noise}"])
    before = description()
    point(wikidata=url)
    assert before.keys() - description(offline=True).keys() == {full("wdtn:P214")}
