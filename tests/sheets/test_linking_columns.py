import json
from pathlib import Path

import openpyxl
import pytest
import rdflib
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from fedlink.review.decisions import decisions_document
from tests.support.examples import AUTHORITY, authority
from tests.support.tables import rows_of, save

VALUES = "https://fedlink.invalid/file/works/"
BOTH = ["Artist", "Place made"]


def linked(target="authority.ttl", source="works.csv", **options):
    fedlink.match(source, target, **options).write_table("out.csv")
    return {row["Number"]: row for row in rows_of("out.csv")}


def test_each_row_gets_the_links_and_facts_of_its_values(serve):
    rows = linked(serve(AUTHORITY.read_text()), link=BOTH, fetch=["birthDate", "addressCountry", "id"])
    candlestick, sideboard = rows["1921.4"], rows["1923.1"]
    assert list(candlestick)[7:] == [
        *(f"Artist_link{end}" for end in ("", "_label", "_confidence", "_birthDate", "_id")),
        *(f"Place made_link{end}" for end in ("", "_label", "_confidence", "_addressCountry", "_id")),
    ]
    assert (candlestick["Artist_link"], candlestick["Artist_link_birthDate"]) == (authority("A101"), "1769")
    assert candlestick["Place made_link_addressCountry"] == "United Kingdom"
    assert sideboard["Artist_link_label"] == "Robert Adam | Thomas Chippendale"
    assert sideboard["Artist_link_id"] == "A104 | A106"
    # The portrait of Isaac Newton, by one of three John Smiths.
    assert rows["1931.1"]["Artist_link"] == ""


def test_a_value_without_a_link_keeps_an_empty_place():
    rows = rows_of("works.csv")
    rows[0] |= {"Artist": "Duncan Phyfe; Lucie Rie", "Artist's dates": "1768–1854; 1902–1995"}
    row = linked(source=save("works.csv", rows), link="Artist", fetch="id")["1921.4"]
    assert (row["Artist_link"], row["Artist_link_id"]) == (f" | {authority('A138')}", " | A138")


def test_rdf_links_the_values_once_each_and_never_a_row():
    linkset = fedlink.match("works.csv", "authority.ttl", link=BOTH)
    subjects = [str(subject) for subject in linkset.to_graph().subjects(rdflib.OWL.sameAs)]
    assert len(subjects) == len(set(subjects)) == len(linkset)
    assert all(each.startswith((f"{VALUES}Artist/", f"{VALUES}Place%20made/")) for each in subjects)
    assert linkset.run.mentions[f"{VALUES}Place%20made/Vienna"].rows == 4
    smith = f"{VALUES}Artist/John%20Smith"
    assert "Isaac Newton · 1712" in linkset.run.review.show_sources([smith]).summaries[smith].facts[-1][1][0]
    assert linkset.explain("Vienna").candidates[0].link.target == authority("T211")


@pytest.mark.parametrize("link", [["Artist=schema:City"], {"Artist": "http://schema.org/City"}])
def test_a_column_may_have_a_class_of_its_own(link):
    assert not fedlink.match("works.csv", "authority.ttl", link=link, target_class="schema:Person").links


def test_values_are_read_as_the_same_list_would_be():
    columns = fedlink.match("works.csv", "authority.ttl", link=["Artist", "Country"]).run.columns
    assert {use.header: use.kind for use in columns}["Artist"] == "person"
    save(
        "codes.csv",
        [{"Number": str(n), "Issued in": code} for n, code in enumerate(["AT", "FR", "DE", "FR"])],
    )
    rows = linked(source="codes.csv", link="Issued in", columns={"Issued in": "country"})
    assert [row["Issued in_link_label"] for row in rows.values()] == [
        "Austria",
        "France",
        "Germany",
        "France",
    ]


def test_values_run_in_segments_and_by_the_published_methods():
    whole = fedlink.match("works.csv", "authority.ttl", link=BOTH)
    cut = fedlink.match("works.csv", "authority.ttl", link=BOTH, segments=2)
    assert fedlink.evaluate(cut, whole).f1 == 1
    assert cut.write("page.html")
    assert linked(link="Artist", method="serimi")["1972.8"]["Artist_link"] == authority("A138")


def test_a_describing_column_can_be_stated():
    rows = [{"Number": "1", "Maker": "Paul Revere", "Shelf": "A", "Since": "1735"}]
    rows += [{"Number": "2", "Maker": "Lucie Rie", "Shelf": "B", "Since": "1902"}]
    options = {"source": save("few.csv", rows), "link": "Maker"}
    assert linked(**options)["1"]["Maker_link"] == ""
    for stated in ({"describes": {"Since": "Maker"}}, {"compare": {"Since": "birthDate"}}):
        assert linked(**options, **stated)["1"]["Maker_link"] == authority("A112")


