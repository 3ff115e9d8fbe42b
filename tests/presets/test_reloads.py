"""A store that is being reloaded answers with no rows, and status 200."""

import itertools

import pyoxigraph
import pytest

import fedlink
from fedlink.core.errors import FedlinkError
from fedlink.sparql.faults import Emptied
from tests.support.client import entities, rows_with, settings_for, turtle_with
from tests.support.replay import Reply
from tests.support.services import Wikidata
from tests.support.worlds import pairs


def answer_from(store):
    return lambda request: Reply(
        200, store.query(request.query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
    )


NO_DATA = answer_from(pyoxigraph.Store())


@pytest.fixture(scope="module")
def wikidata():
    return Wikidata().with_people(10, others=20)


@pytest.mark.parametrize("start", range(0, 24, 2))
def test_a_reload_at_any_moment_stops_the_run_or_changes_nothing(wikidata, point, replay, match, start):
    turns = itertools.count()
    server = replay(wikidata.turtle, rule=lambda request: 0 <= next(turns) - start < 15 and NO_DATA(request))
    point(wikidata=[server.url, "concurrency = 1"])
    try:
        assert pairs(match(wikidata, "wikidata")) == wikidata.gold
    except FedlinkError as error:
        assert "reloaded" in str(error)
    server.rule = None
    assert pairs(match(wikidata, "wikidata")) == wikidata.gold


def test_good_links_are_not_called_dead_during_or_after_a_reload(wikidata, point, replay):
    def audit(links):
        found = fedlink.audit(wikidata.write_table("table.csv"), "wikidata", links, cache_dir="cache")
        return {each.verdict for each in found.verdicts}

    point(wikidata=(server := replay(wikidata.turtle)).url)
    first, *later = sorted(wikidata.gold)
    assert "dead" not in audit([first])
    gone = (later[0][0], "http://www.wikidata.org/entity/Q1")
    server.rule = NO_DATA
    with pytest.raises(Emptied):
        audit([*later, gone])
    server.rule = None
    assert "dead" not in audit(later)
    assert audit([gone]) == {"dead"}


def test_a_known_key_vouches_for_batches_that_find_nothing(replay, session):
    server = replay(turtle_with([1, 1]))
    endpoint, keys = session.remote(settings_for(server.url)), entities(102)
    endpoint.select_each("edges", keys[:2], per_key=5)
    before = endpoint.requests
    found = endpoint.select_each("edges", keys[2:52], per_key=5, batch=10)
    assert found == {key: [] for key in keys[2:52]}
    assert endpoint.requests - before == 5


def test_a_store_that_keeps_only_its_own_triples_is_not_believed(replay, session):
    server = replay(turtle_with([1] * 4))
    endpoint = session.remote(settings_for(server.url))
    endpoint.select_each("edges", entities(2), per_key=5)
    (own := pyoxigraph.Store()).load("<urn:server> <urn:version> 7 .", pyoxigraph.RdfFormat.TURTLE)
    server.rule = answer_from(own)
    with pytest.raises(Emptied):
        endpoint.select_each("edges", entities(4), per_key=5)
    server.rule = None
    assert endpoint.select_each("edges", entities(4), per_key=5) == rows_with([1] * 4, 5)


def test_an_empty_answer_is_not_kept_if_its_check_times_out(replay, session):
    server = replay(turtle_with([1]))
    endpoint = session.remote(settings_for(server.url))
    endpoint.select("probe", limit=1)
    server.rule = lambda request: Reply(504) if "?triples" in request.query else NO_DATA(request)
    assert endpoint.select_each("edges", entities(1), per_key=5) == {}
    assert endpoint.failures
    server.rule = None
    assert endpoint.select_each("edges", entities(1), per_key=5) == rows_with([1], 5)
