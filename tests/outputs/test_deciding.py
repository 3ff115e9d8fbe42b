"""Deciding between namesakes on the review page, and running again with what it saves."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import fedlink
from fedlink.core.results import Link
from fedlink.core.reviewing import Review, Shown, Summary
from fedlink.review.decisions import read_decisions
from tests.outputs import browsing
from tests.outputs.browsing import go_to
from tests.outputs.runs import LINKS, OTHERS, A, B, make_run
from tests.support.members import HEADER, KB, MEMBERS, PARTNERS, register, with_ids, write_table

OHIO, MAINE = (A + "2", B + "2"), (A + "2", B + "9")
ODILE, IMKE, RUNA = (MEMBERS[row][0] for row in (0, 3, 5))
NO_CANDIDATE = KB + "Q6"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("register.ttl").write_text(register())
    write_table("club.csv")


def match(source="club.csv", **options):
    return fedlink.match(source, "register.ttl", cache_dir="cache", **options)


def save(page, name="decisions.json"):
    return {(each.source, each.target): each.verdict for each in browsing.save(page, name)}


def with_cardinality(cardinality, *pairs):
    run = make_run(*pairs)
    return replace(run, findings=replace(run.findings, cardinality=cardinality))


def test_namesakes_stand_side_by_side_in_words(open_page):
    page = open_page(match().run)
    go_to(page, ODILE)
    assert page.inner_text(".subject dl").split() == ["town", "Tarnmouth", "born", "1931"]
    facts = [row.locator("th, td").all_inner_texts() for row in page.locator(".candidates tbody tr").all()]
    assert sorted(facts) == [
        ["class", "human", "human"],
        ["date of birth", "1931", "1801"],
        ["description", "organist of Tarnmouth", "surveyor of Farholm"],
        ["occupation", "organist", "surveyor"],
        ["place of birth", "Tarnmouth", "Farholm"],
    ]
    one, other = (head.bounding_box() for head in page.locator(".candidates h2").all())
    assert one["y"] == other["y"] and one["x"] + one["width"] <= other["x"]
    assert "P569" not in page.inner_text("#detail")


def test_a_narrow_page_scrolls_only_its_candidates_sideways(open_page):
    page = open_page(match().run)
    page.set_viewport_size({"width": 380, "height": 760})
    go_to(page, ODILE)
    page.keyboard.type("l")
    chosen = page.locator(".candidates th.chosen").bounding_box()
    assert chosen["x"] + chosen["width"] <= 380 == page.evaluate("document.documentElement.scrollWidth")


@pytest.mark.parametrize(
    ("cardinality", "rejected"),
    [("1:1", {MAINE, (A + "4", B + "2")}), ("n:1", {MAINE}), ("1:n", {(A + "4", B + "2")}), ("n:m", set())],
)
def test_accepting_rejects_the_rivals_until_it_is_undone_or_cleared(open_page, cardinality, rejected):
    page = open_page(with_cardinality(cardinality, LINKS, [*OTHERS, Link(A + "4", B + "2", 0.2)]))
    page.keyboard.type("a")
    assert save(page) == {OHIO: "accept", **dict.fromkeys(rejected, "reject")}
    page.keyboard.type("u")
    assert save(page) == {}
    page.keyboard.type("a")
    page.reload()
    page.keyboard.type("c")
    assert save(page) == {}


def test_a_change_of_mind_rejects_the_earlier_choice_and_the_list_moves_past_both(open_page):
    page = open_page(with_cardinality("1:1"))
    page.keyboard.type("a")
    assert page.inner_text(".subject h2") == "Perth"
    page.keyboard.press("Home")
    page.get_by_label(f"Accept {B}9").click()
    assert save(page) == {OHIO: "reject", MAINE: "accept"}
    page.keyboard.type("u")
    assert save(page) == {OHIO: "accept", MAINE: "reject"}


def test_repeated_rows_that_share_a_link_are_no_rivals(open_page):
    page = open_page(with_cardinality("1:1", [Link(A + "1", B + "1", 0.6), Link(A + "2", B + "1", 0.6)], []))
    page.keyboard.type("a")
    assert save(page) == {(A + "1", B + "1"): "accept"}


def test_no_partner_and_an_acceptance_exclude_each_other(open_page):
    page = open_page(with_cardinality("1:1"))
    page.keyboard.type("a")
    page.keyboard.press("Home")
    page.keyboard.type("x")
    assert save(page) == {(A + "2", ""): "no partner"}
    page.keyboard.press("Home")
    page.keyboard.type("a")
    assert save(page) == {OHIO: "accept", MAINE: "reject"}


@pytest.mark.parametrize(
    "typed",
    ["", "two words", "javascript:alert(1)", "wd:Q5", "http://", B, A + "5", 'http://example.org/"x"'],
)
def test_what_is_no_partners_iri_is_refused(open_page, typed):
    page = open_page(make_run())
    page.keyboard.type(f"3ji{typed}\n\n")
    assert page.inner_text(".give p")
    page.keyboard.press("Escape")
    assert save(page) == {}


@pytest.mark.parametrize(
    ("typed", "meant", "asks"),
    [
        (f" <{B}77> ", B + "77", False),
        ("77", B + "77", True),
        ("https://www.example.org/wiki/77?tab=2", B + "77", True),
        ("https://elsewhere.example/77", "https://elsewhere.example/77", True),
    ],
)
def test_an_iri_is_taken_by_hand_and_an_unusual_one_must_be_confirmed(open_page, typed, meant, asks):
    page = open_page(make_run())
    page.keyboard.type(f"3ji{typed}\n")
    if asks:
        assert page.inner_text("#tally").startswith("0 accepted")
        page.keyboard.press("Enter")
    assert save(page) == {(A + "5", meant): "accept"}


@pytest.mark.parametrize("name", ["club.csv", "final.csv"])
def test_a_review_outlives_changes_to_the_table_and_loses_nothing(open_page, name):
    page = open_page(match().run)
    go_to(page, ODILE)
    page.keyboard.type(f"i{NO_CANDIDATE}\n")
    go_to(page, IMKE)
    page.keyboard.type("x")
    go_to(page, RUNA)
    page.keyboard.type("r")
    assert len(save(page)) == 5  # With the two candidates that the given IRI rejects.
    page.close()

    rows = [[*row, "paid"] for row in MEMBERS if row[0] != RUNA]
    rows[0][1], rows[3][0] = "Lowfen", "Imke Szabolcsy"
    again = match(write_table(name, rows[::-1], [*HEADER, "fee"]), decisions="decisions.json")
    assert [(link.source_label, link.target) for link in again if link.known] == [(ODILE, NO_CANDIDATE)]
    assert "Imke Szabolcsy" in [each.label for each in again.unmatched]

    page = open_page(again.run)
    page.keyboard.type("4")
    assert "has no row with the content that it had" in page.inner_text(".verdict")
    assert len(save(page, "next.json")) == 5
    assert sum(each.source in again.run.entities for each in read_decisions("next.json")) == 4
    page.keyboard.type("c")
    assert len(save(page, "cleared.json")) == 4

    restored = match(write_table("restored.csv"), decisions="next.json")
    assert not any(each.not_applied for each in restored.run.review.decisions.values())
    assert PARTNERS[5] not in [link.target for link in restored]


def test_an_unsaved_decision_does_not_pass_to_the_row_that_took_its_number(open_page):
    page = open_page(match(write_table("club.csv", *with_ids(pattern="{}"))).run)
    go_to(page, ODILE)
    page.keyboard.type("x")
    page.close()
    page = open_page(match(write_table("club.csv", *with_ids(MEMBERS[::-1], "{}"))).run)
    go_to(page, MEMBERS[-1][0])
    assert page.inner_text(".verdict .badge") == "linked"
    save(page)
    assert [each.label for each in match(decisions="decisions.json").unmatched] == [ODILE]


def test_a_file_of_version_1_can_be_loaded(open_page):
    entry = {"source": A + "1", "target": B + "1", "decision": "reject"}
    Path("old.json").write_text(
        json.dumps({"format": "fedlink-decisions", "version": 1, "decisions": [entry]})
    )
    page = open_page(make_run())
    page.set_input_files("#file", "old.json")
    page.get_by_text("Added 1").wait_for()
    assert save(page) == {(A + "1", B + "1"): "reject"}


def test_a_row_is_marked_as_having_no_duplicate(open_page):
    table = write_table("club.csv", *with_ids([*MEMBERS, MEMBERS[0]]))
    page = open_page(fedlink.dedupe(table, cache_dir="cache").run)
    go_to(page, ODILE)
    assert "Tarnmouth" in page.inner_text(".candidates")
    page.get_by_role("button", name="No duplicate").click()
    save(page)
    again = fedlink.dedupe(table, cache_dir="cache", decisions="decisions.json")
    assert ODILE not in [link.source_label for link in again]


def test_markup_in_the_facts_stays_text(open_page):
    markup = "</script><img src=x><b>bold</b>"

    def show(entities):
        return Shown(dict.fromkeys(entities, Summary("", markup, [markup], [(markup, [markup])])))

    page = open_page(make_run(review=Review({}, show, show)))
    assert page.inner_text(".subject").count(markup) == 4
    assert page.inner_text(".candidates").count(markup) == 7
    page.keyboard.type(f"i{KB}{markup}\n")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("job", ["links", "ties", "duplicates"])
def test_the_page_gives_the_answers_that_explain_gives(open_page, job):
    if job == "duplicates":
        linkset = fedlink.dedupe(
            write_table("club.csv", *with_ids([*MEMBERS, MEMBERS[0]])), cache_dir="cache"
        )
    else:
        width = 3 if job == "links" else 1
        linkset = match(write_table("club.csv", [row[:width] for row in MEMBERS], HEADER[:width]))
    page, seen = open_page(linkset.run), {}
    for tab in "23":
        page.keyboard.type(tab)
        for _ in range(page.locator(".row").count()):
            seen[page.inner_text(".subject .iri")] = page.inner_text(".answer")
            page.keyboard.type("j")
    assert len(seen) >= 12
    assert seen == {entity: linkset.explain(entity).summary for entity in seen}
