"""Answers that are spoilt as public endpoints spoil them."""

import gzip
import json
import random
import time

import pytest

from fedlink.core.errors import EndpointError
from fedlink.sparql.endpoint import QueryRejected
from fedlink.sparql.faults import TooHeavy, Transient
from fedlink.sparql.replies import Reply as Received
from fedlink.sparql.replies import check_status
from tests.support.client import EX, entities, rows_with, turtle_with
from tests.support.engines import Oxigraph, free_port
from tests.support.replay import HANG_UP, Reply

KEYS, ROWS = entities(8), rows_with([2] * 8, 5)
EMPTY = b'{"head": {"vars": ["s", "p", "o"]}, "results": {"bindings": []}}'
QLEVER_TIMEOUT = json.dumps({"status": "ERROR", "exception": "Operation timed out."}).encode()
FAULTS = {
    "gateway": Reply(502, b"<html>Bad gateway</html>"),
    "overload": Reply(503),
    "hang-up": HANG_UP,
    "empty body": Reply(200),
    "cut body": Reply(200, EMPTY[:-3]),
    "short of its length": Reply(200, EMPTY, {"Content-Length": 9999}),
    "broken gzip": Reply(200, gzip.compress(EMPTY)[:30], {"Content-Encoding": "gzip"}),
    "stack trace": Reply(200, EMPTY[:40] + b"\njava.util.concurrent.TimeoutException\n"),
    "QLever's failure mark": Reply(200, EMPTY + b"\n!!!!>># An error has occurred"),
    "QLever's timeout": Reply(429, QLEVER_TIMEOUT),
    "error as JSON": Reply(200, QLEVER_TIMEOUT),
    "gateway timeout": Reply(504, QLEVER_TIMEOUT),
    "206": Reply(206, EMPTY),
    "X-SQL-State": Reply(200, EMPTY, {"X-SQL-State": "S1TAT"}),
    "X-SPARQL-Anytime": Reply(200, EMPTY, {"X-SPARQL-Anytime": "timeout=1000"}),
    "Virtuoso's timeout": Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out"),
}


def keys_in(request):
    return request.query.count(f"<{EX}e")


@pytest.mark.parametrize("fault", FAULTS)
def test_a_spoilt_answer_is_never_taken(replay, connect, fault):
    server = replay(script=[FAULTS[fault]])
    endpoint = connect(server.url)
    assert endpoint.select_each("edges", KEYS, per_key=5) == ROWS
    server.script = [FAULTS[fault]]
    assert len(endpoint.select("first", limit=99)) == 16
    server.script = [FAULTS[fault]]
    assert sum(map(len, endpoint.pages("paged"))) == 16


@pytest.mark.parametrize("seed", range(3))
def test_a_bad_day_gives_the_same_rows_as_a_good_one(replay, connect, seed):
    dice = random.Random(seed)
    sizes = [dice.choice([0, 1, 2, 5, 30]) for _ in range(400)] + [41, 40, 1200]
    dice.shuffle(sizes)
    faults = list(FAULTS.values())
    server = replay(
        turtle_with(sizes), row_cap=300, rule=lambda _: dice.random() < 0.1 and dice.choice(faults)
    )
    endpoint = connect(server.url)
    assert endpoint.select_each("edges", entities(len(sizes)), per_key=40) == rows_with(sizes, 40)
    assert not endpoint.failures


@pytest.mark.parametrize(
    "refusal",
    [
        FAULTS["Virtuoso's timeout"],
        Reply(500, b"Virtuoso 42000 Error The estimated execution time 9000 (sec) exceeds the limit"),
        Reply(400, b"Virtuoso 37000 Error SP030: SPARQL compiler, line 1: Too many arguments"),
        Reply(413),
        Reply(503, b"Query timed out"),
        Reply(503, b"Query evaluation took too long"),
    ],
)
def test_batches_shrink_when_too_heavy_and_grow_again(replay, connect, refusal):
    server = replay(rule=lambda request: keys_in(request) > 20 and refusal)
    endpoint = connect(server.url)
    assert len(endpoint.select_each("edges", entities(100), per_key=5)) == 100
    server.rule, server.requests = None, []
    assert len(endpoint.select_each("edges", entities(3000), per_key=5)) == 3000
    assert keys_in(server.requests[0]) < 40 < max(map(keys_in, server.requests))


@pytest.mark.parametrize("fault", [Reply(500, b"Oops"), Reply(504), Reply(400, b"Bad IRI"), HANG_UP])
def test_a_key_that_always_fails_is_reported_and_asked_again_next_time(replay, connect, fault):
    server = replay(rule=lambda request: KEYS[5] in request.query and fault)
    endpoint = connect(server.url)
    found = endpoint.select_each("edges", KEYS, per_key=5)
    assert found == {key: rows for key, rows in ROWS.items() if key != KEYS[5]}
    assert list(endpoint.failures) == [KEYS[5]]
    server.rule = None
    endpoint = connect(server.url)
    assert endpoint.select_each("edges", KEYS, per_key=5) == ROWS
    assert endpoint.cache_hits == 7


def test_keys_that_failed_before_do_not_sink_the_next_run(replay, connect):
    server = replay(rule=lambda request: any(key in request.query for key in KEYS[1:4]) and Reply(400))
    for _ in range(2):
        endpoint = connect(server.url)
        assert len(endpoint.select_each("edges", KEYS, per_key=5)) == 5
        assert sorted(endpoint.failures) == KEYS[1:4]


@pytest.mark.parametrize("good_answers", [0, 3])
def test_an_outage_ends_the_run_without_asking_for_every_key(replay, connect, good_answers):
    server = replay(script=[None] * good_answers, rule=Reply(502))
    with pytest.raises(EndpointError, match=r"502.*Try again later"):
        connect(server.url).select_each("edges", entities(20_000), per_key=5)
    assert len(server.requests) < 60


