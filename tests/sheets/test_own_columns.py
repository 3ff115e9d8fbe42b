"""A sheet that fedlink wrote, given to it again."""

from pathlib import Path

import openpyxl
import pytest

import fedlink
from tests.support.examples import AUTHORITY, GAZETTEER, authority
from tests.support.tables import edit, rows_of, save

HOPE, LAWYER, SMITH, RIE = map(authority, ("A101", "A102", "A116", "A138"))
ARTISTS = {"link": "Artist", "fetch": "birthDate"}


def run(source, output="again.csv", target="authority.ttl", **options):
    linkset = fedlink.match(source, target, **options)
    linkset.write_table(output)
    return linkset


def by_number(path="again.csv"):
    return {next(iter(row.values())): row for row in rows_of(path)}


def said(linkset, words):
    return any(words in notice for notice in linkset.notices)


@pytest.fixture
def people():
    """A list whose rows are what is linked, as fedlink wrote it."""
    single = {row["Artist"]: row for row in rows_of("works.csv") if ";" not in row["Artist"]}
    del single["Hope, Thomas"]
    rows = [{"name": name, "dates": row["Artist's dates"]} for name, row in single.items()]
    run(save("people.csv", rows), "linked.csv")
    return "linked.csv"


@pytest.fixture
def works():
    run("works.csv", "linked.csv", **ARTISTS)
    return "linked.csv"


def test_a_second_run_of_rows_writes_the_same_table_and_uses_no_link_as_evidence(people):
    linkset = run(people)
    assert Path("again.csv").read_bytes() == Path(people).read_bytes()
    assert [use.header for use in linkset.run.columns if use.compared_with is not None] == ["name", "dates"]
    assert not said(linkset, "link(s)")


def test_a_second_run_of_values_writes_the_same_table_with_or_without_fetch(works, serve):
    for options in (ARTISTS, {"link": "Artist"}):
        run(works, target=serve(AUTHORITY.read_text()), **options)
        assert Path("again.csv").read_bytes() == Path(works).read_bytes()


def test_the_numbered_columns_of_a_released_table_are_no_evidence_either(people):
    rows = [row | {f"{name}_2": row[name] for name in list(row)[2:]} for row in rows_of(people)]
    linkset = fedlink.match(save(people, rows), "authority.ttl")
    assert [use.kind for use in linkset.run.columns[2:]] == 6 * ["written by fedlink"]


@pytest.mark.parametrize("typed", [SMITH, f"<{SMITH}>", "A116", "https://www.example.org/page/A116"])
def test_a_link_typed_in_one_row_settles_its_value_and_lasts(works, typed):
    linkset = run(edit(works, {"1931.1": {"Artist_link": typed}}), **ARTISTS)
    assert said(linkset, "Kept 1 link(s) in the column 'Artist_link'")
    for number in ("1931.1", "1931.2"):
        assert list(by_number()[number].values())[-4:] == [SMITH, "John Smith", "1.000", "1652"]
    run("again.csv", "third.csv", **ARTISTS)
    assert Path("third.csv").read_bytes() == Path("again.csv").read_bytes()


@pytest.mark.parametrize(
    "cells",
    [
        {"link": RIE},
        {"link": LAWYER},
        {"link": authority("A103"), "link_label": "Thomas Charles Hope", "link_confidence": ""},
        {"link": RIE, "link_label": "Lucie Rie", "link_confidence": "1"},
    ],
)
def test_a_changed_link_is_kept_even_if_it_is_to_a_namesake(people, cells):
    linkset = run(edit(people, {"Thomas Hope": cells}), cardinality="n:1")
    assert by_number()["Thomas Hope"]["link"] == cells["link"]
    assert said(linkset, "Kept 1 link(s)")
    assert HOPE not in [link.target for link in linkset]


def test_a_deleted_link_stays_deleted_until_its_confidence_is_deleted_too(people):
    run(edit(people, {"Lucie Rie": {"link": ""}}))
    run("again.csv", "third.csv")
    assert list(by_number("third.csv")["Lucie Rie"].values())[2:] == ["", "", "0.000"]
    run(edit("third.csv", {"Lucie Rie": {"link_confidence": ""}}))
    assert by_number()["Lucie Rie"]["link"] == RIE


def test_the_link_of_an_edited_row_is_replaced_and_that_is_told(people):
    linkset = run(edit(people, {"Lucie Rie": {"name": "Eileen Gray", "dates": "1878–1976"}}))
    assert by_number()["Eileen Gray"]["link"] == authority("A140")
    assert said(linkset, "Replaced 1 link(s)") and not said(linkset, "Kept")


def test_a_run_of_some_rows_leaves_the_links_of_the_others(people):
    run(edit(people, {"John Smith": {"link": SMITH}}), limit=3)
    assert [row["link"] for row in rows_of("again.csv")] == [row["link"] for row in rows_of(people)]


def test_a_users_own_link_id_is_kept_beside_links_to_a_table():
    save("ours.csv", [{"name": "Lucie Rie", "link_id": "mine"}, {"name": "Eileen Gray", "link_id": "too"}])
    run(
        "ours.csv",
        target=save("theirs.csv", [{"id": "a", "name": "Lucie Rie"}, {"id": "b", "name": "Eileen Gray"}]),
    )
    assert [(row["link_id"], row["link"][-1]) for row in rows_of("again.csv")] == [
        ("mine", "a"),
        ("too", "b"),
    ]


