from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fedlink.core.errors import FedlinkError, InputError
from fedlink.core.terms import local_name
from fedlink.files import FileOptions, read_triples
from fedlink.kinds.parsers.dates import as_date
from fedlink.kinds.parsers.numbers import as_number
from tests.files.saving import column

CLEAN = """id,name,latitude,opened,postcode
1,"Café Zoë, Old Town",48.5,2019-03-14,01234
2,Harbour Inn,-1234.25,2020-11-02,90210
"""
EUROPEAN = """id;name;latitude;opened;postcode
1;Café Zoë, Old Town;48,50;14.03.2019;01234
2;Harbour Inn;-1.234,25;2.11.2020;90210
"""
SAVED = {
    "utf-16": CLEAN.encode("utf-16"),
    "european": EUROPEAN.encode("cp1252"),
    "units": EUROPEAN.replace(",50", ",50 m").replace(",25", ",25 m"),
    "tabs": EUROPEAN.replace(";", "\t"),
    "separator line": "sep=;\r\n" + EUROPEAN.replace("\n", "\r\n"),
    "title": "Places, by name\n\n" + CLEAN,
    "export details": "Exported:,2024-01-05\nBy:,Catalogue\n\n" + CLEAN,
    "group names": "Place,,Details,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n  \n"),
    "totals": CLEAN + "Total,,12.5,,\n",
    "repeated header and rows": CLEAN + CLEAN,
    "american dates": CLEAN.replace("2019-03-14", "3/14/2019").replace("2020-11-02", "11/2/2020 12:00 AM"),
    "spelled dates": CLEAN.replace("2019-03-14", "14 March 2019").replace("2020-11-02", '"Nov 2, 2020"'),
    "year first": CLEAN.replace("2019-03-14", "2019/3/14"),
    "forced text": CLEAN.replace("01234", '="01234"'),
    "spaces": CLEAN.replace("Harbour Inn", " Harbour\u00a0Inn\u200b ").replace('Town"', 'Town" '),
    "typographic minus": CLEAN.replace("-1234", "−1 234"),
}


def test_a_row_is_an_entity_and_a_column_a_predicate(read):
    triples = read(CLEAN)
    assert (
        "https://fedlink.invalid/file/places/1",
        "https://fedlink.invalid/column/postcode",
        '"01234"',
    ) in triples
    assert len(triples) == 8


@pytest.mark.parametrize("way", SAVED)
def test_a_table_as_people_save_it_equals_the_clean_one(read, way):
    assert read(SAVED[way]) == read(CLEAN)


def test_a_workbook_equals_the_clean_table(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Data")
    sheet.append(["id", "name", "latitude", "opened", "postcode"])
    sheet.append([1, "Café Zoë, Old Town", 48.5, date(2019, 3, 14), 1234])
    sheet.append([2, "Harbour Inn", -1234.25, date(2020, 11, 2), 90210])
    sheet["E2"].number_format = "00000"
    sheet["F2"] = "=1+1"
    path, notices = tmp_path / "places.xlsx", []
    book.save(path)
    assert set(read_triples(path, notices=notices)) == read(CLEAN)
    assert "'Data'" in notices[0]
    assert "formulas have no saved result" in notices[1]
    with pytest.raises(InputError, match=r"no sheet 'Other'.*'Data'"):
        list(read_triples(path, FileOptions(sheet="Other")))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zürich", "São Paulo", "Tromsø"]),
        ("cp1251", ["Лев Толстой", "Анна Каренина", "Москва"]),
        ("cp932", ["夏目漱石", "吾輩は猫である", "東京都の図書館"]),
        ("cp1250", ["Łódź", "Gdańsk", "Wrocław", "Białystok", "Częstochowa", "Świętokrzyskie"] * 3),
    ],
)
def test_a_guessed_code_page_is_shown_with_a_sample(read, encoding, names):
    text, notices = "id,name\n" + "".join(f"{10 + n},{name}\n" for n, name in enumerate(names)), []
    assert column(read(text.encode(encoding), notices), "name") == names
    assert names[0] in notices[0]


def test_too_little_text_to_tell_the_code_page_needs_the_option(read):
    content = "id,name\n1,ТверьТверьТверьТверьТверь\n".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read(content)
    assert column(read(content, encoding="cp1251"), "name") == ["Тверь" * 5]


