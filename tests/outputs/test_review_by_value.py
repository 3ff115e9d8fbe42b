"""The review page of linked columns, its search, and accepting many pairs at once."""

from dataclasses import replace

import pytest

import fedlink
from fedlink.core.results import Link, Mention
from fedlink.core.reviewing import Review, SavedRow, Shown, Summary
from tests.outputs.browsing import accept_all, go_to, names_listed, save, verdicts
from tests.outputs.runs import LINKS, OTHERS, A, B, make_run
from tests.support.members import MEMBERS, register, write_table

WORKS = "https://fedlink.invalid/file/works/"
HOPE, ROE, LYON = WORKS + "Artist/Thomas%20Hope", WORKS + "Artist/Ada%20Roe", WORKS + "Place/Lyon"
MENTIONS = {ROE: Mention("Artist", 1), HOPE: Mention("Artist", 37), LYON: Mention("Place", 1200)}
ROWS = {
    HOPE: SavedRow((("Artist", "Thomas Hope"), ("Dates", "1769-1831")), ()),
    ROE: SavedRow((("Artist", "Ada Roe"), ("Dates", ""))),
    LYON: SavedRow((("Place", "Lyon"),), ((("Place", "Lyons"),),)),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_cardinality(run, cardinality):
    return replace(run, findings=replace(run.findings, cardinality=cardinality))


def by_value(others=()):
    links = [
        Link(ROE, B + "1", 0.7, "Ada Roe", "Ada Roe"),
        Link(HOPE, B + "2", 0.7001, "Thomas Hope", "Thomas Hope"),
        Link(LYON, B + "3", 0.9, "Lyon", "Lyon"),
    ]
    summaries = {
        iri: Summary(row.cells[0][1], facts=[(h, [t]) for h, t in row.cells]) for iri, row in ROWS.items()
    }
    run = make_run(links, others, mentions=MENTIONS, review=Review({}, lambda _: Shown(summaries, ROWS)))
    return replace(
        run, entities=list(MENTIONS), findings=replace(run.findings, unmatched=[], cardinality="1:1")
    )


def test_a_value_shows_its_column_and_rows_and_many_rows_come_first_at_equal_doubt(open_page):
    page = open_page(by_value())
    assert page.inner_text("#summary").startswith("3 values of Artist, Place")
    for tab in "12":
        page.keyboard.type(tab)
        assert names_listed(page) == ["Thomas Hope", "Ada Roe", "Lyon"]
    notes = page.locator(".row span.quiet").all_inner_texts()
    assert notes == ["37 rows · Artist", "1 row · Artist", "1,200 rows · Place"]
    assert "column Artist" in page.inner_text(".subject")
    assert page.inner_text(".settles") == "One decision settles 37 rows."


def test_the_list_and_the_histogram_are_filtered_by_column(open_page):
    page = open_page(by_value())
    assert page.locator(".bin i").count() == 2
    page.select_option("#column", label="Place")
    assert (names_listed(page), page.locator(".bin i").count()) == (["Lyon"], 1)
    page.keyboard.press("Escape")
    assert len(names_listed(page)) == 3


def test_each_value_is_saved_under_the_headers_of_its_own_column(open_page):
    page = open_page(by_value())
    assert "named 1,238 times" in accept_all(page)
    assert {each.source: each.source_row for each in save(page)} == ROWS


def test_values_of_two_columns_do_not_compete_for_a_candidate(open_page):
    page = open_page(by_value([Link(LYON, B + "2", 0.3), Link(ROE, B + "2", 0.2)]))
    go_to(page, "Hope")
    page.keyboard.type("a")
    assert verdicts(page) == {(HOPE, B + "2"): "accept", (ROE, B + "2"): "reject"}


def test_a_page_of_rows_offers_no_choice_of_column_or_target(open_page):
    page = open_page(make_run())
    assert not page.is_visible("#column") and not page.is_visible("#target")
    assert "value" not in page.inner_text("body")


def test_the_search_reads_every_column_of_the_row_and_every_fact_of_the_candidate(open_page, tmp_path):
    (tmp_path / "register.ttl").write_text(register())
    rows = [[*row, "Ça ira" if row is MEMBERS[4] else ""] for row in MEMBERS]
    table = write_table("club.csv", rows, ["name", "town", "born", "remark"])
    page = open_page(fedlink.match(table, "register.ttl", cache_dir="cache").run)
    go_to(page, "ca ira")
    assert names_listed(page) == [MEMBERS[4][0]]
    go_to(page, "organist of highcombe")
    assert sorted(names_listed(page)) == ["Joss Abernethy", "Wanda Quillfeldt"]


def test_all_that_a_filter_shows_is_accepted_beyond_the_screen_and_undone_in_one_step(open_page):
    links = [Link(f"{A}{n}", f"{B}{n}", 0.8, f"{'Odd' if n % 2 else 'Even'} {n}") for n in range(600)]
    page = open_page(make_run(links, []))
    go_to(page, "odd")
    page.click("#accept-all")
    page.keyboard.type("a")  # No key reaches the list behind the question.
    page.keyboard.press("Escape")
    assert verdicts(page) == {}
    assert "Accept all 300" in accept_all(page)
    assert verdicts(page) == {(link.source, link.target): "accept" for link in links[1::2]}
    page.keyboard.type("u")
    page.reload()
    assert verdicts(page) == {}


def test_thousands_accepted_at_once_are_saved_and_do_not_fill_the_browsers_storage(open_page):
    page = open_page(make_run([Link(f"{A}{n}", f"{B}{n}", 0.8) for n in range(3001)], []))
    accept_all(page)
    assert "Save them before you leave" in page.inner_text("#warnings")
    assert (len(save(page)), page.evaluate("localStorage.length")) == (3001, 0)


@pytest.mark.parametrize("cardinality", ["1:1", "n:m"])
def test_accepting_all_takes_the_link_among_rivals_and_leaves_a_tie(open_page, cardinality):
    tie = [Link(A + "6", B + "6", 0.45), Link(A + "6", B + "7", 0.4)]
    page = open_page(with_cardinality(make_run(LINKS, [*OTHERS, *tie]), cardinality))
    asked = accept_all(page)
    assert "Accept 3 of the 6" in asked and "did not link 1" in asked and "3 with a rival" in asked
    accepted = {pair for pair, verdict in verdicts(page).items() if verdict == "accept"}
    assert accepted == {(A + n, B + n) for n in "234"}
    page.keyboard.type("3")  # The unmatched entity's row shows only one of the two.
    page.click("#accept-all")
    assert "Nothing in this list" in page.inner_text("#confirm")


def test_accepting_all_gives_no_candidate_to_two_entities(open_page):
    claims = [Link(A + "1", B + "1", 0.4), Link(A + "2", B + "1", 0.35), Link(A + "3", B + "3", 0.4)]
    page = open_page(with_cardinality(make_run([], claims), "1:1"))
    accept_all(page)
    assert verdicts(page) == {(A + "3", B + "3"): "accept"}


def test_accepting_all_overrides_no_decision_of_the_reviewer(open_page):
    page = open_page(with_cardinality(make_run(), "n:m"))
    go_to(page, "Maine", tab=1)
    page.keyboard.type("a")
    go_to(page, "Lyon")
    page.keyboard.type("x")
    go_to(page, "Perth", tab=1)
    page.keyboard.type("r")
    own = verdicts(page)
    go_to(page, "")
    assert "2 that your own decisions settle" in accept_all(page)
    assert verdicts(page) == own | {(A + "1", B + "1"): "accept"}
    page.keyboard.type("u")
    assert verdicts(page) == own