def test_a_template_that_is_always_rejected_costs_few_requests(replay, connect):
    server = replay(rule=Reply(400, b"Parse error"))
    with pytest.raises(QueryRejected, match="Parse error"):
        connect(server.url).select_each("edges", entities(5000), per_key=5)
    assert len(server.requests) <= 10


def test_refused_search_words_sink_no_batch_and_are_not_sent_again(replay, connect):
    refusal = Reply(500, b"Virtuoso 37000 Error XM028: Free-text expression: phrase consists of noise words")
    server = replay(rule=lambda request: any(key in request.query for key in KEYS[:7]) and refusal)
    for session in ({}, {"offline": True}):
        endpoint = connect(server.url, session)
        assert list(endpoint.select_each("edges", KEYS, per_key=5)) == KEYS[7:]
        assert ["XM028" in cause for cause in endpoint.failures.values()] == [True] * 7


def test_a_server_that_never_answers_is_given_up(replay, connect):
    server = replay(rule=lambda _: time.sleep(1))
    with pytest.raises(EndpointError, match=r"no answer within 0.05 seconds"):
        connect(server.url, timeout=0.05).select_each("edges", KEYS, per_key=5)


def test_an_answer_that_used_up_virtuosos_time_limit_is_partial(replay, connect):
    server = replay(script=[lambda _: time.sleep(1) or Reply(200, EMPTY)])
    assert len(connect(server.url + "?timeout=1000").select("first", limit=99)) == 16


def test_oxigraphs_real_timeout_under_status_200_is_no_answer(tmp_path, connect, monkeypatch):
    class Impatient(Oxigraph):
        def command(self):
            return [*super().command(), "--timeout-s", "1"]

    (endless := tmp_path / "endless.rq").write_text(
        "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } LIMIT {{limit}}"
    )
    server = Impatient(tmp_path)
    monkeypatch.setattr("fedlink.sparql.replies.SOONEST_TIME_LIMIT", 0.5)
    try:
        with pytest.raises(EndpointError, match=r"breaks off|cancel"):
            connect(server.serve(turtle_with([900])), templates={"endless": endless}).select(
                "endless", limit=1
            )
    finally:
        server.stop()


@pytest.mark.parametrize(
    "reply",
    [
        Reply(200, b" " * 2**21),
        Reply(200, b"{", {"Content-Length": 2**40}),
        Reply(200, gzip.compress(b" " * 2**24), {"Content-Encoding": "gzip"}),
    ],
)
def test_an_oversized_answer_is_refused_at_once(replay, connect, reply):
    server = replay(rule=reply)
    with pytest.raises(EndpointError, match="more than 1 MB"):
        connect(server.url, max_answer_mb=1).select("first", limit=1)
    assert len(server.requests) == 1


def test_only_a_very_long_page_may_be_larger(replay, connect):
    endpoint = connect(replay(f'<a:s> <a:p> "{"x" * 500_000}" .').url, max_answer_mb=0.3)
    with pytest.raises(EndpointError, match=r"more than 0\.3 MB"):
        endpoint.select("first", limit=100_000)
    assert len(endpoint.select("first", limit=2_000_000)) == 1


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (Reply(200, b"<!DOCTYPE html><html><form>Query timeout</form></html>"), "web page.*ends in /sparql"),
        (Reply(404, b"<html>Not found</html>"), "not a SPARQL endpoint.*404"),
        (Reply(405), "not a SPARQL endpoint"),
        (Reply(403, b"Unauthorized User-Agent"), "403.*Unauthorized User-Agent.*contact"),
        (Reply(200, b"Please set a user-agent and respect our robot policy"), "refuses this client.*contact"),
        (Reply(200, b'<sparql xmlns="http://www.w3.org/2005/sparql-results#"/>'), "XML"),
        (Reply(401), "wants a login.*token_env"),
    ],
)
def test_a_hopeless_address_gets_one_request_and_a_remedy(replay, connect, reply, message):
    server = replay(rule=reply)
    with pytest.raises(EndpointError, match=message):
        connect(server.url).select_each("edges", KEYS, per_key=5)
    assert len(server.requests) == 1


def test_a_closed_port_is_explained(connect):
    with pytest.raises(EndpointError, match=r"Cannot connect.*Check the address"):
        connect(f"http://127.0.0.1:{free_port()}/sparql").select_each("edges", KEYS, per_key=5)


def test_a_servers_words_cannot_steer_the_terminal(replay, connect):
    with pytest.raises(QueryRejected) as raised:
        connect(replay(rule=Reply(400, b"bad\x1b[2J\nquery" + b"!" * 9999)).url).select("first", limit=1)
    assert str(raised.value).isprintable()
    assert len(str(raised.value)) < 500


@pytest.mark.parametrize(
    ("status", "body", "fault"),
    [
        (503, "Query timed out", TooHeavy),
        (503, "Service unavailable", Transient),
        (
            500,
            'SPARQL-QUERY: queryStr="is not supported"\njava.util.concurrent.TimeoutException\n\tat x',
            TooHeavy,
        ),
        (500, 'SPARQL-QUERY: queryStr="Timed Out"\njava.io.IOException: Disk\n\tat a.B.cancelled', Transient),
        (500, 'Virtuoso 40001 Error SR172: Deadlock\nSPARQL query:\n"Cancelled"', Transient),
    ],
)
def test_a_fault_is_told_by_the_servers_words_and_not_by_its_copy_of_the_query(status, body, fault):
    with pytest.raises(EndpointError) as raised:
        check_status(Received("http://127.0.0.1/", status, {}, body.encode(), 0.1))
    assert type(raised.value) is fault
