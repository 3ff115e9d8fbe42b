"""The review page, worked in headless Chromium."""

from dataclasses import replace

import pytest

import fedlink
from fedlink.core.resources import shipped
from fedlink.core.results import Link
from fedlink.review.page import choice
from tests.outputs.runs import A, B, make_run, pairs
from tests.support.decisions import decided_pairs, write_decisions

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

# The doubtful pairs of the standard run, most doubtful first.
OHIO, MAINE, PERTH = (A + "2", B + "2"), (A + "2", B + "9"), (A + "4", B + "4")


def saved(page):
    with page.expect_download() as download:
        page.keyboard.press("s")
    return decided_pairs(download.value.path())


def listed(page):
    return page.locator(".row p.quiet").all_inner_texts()


def test_the_most_doubtful_pair_comes_first_with_its_evidence(open_page):
    page = open_page(make_run())
    assert listed(page) == ["Springfield, Ohio", "Springfield, Maine", "Perth Airport", "Lyons"]
    assert page.locator(".evidence").last.inner_text().split() == ["founded", "1801", "year", "1810", "−1.00"]
    strong, weak = (bar.bounding_box() for bar in page.locator(".weight i").all())
    assert strong["width"] == pytest.approx(4 * weak["width"], abs=1)
    assert weak["x"] < strong["x"]
    histogram, line = page.locator("#histogram").bounding_box(), page.locator("#threshold").bounding_box()
    assert line["x"] == pytest.approx(histogram["x"] + histogram["width"] / 2, abs=1)


def test_the_partner_rate_is_shown_where_the_method_has_one(open_page):
    run = make_run()
    assert "partner" not in open_page(run).locator("#summary").inner_text()
    run = replace(run, findings=replace(run.findings, partner_rate=0.314))
    assert "about 31% have a partner" in open_page(run).locator("#summary").inner_text()


def test_tabs_search_and_histogram_narrow_the_list(open_page):
    page = open_page(make_run())
    page.keyboard.type("3")
    assert listed(page) == ["Perth Airport", "Nothing fits."]
    page.keyboard.type("2/ZÜR")
    assert listed(page) == ["Zurich"]
    page.keyboard.press("Escape")
    page.locator(".bin").nth(16).click()
    assert listed(page) == ["Lyons"]
    page.keyboard.type("5")
    assert "name\tlabel\ttext\t90%" in page.inner_text("#detail").replace("\n", "")
    assert "name + founded" in page.inner_text("#detail")
    assert saved(page) == (set(), set())


def test_keys_decide_and_the_decisions_survive_a_reload(open_page):
    page = open_page(make_run())
    page.keyboard.type("aau")  # The second is a slip, and is undone.
    page.keyboard.type("ra")
    page.keyboard.type("kc")
    page.reload()
    assert "not saved" in page.inner_text("#tally")
    assert saved(page) == ({OHIO}, {MAINE})
    assert "not saved" not in page.inner_text("#tally")


def test_saving_keeps_earlier_decisions_on_pairs_that_the_page_lacks(open_page):
    gone = A + "gone", B + "gone"
    page = open_page(make_run(accepted={MAINE}, rejected={gone}))
    page.keyboard.type("ar4")
    assert "gone" in listed(page)
    assert saved(page) == ({OHIO}, {MAINE, gone})


def test_the_next_run_obeys_a_review_and_hands_it_on_to_another_browser(open_page, tmp_path):
    sides = shipped("examples") / "guide.ttl", shipped("examples") / "gazetteer.ttl"
    page = open_page(fedlink.match(*sides, cache_dir=tmp_path / "cache").run)
    page.keyboard.type("2ra")
    accepted, rejected = saved(page)
    page.evaluate("localStorage.clear()")
    write_decisions(tmp_path / "decisions.json", accepted, rejected)
    again = fedlink.match(*sides, cache_dir=tmp_path / "cache", decisions=tmp_path / "decisions.json")
    assert len(accepted) == 1 and rejected
    assert set(pairs(again.links)) & (accepted | rejected) == accepted
    assert saved(open_page(again.run)) == (accepted, rejected)


def test_two_tabs_and_a_loaded_file_add_up(open_page, tmp_path):
    one, other = open_page(make_run()), open_page(make_run())
    one.keyboard.type("a")
    other.keyboard.type("jr")
    playwright.expect(other.locator("#tally")).to_contain_text("1 accepted, 1 rejected")
    write_decisions(tmp_path / "theirs.json", [PERTH, MAINE], [])
    other.set_input_files("#file", tmp_path / "theirs.json")
    playwright.expect(other.locator("#message")).to_contain_text("1 that differ")
    assert saved(other) == ({OHIO, PERTH}, {MAINE})


def test_markup_in_the_data_is_shown_as_text(open_page):
    markup = "</script><!--<script><img src=x> &amp; {{ 1 }} <b>bold</b>"
    page = open_page(
        make_run([Link("javascript:void(0)", B + "1", 0.5, markup, markup)], [], notices=[markup])
    )
    assert page.locator("h2").all_inner_texts() == [markup, markup]
    assert page.locator(".values p").nth(1).inner_text() == markup
    assert page.locator("img, a[href^=javascript]").count() == 0


def test_thirty_thousand_links_make_only_a_screenful_of_rows(open_page):
    links = [Link(f"{A}{n}", f"{B}{n}", 0.5 + n / 60_000, f"Place {n}", f"Site {n}") for n in range(30_000)]
    page = open_page(make_run(links, []))
    page.keyboard.type("2")
    page.keyboard.press("End")
    assert page.inner_text("#position") == "30,000 of 30,000"
    assert listed(page)[-1] == "Site 29999"
    assert page.locator(".row").count() < 40
    page.keyboard.type("/site 12345")
    assert listed(page) == ["Site 12345"]


def test_a_page_that_cannot_hold_all_keeps_the_most_doubtful_and_says_so(open_page, monkeypatch):
    monkeypatch.setattr(choice, "MOST_LINKS", 1)
    page = open_page(make_run())
    page.keyboard.type("2")
    assert listed(page) == ["Springfield, Ohio"]
    assert "out of 3" in page.inner_text("#warnings")