def test_one_place_of_a_cell_can_be_changed(works):
    run(edit(works, {"1923.1": {"Artist_link": f"{authority('A105')} | {authority('A106')}"}}), **ARTISTS)
    assert by_number()["1923.1"]["Artist_link_label"] == "James Adam | Thomas Chippendale"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"1972.8": {"Artist_link": "ask Anna"}}, "has no entity for 1 link(s)"),
        ({"1931.1": {"Artist_link": SMITH}, "1931.2": {"Artist_link": "A117"}}, "one value different links"),
        ({"1923.1": {"Artist_link": RIE}}, "do not fit the number of values"),
        (
            {"1972.8": {"Artist": "", "Artist_link_confidence": "", "Artist_link": RIE}},
            "do not fit the number",
        ),
    ],
)
def test_what_cannot_be_used_stays_in_the_table(works, changes, words):
    assert said(run(edit(works, changes), **ARTISTS), words)
    for number, cells in changes.items():
        assert by_number()[number]["Artist_link"] == cells["Artist_link"]


def test_columns_are_updated_where_the_user_has_moved_them_in_a_workbook():
    run("works.csv", "linked.xlsx", **ARTISTS)
    book = openpyxl.load_workbook("linked.xlsx")
    book.active.move_range("G1:G37", cols=5)
    book.active.delete_cols(7)
    book.active["G16"] = SMITH
    book.save("linked.xlsx")
    run("linked.xlsx", "again.xlsx", **ARTISTS)
    rows = list(openpyxl.load_workbook("again.xlsx").active.values)
    assert rows[0] == next(book.active.values)
    assert rows[16][6:] == (SMITH, "John Smith", 1, "1652", "United Kingdom")


def test_another_targets_links_get_columns_of_their_own():
    run("works.csv", "linked.csv", link="Place made")
    run("linked.csv", target=GAZETTEER, link="Place made")
    row = by_number()["1955.10"]
    assert row["Place made_link"] == authority("T214")
    assert "/gazetteer/" in row["Place made_gazetteer_link"]


def test_dedupe_adds_clusters_and_updates_them_in_place():
    rows = [{"id": f"r{n}", **row} for n, row in enumerate(rows_of("works.csv"))]
    fedlink.dedupe(save("twice.csv", [*rows, rows[8] | {"id": "copy"}])).write_table("linked.csv")
    first = by_number("linked.csv")
    assert first["copy"]["cluster"] == first["r8"]["cluster"] != first["r20"]["cluster"] != ""
    assert {first["copy"]["link_id"], first["r8"]["link_id"]} in ({"", "r8"}, {"", "copy"})
    fedlink.dedupe("linked.csv").write_table("again.csv")
    assert [(list(row), row["cluster"]) for row in rows_of("again.csv")] == [
        (list(row), row["cluster"]) for row in first.values()
    ]


def test_dedupe_leaves_the_users_own_cluster_alone():
    rows = [row | {"cluster": "mine"} for row in rows_of("works.csv")]
    fedlink.dedupe(save("works.csv", rows)).write_table("linked.csv")
    assert {(row["cluster"], row["link_cluster"].isdigit()) for row in rows_of("linked.csv")} == {
        ("mine", True)
    }


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.xlsx", "out.parquet"])
@pytest.mark.parametrize(("source", "link"), [("people.csv", None), ("works.csv", ["Artist", "Place made"])])
def test_evaluate_reads_a_table_by_its_link_columns(people, source, link, name):
    linkset = run(source, name, link=link)
    assert fedlink.evaluate(name, linkset).f1 == fedlink.evaluate(linkset, name).f1 == 1


def test_a_table_gives_seeds_for_rows_and_for_values(people):
    edit(people, {"John Smith": {"link": SMITH}})
    assert SMITH in {link.target for link in fedlink.match("people.csv", "authority.ttl", seeds=people)}
    run("works.csv", "linked.csv", link=["Place made", "Artist"])
    seeds = edit("linked.csv", {"1931.1": {"Artist_link": SMITH}})
    linkset = fedlink.match("works.csv", "authority.ttl", link=["Place made", "Artist"], seeds=seeds)
    assert SMITH in {link.target for link in linkset} and all(link.known for link in linkset)


def wrong(audit):
    return [(each.source_label, each.suggestion) for each in audit.verdicts if each.verdict == "wrong"]


def test_audit_judges_the_links_of_a_tables_rows(people):
    edit(people, {"Thomas Hope": {"link": LAWYER}})
    for audit in (
        fedlink.audit("people.csv", "authority.ttl", people),
        fedlink.audit(people, "authority.ttl"),
    ):
        assert wrong(audit) == [("Thomas Hope", HOPE)]


def test_audit_judges_the_links_of_a_tables_values():
    run("works.csv", "linked.csv", link=["Artist", "Place made"])
    edit("linked.csv", {"1970.4": {"Artist_link": authority("A137"), "Place made_link": authority("T220")}})
    for source, links in (("works.csv", "linked.csv"), ("linked.csv", None)):
        audit = fedlink.audit(source, "authority.ttl", links)
        assert sorted(wrong(audit)) == [("Marianne Brandt", authority("A136")), ("Weimar", authority("T219"))]
        assert audit.write("audit.html")