@pytest.mark.parametrize(
    ("cell", "option", "readings"),
    [
        ("01/02/2024", "date_order", {"dmy": "2024-02-01", "mdy": "2024-01-02"}),
        ("1.234", "decimal", {"point": "1.234", "comma": "1234"}),
    ],
)
def test_an_ambiguous_value_is_never_guessed(read, cell, option, readings):
    text = f"id;value\n1;{cell}\n"
    with pytest.raises(InputError, match=f"line 2: '{cell}'.*--{option.replace('_', '-')}"):
        read(text)
    for choice, reading in readings.items():
        assert column(read(text, **{option: choice}), "value") == [reading]


def test_codes_keep_their_spelling(read):
    triples = read("id,class,phone,country\n1,005.10,123 456 789,NA\n2,020.50,987 654 321,N/A\n")
    assert column(triples, "class") == ["005.10", "020.50"]
    assert column(triples, "phone") == ["123 456 789", "987 654 321"]
    assert column(triples, "country") == ["NA"]


def test_what_a_spreadsheet_did_to_a_column_is_told(read):
    notices = []
    triples = read("id,isbn,date\n1,9.78316E+12,43538\n", notices)
    assert (column(triples, "isbn"), column(triples, "date")) == ([], ["2019-03-14"])
    assert len(notices) == 2


def test_iris_stand_as_they_are(read):
    triples = read("id,see also\nhttp://example.org/a,http://example.org/b | urn:x:c\n", base_iri="urn:y:")
    assert {(s, local_name(p), o) for s, p, o in triples} == {
        ("http://example.org/a", "see_also", "http://example.org/b"),
        ("http://example.org/a", "see_also", "urn:x:c"),
    }


def test_a_chosen_id_is_evidence_unless_it_only_counts_rows(read):
    text = "n,isbn,title\n1,978 3,Tides\n"
    triples = read(text, id_column="ISBN", base_iri="http://example.org/book")
    assert {subject for subject, _, _ in triples} == {"http://example.org/book/978%203"}
    assert column(triples, "isbn") == ["978 3"]
    assert column(read(text, id_column="n"), "n") == []


def test_rows_without_ids_keep_their_iris_when_sorted(read):
    assert read("name,town\nAda,Bath\nBo,York\n") == read("name,town\nBo,York\nAda,Bath\n")
    assert len(read("name\nAda\nAda\n")) == 2


def test_a_list_of_names_is_one_column(read):
    assert sorted(column(read("name\nKeller, Maria\nHomer\nOkafor, Tom\n"), "name")) == [
        "Homer",
        "Keller, Maria",
        "Okafor, Tom",
    ]


def test_a_value_that_reads_id_does_not_make_its_row_the_header(read):
    assert sorted(column(read("name,state\nSalem,OR\nBoise,ID\nReno,NV\n"), "state")) == ["ID", "NV", "OR"]


def test_a_title_is_passed_over_with_no_id_column_to_go_by(read):
    table = "name,town,founded\nAda,Bath,1900\nBo,York,1950\n"
    assert read("Report,2024\n\n" + table) == read("Members\n" + table) == read(table)


def test_rows_that_cannot_be_trusted_are_skipped_and_named(read):
    notices = []
    assert read(CLEAN + "3,Inn, The,1.5,2020-01-01,1\n,Nameless,,,\n", notices) == read(CLEAN)
    assert "line 4" in notices[0]
    assert "line 5" in notices[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN + "1,Other,,,\n", {}, "id '1'.*line 2 and line 4"),
        (CLEAN, {"id_column": "nmae"}, "Did you mean 'name'"),
        (CLEAN, {"base_iri": "my places"}, "cannot start an IRI"),
        (CLEAN, {"encoding": "ansi-ish"}, "not a known text encoding"),
        ('id,name\n1,"Open\n2,"Closed"\n', {}, "line 2: a quote is never closed"),
        (CLEAN.partition("\n")[2], {}, "no header"),
        ("id,name\n", {}, "no rows"),
        ("id\n1\n", {}, "no values"),
        ("", {}, "empty"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(read, text, options, message):
    with pytest.raises(FedlinkError, match=message):
        read(text, **options)


@settings(derandomize=True, max_examples=100)
@given(st.decimals(-(10**9), 10**9, places=3), st.dates(date(1000, 1, 1)))
def test_both_conventions_give_one_spelling(number, day):
    english = f"{number:,f}"
    spelled = as_number(english, "point")
    assert float(spelled) == float(number)
    assert as_number(english.translate(str.maketrans(",.", ".,")), "comma") == spelled
    assert as_date(f"{day:%d/%m/%Y}", "dmy") == as_date(f"{day:%m/%d/%Y}", "mdy") == str(day)
