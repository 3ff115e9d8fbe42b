import csv
import io

import pytest

from fedlink.core.errors import InputError
from fedlink.datasets.opening import open_dataset
from fedlink.files import FileOptions, loading
from fedlink.files.minting import COLUMN
from tests.files.saving import column


def table(delimiter=",", **columns):
    text = io.StringIO()
    rows = [
        [f"r{number}", f"Item {number}", *row]
        for number, row in enumerate(zip(*columns.values(), strict=True))
    ]
    csv.writer(text, delimiter=delimiter).writerows([["id", "name", *columns], *rows])
    return text.getvalue()


def subjects(triples):
    return {subject.rpartition("/")[2] for subject, _, _ in triples}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("accession_number", ["1931.5.2", "1964.11.3"]),
        ("accessionNo", ["1931-05-02", "1964/11/3"]),
        ("Inv._Nr.", ["1987.40", "1990.25"]),
        ("ours", ["1931.5.2", "1964.11.3"]),
        ("ours", ["1931.05.02", "1964.31.44"]),
        ("ours", ["1931/5/2"] * 8 + ["1931/5/40", "1950/21/1"]),
        ("ours", ["2004.10", "2004.1", "1999.27"]),
        ("ours", ["98.10", "98.1", "97.3"]),
        ("ours", ["2004.10", "1931.5.2", "1999.200"]),
        ("Dewey", ["823.910", "510.100"]),
        ("postcode_where_born", ["24103", "53111"]),
        ("ZIP_where_published", ["10001", "30301"]),
        ("district_where_born", ["24103", "53111"]),
        ("zones", ["1", "2,3", "4"]),
        ("flat", ["12 E", "14 W"]),
        ("format", ["8°", "4°"]),
        ("lamp", ["60 W", "40 W"]),
        ("bus", ["12BC", "14XA", "9TT"]),
        ("contact", ["ada@lib", "Tom"]),
    ],
)
def test_codes_stay_as_written(read, header, cells):
    assert column(read(table(**{header: cells})), header) == cells


@pytest.mark.parametrize(
    ("header", "written", "meant"),
    [
        ("accession_date", ["1931.5.2", "1964.11.3"], ["1931-05-02", "1964-11-03"]),
        ("accession", ["14 March 1820", "2 May 1830"], ["1820-03-14", "1830-05-02"]),
        ("ours", ["1931.05.02", "1964.11.30"], ["1931-05-02", "1964-11-30"]),
        ("ours", ["2.5.1931", "30.11.1964"], ["1931-05-02", "1964-11-30"]),
        ("price", ["1999.00", "1850.50"], ["1999", "1850.5"]),
        ("postcode", ["24103.0", "53111.0"], ["24103", "53111"]),
        ("people", ["1.234.567", "12.500"], ["1234567", "12500"]),
        ("time", ["12.5 s", "9.75 s"], ["12.5", "9.75"]),
        ("x", ["12.25 S", "3.5 S"], ["-12.25", "-3.5"]),
        ("x", ["12.25°W", "3,5° E", "7.125", "8°"], ["-12.25", "3.5", "7.125", "8"]),
        ("x", ["12°15′S", "3°30'36\"N", "-1° 7.5'"], ["-12.25", "3.51", "-1.125"]),
        ("lat", ["S 12.25", "3 30 36 s", "4 South", "1:30:00N"], ["-12.25", "-3.51", "-4", "1.5"]),
        ("lon", ["W0703600", "0.125 W", "0 W"], ["-70.6", "-0.125", "0"]),
        ("x", ["12.25 S, 70.5 W", "70°30'E 12°15'N"], ["-12.25, -70.5", "12.25, 70.5"]),
        ("died", ["44 BC", "323 B.C.E.", "9bc"], ["-0044", "-0323", "-0009"]),
        ("died", ["63 v. Chr.", "AD 14", "79 CE", "1066"], ["-0063", "14", "79", "1066"]),
        ("built", ["2,560 BC", "c. 300 BC"], ["-2560", "c. 300 BC"]),
        ("label", ['"Oslo"@nb', '"3"^^xsd:integer'], ["Oslo", "3"]),
        ("label", ["Oslo@nb", "New York@en-US"], ["Oslo", "New York"]),
        ("isbn", ["9.780306406157e+12", "9781861972712"], ["9780306406157", "9781861972712"]),
        ("mass", ["5.97e+24", "1.5e+03"], ["597" + "0" * 22, "1500"]),
    ],
)
def test_cells_are_read_as_they_were_meant(read, header, written, meant):
    assert column(read(table(**{header: written})), header) == meant


@pytest.mark.parametrize(
    ("header", "cells", "told"),
    [
        ("ours", ["1931.5.2", "1964.11.3"], '--column "ours=date"'),
        ("longitude", ["13,4 O", "9,9 O"], "degrees that cannot be read"),
        ("latitude", ["95.5 S", "12.5 S"], "'95.5 S'"),
        ("people", ["356.064", "4.540", "812"], "--decimal comma"),
    ],
)
def test_a_reading_that_may_be_wrong_is_told(read, header, cells, told):
    read(table(**{header: cells}), notices := [])
    assert told in notices[0]


