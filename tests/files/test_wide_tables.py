import json

import pytest

from fedlink.core.errors import InputError
from fedlink.datasets.opening import open_dataset
from fedlink.files import limits


def table(width, filled):
    header = ",".join(f"q{number}" for number in range(width))
    return f"id,{header}\nurn:a:1,{','.join(['x'] * filled)}\n"


def test_the_widest_row_allowed_is_described_whole(session, tmp_path):
    (tmp_path / "a.csv").write_text(table(limits.COLUMNS - 1, limits.VALUES_IN_A_ROW))
    descriptions = open_dataset(tmp_path / "a.csv", session).describe(["urn:a:1"])
    assert len(descriptions["urn:a:1"]) == limits.VALUES_IN_A_ROW


def test_a_wider_table_is_refused_for_its_width(read):
    with pytest.raises(InputError, match=r"too wide.*line 2 has 1,000 values"):
        read(table(1000, 1000))


def test_a_few_rows_that_are_too_wide_are_named(read):
    records = [{"id": n, "by": [f"Ada {each}" for each in range(size)]} for n, size in enumerate((1, 2, 950))]
    read(json.dumps(records), notices := [], name="a.json")
    assert "record 3 has 950 values" in notices[0]
