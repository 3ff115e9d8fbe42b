from datetime import datetime

import openpyxl
import pytest

from fedlink.errors import OutputError
from fedlink.files import FileOptions, read_rows
from fedlink.outputs.table import check_table_output, write_table
from fedlink.results import Findings, Link, Run, Side

OPTIONS = FileOptions(base_iri="urn:row:")
LINKS = [
    Link("urn:row:1", "urn:t:a", 0.9876, target_label="=1+1"),
    Link("urn:row:3", "urn:t:b", 0.6, target_label="B"),
    Link("urn:row:3", "urn:t:c", 0.8, target_label="C"),
]


def run_of(links):
    findings = Findings(links, 0.5, lambda source: [], lambda source, target: [])
    entities = [link.source for link in links]
    return Run(Side("a"), Side("b"), entities, findings, "match", {}, "0", datetime(2024, 1, 1))


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "places.csv"
    path.write_text("Places\nid;name;height\n1;Zoë;-1,50\n2;@home\n;No id;3\n3;Inn;007\n", "cp1252")
    return path


def test_every_row_is_kept_as_written_beside_its_links(source, tmp_path):
    write_table(run_of(LINKS), source, OPTIONS, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text("utf-8-sig").splitlines() == [
        "Places",
        "id;name;height;link;link_label;link_confidence",
        "1;Zoë;-1,50;urn:t:a;'=1+1;0,988",
        "2;'@home;;;;",
        ";No id;3;;;",
        "3;Inn;007;urn:t:c | urn:t:b;C | B;0.800 | 0.600",
    ]


def test_a_workbook_keeps_numbers_and_dates_and_holds_no_formula(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "opened", "height", "code"])
    book.active.append([1, datetime(2019, 3, 14), 1.5, "007"])
    book.save(tmp_path / "in.xlsx")
    write_table(run_of(LINKS[:1]), tmp_path / "in.xlsx", OPTIONS, tmp_path / "out.xlsx")
    row = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert [cell.value for cell in row] == [1, datetime(2019, 3, 14), 1.5, "007", "urn:t:a", "=1+1", 0.988]
    assert row[5].data_type == "s"


def test_a_table_linked_twice_keeps_both_sets_of_columns(source, tmp_path):
    write_table(run_of(LINKS), source, OPTIONS, tmp_path / "once.tsv")
    write_table(run_of(LINKS), tmp_path / "once.tsv", OPTIONS, tmp_path / "twice.tsv")
    assert read_rows(tmp_path / "twice.tsv")[1][3::3] == ["link", "link_2"]


def test_the_source_is_never_overwritten(source):
    with pytest.raises(OutputError, match="never overwritten"):
        check_table_output(source, source)


def test_a_source_that_is_no_table_is_refused_before_any_work(tmp_path):
    with pytest.raises(OutputError, match="not a table"):
        check_table_output("dbpedia", tmp_path / "out.csv")


def test_a_table_that_lost_rows_during_the_run_is_refused(source, tmp_path):
    source.write_text("id,name\n9,Other\n")
    with pytest.raises(OutputError, match="has changed"):
        write_table(run_of(LINKS), source, OPTIONS, tmp_path / "out.csv")