@pytest.mark.parametrize(
    "rounded", ["9.78031e+12", "9,78031E+12", "9.78031E12", "9.78E+012", "9.780306406E+12", "9780310000000"]
)
def test_a_rounded_identifier_is_no_value(read, rounded):
    triples = read(table(ours=["9781861972712", rounded]), notices := [])
    assert column(triples, "ours") == ["9781861972712"]
    assert rounded in notices[0]


def test_digits_past_the_fifteenth_are_missed(read):
    triples = read(table(record=["991004718239705000", "991002236459706000"]), notices := [])
    assert column(triples, "record") == []
    assert "rounded" in notices[0]


def test_lists_of_numbers_do_not_make_a_decimal_mark_of_the_comma(read):
    columns = {"people": ["356,064", "4,540"], "zones": ["2,3", "1"]}
    assert column(read(table(**columns)), "people") == ["356064", "4540"]
    with pytest.raises(InputError, match="--decimal"):
        read(table(";", **columns))
    triples = read(table(";", **columns), decimal="point")
    assert column(triples, "people") + column(triples, "zones") == ["356064", "4540", "2,3", "1"]


@pytest.mark.parametrize(
    ("kind", "written", "meant"),
    [
        ("code", ["01/02/2024", "1.50"], ["01/02/2024", "1.50"]),
        ("text", ["44 BC", "12.5 S"], ["44 BC", "12.5 S"]),
        ("Number", ["2004.10", "2004.1"], ["2004.1", "2004.1"]),
        ("number", ["2.1E+12", "many", "few"], ["2100000000000", "many", "few"]),
        ("date", ["1931.5.2", "43538"], ["1931-05-02", "2019-03-14"]),
        ("ignore", ["01/02/2024", "03/04/2024"], []),
    ],
)
def test_the_user_states_a_kind_and_no_row_is_renamed(read, kind, written, meant):
    text = table(ours=written).replace("id,", "key,")
    triples = read(text, columns={"OURS": kind})
    assert column(read(table(ours=written), columns={"OURS": kind}), "ours") == meant
    assert subjects(triples) == subjects(read(text, columns={"ours": "name"}))


def test_an_unknown_column_is_refused_with_the_choices(read):
    with pytest.raises(InputError, match=r"no column 'shelf'.*--column one of: 'id', 'name', 'ours'"):
        read(table(ours=["a"]), columns={"shelf": "code"})


def test_rows_without_ids_have_the_names_that_the_first_release_gave_them(read):
    text = "name,accession,latitude,died,isbn,postcode where born\nAda,1931.5.2,33.9 S,44 BC,9.78e+12,24103\n"
    assert subjects(read(text)) == subjects(read(text, columns={"died": "ignore"})) == {"78894cb176a8cabd"}


def test_rows_that_differ_only_in_a_last_zero_keep_their_names_when_sorted(read):
    header, rows = "title,accession\n", ["Jug,2004.1\n", "Jug,2004.10\n"]
    assert read(header + "".join(rows)) == read(header + "".join(reversed(rows)))


def test_repeated_rows_are_numbered_whatever_counts_them(read):
    first, second = sorted(subjects(read("#,title,note\n1,Jug,\n2,Jug,N/A\n")))
    assert second == f"{first}-2"


def test_the_dataset_tells_what_each_column_was_taken_for_also_from_its_store(session, tmp_path, monkeypatch):
    path = tmp_path / "objects.csv"
    path.write_text("#,id,Maker name,postcode,note,spare\n1,a,Ada,24103,torn,\n2,b,Bo,53111,,\n")
    options = FileOptions(columns={"maker name": "person", "note": "ignore"})
    built = open_dataset(path, session, options)
    monkeypatch.setattr(loading, "read_table", lambda *_: pytest.fail("The file was read again."))
    for dataset in (built, open_dataset(path, session, options)):
        assert list(dataset.columns.values()) == ["#", "id", "Maker name", "postcode", "note", "spare"]
        assert dataset.settings.kinds == {COLUMN + "Maker_name": "person", COLUMN + "postcode": "code"}
        assert dataset.column_roles == {"#": "row counter", "id": "id", "note": "ignored", "spare": "empty"}
        assert dataset.notices == []


def test_a_later_table_need_not_have_a_stated_column(session, tmp_path):
    (tmp_path / "a.csv").write_text("id,name,shelf\n1,Bath,1.50\n")
    (tmp_path / "b.csv").write_text("id,name\n1,Bath\n")
    options = FileOptions(columns={"shelf": "code", "name": "text"})
    open_dataset(tmp_path / "a.csv", session, options)
    assert open_dataset(tmp_path / "b.csv", session, options).settings.kinds == {COLUMN + "name": "text"}


def test_a_new_table_reader_builds_the_stores_of_tables_again_and_no_others(session, tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("id,name\n1,Bath\n")
    (tmp_path / "b.nt").write_text('<urn:a:b> <urn:a:name> "Bath" .\n')
    for version, columns in ((2, {}), (3, {"name": "text"})):
        monkeypatch.setattr(loading, "TABLE_READER_VERSION", version)
        open_dataset(tmp_path / "a.csv", session)
        open_dataset(tmp_path / "b.nt", session, FileOptions(columns=columns))
    assert len(list(session.cache_dir.glob("stores/*/manifest.json"))) == 3
