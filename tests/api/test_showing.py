"""The facts for a review page are gathered after the run, from its cache and a few more requests."""

from pathlib import Path

import pytest

import fedlink
from fedlink.review import showing
from tests.support.members import KB, PARTNERS, register, write_table
from tests.support.replay import Replay


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_table("club.csv")


def match(target, **options):
    return fedlink.match("club.csv", target, cache_dir="cache", **options)


def facts(linkset):
    shown = linkset.run.review.show_targets(PARTNERS)
    return dict(shown.summaries[PARTNERS[0]].facts), shown.warnings


@pytest.mark.parametrize("options", [{}, {"segments": 2}, {"method": "epwng"}, {"method": "serimi"}], ids=str)
def test_only_a_page_asks_for_labels_and_only_once(options):
    with Replay(register()) as server:
        linkset = match(server.url, **options)
        before = len(server.requests)
        linkset.write("links.ttl")
        assert len(server.requests) == before
        linkset.write("report.html")
        after = len(server.requests)
        assert 0 < after - before <= 4
        assert facts(linkset)[0]["occupation"] == ["organist"]
        assert len(server.requests) == after
    assert facts(match(server.url, offline=True, **options)) == facts(linkset)


@pytest.mark.parametrize("options", [{"offline": True}, {"max_requests": 0}], ids=str)
def test_a_run_that_may_not_ask_shows_what_the_cache_holds(options):
    unfetched = "".join(f"<{partner}> <{KB}P9> <{KB}Q9> ." for partner in PARTNERS)
    with Replay(register() + unfetched) as server:
        match(server.url)
        before = len(server.requests)
        found, [warning] = facts(match(server.url, **options))
        assert len(server.requests) == before
    assert (found["date of birth"], found["P9"]) == (["1931"], [KB + "Q9"])
    assert "missing" in warning


def test_the_requests_for_a_page_are_bounded(monkeypatch):
    monkeypatch.setattr(showing, "MOST_REQUESTS", 1)
    with Replay(register()) as server:
        linkset = match(server.url)
        before = len(server.requests)
        linkset.run.review.show_targets([*PARTNERS, KB + "Q6"])
        assert len(server.requests) == before + 1


def test_a_page_is_written_although_the_server_and_the_table_have_gone():
    with Replay(register()) as server:
        linkset = match(server.url)
    Path("club.csv").unlink()
    page = linkset.write("report.html")[0].read_text()
    assert "organist of Tarnmouth" in page
    assert "The facts of club.csv are missing" in page


def test_a_wikibase_property_is_named_by_its_entity():
    site = "http://example.org/"
    Path("kb.ttl").write_text(
        register().replace(f"; <{KB}P", f"; <{site}prop/direct/P").replace(KB + "P", site + "entity/P")
    )
    assert facts(match("kb.ttl"))[0]["date of birth"] == ["1931"]
