from datetime import datetime

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font, PatternFill

from fedlink.core.errors import OutputError
from fedlink.core.results import Findings, Link, Run, Side
from fedlink.files import FileOptions, read_rows
from fedlink.outputs.table import check_table_output
from tests.files.saving import ods, parts_of, with_part, xls, xlsx
from tests.support.tables import write_table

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
    assert (tmp_path / "out.csv").read_text("cp1252").splitlines() == [
        "Places",
        "id;name;height;link;link_label;link_confidence",
        "1;Zoë;-1,50;urn:t:a;'=1+1;0,988",
        "2;@home;;;;",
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


def test_a_column_of_the_users_that_is_called_link_is_kept(tmp_path):
    (tmp_path / "in.csv").write_text("id,name,link\n1,Inn,http://inn.example/\n")
    write_table(run_of(LINKS[:1]), tmp_path / "in.csv", OPTIONS, tmp_path / "out.csv")
    header, row = read_rows(tmp_path / "out.csv")
    assert header[2:] == ["link", "link_2", "link_label_2", "link_confidence_2"]
    assert row[2:4] == ["http://inn.example/", "urn:t:a"]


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


def linked(tmp_path, content, name="in.csv", output="out.csv", links=LINKS[:1]):
    (tmp_path / name).write_bytes(content)
    write_table(run_of(links), tmp_path / name, OPTIONS, tmp_path / output)
    return (tmp_path / output).read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_text_file_keeps_its_encoding_line_ends_and_quotes(tmp_path, encoding, end):
    text = 'sep=,\n"id","name"{}\n\n1, "Zoë\nLind"{}\n2,"Bo"{}'.replace("\n", end)
    added = ',"link","link_label","link_confidence"', ',"urn:t:a","\'=1+1",0.988', ",,,"
    assert linked(tmp_path, text.format("", "", "").encode(encoding)) == text.format(*added).encode(encoding)


def test_stray_bytes_stay(tmp_path):
    assert b"2,Ren\xe9,,," in linked(tmp_path, "id,name\n1,Zoë Åsa Bö\n".encode() + b"2,Ren\xe9\n")


@pytest.mark.parametrize("name", ["Zoë", "Zoe"])
def test_a_label_beyond_the_code_page_makes_the_file_utf_8(tmp_path, caplog, name):
    links = [Link("urn:row:1", "urn:t:Łódź", 1.0, target_label="Łódź", known=True)]
    written = linked(tmp_path, f"id,name\n1,{name}\n".encode("cp1252"), links=links)
    assert written == f"id,name,link,link_label,link_confidence\n1,{name},urn:t:Łódź,Łódź,1.000\n".encode(
        "utf-8-sig"
    )
    assert ("UTF-8" in caplog.text) == (name == "Zoë")


def test_a_list_of_one_column_gets_the_quotes_that_it_then_needs(tmp_path):
    linked(tmp_path, b"name\nKeller, Maria\nHomer\n", links=[])
    assert read_rows(tmp_path / "out.csv")[1:] == [["Keller, Maria", "", "", ""], ["Homer", "", "", ""]]


def test_the_results_of_a_query_get_terms(tmp_path):
    written = linked(tmp_path, b'?s\t?name\n<urn:row:1>\t"Ada"@en\n', "in.tsv", "out.tsv")
    assert written.splitlines()[1] == b'<urn:row:1>\t"Ada"@en\t<urn:t:a>\t"\'=1+1"\t"0.988"'


def test_a_workbook_is_copied_with_all_that_it_has(tmp_path):
    def decorate(book):
        sheet, chart = book.active, BarChart()
        sheet["B2"].hyperlink, sheet["C2"].number_format = "https://example.org/ada", "0.00"
        sheet["C1"].font = Font(bold=True)
        sheet["E2"].fill = sheet["K2"].fill = PatternFill("solid", "FFFF00")
        chart.add_data(Reference(sheet, 3, 2))
        book.create_sheet("Notes").add_chart(chart)

    content = xlsx([["id", "name", "fee"], [1, "Ada", "=1+2"], [], [2, "Bo"]], decorate)
    content = with_part(
        content, lambda sheet: sheet.replace(b"<v />", b"<v>3</v>").replace(b"<v/>", b"<v>3</v>")
    )
    before, after = parts_of(content), parts_of(linked(tmp_path, content, "in.xlsx", "out.xlsx"))
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in sheet[2][:6]] == [1, "Ada", "=1+2", "urn:t:a", "=1+1", 0.988]
    assert (sheet["B2"].hyperlink.target, sheet["C2"].number_format) == ("https://example.org/ada", "0.00")
    assert (sheet["F1"].value, sheet["F1"].font.bold) == ("link_confidence", True)
    assert sheet["K2"].fill.fill_type == "solid"
    assert read_rows(tmp_path / "out.xlsx")[1][2] == "3"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("in.xls", xls([["id", "name"], [1, "Ada"]])),
        ("in.ods", ods([["id", "name"], [1, "Ada"]])),
        ("in.json", b'[{"id": 1, "name": "Ada"}]'),
    ],
    ids=["xls", "ods", "json"],
)
def test_a_format_that_cannot_be_written_back_is_converted_with_a_warning(tmp_path, caplog, name, content):
    linked(tmp_path, content, name, "out.xlsx")
    assert read_rows(tmp_path / "out.xlsx")[1] == ["1", "Ada", "urn:t:a", "=1+1", "0.988"]
    assert f"out.xlsx has the values of {name}, but not" in caplog.text
    with pytest.raises(OutputError, match=r"\.csv, \.tsv or \.xlsx"):
        check_table_output(tmp_path / name, tmp_path / f"copy-{name}")
