import json
import re
from urllib.parse import parse_qs, urlsplit

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.core.terms import XSD
from fedlink.datasets.search import words_of
from fedlink.sparql.dialects import recognise
from tests.support.datasets import EX, PREFIXES, ex, short
from tests.support.replay import Replay, Reply

NAME, KNOWN = EX + "name", '"Jean-Paul Sartre"'
WRITERS = f"""{PREFIXES}
:sartre a :Writer ; :name "Jean-Paul Sartre" .
:school :name "Lycée Jean-Paul Sartre de Bron" .
:obrien a :Writer ; :nick "Flann O'Brien"@en .
:sao :name "São Paulo" . :moscow :name "Москва" . :book :name "1984 and all that" .
"""
# What marks each engine's syntax, and the search string that it should be given.
SYNTAX = {
    "qlever": ("ql:contains-word", "jean paul sartre"),
    "fuseki": ("text:query", '"jean" AND "paul" AND "sartre"'),
    "graphdb": ("onto:fts", '"jean" AND "paul" AND "sartre"'),
    "blazegraph": ("bds:search", "jean paul sartre"),
    "getty": ("luc:term", "jean AND paul AND sartre"),
    "stardog": ("stardog:textMatch", '"jean" AND "paul" AND "sartre"'),
}


def entities(found):
    return {text: short([hit.entity for hit in hits]) for text, hits in found.items()}


def text_index(mark):
    """A rule for Replay. It parses each query, and finds Sartre for every search in one syntax."""

    def answer(request):
        if mark not in request.query:
            return
        # With GRAPH for SERVICE, so that the parser calls nobody.
        pyoxigraph.Store().query(request.query.replace("SERVICE", "GRAPH"))
        if "?key" not in request.query:
            request.form["query"] = [f"SELECT ?o {{ VALUES ?o {{ {KNOWN} }} }}"]
            return
        keys = re.findall(r'SELECT \((".*") AS \?key\)', request.query)
        rows = " ".join(f"({key} <{EX}sartre> <{NAME}> {KNOWN})" for key in keys)
        request.form["query"] = [f"SELECT ?key ?s ?p ?o {{ VALUES (?key ?s ?p ?o) {{ {rows} }} }}"]
        answer.keys += map(json.loads, keys)
        return

    answer.keys = []
    return answer


def test_the_engine_is_detected(serve, dataset_of):
    engine = type(serve.__self__).__name__.lower()
    assert dataset_of(":a :b :c .").engine == engine.replace("blazegraph", "unknown")


@pytest.mark.parametrize(
    ("server", "count", "truth", "engine"),
    [
        ("nginx", "integer", f'"1"^^{XSD}integer', "virtuoso"),
        ("", "int", '"true"', "qlever"),
        ("GraphDB/10.6 RDF4J/4.3", "integer", '"true"', "graphdb"),
        ("Jetty", "integer", '"true"', "unknown"),
    ],
)
def test_an_engine_is_known_by_its_header_or_its_habits(server, count, truth, engine):
    assert recognise(server, f'"1"^^{XSD}{count}', truth).name == engine


def test_virtuoso_finds_words_whatever_surrounds_them(serve_virtuoso, dataset_at):
    dataset = dataset_at(serve_virtuoso(WRITERS))
    assert dataset.can_search(KNOWN, NAME)
    expected = {
        "SARTRE, Jean*": ["sartre", "school"],
        "o'brien": ["obrien"],
        "SÃO": ["sao"],
        "москва": ["moscow"],
        "1984 AND": ["book"],
        "Sartre Jean Pol": ["sartre", "school"],
        '"-" 🙂': [],
        "": [],
    }
    assert entities(dataset.search(expected, predicates=ex("name", "nick"))) == expected
    assert not dataset.endpoint.failures


def test_blazegraph_finds_words_with_and_without_apostrophes(serve_blazegraph, dataset_at):
    dataset = dataset_at(serve_blazegraph(WRITERS + ':cafe :name "Joe s Diner" .'))
    assert dataset.can_search('"Flann O\'Brien"', EX + "nick")
    assert dataset.search_dialect == "blazegraph"
    expected = {
        "SARTRE, Jean*": ["sartre", "school"],
        "o'brien": ["obrien"],
        "Joe's Diner": ["cafe"],
        "москва": ["moscow"],
        "Sartre Jean Pol": ["sartre", "school"],
        '"-" 🙂': [],
    }
    assert entities(dataset.search(expected, predicates=ex("name", "nick"))) == expected
    assert not dataset.endpoint.failures


