"""Row caps, hubs, pages, and what they cost."""

import json
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.core.terms import XSD
from fedlink.sparql.endpoint import RowCapped
from tests.support.client import EX, entities, rows_with, settings_for, turtle_with
from tests.support.replay import Reply


@pytest.mark.parametrize("cap", [2, 37, 100, 777, 1000, 1025, 1500])
def test_a_silent_cap_of_any_size_loses_no_row(replay, connect, cap):
    sizes = [20, 0, 21, 3, *[19] * min(cap // 5, 120)]
    server = replay(turtle_with(sizes), row_cap=cap)
    endpoint = connect(server.url)
    assert endpoint.select_each("edges", entities(len(sizes)), per_key=20) == rows_with(sizes, 20)
    assert endpoint.row_cap == connect(server.url).row_cap == cap


def test_a_cap_that_appears_between_runs_is_noticed(replay, connect):
    sizes = [10] * 100
    server = replay(turtle_with(sizes))
    connect(server.url).select_each("edges", entities(50), per_key=20)
    server.row_cap = 123
    assert connect(server.url).select_each("edges", entities(100), per_key=20) == rows_with(sizes, 20)


def test_a_round_length_counts_as_a_cap_where_the_probe_is_refused(replay, connect):
    sizes = [10] * 30
    server = replay(turtle_with(sizes), row_cap=100, rule=lambda r: "?a" in r.query and Reply(400))
    assert connect(server.url).select_each("edges", entities(30), per_key=20) == rows_with(sizes, 20)


def test_a_capped_select_raises_also_from_the_cache(replay, connect):
    server = replay(row_cap=7)
    for session in ({}, {"offline": True}):
        with pytest.raises(RowCapped) as raised:
            connect(server.url, session).select("first", limit=10)
        assert raised.value.cap == 7
    assert len(connect(server.url).select("first", limit=7)) == 7


def test_a_round_answer_that_is_complete_is_taken(replay, connect):
    endpoint = connect(replay(turtle_with([1000])).url)
    assert len(endpoint.select("first", limit=5000)) == 1000
    assert (endpoint.requests, endpoint.row_cap) == (2, None)


def test_a_hub_found_in_a_cut_answer_is_not_asked_again(replay, connect):
    sizes = [2, 2, 9000, 2, 2]
    server = replay(turtle_with(sizes))
    assert connect(server.url).select_each("edges", entities(5), per_key=900) == rows_with(sizes, 900)
    assert sum(entities(5)[2] in request.query for request in server.requests) == 1


def test_an_ordinary_job_takes_few_requests_and_wastes_few_rows(replay, connect):
    server = replay(turtle_with([14] * 1500))
    connect(server.url).select_each("edges", entities(1500), per_key=200)
    assert len(server.requests) <= 10
    assert server.rows_sent <= 14 * 1500 + 5200


def test_rows_of_a_key_that_the_server_respells_beyond_recognition_reach_it(replay, connect):
    def respell(request):
        reply = server.true_answer(request)
        return Reply(200, reply.body.replace(b'"1990"', b'"1990-01-01"'))

    years = [f'"{year}"^^{XSD}gYear' for year in (1989, 1990, 1991)]
    server = replay(f'<{EX}a> <{EX}p> "1990"^^<{XSD}gYear> .', rule=respell)
    found = connect(server.url).select_each("holders", years, per_key=5)
    assert found == dict(zip(years, [[], [(EX + "a",)], []], strict=True))


def test_rows_are_sorted_and_distinct_with_unbound_columns(replay, connect):
    key, value = {"type": "uri", "value": EX + "a"}, {"type": "literal", "value": "x"}
    bindings = [{"s": key, "o": value}, {"s": key}, {"s": key, "o": value}]
    body = json.dumps({"head": {"vars": ["s", "o"]}, "results": {"bindings": bindings}}).encode()
    server = replay(script=[Reply(200, body)])
    for _ in ("cold", "warm"):
        assert connect(server.url).select_each("edges", [EX + "a"], per_key=5) == {
            EX + "a": [(None,), ('"x"',)]
        }


@pytest.mark.parametrize("cap", [None, 11])
def test_pages_never_tear_a_key(replay, connect, cap):
    server = replay(turtle_with([3] * 20), row_cap=cap)
    assert sum(map(len, connect(server.url).pages("paged", limit=7))) == 9
    pages = list(connect(server.url).pages("paged"))
    assert [row[0] for page in pages for row in page] == sorted(entities(20) * 3)
    assert all(len(page) % 3 == 0 for page in pages)
    assert list(connect(server.url, {"offline": True}).pages("paged")) == pages


def test_a_key_larger_than_the_cap_stops_paging_with_an_error(replay, connect):
    with pytest.raises(RowCapped):
        list(connect(replay(turtle_with([30]), row_cap=11).url).pages("paged"))


def test_threads_can_share_an_endpoint(replay, connect):
    sizes = [5] * 300
    endpoint = connect(replay(turtle_with(sizes), row_cap=200).url)
    with ThreadPoolExecutor(3) as threads:
        parts = threads.map(lambda n: endpoint.select_each("edges", entities(300)[n::3], per_key=9), range(3))
        assert {key: rows for part in parts for key, rows in part.items()} == rows_with(sizes, 9)


@given(st.lists(st.integers(0, 12), max_size=20), st.integers(1, 10), st.integers(1, 8))
def test_the_batch_size_never_changes_the_result(session, sizes, per_key, batch):
    store = pyoxigraph.Store()
    store.load(turtle_with(sizes), pyoxigraph.RdfFormat.TURTLE)
    endpoint = session.local(settings_for(""), store)
    found = endpoint.select_each("edges", entities(len(sizes)), per_key=per_key, batch=batch)
    assert found == rows_with(sizes, per_key)
    assert not session.cache_dir.exists()
