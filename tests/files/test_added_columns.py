"""Any columns, put into a text file or a workbook: in place if it has them, and else at the end."""

import csv
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from fedlink.core.errors import OutputError
from fedlink.files import FileOptions, read_rows
from fedlink.files.containers import only_file
from fedlink.files.tables.table import read_table
from fedlink.outputs.added_columns import AddedColumn
from fedlink.outputs.table import write_columns
from tests.files.saving import Cell, parts_of, with_part, xlsx, zipped

OPTIONS = FileOptions(base_iri="urn:row:")
LINK = AddedColumn("link", {2: "urn:t:a"}, {})
BORN = AddedColumn("born", {2: "1815"}, {2: 1815.0})
HEIGHT = AddedColumn("height", {2: "1.65"}, {2: 1.65})
SHEET = "xl/worksheets/sheet1.xml"


def written(folder, content, columns, name="in.csv", output=None):
    (folder / name).write_bytes(content)
    file, path = only_file(folder / name), folder / (output or name.replace("in", "out"))
    write_columns(file, OPTIONS, read_table(file, OPTIONS, []), columns, path)
    return path.read_bytes()


def sheet_of(content):
    return openpyxl.load_workbook(io.BytesIO(content)).active


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_moved_column_is_rewritten_and_all_else_stays(tmp_path, encoding, end):
    before = 'LINK ,id,name\n"old,\none",1, "Zoë\n""Z"" Lind"\nstale,2,5" disk\n,3'
    after = 'LINK ,id,name,born\nurn:t:a,1, "Zoë\n""Z"" Lind",1815\n,2,5" disk,\n,3,,'
    before, after = (text.replace("\n", end).encode(encoding) for text in (before, after))
    assert written(tmp_path, before, [BORN, LINK]) == after


def test_rewriting_pads_a_short_line_only_where_it_must(tmp_path):
    before = b"id,name,link\n1\n2,Bo\n"
    assert written(tmp_path, before, [LINK]) == b"id,name,link\n1,,urn:t:a\n2,Bo\n"


def test_a_quote_that_is_never_closed_in_tsv_is_a_plain_character(tmp_path):
    before = b'id\tname\tlink\n1\t"Ada\told\n'
    assert written(tmp_path, before, [LINK], "in.tsv") == before.replace(b"old", b"urn:t:a")


def test_a_stray_quote_is_mended_only_if_a_new_cell_would_close_it(tmp_path):
    before = b'id,name,year,note\n1,Ada,1,"first\n2,Bo,2,\n3,Cy,3,12"\n4,Di,4,5" disk\n'
    assert b'\n1,Ada,1,"first,urn:t:a\n' in written(tmp_path, before, [LINK])
    written(tmp_path, before, [AddedColumn("label", {3: "Berg, Bo"}, {})])
    notes = [row[3:] for row in read_rows(tmp_path / "out.csv")[1:]]
    assert notes == [['"first', ""], ["", "Berg, Bo"], ['12"', ""], ['5" disk', ""]]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(*[st.text('a ,;"', max_size=5).map("x{}".format)] * 3), min_size=1, max_size=3),
    st.text('a ,;"\n', max_size=5).map("y{}".format),
    st.integers(0, 2),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_rewriting_equals_saving_with_the_new_value(tmp_path_factory, rows, new, place, quoting):
    def saved(rows):
        text = io.StringIO()
        header = ["link" if index == place else f"name {index}" for index in range(3)]
        csv.writer(text, quoting=quoting).writerows([header, *rows])
        return b"sep=,\r\n" + text.getvalue().encode()

    column = AddedColumn("link", dict.fromkeys(range(9), new), {})
    changed = [(*row[:place], new, *row[place + 1 :]) for row in rows]
    assert written(tmp_path_factory.mktemp("csv"), saved(rows), [column]) == saved(changed)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("in.csv", b"id;name\n1;Ada\n2;Bo\n"),
        ("in.tsv", b'?s\t?name\n<urn:row:1>\t"Ada"@en\n'),
        ("in.xlsx", xlsx([["id", "name"], [1, "Ada"], [2, "Bo"]])),
    ],
    ids=["csv", "results", "xlsx"],
)
def test_writing_again_changes_nothing(tmp_path, name, content):
    columns = [LINK, HEIGHT, AddedColumn("Place made_link", {2: "=A1"}, {})]
    once = written(tmp_path, content, columns, name)
    assert once != content
    assert written(tmp_path, once, columns, name) == once


def test_totals_keep_their_cells_and_a_repeated_header_stays_one(tmp_path):
    before = b"id,name,height\n1,Ada,2\nid,name,height\n2,Bo,3\nTotal,,5\n"
    after = b"id,name,height,born\n1,Ada,1.65,1815\nid,name,height,born\n2,Bo,,\nTotal,,5,\n"
    assert written(tmp_path, before, [HEIGHT, BORN]) == after


@pytest.mark.parametrize("name", ["in.csv", "in.tsv"])
def test_every_number_has_a_decimal_comma_between_semicolons(tmp_path, name):
    text = AddedColumn("version", {2: "1.65"}, {})
    after = written(tmp_path, b"id;name\n1;Ada\n", [HEIGHT, BORN, text], name, "out.csv")
    assert after.splitlines()[1] == b"1;Ada;1,65;1815;1.65"


