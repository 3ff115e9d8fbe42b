import pytest

from fedlink.core.errors import InputError
from fedlink.files import read_iris, read_rows, read_triples
from fedlink.outputs.remedies import without_file_options
from tests.files.saving import column

MAPS = "id,title,year,note\n1,Coast,1901,{}\n2,Hills,1902,\n3,Lakes,1903,{}\n4,Towns,1904,\n"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "text",
    [
        MAPS.format('"Folded', 'sheet of 12"').replace("1904,", '1904,scale of 1" to a mile'),
        MAPS.format("", 'sheet of 12"').replace("Coast", '"Coast'),
    ],
    ids=["another bare quote", "too few cells"],
)
def test_in_invalid_csv_the_rows_between_a_stray_quote_and_an_inch_mark_are_read(read, text, delimiter):
    text = text.replace(",", delimiter)
    triples = read(text, notices := [])
    assert [title.strip('"') for title in column(triples, "title")] == ["Coast", "Hills", "Lakes", "Towns"]
    assert 'sheet of 12"' in column(triples, "note")
    assert "lines 2 to 4" in notices[0]
    with pytest.raises(InputError, match="lines 2 to 4"):
        read(text, strict=True)


def test_in_valid_csv_they_are_one_value_and_named(read):
    triples = read(MAPS.format('"Folded', 'sheet of 12"'), notices := [], strict=True)
    assert column(triples, "title") == ["Coast", "Towns"]
    assert "lines 2 to 4" in notices[0]
    assert "read as one row" in notices[0]


def test_a_value_of_several_lines_is_one_value(read):
    triples = read(MAPS.format('"Folded,\ntorn\n\nand mended"', ""), notices := [])
    assert (column(triples, "note"), notices) == (["Folded, torn and mended"], [])


@pytest.mark.parametrize(
    "text", ['title\n"Coast\nHills\nLakes 12"\nTowns\n', 'id,title\n1,"Coast\n2,Hills 12"\n3,A\n']
)
def test_lines_that_may_be_rows_or_a_value_are_named(read, text):
    read(text, notices := [])
    assert "a quote runs over lines 2 to" in notices[0]


def test_a_first_row_with_a_year_above_years_is_no_header(read):
    with pytest.raises(InputError, match="no header: line 1"):
        read("Ada Lind,Bath,1905\nBo Berg,York,1857\n")
    assert column(read("town,2019,2020\nBath,512,530\nYork,98,101\n"), "2019") != []


@pytest.mark.parametrize(
    "text",
    [
        "Ada Lind\nBo Berg\n",
        "Ada Lind,Cape Town\nBo Berg,York\n",
        "Ada Lind,Bath,\nBo Berg,York,1857\n",
        "Ada Lind,Bath,c. 1905\nBo Berg,York,1857\n",
        "m1,Ada Lind\nm2,Bo Berg\n",
    ],
)
def test_a_header_that_looks_like_the_rows_is_named(read, text):
    read(text, notices := [])
    assert "took line 1" in notices[0]
    assert "Ada Lind" in notices[0]


@pytest.mark.parametrize("header", ["Name,Town", "Full Name,Home Town", "jäsen,kunta"])
def test_a_plain_header_is_not_doubted(read, header):
    read(f"{header}\nAda Lind,Bath\nBo Berg,York\n", notices := [])
    assert not any("header" in notice for notice in notices)


@pytest.mark.parametrize("header", ["URI", "iri", "identifier"])
@pytest.mark.parametrize("gap", ["", "-", "none"])
def test_a_partly_filled_column_of_iris_is_evidence(read, header, gap):
    triples = read(f"name,{header}\nAda,urn:kb:1\nBo,{gap}\nCy,{gap}\n", notices := [])
    assert sorted(column(triples, "name")) == ["Ada", "Bo", "Cy"]
    assert "urn:kb:1" in {value for _, _, value in triples} - {subject for subject, _, _ in triples}
    assert "2 of 3 rows" in notices[0]


def test_a_row_without_its_id_is_named_by_its_content(read):
    triples = read("id,name\nurn:ours:1,Ada\n,Bo\n", notices := [])
    assert column(triples, "name") == ["Bo", "Ada"]
    assert "urn:ours:1" in {subject for subject, _, _ in triples}
    assert "line 3" in notices[0]


@pytest.mark.parametrize(
    ("reader", "name", "content"),
    [
        (read_rows, "a.csv", "id,name\n1,ТверьТверьТверь\n".encode("cp1251")),
        (read_iris, "a.txt", "urn:a:b".encode("utf-16")[:-1]),
        (read_triples, "a.nt", b"junk\n"),
        (read_triples, "a.csv", b"id;day\n1;01/02/2024\n"),
        (read_triples, "a.csv", b"id,name\n1,Ada\n1,Bo\n"),
    ],
)
def test_an_error_names_no_option_to_a_caller_that_has_none(tmp_path, reader, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError) as raised, without_file_options():
        list(reader(tmp_path / name))
    assert raised.value.remedy
    assert "--" not in str(raised.value)
