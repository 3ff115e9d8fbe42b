import json
import re
from datetime import date

import pytest
from openpyxl.styles import PatternFill

from fedlink.core.errors import InputError
from fedlink.core.terms import XSD
from fedlink.files import is_table
from fedlink.files.tables.workbooks import xlsx as xlsx_reader
from tests.files.saving import Cell, column, ods, with_part, xls, xlsx

WORKBOOKS = {"a.xlsx": xlsx, "a.xls": xls, "a.ods": ods}
CLEAN = """id,name,county,opened,area,postcode,accession
1,Zoë Inn,Fife,2019-03-14,1.125,01234,2004.10
2,Old Mill,Fife,2020-11-02,40,90210,1999.25
"""
HEADER = CLEAN.splitlines()[0].split(",")
ROWS = [
    ["Inns"],
    HEADER,
    [
        1,
        "Zoë Inn",
        Cell("Fife", height=2),
        date(2019, 3, 14),
        1.125,
        Cell(1234, "00000"),
        Cell(2004.1, "0.00"),
    ],
    [2, "Old Mill", None, date(2020, 11, 2), 40, 90210, Cell(1999.25, "0.00")],
]
RECORDS = [
    '{"id": 1, "name": "Zo\\u00eb Inn", "county": "Fife", "opened": "14.3.2019", "area": 1.125, '
    '"postcode": "01234", "accession": 2004.10, "note": null}',
    '{"name": "Old Mill", "id": 2, "county": "Fife", "opened": "2020-11-02", "area": 40, '
    '"postcode": 90210, "accession": "1999.25"}',
]
JSON = {
    "a.json": f"[{','.join(RECORDS)}]",
    "a.JSON": f'{{"total": 2, "page": {{"items": [{",".join(RECORDS)}]}}}}',
    "a.jsonl": "\r\n".join(RECORDS),
    "a.txt": "\n\n".join(RECORDS).encode("utf-16"),
    "a.data": json.dumps(
        [
            HEADER,
            [1, "Zoë Inn", "Fife", "2019-03-14", 1.125, "01234", "2004.10"],
            [2, "Old Mill", "Fife", "2020-11-02", 40, "90210", "1999.25"],
        ]
    ),
}


@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_workbook_equals_the_clean_table_whatever_the_decimal_mark(read, name):
    assert read(WORKBOOKS[name](ROWS), name=name, decimal="comma") == read(CLEAN, name="a.csv")


@pytest.mark.parametrize("name", JSON)
def test_json_equals_the_clean_table(read, name):
    assert read(JSON[name], name=name, decimal="comma") == read(CLEAN, name="a.csv")


def test_json_may_nest_and_list_its_values(read):
    record = {"id": "a", "by": [{"name": "Ada"}, {"name": "Bo"}], "at": {"town": "Bath"}}
    triples = read(f'{json.dumps(record)}\n{{"id": \n', notices := [], name="a.jsonl")
    assert (column(triples, "by.name"), column(triples, "at.town")) == (["Ada", "Bo"], ["Bath"])
    assert "line 2" in notices[0]


@pytest.mark.parametrize(
    "text",
    [
        '[{"name": "Ada", "@id": "urn:a:a", "@context": {"@vocab": "urn:a:"}}]',
        '[{"@id": "urn:a:a", "urn:a:name": "Ada"}]',
        '{"@id": "urn:a:a", "urn:a:name": "Ada"}\n{"@id": "urn:a:b", "urn:a:name": []}\n',
    ],
)
def test_json_ld_is_no_table(read, tmp_path, text):
    assert read(text, name="a.json") == {("urn:a:a", "urn:a:name", '"Ada"')}
    assert not is_table(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("node", "told"),
    [
        ({"@id": "http://example.org/b c", "name": "Bo"}, "1 statement.*example.org/b c"),
        ({"@id": "urn:a:a", "name": {"@id": "http://example.org/b c"}}, "1 statement.*example.org/b c"),
        ({"@id": "urn:a:a", "name": {"@value": "Bo", "@language": "not a tag"}}, "1 statement.*not a tag"),
        ({"@id": "urn:a:a", "born": 1900, "home town": "Bath"}, "2 statement.*'born', 'home town'"),
    ],
)
def test_a_statement_that_json_ld_drops_is_told(read, node, told):
    document = {"@context": {"name": "urn:a:name"}, "@graph": [{"@id": "urn:a:a", "name": "Ada"}, node]}
    assert len(read(json.dumps(document), notices := [], name="a.jsonld")) == 1
    assert re.search(told, notices[0])


def test_the_results_of_a_query_are_read_as_terms(read):
    clean = read('s,name,born,height\nurn:a:1,"Zoë ""Z"" Lind",1950-01-02,1.725\nurn:a:2,Bo,,2\n')
    tsv = (
        "?s\t?name\t?born\t?height\n"
        f'<urn:a:1>\t"Zo\\u00EB \\"Z\\"\\tLind"@en\t"1950-01-02"^^<{XSD}date>\t1.725\n'
        f'<urn:a:2>\t"Bo"\t_:b0\t\n<urn:a:2>\t"Bo"\t\t"2"^^<{XSD}integer>\n'
    )
    assert read(tsv, name="a.tsv", decimal="comma") == clean
    rows = [
        {
            "name": {"type": "literal", "value": "Bo", "xml:lang": "sv"},
            "s": {"type": "uri", "value": "urn:a:2"},
        }
    ]
    results = {"head": {"vars": ["s", "name"]}, "results": {"bindings": rows}}
    assert read(json.dumps(results), name="a.srj") == read("s,name\nurn:a:2,Bo\n")