@pytest.mark.parametrize("engine", ["fuseki", "auto"])
def test_an_outage_during_the_probe_is_told_until_a_probe_passes(dataset_at, engine):
    with Replay(WRITERS, rule=lambda request: "text:query" in request.query and Reply(502)) as server:
        dataset = dataset_at(server.url, engine=engine)
        assert not dataset.can_search(KNOWN, NAME)
        [notice] = dataset.notices
        assert "502" in notice
        # An unknown engine may fail so on another's syntax every time, which must not stop `serve`.
        assert bool(dataset.search_fault) == (engine == "fuseki")
        server.rule = text_index("text:query")
        assert dataset.can_search(KNOWN, NAME)
    assert not dataset.notices
    assert not dataset.search_fault


def test_a_search_keeps_the_closest_hits_within_the_class(serve_virtuoso, dataset_at):
    dataset = dataset_at(serve_virtuoso(WRITERS))
    assert entities(dataset.search(["Sartre"], predicates=[NAME], per_text=1)) == {"Sartre": ["sartre"]}
    found = dataset.search(["Sartre", "Bron"], predicates=[NAME], cls=EX + "Writer")
    assert entities(found) == {"Bron": [], "Sartre": ["sartre"]}


@pytest.mark.parametrize("dialect", SYNTAX)
def test_an_unknown_engine_gets_the_dialect_that_passes_the_probe(dataset_at, dialect):
    mark, string = SYNTAX[dialect]
    index = text_index(mark)
    with Replay(WRITERS, rule=index) as server:
        dataset = dataset_at(server.url)
        assert dataset.can_search(KNOWN, NAME)
        assert entities(dataset.search(["Sartre"], predicates=[NAME])) == {"Sartre": ["sartre"]}
    assert dataset.search_dialect == dialect
    assert index.keys[0] == string


@pytest.mark.parametrize("dialect", SYNTAX)
def test_a_search_that_fails_its_probe_is_not_used(serve, dataset_at, dialect):
    if dialect == type(serve.__self__).__name__.lower():
        pytest.skip("It is this engine's own search.")
    dataset = dataset_at(serve(WRITERS), text_search=dialect)
    assert not dataset.can_search(KNOWN, NAME)
    requests = dataset.endpoint.requests
    assert dataset.search(["Sartre"], predicates=[NAME]) == {"Sartre": []}
    assert dataset.endpoint.requests == requests
    assert dialect in dataset.notices[0]


def test_search_can_be_switched_off(serve_virtuoso, dataset_at):
    assert not dataset_at(serve_virtuoso(WRITERS), text_search="none").can_search(KNOWN, NAME)


@pytest.mark.parametrize("count", [1, 6])
def test_words_refused_as_noise_are_asked_as_a_phrase(dataset_at, count):
    index = text_index("bif:contains")

    def refuse_the(request):
        if r"\"the\"" in request.query:
            return Reply(500, b"Virtuoso 37000 Error XM028: Free-text expression: noise words only")
        return index(request)

    texts = [f"The Who{number}" for number in range(count)]
    with Replay(WRITERS, rule=refuse_the) as server:
        dataset = dataset_at(server.url, engine="virtuoso")
        assert dataset.can_search('"The Sartre"', NAME)
        found = dataset.search([*texts, "the"], predicates=[NAME])
    assert entities(found) == {text: ["sartre"] for text in texts} | {"the": []}
    assert '"the who0"' in index.keys
    assert not dataset.endpoint.failures


def entity_api(results):
    def answer(request):
        if request.method != "GET":
            return None
        answer.asked.append(parse_qs(urlsplit(request.path).query))
        return Reply(200, json.dumps(results).encode(), {"Content-Type": "application/json"})

    answer.asked = []
    return answer


def test_the_entity_search_api_is_narrowed_by_class(dataset_at):
    match = {"type": "label", "language": "en", "text": "Jean-Paul Sartre"}
    api = entity_api(
        {"search": [*({"concepturi": iri, "match": match} for iri in ex("school", "sartre")), {}]}
    )
    with Replay(WRITERS, rule=api) as server:
        dataset = dataset_at(server.url, search_url=server.url, languages=["mul", "en"])
        assert dataset.can_search(KNOWN, NAME)
        found = dataset.search(["Sartre & co"], predicates=[NAME], cls=EX + "Writer")
    assert short(found) == {"Sartre & co": [("sartre", "name", '"Jean-Paul Sartre"@en')]}
    assert (api.asked[-1]["search"], api.asked[-1]["language"]) == (["Sartre & co"], ["en"])


def test_an_entity_search_api_that_answers_with_an_error_is_not_used(dataset_at):
    with Replay(WRITERS, rule=entity_api({"error": {"code": "badvalue"}})) as server:
        assert not dataset_at(server.url, search_url=server.url).can_search(KNOWN, NAME)


@given(st.text())
def test_no_search_syntax_survives_in_words(text):
    assert not re.search(r"""[\s"'\\*?:()\[\]{}^~+!&|/-]""", "".join(words_of(text)))
