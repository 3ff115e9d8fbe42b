"""One suite, on real Oxigraph, Virtuoso and Blazegraph."""

from urllib.parse import urljoin

import pytest

from fedlink.core.errors import EndpointError
from fedlink.core.terms import XSD, literal, text_of
from fedlink.sparql.endpoint import QueryRejected, RowCapped
from fedlink.sparql.faults import Emptied
from fedlink.sparql.templates import Pattern
from tests.support.client import EX, entities, rows_with, turtle_with
from tests.support.engines import VIRTUOSO_ROW_CAP

AWKWARD = [
    'say "hi"',
    "back\\slash\\",
    "a\nb\r\tc",
    r"\u0022 } \U00000022",
    "{x} # y",
    "Zürich 北京 😀",
    "\x01\x7f",
]
TERMS = rf"""
@prefix : <{EX}> . @prefix xsd: <{XSD}> .
:plain :p "x" . :typed :p "y"^^xsd:string . :tagged :p "x"@en-GB .
:truth :p true . :old :p "-0044-03-15"^^xsd:date . :seven :p "007"^^xsd:integer .
:double :p "52.520008123456"^^xsd:double . :blank :p [ :q "inner" ] .
<{EX}São_Paulo> :p "raw" . <{EX}S%C3%A3o_Paulo> :p "encoded" .
:t0 :p "say \"hi\"" . :t1 :p "back\\slash\\" . :t2 :p "a\nb\r\tc" . :t3 :p "\\u0022 }} \\U00000022" .
:t4 :p "{{x}} # y" . :t5 :p "Zürich 北京 😀" . :t6 :p "\u0001\u007F" .
"""


def value_of(endpoint, name):
    return endpoint.select_each("edges", [EX + name], per_key=9)[EX + name][0][1]


def test_batches_give_each_key_its_rows_and_mark_hubs(serve, connect):
    sizes = [3, 0, 11, 10, 950, *[2] * 600]
    endpoint = connect(serve(turtle_with(sizes)))
    assert endpoint.select_each("edges", entities(len(sizes)), per_key=10) == rows_with(sizes, 10)
    assert endpoint.server.startswith(("Oxigraph", "Virtuoso", "Jetty"))
    assert endpoint.row_cap is None


def test_terms_read_the_same_on_every_engine(serve, connect):
    endpoint = connect(serve(TERMS))
    assert value_of(endpoint, "typed") == '"y"'
    assert value_of(endpoint, "tagged") == '"x"@en-gb'
    assert value_of(endpoint, "truth") == f'"true"^^{XSD}boolean'
    assert value_of(endpoint, "old") == f'"-0044-03-15"^^{XSD}date'
    assert value_of(endpoint, "blank").startswith("_:")
    assert [text_of(value_of(endpoint, f"t{n}")) for n in range(len(AWKWARD))] == AWKWARD


def test_awkward_labels_are_found_in_one_batch(serve, connect):
    found = connect(serve(TERMS)).select_each("holders", map(literal, AWKWARD), per_key=5)
    assert found == {literal(text): [(f"{EX}t{n}",)] for n, text in enumerate(AWKWARD)}


def test_keys_are_matched_however_the_server_respells_them(serve, connect):
    expected = {
        '"x"': "plain",
        '"x"@EN-GB': "tagged",
        '"y"': "typed",
        f'"y"^^{XSD}string': "typed",
        f'"007"^^{XSD}integer': "seven",
        f'"52.520008123456"^^{XSD}double': "double",
        f'"-0044-03-15"^^{XSD}date': "old",
    }
    found = connect(serve(TERMS)).select_each("holders", expected, per_key=5)
    assert found == {key: [(EX + name,)] for key, name in expected.items()}


def test_iris_are_never_reencoded_and_bad_ones_spoil_no_batch(serve, connect):
    endpoint = connect(serve(TERMS))
    keys = [EX + "São_Paulo", EX + "S%C3%A3o_Paulo", EX + "a space", EX + "a>b", "_:b1"]
    assert endpoint.select_each("edges", keys, per_key=5) == {
        keys[0]: [(EX + "p", '"raw"')],
        keys[1]: [(EX + "p", '"encoded"')],
    }
    assert not endpoint.failures