@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_hyperlink_is_evidence_and_a_name_under_one_stays(read, name):
    reference = "[.A{}]" if name == "a.ods" else "A{}"
    rows = [
        [
            key,
            Cell(key.title(), link=f"https://example.org/{key}"),
            Cell("here", link=f"https://{key}.example/"),
        ]
        for key in ("ada", "bo", "cy")
    ]
    for number, row in enumerate(rows, 2):
        row.append(f'=HYPERLINK("https://example.org/id/"&{reference.format(number)};"open")')
    triples = read(WORKBOOKS[name]([["id", "name", "home", "URL"], *rows]), name=name)
    assert column(triples, "name") == ["Ada", "Bo", "Cy"]
    assert column(triples, "name_%28hyperlink%29")[1] == "https://example.org/bo"
    assert column(triples, "home")[1] == "https://bo.example/"
    if name != "a.xls":
        assert column(triples, "URL")[1] == "https://example.org/id/bo"


def test_a_hyperlink_formula_counts_in_text_too_and_one_too_hard_is_told(read):
    assert column(read('id\tlink\n1\t=HYPERLINK("https://a.example/","A")\n'), "link") == [
        "https://a.example/"
    ]
    read(xlsx([["id", "name", "link"], [1, "Ada", "=HYPERLINK(LOWER(B2))"]]), notices := [], name="a.xlsx")
    assert "HYPERLINK" in notices[-1]


def test_rows_under_one_merged_id_are_one_entity(read):
    rows = [
        ["id", "title", "author", "year"],
        [Cell("b1", height=2), "Tides", "Ada", 1950],
        [None, None, "Bo"],
    ]
    triples = read(xlsx(rows), name="a.xlsx")
    assert (len({subject for subject, _, _ in triples}), column(triples, "author")) == (1, ["Ada", "Bo"])


def test_codes_that_a_workbook_holds_as_numbers_are_told(read):
    read(xlsx([["id", "accession"], [1, 2004.1]]), notices := [], name="a.xlsx")
    assert "saved as numbers" in notices[0]


def test_empty_styled_cells_are_never_visited(read, monkeypatch):
    def style(book):
        for row in range(1, 50):
            book.active.cell(row, 16_384).fill = PatternFill("solid", "FFFF00")

    visited, sheet_line = [], xlsx_reader.sheet_line

    def counting(number, cells, links):
        visited.extend(cells := list(cells))
        return sheet_line(number, cells, links)

    monkeypatch.setattr(xlsx_reader, "sheet_line", counting)
    assert read(xlsx(ROWS, style), name="a.xlsx") == read(CLEAN, name="a.csv")
    assert len(visited) == sum(map(len, ROWS))


def test_cells_that_do_not_name_their_place_keep_it(read):
    content = xlsx([["id", "spare", "name"], [1, Cell(None, "0.0"), "Ada"]])
    content = with_part(content, lambda sheet: sheet.replace(b' r="C2"', b""))
    assert column(read(content, name="a.xlsx"), "name") == ["Ada"]


def test_an_open_document_may_repeat_empty_cells_but_no_values_without_end(read):
    row = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell {}/></table:table-row>'
    empty = row.format('table:number-columns-repeated="16384"')
    assert read(ods(ROWS, empty), name="a.ods") == read(CLEAN, name="a.csv")
    filled = row.format('table:number-columns-repeated="1000" office:value-type="float" office:value="1"')
    with pytest.raises(InputError, match="past a limit"):
        read(ods(ROWS, filled), name="a.ods")


LEADER = "00061nam a2200037 a 4500"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.bib", "% Saved today\n@Article{lind50,\n  title = {Tides},\n}\n", "BibTeX.*export it as CSV"),
        ("a.txt", "TY  - JOUR\r\nTI  - Tides\r\nER  - \r\n".encode("utf-16"), "RIS.*export it as CSV"),
        ("a.csv", f"=LDR  {LEADER}\n=245  10$aTides\n", "MARC text.*one record a row"),
        ("a.mrc", f"{LEADER}245001000000\x1e10\x1faTid\xe2es\x1e\x1d".encode("latin-1"), "binary MARC"),
        ("a.xml", '<?xml version="1.0"?><collection xmlns="http://www.loc.gov/MARC21/slim"/>', "MARCXML"),
        ("a.json", f'[{{"leader": "{LEADER}", "fields": [{{"001": "b1"}}]}}]', "MARC in JSON"),
    ],
)
def test_bibliographic_records_are_named(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name=name)


def test_a_table_may_quote_such_a_record(read):
    assert len(read('id,title,cite\n1,Tides,"As:\n@book{lind50,\n title = {Tides}}"\n')) == 2
