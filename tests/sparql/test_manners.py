"""The protocol, politeness, redirects, logins and proxies."""

import asyncio
import base64
import hashlib
import itertools
import pickle
import time
from urllib.request import parse_http_list, parse_keqv_list

import pytest
from SPARQLWrapper import SPARQLWrapper
from yarl import URL

from fedlink.config import Config
from fedlink.core.errors import BudgetError, EndpointError, SettingsError
from fedlink.sparql.hosts import HostLimits, Limiter
from fedlink.sparql.logins import may_receive_login
from fedlink.sparql.replies import retry_after
from fedlink.sparql.session import Session
from tests.support.client import entities, settings_for
from tests.support.engines import free_port
from tests.support.replay import Reply

BASIC = {"user_env": "TEST_USER", "password_env": "TEST_SECRET"}
BEARER = {"token_env": "TEST_SECRET"}


@pytest.fixture(autouse=True)
def secrets(monkeypatch):
    monkeypatch.setenv("TEST_USER", "reader")
    monkeypatch.setenv("TEST_SECRET", "s3cret")


def ask(endpoint, limit=1):
    assert len(endpoint.select("first", limit=limit)) == limit


def test_a_query_is_a_form_post_that_names_fedlink_and_the_contact(replay, connect):
    server = replay()
    config = Config(contact="Zoë (library)\r\nX-Evil: 1 <z@example.org>")
    ask(connect(server.url + "?query=old&format=text%2Fhtml&key=k", config=config, graph="urn:g"))
    [request] = server.requests
    assert (request.method, request.path) == ("POST", "/sparql?key=k")
    assert request.form == {"query": [request.query], "default-graph-uri": ["urn:g"]}
    assert request.headers["Accept"] == "application/sparql-results+json"
    assert request.headers["Content-Type"] == "application/x-www-form-urlencoded"
    assert request.headers["User-Agent"].startswith("fedlink/")
    assert "(Zoe library X-Evil: 1 <z@example.org>)" in request.headers["User-Agent"]


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_pauses_every_endpoint_of_the_host(replay, session, status):
    server = replay(script=[Reply(status, b"", {"Retry-After": "1"})])
    first, second = (session.remote(settings_for(server.url + path, concurrency=1)) for path in ("", "/2"))

    async def both():
        await asyncio.gather(asyncio.to_thread(ask, first), asyncio.to_thread(ask, second))

    asyncio.run(both())
    throttled, *later = server.requests
    assert len(later) == 2
    assert all(request.time - throttled.time >= 1 for request in later)


def test_retry_after_as_a_date_is_read_against_the_servers_clock():
    headers = {"Retry-After": "Mon, 01 Jan 2001 00:00:30 GMT", "Date": "Mon, 01 Jan 2001 00:00:00 GMT"}
    assert retry_after(headers) == 30
    assert retry_after({"Retry-After": "Mon, 01 Jan 2001 00:00:30 GMT"}) == 0
    assert retry_after({"Retry-After": "soon"}) is None


def test_throttling_without_retry_after_pauses_too(replay, connect):
    server = replay(script=[Reply(429)] * 2)
    ask(connect(server.url))
    assert server.requests[2].time - server.requests[0].time >= 0.3


def test_a_very_long_pause_ends_the_run_and_is_still_obeyed(replay, connect):
    server = replay(script=[Reply(429, b"", {"Retry-After": "86400"})])
    endpoint = connect(server.url)
    for _ in range(2):
        with pytest.raises(EndpointError, match="pause of 1,440 minutes"):
            ask(endpoint)
    assert len(server.requests) == 1


def test_concurrency_is_capped(replay, connect):
    server = replay(rule=lambda _: time.sleep(0.02))
    connect(server.url, concurrency=3).select_each("edges", entities(40), per_key=5, batch=2)
    assert 1 < server.peak <= 3


def test_starts_are_spaced_by_the_strictest_pace():
    async def starts():
        limiter = Limiter(HostLimits("host", 4, 1000))
        limiter.restrict(HostLimits("host", 4, 50))
        times = []
        for _ in range(5):
            before = time.monotonic()
            async with limiter.slot():
                times.append((before, time.monotonic()))
        return times

    times = asyncio.run(starts())
    assert times[-1][1] - times[0][0] >= 4 / 50
    assert all(a[1] <= b[1] for a, b in itertools.pairwise(times))


def test_other_machines_get_polite_defaults():
    assert HostLimits.of(settings_for("https://example.org/sparql")) == HostLimits("example.org:443", 2, 5)
    assert HostLimits.of(settings_for("http://localhost:1/")).requests_per_second == float("inf")


def test_the_limiter_can_be_replaced_and_settings_can_travel(replay, connect, session):
    made = []
    server = replay()
    ask(connect(server.url, {"limiter": lambda limits: made.append(limits) or Limiter(limits)}))
    assert [limits.host for limits in made] == [f"127.0.0.1:{server.server_port}"]
    assert pickle.loads(pickle.dumps(session.config)) == session.config


def test_a_spent_budget_stops_the_run_and_the_next_carries_on(replay, connect):
    server = replay()
    with pytest.raises(BudgetError, match="budget of 5 requests"):
        connect(server.url, {"max_requests": 5}).select_each("edges", entities(8), per_key=5, batch=1)
    assert len(server.requests) == 5
    endpoint = connect(server.url)
    assert len(endpoint.select_each("edges", entities(8), per_key=5)) == 8
    assert endpoint.cache_hits >= 3


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_repeats_the_post_but_not_the_login_to_another_host(replay, connect, status):
    new = replay()
    old = replay(
        script=[Reply(status, b"", {"Location": "/moved"})], rule=Reply(status, b"", {"Location": new.url})
    )
    ask(connect(old.url, graph="urn:g", **BEARER))
    assert [request.headers["Authorization"] for request in old.requests] == ["Bearer s3cret"] * 2
    assert new.requests[0].form == old.requests[0].form
    assert "Authorization" not in new.requests[0].headers