def test_more_keys_than_one_values_clause_takes(serve, connect):
    endpoint = connect(serve(turtle_with([1] * 3)))
    found = endpoint.select_each("edges", entities(4200), per_key=5, batch=4200)
    assert found == rows_with([1] * 3 + [0] * 4197, 5)
    assert endpoint.requests < 15


def test_pages_pass_the_row_cap(serve, connect):
    pages = list(connect(serve(turtle_with([3] * 3500))).pages("paged"))
    assert len(pages) == 2
    assert len({row for page in pages for row in page}) == sum(map(len, pages)) == 10_500


def test_the_row_cap_is_measured_without_reading_data(serve, connect):
    endpoint = connect(serve(TERMS))
    cap = endpoint.measure_row_cap()
    assert cap == (VIRTUOSO_ROW_CAP if "Virtuoso" in endpoint.server else None)


def test_a_syntax_error_is_not_retried_and_not_sent_again(serve, connect, tmp_path):
    (broken := tmp_path / "broken.rq").write_text("SELECT ?s { ?s ?p LIMIT {{limit}}")
    for requests in (1, 0):
        endpoint = connect(serve(TERMS), templates={"broken": broken})
        with pytest.raises(QueryRejected):
            endpoint.select("broken", limit=1)
        assert endpoint.requests == requests


def test_blazegraphs_cause_is_shown_and_not_its_copy_of_a_long_query(serve_blazegraph, connect, tmp_path):
    (broken := tmp_path / "broken.rq").write_text(
        "SELECT (COUNT(*) AS ?n) (1 = 1 AS ?t) { VALUES ?s { {{keys}} } }"
    )
    endpoint = connect(serve_blazegraph(TERMS), templates={"broken": broken})
    with pytest.raises(QueryRejected, match=r"answered 400: MalformedQueryException: Bad aggregate\. "):
        endpoint.select("broken", limit=1, keys=entities(1000))


def test_a_pattern_gets_its_prefixes(serve, connect):
    pattern = Pattern(f"PREFIX ex: <{EX}>\n?s ex:p ?o FILTER(DATATYPE(?o) = xsd:date) # old ones")
    assert connect(serve(TERMS)).select("matching", pattern=pattern, limit=5) == [(EX + "old",)]


def test_graphs_on_one_server_do_not_share_answers(serve_in_graph, connect):
    url, _, graph = serve_in_graph(turtle_with([1])).partition("?default-graph-uri=")
    assert len(connect(url, graph=graph).select("first", limit=5)) == 1
    with pytest.raises(Emptied):
        connect(url, graph="urn:test:empty").select("first", limit=5)


def test_the_servers_front_page_is_not_an_endpoint(serve, connect):
    with pytest.raises(EndpointError, match="not a SPARQL endpoint"):
        connect(urljoin(serve(TERMS), "/")).select("first", limit=1)


def test_virtuoso_announces_its_cap_also_when_nothing_was_cut(serve_virtuoso, connect):
    endpoint = connect(serve_virtuoso(turtle_with([3] * 3500)))
    assert len(endpoint.select("first", limit=VIRTUOSO_ROW_CAP)) == VIRTUOSO_ROW_CAP
    assert endpoint.row_cap == VIRTUOSO_ROW_CAP
    with pytest.raises(RowCapped) as raised:
        endpoint.select("first", limit=20_000)
    assert raised.value.cap == VIRTUOSO_ROW_CAP


@pytest.mark.parametrize("words", ["jean sartre", "'sar*'", "'-'"])
def test_virtuosos_text_search_errors_are_not_retried(serve_virtuoso, connect, words):
    endpoint = connect(serve_virtuoso(TERMS))
    with pytest.raises(QueryRejected, match=r"XM02|FT370"):
        endpoint.select("contains", words=literal(words), limit=1)
    assert endpoint.requests == 1


def test_pages_lose_no_key_beyond_ascii(serve, connect):
    keys = sorted(EX + name for name in ("Zug", "Zürich", "Zz", "Århus", "éa", "Łódź", "Москва", "北京", "a"))
    url = serve("".join(f'<{key}> <{EX}p> "x" .' for key in keys))
    for limit in range(1, len(keys) + 1):
        rows = [row for page in connect(url).pages("paged", limit=limit) for row in page]
    assert sorted(row[0] for row in rows) == keys
