import re
from datetime import date

import pytest
import xlwt

from tests.files.saving import Cell, column, ods, parts_of, saved, with_part, xls, xlsx, zipped

# What LibreOffice saves for these dates. Before October 1582 it shows the Julian calendar.
CALC_DAYS = {"1834-12-08": -23763, "1900-01-01": 2, "1582-10-15": -115858, "1066-10-14": -304318}


def dated(numbers):
    return [["id", "born"], *([f"r{row}", Cell(number, "yyyy-mm-dd")] for row, number in enumerate(numbers))]


def xls_of_calc(numbers, from_1904=False):
    book = xlwt.Workbook()
    # xlwt leaves out the length that goes before the name.
    book.owner, book.dates_1904 = "\4\0\0Calc", from_1904
    sheet = book.add_sheet("Sheet")
    for row, (key, cell) in enumerate(dated(numbers)):
        sheet.write(row, 0, key)
        sheet.write(row, 1, cell.value if row else cell, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    return saved(book)


@pytest.mark.parametrize(("name", "save"), [("a.xls", xls), ("a.xlsx", xlsx)])
def test_days_before_1900_are_dates(read, name, save):
    triples = read(save(dated([-23763, -23762.5, 1, 43538])), name=name)
    assert column(triples, "born") == ["1834-12-08", "1834-12-08T12:00:00", "1900-01-01", "2019-03-14"]


def test_a_date_saved_by_calc_is_the_one_that_calc_shows(read):
    version = b'<fileVersion appName="Calc"/><workbookPr'
    books = [
        xls_of_calc(CALC_DAYS.values()),
        xls_of_calc([number - 1462 for number in CALC_DAYS.values()], from_1904=True),
        with_part(
            xlsx(dated(CALC_DAYS.values())),
            lambda xml: xml.replace(b"<workbookPr", version),
            "xl/workbook.xml",
        ),
    ]
    days = [date(1834, 12, 8), date(1900, 1, 1), date(1582, 10, 15), date(1066, 10, 20)]
    books.append(zipped(parts_of(ods(dated(days))) | {"meta.xml": "<generator>LibreOffice/7.4</generator>"}))
    assert [column(read(book, name="a.xls"), "born") for book in books] == [list(CALC_DAYS)] * 4


def styled_ods(rows, style):
    """The second column has the style as its default, and its cells' texts are not formatted."""
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in (("office", "office"), ("style", "style"), ("n", "datastyle"))
    )
    styles = (
        f'<office:document-styles {spaces}><office:styles><n:number-style style:name="N1">{style}'
        '</n:number-style><style:style style:name="ce1" '
        'style:family="table-cell" style:data-style-name="N1"/>'
        "</office:styles></office:document-styles>"
    )
    columns = b'"Sheet"><table:table-column/><table:table-column table:default-cell-style-name="ce1"/>'
    content = with_part(ods(rows), lambda xml: xml.replace(b'"Sheet">', columns), "content.xml")
    return zipped(parts_of(content) | {"styles.xml": styles})


def digits(count, more="", inside=""):
    return f'<n:number n:min-integer-digits="{count}" {more}>{inside}</n:number>'


HYPHEN = '<n:embedded-text n:position="3">-</n:embedded-text>'


@pytest.mark.parametrize(
    ("header", "number", "number_format", "style", "text"),
    [
        ("postcode", 1234, "[Red]00000;-0", digits(5), "01234"),
        ("postcode", 1234, "00\\-000", digits(5, inside=HYPHEN), "01-234"),
        ("dewey", 5.1, "000.00", digits(3, 'n:decimal-places="2"'), "005.10"),
        ("accession", 2004.125, "0.00", digits(1, 'n:decimal-places="2"'), "2004.125"),
        ("accession", 1250, "#,##0", digits(1, 'n:grouping="true"'), "1250"),
        ("item", 12, '"MS "0000', "<n:text>MS </n:text>" + digits(4), "MS 0012"),
        ("weight", 12, '0" kg"', digits(1) + "<n:text> kg</n:text>", "12"),
        ("height", 1.5, "0.00", digits(1, 'n:decimal-places="2"'), "1.5"),
    ],
)
def test_a_number_format_counts_alike_in_every_workbook(read, header, number, number_format, style, text):
    formatted = [["id", header], ["a", Cell(number, number_format)]]
    books = [xlsx(formatted), xls(formatted), styled_ods([["id", header], ["a", number]], style)]
    assert [column(read(book, name="a.xlsx"), header) for book in books] == [[text]] * 3


def test_a_thousands_mark_in_an_unstyled_open_document_is_no_decimal_point(read):
    content = ods([["id", "accession"], ["a", 1250], ["b", 7]])
    content = with_part(content, lambda xml: xml.replace(b">1250<", b">1,250<"), "content.xml")
    assert column(read(content, name="a.ods"), "accession") == ["1250", "7"]


def test_a_strict_workbook_equals_the_usual_one(read):
    rows = [
        ["id", "name", "born"],
        [Cell(7, "000"), Cell("Ada", link="https://a.example/"), date(1834, 12, 8)],
    ]
    # A strict workbook spells its dates out.
    parts = parts_of(xlsx(rows, lambda book: setattr(book, "iso_dates", True)))
    usual = rb"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    strict = zipped({name: re.sub(usual, rb"purl.oclc.org/ooxml/\1/", xml) for name, xml in parts.items()})
    assert read(strict, name="a.xlsx") == read(xlsx(rows), name="a.xlsx")
    assert column(read(strict, name="a.xlsx"), "born") == ["1834-12-08"]
