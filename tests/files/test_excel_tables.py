"""Added columns join an Excel table or filter, so that sorting keeps them with their rows."""

import io
import re

import openpyxl
import pytest
from openpyxl.worksheet.filters import SortState
from openpyxl.worksheet.table import Table, TableFormula

from fedlink.files import FileOptions
from fedlink.files.containers import only_file
from fedlink.files.tables.table import read_table
from fedlink.outputs.added_columns import AddedColumn
from fedlink.outputs.table import write_columns
from tests.files.saving import parts_of, with_part, xlsx, zipped
from tests.files.test_added_columns import BORN, LINK, SHEET, sheet_of, written

ROWS = [["id", "name"], [1, "Ada"], [2, "Bo"]]
TABLE = "xl/tables/table1.xml"


def with_table(rows=ROWS, ref="A1:B3", edit=lambda sheet: None, **settings):
    def add(book):
        book.active.add_table(Table(displayName="People", ref=ref, **settings))
        edit(book.active)

    return xlsx(rows, add)


def extended(folder, content, columns=(LINK, BORN)):
    """The sheet, once checked for what Excel demands of a table."""
    sheet = sheet_of(written(folder, content, columns, "in.xlsx"))
    for table in sheet.tables.values():
        names = [column.name for column in table.tableColumns]
        assert len({name.casefold() for name in names}) == len(sheet[table.ref][0])
        assert len({column.id for column in table.tableColumns}) == len(names)
        assert not table.headerRowCount or names == [cell.value for cell in sheet[table.ref][0]]
    return sheet


def headers(sheet):
    return [cell.value for cell in sheet[1]]


def test_a_table_grows_with_its_filter_and_sorting_but_not_into_its_totals(tmp_path):
    content = with_table(
        [*ROWS, ["Count", "=SUBTOTAL(103,B2:B3)"]],
        "A1:B4",
        totalsRowCount=1,
        sortState=SortState(ref="A2:B3"),
    )
    content = with_part(
        content, lambda table: table.replace(b'Filter ref="A1:B4"', b'Filter ref="A1:B3"'), TABLE
    )
    everywhere = AddedColumn("link", dict.fromkeys([2, 3, 4], "urn:t:a"), {})
    sheet = extended(tmp_path, content, [everywhere, BORN])
    table = sheet.tables["People"]
    assert (table.ref, table.autoFilter.ref, table.sortState.ref) == ("A1:D4", "A1:D3", "A2:D3")
    assert [cell.value for cell in sheet["C"]] == ["link", "urn:t:a", "urn:t:a", None]
    assert b'<tableColumns count="4"' in parts_of((tmp_path / "out.xlsx").read_bytes())[TABLE]


def test_a_table_with_no_header_row_grows_too(tmp_path):
    sheet = extended(tmp_path, with_table(ref="A2:B3", headerRowCount=0))
    assert (sheet.tables["People"].ref, headers(sheet)) == ("A2:D3", ["id", "name", "link", "born"])


def test_the_columns_go_between_a_table_and_notes_if_there_is_room(tmp_path):
    sheet = extended(tmp_path, with_table([ROWS[0], [1, "Ada", None, None, None, "note"], ROWS[2]]))
    assert (sheet.tables["People"].ref, sheet["C2"].value, sheet["F2"].value) == ("A1:D3", "urn:t:a", "note")


def test_columns_between_the_table_and_the_links_join_it_too(tmp_path):
    sheet = extended(tmp_path, with_table([["id", "name", 2020, None, "Name"], [1, "Ada", 5, 6, 7], ROWS[2]]))
    assert sheet.tables["People"].ref == "A1:G3"
    assert list(sheet.values)[1] == (1, "Ada", 5, 6, 7, "urn:t:a", 1815)


def test_a_link_column_that_stood_outside_joins_the_table(tmp_path):
    sheet = extended(tmp_path, with_table([[*ROWS[0], "Link"], *ROWS[1:]]), [LINK])
    assert (sheet.tables["People"].ref, headers(sheet)) == ("A1:C3", ["id", "name", "Link"])


def test_a_rewritten_column_is_no_longer_a_calculated_one(tmp_path):
    def calculate(table):
        formula = b'name="link"><calculatedColumnFormula>A2</calculatedColumnFormula></tableColumn>'
        return re.sub(rb'name="link" ?/>', formula, table)

    content = with_part(
        with_table([[*ROWS[0], "link"], [1, "Ada", "=A2"], ROWS[2]], "A1:C3"), calculate, TABLE
    )
    assert isinstance(
        sheet_of(content).tables["People"].tableColumns[2].calculatedColumnFormula, TableFormula
    )
    for columns in ([LINK], [LINK, BORN]):
        table = extended(tmp_path, content, columns).tables["People"]
        assert table.tableColumns[2].calculatedColumnFormula is None


def test_tables_below_each_other_all_grow(tmp_path):
    rows = [*ROWS, [], ROWS[0], [3, "Cy"]]
    content = with_table(rows, edit=lambda sheet: sheet.add_table(Table(displayName="More", ref="A5:B6")))
    assert [table.ref for table in extended(tmp_path, content).tables.values()] == ["A1:D3", "A5:D6"]