def test_one_decision_settles_every_row_of_its_value_even_in_a_renamed_sheet():
    Path("d.json").write_text(
        json.dumps(decisions_document([(f"{VALUES}Artist/John%20Smith", authority("A116"))], []))
    )
    Path("works.csv").rename("final.csv")
    linkset = fedlink.match("final.csv", "authority.ttl", link=BOTH[::-1], decisions="d.json")
    linkset.write_table("out.csv")
    smiths = [row for row in rows_of("out.csv") if row["Artist"] == "John Smith"]
    assert [(row["Artist_link"], row["Artist_link_confidence"]) for row in smiths] == 2 * [
        (authority("A116"), "1.000")
    ]
    assert not any("Did not apply" in notice for notice in linkset.notices)


def test_many_rows_cost_no_more_requests_than_their_values(serve_oxigraph):
    url, rows = serve_oxigraph(AUTHORITY.read_text()), rows_of("works.csv")
    save("many.csv", [row | {"Number": f"{n}.{row['Number']}"} for n in range(50) for row in rows])
    few, many = (
        fedlink.match(f"{name}.csv", url, link="Artist", describes={}, cache_dir=name, columns=ignored)
        for name in ("works", "many")
        for ignored in [dict.fromkeys(["Title", "Year", "Place made", "Country"], "ignore")]
    )
    assert len(many) == len(few) > 20
    assert many.run.target.requests <= few.run.target.requests


def test_fetched_text_stays_text_in_a_workbook():
    with Path("authority.ttl").open("a") as file:
        file.write(':A138 schema:award "=1+1", "a|b" ; schema:height 160 .')
    linkset = fedlink.match(
        "works.csv", "authority.ttl", link="Artist", fetch=["schema:award", "schema:height"]
    )
    linkset.write_table("out.xlsx")
    award, height = list(openpyxl.load_workbook("out.xlsx").active.rows)[-1][-2:]
    assert (award.value, award.data_type, height.value) == ("=1+1; a|b", "s", 160)


def test_a_run_of_rows_that_finds_little_names_the_columns_that_would_do_better():
    notices = fedlink.match("works.csv", "authority.ttl").notices
    assert any('use --link "Artist" --link "Place made"' in notice for notice in notices)


def test_a_run_that_takes_works_for_their_artists_says_so():
    notices = fedlink.match("works.csv", "authority.ttl", columns={"Artist": "person"}).notices
    assert any("Each row was taken to be" in text and '--link "Artist"' in text for text in notices)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--link", "Artsit"], "Did you mean 'Artist'?"),
        (["--link", "Artist=nope:Person"], "prefix 'nope' is not known"),
        (["--link", "Artist", "--link", "artist=schema:Person"], "linked twice"),
        (["--link", "Artist", "--describes", "Dates=Artist"], "no column 'Dates'"),
        (["--link", "Artist", "--describes", "Year=Title"], "'Title' is not linked"),
        (["--describes", "Year=Artist"], "--describes is for a linked column"),
        (["--link", "Artist", "--fetch", "nope:born"], "prefix 'nope' is not known"),
        (["--link", "Title"], "column 'Title_link_label' of its own"),
        (["--link", "Artist", "--fetch", "born"], "column 'Artist_link_born' of its own"),
    ],
)
def test_bad_input_is_refused_before_any_request(flags, said, serve_oxigraph):
    save(
        "works.csv",
        [row | {"Title_link_label": "x", "Artist_link_born": "y"} for row in rows_of("works.csv")],
    )
    command = ["match", "--source", "works.csv", "--target", serve_oxigraph(AUTHORITY.read_text())]
    result = CliRunner().invoke(app, [*command, "--table-output", "out.csv", "--max-requests", "0", *flags])
    assert result.exit_code == 1
    assert said in result.output


def test_an_unknown_property_is_refused_with_the_closest():
    with pytest.raises(fedlink.SettingsError, match="birthDate"):
        fedlink.match("works.csv", "authority.ttl", link="Artist", fetch="birthDat")


def test_link_needs_a_table_and_fetch_needs_somewhere_to_write():
    with pytest.raises(fedlink.SettingsError, match="not a table"):
        fedlink.match("authority.ttl", "authority.ttl", link="Artist")
    result = CliRunner().invoke(app, ["match", "--source", "works.csv", "--target", "x.ttl", "--fetch", "id"])
    assert "--table-output" in result.output


def test_a_sheet_that_changes_before_it_is_written_is_refused():
    linkset = fedlink.match("works.csv", "authority.ttl", link="Artist")
    save("works.csv", rows_of("works.csv")[1:])
    with pytest.raises(fedlink.OutputError, match="has changed"):
        linkset.write_table("out.csv")


def test_the_summary_and_the_estimate_go_by_column():
    command = ["match", "--source", "works.csv", "--target", "authority.ttl", "--link", "Place made"]
    assert "Place made: 12 of 12 values linked; described by" in CliRunner().invoke(app, command).output
    assert "Place made in works.csv" in CliRunner().invoke(app, [*command, "--dry-run"]).output
