"""Wikidata's entity search: its pace, its cost and its failures."""

import itertools
import json
import re

import pytest
from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.config import EndpointSettings, load_config
from fedlink.sparql.hosts import HostLimits
from tests.support.replay import Reply
from tests.support.services import Wikidata, entity_search
from tests.support.worlds import pairs


def error(code):
    return Reply(200, json.dumps({"error": {"code": code}}).encode())


@pytest.fixture(scope="module")
def wikidata():
    return Wikidata().with_people(40)


@pytest.fixture
def api_of(point, replay, serve_oxigraph, wikidata):
    """Serves the stand-in, with an API that follows a script and then a rule."""

    def start(*settings, contact="tests@example.org", **behaviour):
        api = replay(**{"rule": entity_search(wikidata.turtle)} | behaviour)
        point(contact, wikidata=[serve_oxigraph(wikidata.turtle), f'search_url = "{api.url}"', *settings])
        return api

    return start


def dry_run(*arguments):
    command = ["match", "--source", "table.csv", "--target", "wikidata", "--scan", "never", "--dry-run"]
    output = CliRunner().invoke(app, [*command, "--cache-dir", "dry", *arguments]).output
    requests, time, unit = re.search(r"Requests +about (\d+).*Time +about (\d+) (\w+)", output, re.S).groups()
    return int(requests), int(time) * {"seconds": 1, "minutes": 60}[unit]


def test_200_rows_take_few_requests_and_a_dry_run_says_how_many(point, replay, match):
    wikidata = Wikidata().with_people(200, others=1000)
    servers = replay(wikidata.turtle), replay(rule=entity_search(wikidata.turtle))
    table = [servers[0].url, f'search_url = "{servers[1].url}"']
    point(wikidata=table)
    assert pairs(match(wikidata, "wikidata")) == wikidata.gold
    sent = sum(len(server.requests) for server in servers)
    assert sent <= 300
    assert 2 / 3 <= dry_run()[0] / sent <= 3 / 2
    # The same cache, so the preset's pace costs this test nothing.
    point(wikidata=[*table, "concurrency = 1", "requests_per_second = 1"])
    assert 2 / 3 <= dry_run()[1] / sent <= 3 / 2
    point("", wikidata=table)
    assert 2 / 3 <= dry_run()[1] / (6 * len(servers[1].requests)) <= 3 / 2


def test_with_no_contact_wikimedia_is_asked_ten_times_a_minute():
    own = EndpointSettings(
        name="own", url="https://example.org/", search_url="https://www.wikidata.org/w/api.php"
    )
    for settings in (load_config().endpoint("wikidata"), own):
        assert 9 < 60 * HostLimits.of_search(settings, "").requests_per_second < 10
        assert HostLimits.of_search(settings, "me@example.org").requests_per_second >= 1
    other = own.model_copy(update={"search_url": "https://example.org/api.php"})
    assert HostLimits.of_search(other, "").requests_per_second >= 1


def test_the_pace_with_no_contact_is_announced_and_kept(api_of, match, wikidata, caplog):
    api = api_of("searches_a_minute_without_contact = 600", contact="")
    match(wikidata, "wikidata")
    assert "600 requests a minute" in caplog.text
    assert "FEDLINK_CONTACT" in caplog.text
    assert len(api.requests) > 10
    assert api.requests[-1].time - api.requests[0].time >= 0.1 * (len(api.requests) - 2)


def test_a_refusal_names_the_contact_as_its_remedy(api_of, match, wikidata):
    api_of(
        "searches_a_minute_without_contact = 60000",
        contact="",
        rule=Reply(429, b"Slow down", {"Retry-After": "0.01"}),
    )
    linkset = match(wikidata, "wikidata")
    assert pairs(linkset) == wikidata.gold
    assert any("429" in notice and "FEDLINK_CONTACT" in notice for notice in linkset.notices)


FAULTS = {
    "an outage": (Reply(503, b"Down"), 6),
    "too busy": (error("cirrussearch-too-busy-error"), 6),
    "a permanent error": (error("badvalue"), 3),
    "no list": (Reply(200, b'{"success": 1}'), 1),
    "a ban": (Reply(403, b"Forbidden"), 1),
}


@pytest.mark.parametrize("answered", [0, 4])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_failing_api_is_done_without_and_asked_again_by_the_next_run(
    api_of, match, wikidata, fault, answered
):
    reply, most_tries = FAULTS[fault]
    working = entity_search(wikidata.turtle)
    api = api_of(script=[working] * answered, rule=reply)
    linkset = match(wikidata, "wikidata")
    assert pairs(linkset) == wikidata.gold
    [notice] = linkset.notices
    failed = [request.path for request in api.requests[answered:]]
    assert len(failed) <= most_tries
    if fault == "a permanent error":
        assert len(set(failed)) == len(failed)

    api.rule, before = working, len(api.requests)
    assert not match(wikidata, "wikidata").notices
    assert f"{len(api.requests) - before - (not answered)} names" in notice


def test_one_rejected_name_costs_only_itself(api_of, match, wikidata):
    working, turns = entity_search(wikidata.turtle), itertools.count()
    api_of(rule=lambda request: error("badvalue") if next(turns) == 3 else working(request))
    assert "1 name could" in match(wikidata, "wikidata").notices[0]


def test_a_label_that_the_search_does_not_find_does_not_switch_it_off(api_of, match, wikidata):
    api = api_of(script=[Reply(200, b'{"search": []}')])
    assert not match(wikidata, "wikidata").notices
    assert len(api.requests) > 10


def test_a_middle_initial_is_guessed_since_the_search_matches_only_beginnings(link):
    wikidata = Wikidata().with_people(20)
    wikidata.row(wikidata.person("Roberta C. Zwiebach", 1926), name="Roberta Zwiebach", born=1926)
    assert pairs(link(wikidata, "wikidata")) == wikidata.gold