def test_a_table_never_grows_over_another(tmp_path, caplog):
    rows = [[*ROWS[0], None, "key"], [1, "Ada", None, "a"], ROWS[2]]
    content = with_table(rows, edit=lambda sheet: sheet.add_table(Table(displayName="Keys", ref="D1:D2")))
    sheet = extended(tmp_path, content)
    assert ([table.ref for table in sheet.tables.values()], sheet["E2"].value) == (
        ["A1:B3", "D1:D2"],
        "urn:t:a",
    )
    assert "could not join the table" in caplog.text


def test_a_table_that_a_query_fills_lists_the_columns_as_its_own(tmp_path):
    fields = '<queryTableField id="1" tableColumnId="1"/><queryTableField id="2" tableColumnId="2"/>'
    parts = parts_of(with_table()) | {
        "xl/tables/_rels/table1.xml.rels": '<Relationships><Relationship Id="a" Type="x/queryTable" '
        'Target="../queryTables/query.xml"/></Relationships>',
        "xl/queryTables/query.xml": '<queryTable><queryTableRefresh nextId="7"><queryTableFields count="2">'
        f"{fields}</queryTableFields></queryTableRefresh></queryTable>",
    }
    assert extended(tmp_path, zipped(parts), [LINK]).tables["People"].tableColumns[2].queryTableFieldId == 7
    assert parts_of((tmp_path / "out.xlsx").read_bytes())["xl/queryTables/query.xml"].decode() == (
        '<queryTable><queryTableRefresh nextId="8" unboundColumnsRight="1"><queryTableFields count="3">'
        f'{fields}<queryTableField id="7" dataBound="0" tableColumnId="3"/>'
        "</queryTableFields></queryTableRefresh></queryTable>"
    )


@pytest.mark.parametrize(
    ("before", "after"), [("A1:B3", "A1:D3"), ("A1:B1", "A1:D1"), ("A1:A3", "A1:D3"), ("A1:Z9", "A1:Z9")]
)
def test_a_filter_grows_with_its_hidden_name_and_no_other_sheets(tmp_path, before, after):
    def add(book):
        book.active.title, book.active.auto_filter.ref = "Tom & Jo's!", before
        book.create_sheet("Other", 0).auto_filter.ref = "A1:B3"

    content = written(tmp_path, xlsx(ROWS, add), [LINK, BORN], "in.xlsx")
    other, sheet = openpyxl.load_workbook(io.BytesIO(content))
    assert (other.auto_filter.ref, sheet.auto_filter.ref, sheet["C1"].value) == ("A1:B3", after, "link")
    names = re.findall(r"!([$A-Z0-9:]+)</definedName>", parts_of(content)["xl/workbook.xml"].decode())
    assert [name.replace("$", "") for name in names] == ["A1:B3", after]


def hide(first, last):
    return lambda sheet: sheet.column_dimensions.group(first, last, hidden=True)


def test_hidden_columns_are_passed_over_and_stay_hidden(tmp_path):
    for content in (with_table(edit=hide("C", "D")), xlsx(ROWS, lambda book: hide("C", "D")(book.active))):
        sheet = extended(tmp_path, content)
        assert headers(sheet) == ["id", "name", "column 3", "column 4", "link", "born"]
        assert sheet.column_dimensions["C"].hidden
        assert all(table.ref == "A1:F3" for table in sheet.tables.values())


def test_where_all_other_columns_are_hidden_the_new_ones_are_shown(tmp_path):
    sheet = extended(tmp_path, with_table(edit=hide("C", "XFD")))
    groups = [(group.min, group.max, group.hidden) for group in sheet.column_dimensions.values()]
    assert groups == [(3, 3, False), (4, 4, False), (5, 16_384, True)]
    assert headers(sheet) == ["id", "name", "link", "born"]


def test_columns_of_no_width_count_as_hidden(tmp_path):
    content = with_part(
        xlsx(ROWS), lambda sheet: sheet.replace(b"<sheetFormatPr", b'<sheetFormatPr defaultColWidth="0"')
    )
    assert extended(tmp_path, content).column_dimensions["D"].width == 20


def strict(part):
    part = part.replace(
        b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
    )
    return part.replace(
        b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
    )


def prefixed(part):
    if not re.search(rb"<(worksheet|table) ", part):
        return part
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", part).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize("respell", [strict, prefixed])
def test_other_spellings_of_the_format_are_extended_alike(tmp_path, respell):
    content = with_table(edit=hide("C", "XFD"))
    expected = parts_of(written(tmp_path, content, [LINK, BORN], "in.xlsx"))
    file = only_file(tmp_path / "in.xlsx")
    table = read_table(file, FileOptions(), [])
    file.path.write_bytes(zipped({name: respell(part) for name, part in parts_of(content).items()}))
    write_columns(file, FileOptions(), table, [LINK, BORN], tmp_path / "out.xlsx")
    assert respell(expected[SHEET]) != expected[SHEET]
    assert parts_of((tmp_path / "out.xlsx").read_bytes()) == {
        name: respell(part) for name, part in expected.items()
    }
