"""No repair touches a valid file: whatever Python's `csv` writes is read back the same."""

import csv
import io
import random

import pytest

from fedlink.files import FileOptions, read_rows
from fedlink.files.containers import DataFile
from fedlink.files.tables.table import read_table
from tests.files.saving import column

# Each piece is what some repair or guess looks for.
PIECES = [
    *',;\t|"\n#é ',
    *("Ada", "12", ", ", '""', "\n\n", "\n# ", "\n```", "sep=;", "<html>", "?s", "\\", "'", "{", "[["),
    *("\n@book{a,\n title = {T}}", "@book{a, title = {T}}", "\nTY  - JOUR\nTI  - T", "=LDR  00061nam"),
]
HEADERS = ["name", "town", "#", "note", "size (w; h)", "a|b", "last, first", 'the "title"', "two\nlines"]


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def random_table(chance):
    width, delimiter = chance.randint(2, 5), chance.choice(",;\t|")

    def cell():
        if chance.random() < 0.25:
            # Lines that have as many separators as rows do.
            counts = [chance.randrange(width), *[width - 1] * chance.randrange(3), chance.randrange(width)]
            return "\n".join(delimiter.join("x" * (count + 1)) for count in counts)
        return "".join(chance.choices(PIECES, k=chance.randrange(4)))

    # With another separator in the header and in every row, a file would be valid in two ways.
    rows = [["id", *chance.sample(HEADERS, width - 1)], ["r0", *["plain"] * (width - 1)]]
    rows += [[f"r{number}", *(cell() for _ in range(width - 1))] for number in range(1, chance.randint(2, 6))]
    order = chance.sample(range(width), width)
    dialect = {
        "delimiter": delimiter,
        "quoting": chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "lineterminator": chance.choice(["\r\n", "\n"]),
    }
    return [[row[index] for index in order] for row in rows], dialect


@pytest.mark.parametrize("seed", range(4))
def test_whatever_csv_writes_is_read_back(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "rows.csv"
    for _ in range(150):
        rows, dialect = random_table(chance)
        path.write_bytes(written(rows, **dialect).encode())
        assert read_rows(path) == [[cell.strip() for cell in row] for row in rows], dialect
        table = read_table(DataFile(path), FileOptions(strict=True), [])
        assert (table.header.number, len(table.entities)) == (1, len(rows) - 1), rows


@pytest.mark.parametrize("last_note", ["", 'a 12" map'])
def test_an_address_whose_commas_fit_the_columns_is_one_value(read, last_note):
    text = 'id,name,address,town\n1,Ada,"Flat 1, High Street\nOld Mill, Low Lane, Fife",Bath\n2,Bo,,'
    triples = read(text + last_note, notices := [])
    assert (column(triples, "address"), notices) == (["Flat 1, High Street Old Mill, Low Lane, Fife"], [])


def test_a_list_of_one_column_is_read_back(read):
    names = ["Keller, Maria", 'The "Ship"', "a; b", "```"]
    assert sorted(column(read(written([["name"], *zip(names)])), "name")) == sorted(names)
