"""One review page for several targets, and the runs that read what it saves."""

from pathlib import Path

import pytest

import fedlink
from fedlink.review.page import write_several
from tests.outputs.browsing import accept_all, go_to, names_listed, save
from tests.support.members import KB, MEMBERS, NAMESAKES, PARTNERS, register, with_ids, write_table

OTHER = "http://example.net/archive/"
TARGETS = ["register.ttl", "archive.ttl"]
ODILE, IMKE, RUNA = (MEMBERS[row][0] for row in (0, 3, 5))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("register.ttl").write_text(register())
    Path("archive.ttl").write_text(register().replace(KB, OTHER))
    write_table("club.csv")


def runs(targets=TARGETS, **options):
    return [linkset.run for linkset in fedlink.match("club.csv", targets, cache_dir="cache", **options)]


def decide(page, name, target, keys):
    go_to(page, name)
    page.select_option("#target", label=target)
    page.keyboard.type(keys)


def partners(run, name):
    return [(link.target, link.known) for link in run.findings.links if link.source_label == name]


def said(decisions):
    return {(each.source_row.cells[0][1], each.dataset, each.target, each.verdict) for each in decisions}


def test_each_candidate_shows_its_target_and_the_list_is_filtered_by_it(open_page):
    page = open_page(*runs())
    assert page.inner_text("h1") == "Links from club.csv to register.ttl and archive.ttl"
    go_to(page, ODILE)
    assert sorted(page.locator(".row span.quiet").all_inner_texts()) == sorted(TARGETS)
    page.select_option("#target", label="archive.ttl")
    assert names_listed(page) == [ODILE]
    assert OTHER in page.inner_text(".candidates") and KB not in page.inner_text(".candidates")
    page.click(".elsewhere button")
    assert KB in page.inner_text(".candidates") and "candidates in register.ttl" in page.inner_text("#detail")
    go_to(page, "")
    page.select_option("#target", label="register.ttl")
    accept_all(page)
    assert {each.dataset for each in save(page)} == {"register.ttl"}


def test_a_decision_holds_for_its_own_target_through_two_rounds(open_page):
    page = open_page(*runs())
    decide(page, ODILE, "register.ttl", "la")
    decide(page, IMKE, "archive.ttl", "x")
    decide(page, RUNA, "archive.ttl", f"i{OTHER}Q6\n")
    saved = said(save(page))
    assert {each for each in saved if each[0] != RUNA} == {
        (ODILE, "register.ttl", NAMESAKES[0], "accept"),
        (ODILE, "register.ttl", PARTNERS[0], "reject"),
        (IMKE, "archive.ttl", "", "no partner"),
    }
    page.evaluate("localStorage.clear()")

    one, other = runs(decisions="decisions.json")
    assert (partners(one, ODILE), partners(other, ODILE)) == (
        [(NAMESAKES[0], True)],
        [(OTHER + "Q100", False)],
    )
    assert (partners(one, IMKE), partners(other, IMKE)) == ([(PARTNERS[3], False)], [])
    assert (partners(one, RUNA), partners(other, RUNA)) == ([(PARTNERS[5], False)], [(OTHER + "Q6", True)])
    page = open_page(one, other)
    assert page.inner_text("#warnings") == ""
    again = save(page)
    assert said(again) == saved and not any(each.not_applied for each in again)


def test_no_partner_in_one_target_leaves_an_acceptance_in_another(open_page):
    page = open_page(*runs())
    decide(page, ODILE, "register.ttl", "a")
    decide(page, ODILE, "archive.ttl", "x")
    save(page)
    one, other = runs(decisions="decisions.json")
    assert (partners(one, ODILE), partners(other, ODILE)) == ([(PARTNERS[0], True)], [])


@pytest.mark.parametrize("kind", ["the same IRIs", "tables with the same ids"])
def test_targets_that_name_their_entities_alike_are_decided_apart(open_page, kind):
    if kind == "the same IRIs":
        Path("archive.ttl").write_text(register())
        targets = TARGETS
    else:
        targets = [str(write_table(name, *with_ids())) for name in ("one.csv", "other.csv")]
    page = open_page(*runs(targets))
    decide(page, ODILE, targets[0], "r")
    save(page)
    one, other = runs(targets, decisions="decisions.json")
    assert (len(one.rejected), len(other.rejected), len(partners(other, ODILE))) == (1, 0, 1)


@pytest.mark.parametrize("way", ["read by the run", "loaded on the page"])
def test_the_decisions_from_a_page_of_one_target_find_their_place(open_page, way):
    page = open_page(*runs(["archive.ttl"]))
    go_to(page, ODILE)
    page.keyboard.type("r")
    go_to(page, IMKE)
    page.keyboard.type("x")
    save(page, "earlier.json")
    if way == "read by the run":
        page = open_page(*runs(decisions="earlier.json"))
    else:
        page = open_page(*runs())
        page.set_input_files("#file", "earlier.json")
        page.get_by_text("Added 2").wait_for()
    decisions = save(page)
    assert said(decisions) == {
        (ODILE, "archive.ttl", OTHER + "Q100", "reject"),
        (IMKE, "archive.ttl", "", "no partner"),
    }
    assert not any(each.not_applied for each in decisions)


def test_a_page_of_one_target_keeps_the_decisions_on_the_others(open_page):
    page = open_page(*runs())
    for target in TARGETS:
        decide(page, ODILE, target, "r")
        decide(page, IMKE, target, "x")
    saved = said(save(page))
    assert len(saved) == 4
    assert said(save(open_page(*runs(["register.ttl"], decisions="decisions.json")), "next.json")) == saved
    for run in runs(decisions="next.json"):
        assert (len(run.rejected), partners(run, IMKE)) == (1, [])


def test_runs_of_two_sources_are_refused():
    other = fedlink.match(write_table("choir.csv"), "register.ttl", cache_dir="cache").run
    with pytest.raises(fedlink.SettingsError, match="one source"):
        write_several([*runs(["register.ttl"]), other], Path("report.html"))