@pytest.mark.parametrize(
    ("name", "content"),
    [("in.csv", b"id,name\n1,Ada\n"), ("in.xlsx", xlsx([["id", "name"], [1, "Ada"]]))],
    ids=["csv", "xlsx"],
)
def test_a_workbook_rounds_and_drops_nothing_unseen(tmp_path, name, content):
    code = AddedColumn("code", {2: "12345678901234567"}, {2: 12345678901234567.0})
    columns = [BORN, HEIGHT, code, AddedColumn("notes", {2: "😀" * 20_000}, {})]
    born, height, code, notes = (
        cell.value for cell in sheet_of(written(tmp_path, content, columns, name, "out.xlsx"))[2][2:]
    )
    assert (repr(born), height, code) == ("1815", 1.65, "12345678901234567")
    assert notes.endswith("😀… [cut]")
    assert len(notes.encode("utf-16-le")) <= 2 * 32_767


def test_two_added_columns_of_one_name_are_refused(tmp_path):
    with pytest.raises(OutputError, match="Two of the added columns"):
        written(tmp_path, b"id,name\n1,Ada\n", [LINK, AddedColumn("Link", {}, {})])


def test_another_format_has_the_column_in_its_place_too(tmp_path):
    after = written(tmp_path, b"id,link,name\n1,old,Ada\n", [LINK, BORN], output="out.tsv")
    assert after.decode("utf-8-sig").splitlines() == ["id\tlink\tname\tborn", "1\turn:t:a\tAda\t1815"]


@pytest.mark.parametrize("placed", [True, False])
def test_a_rewritten_cell_keeps_its_style_and_the_others_their_bytes(tmp_path, placed):
    def embolden(book):
        book.active["B2"].font = book.active["B3"].font = Font(bold=True)

    content = xlsx([["id", "Link", "name"], [1, "old", "Ada"], [2, "stale", "Bo"]], embolden)
    if not placed:
        content = with_part(
            content, lambda sheet: sheet.replace(b'<c r="C2"', b"<c").replace(b'<c r="C3"', b"<c")
        )
    after = written(tmp_path, content, [LINK], "in.xlsx")
    sheet = sheet_of(after)
    assert list(sheet.values) == [("id", "Link", "name"), (1, "urn:t:a", "Ada"), (2, None, "Bo")]
    assert sheet["B2"].font.bold and sheet["B3"].font.bold
    old, new = parts_of(content), parts_of(after)
    assert old.pop(SHEET).partition(b'<c r="B2"')[0] == new.pop(SHEET).partition(b'<c r="B2"')[0]
    assert old == new


def test_a_cell_that_the_row_lacked_goes_between_its_neighbours(tmp_path):
    after = written(tmp_path, xlsx([["id", "link", "name"], [1, None, "Ada"]]), [LINK, BORN], "in.xlsx")
    document = parts_of(after)[SHEET]
    starts = [document.index(f'r="{column}2"'.encode()) for column in "ABCD"]
    assert starts == sorted(starts)


@pytest.mark.parametrize(("text", "leads_to"), [("urn:t:a", "https://example.org/"), ("urn:t:old", None)])
def test_a_hyperlink_goes_when_its_text_changes(tmp_path, text, leads_to):
    content = xlsx([["id", "link", "name"], [1, Cell(text, link="https://example.org/"), "Ada"]])
    after = written(tmp_path, content, [LINK], "in.xlsx")
    assert getattr(sheet_of(after)["B2"].hyperlink, "target", None) == leads_to
    assert (b"<hyperlinks" in parts_of(after)[SHEET]) == bool(leads_to)


def with_chain(content, entries):
    parts, relations = parts_of(content), "xl/_rels/workbook.xml.rels"
    kind = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    relation = b'<Relationship Id="chain" Type="%b" Target="calcChain.xml"/></Relationships>' % kind
    parts[relations] = parts[relations].replace(b"</Relationships>", relation)
    override = b'<Override PartName="/xl/calcChain.xml" ContentType="application/xml"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", override)
    return zipped(parts | {"xl/calcChain.xml": f"<calcChain>{entries}</calcChain>"})


def test_a_formula_goes_with_its_entry_in_the_chain_and_leaves_its_sharers_whole(tmp_path):
    def share(sheet):
        sheet = sheet.replace(b"<f>A2*2</f>", b'<f t="shared" ref="C2:D2" si="0">A2*2</f>')
        return sheet.replace(b"<f>B2*2</f>", b'<f t="shared" si="0"/>')

    content = with_part(xlsx([["id", "name", "link", "fee"], [1, "Ada", "=A2*2", "=B2*2"]]), share)
    content = with_chain(content, '<c r="C2" i="1"/><c r="D2"/><c r="C2" i="2"/>')
    after = written(tmp_path, content, [LINK], "in.xlsx")
    assert list(sheet_of(after).values)[1] == (1, "Ada", "urn:t:a", "=B2*2")
    assert parts_of(after)["xl/calcChain.xml"] == b'<calcChain><c r="D2" i="1"/><c r="C2" i="2"/></calcChain>'


def test_a_chain_with_no_entry_left_is_removed(tmp_path):
    content = with_chain(xlsx([["id", "name", "link"], [1, "Ada", "=A2"]]), '<c r="C2" i="1"/>')
    parts = parts_of(written(tmp_path, content, [LINK], "in.xlsx"))
    assert [name for name, part in parts.items() if b"calcChain" in part or b"<f>" in part] == []