def test_a_permanent_redirect_is_followed_once(replay, connect):
    old = replay(rule=Reply(308, b"", {"Location": replay().url}))
    endpoint = connect(old.url)
    ask(endpoint, 1)
    ask(endpoint, 2)
    assert len(old.requests) == 1


@pytest.mark.parametrize(("location", "message"), [("/sparql", "in circles"), ("urn:x", "no web address")])
def test_a_bad_redirect_is_explained(replay, connect, location, message):
    with pytest.raises(EndpointError, match=message):
        ask(connect(replay(rule=Reply(302, b"", {"Location": location})).url))


def test_a_login_follows_an_upgrade_to_https_but_no_downgrade():
    plain, secure = URL("http://example.org/a"), URL("https://example.org/b")
    assert may_receive_login(secure, home=plain)
    assert not may_receive_login(plain, home=secure)


def test_a_login_is_sent_but_reaches_no_message_log_or_cache(replay, connect, tmp_path, caplog):
    pair = base64.b64encode(b"reader:s3cret")
    server = replay(script=[None, Reply(400, b"Bad request with s3cret, Authorization: Basic " + pair)])
    caplog.set_level("DEBUG")
    endpoint = connect(server.url, **BASIC)
    ask(endpoint)
    with pytest.raises(EndpointError) as raised:
        ask(endpoint, 2)
    assert server.requests[0].headers["Authorization"] == f"Basic {pair.decode()}"
    traces = f"{raised.value} {caplog.text} {endpoint.settings}".encode()
    traces += b"".join(file.read_bytes() for file in tmp_path.rglob("*.db*"))
    assert b"Bad request" in traces
    assert b"s3cret" not in traces
    assert pair not in traces


def test_a_digest_challenge_is_answered(replay, connect):
    def md5(*parts):
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    def demand_digest(request):
        if header := request.headers["Authorization"]:
            sent = parse_keqv_list(parse_http_list(header.removeprefix("Digest ")))
            secret, target = md5("reader", "realm", "s3cret"), md5("POST", "/sparql")
            if sent["response"] == md5(secret, "n0nce", sent["nc"], sent["cnonce"], "auth", target):
                return None
        return Reply(401, b"", {"WWW-Authenticate": 'Digest realm="realm", nonce="n0nce", qop="auth"'})

    server = replay(rule=demand_digest)
    endpoint = connect(server.url, login="digest", **BASIC)
    ask(endpoint)
    assert endpoint.requests == len(server.requests) == 2


def test_a_missing_login_variable_is_explained_but_not_needed_offline(replay, connect, monkeypatch):
    server = replay()
    ask(connect(server.url, **BEARER))
    monkeypatch.delenv("TEST_SECRET")
    ask(connect(server.url, {"offline": True}, **BEARER))
    with pytest.raises(SettingsError, match=r"token_env.*is not set"):
        ask(connect(server.url, **BEARER), 2)


def test_proxy_settings_are_honoured(replay, connect, monkeypatch):
    proxy, server = replay(), replay()
    monkeypatch.setenv("HTTP_PROXY", f"http://me:pw@127.0.0.1:{proxy.server_port}")
    ask(connect(server.url))
    assert (proxy.requests[0].path, server.requests) == (server.url, [])
    assert proxy.requests[0].headers["Proxy-Authorization"] == "Basic bWU6cHc="
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    ask(connect(server.url), 2)
    assert len(server.requests) == 1


def test_a_dead_proxy_is_named_without_its_password(replay, connect, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", f"http://me:s3cret@127.0.0.1:{free_port()}")
    with pytest.raises(EndpointError, match="through the proxy") as raised:
        ask(connect(replay().url))
    assert "s3cret" not in str(raised.value)


def test_a_sparqlwrapper_lends_its_graph_login_and_headers(replay, tmp_path):
    server = replay()
    wrapper = SPARQLWrapper(server.url, defaultGraph="urn:g")
    wrapper.setCredentials("me", "pw")
    wrapper.addCustomHttpHeader("X-Key", "k")
    with Session(Config(endpoints={"test": settings_for(server.url)}), tmp_path) as session:
        ask(session.from_wrapper(wrapper))
    [request] = server.requests
    assert request.form["default-graph-uri"] == ["urn:g"]
    assert (request.headers["Authorization"], request.headers["X-Key"]) == ("Basic bWU6cHc=", "k")


def test_a_search_api_is_retried_and_cached_and_gets_no_login(replay, connect):
    api = replay(script=[Reply(200, b'{"error": {"code": "maxlag"}}'), Reply(200, b'{"search": [1]}')])
    server = replay()
    for _ in ("cold", "warm"):
        assert connect(server.url, **BEARER).get_list(api.url, {"search": "a&b", "limit": 5}, "search") == [1]
    assert [request.path for request in api.requests] == ["/sparql?limit=5&search=a%26b"] * 2
    assert "Authorization" not in api.requests[0].headers


def test_it_works_inside_a_running_event_loop(replay, connect):
    async def cell():
        ask(connect(replay().url))

    asyncio.run(cell())
