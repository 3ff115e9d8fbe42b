"""Data frames and Parquet files, read as tables and given back with columns."""

import gzip
import io
import random
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fedlink
from fedlink.core.errors import FedlinkError, InputError, SettingsError
from fedlink.files import FileOptions, is_table, read_rows, read_triples
from fedlink.files.containers import only_file
from fedlink.files.tables.frames import grid_of_frame, is_frame, snapshot
from fedlink.files.tables.table import read_table
from fedlink.outputs.added_columns import AddedColumn
from fedlink.outputs.frames import frame_of_table, with_columns
from fedlink.outputs.table import check_table_output, write_columns
from tests.files.saving import xlsx, zipped

EXAMPLES = Path(__file__).parents[2] / "examples"
OPTIONS = FileOptions(base_iri="urn:row:")
MAKERS = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "lazy": pl.LazyFrame, "arrow": pa.table}
COLUMNS = [
    AddedColumn("link", {2: "=1+1"}, {}),
    AddedColumn("born", {2: "1815", 3: "1900"}, {2: 1815.0, 3: 1900.0}),
    AddedColumn("confidence", {3: "1.000"}, {3: 1.0}),
    AddedColumn("mixed", {2: "1", 3: "1 | 2"}, {2: 1.0}),
]


@pytest.fixture(params=MAKERS)
def make(request):
    return MAKERS[request.param]


def cells(frame):
    return {line.number: line.cells for line in grid_of_frame(frame, "the frame").lines}


def as_arrow(frame):
    if isinstance(frame, pd.DataFrame):
        return pa.Table.from_pandas(frame)
    return frame if isinstance(frame, pa.Table) else frame.lazy().collect().to_arrow()


def written(source, columns, output):
    file = only_file(source)
    write_columns(file, OPTIONS, read_table(file, OPTIONS, []), columns, output)
    return output


def test_only_frames_are_frames(make):
    assert is_frame(make({"a": [1]}))
    assert not any(map(is_frame, ["a.csv", None, {"a": [1]}, pd.Series([1]), pl.Series([1])]))


def test_values_are_spelt_as_in_a_csv_file(make):
    frame = make(
        {
            "name": ["Ada", None, "Bo"],
            "year": [1815.0, float("nan"), 0.5],
            "day": [date(1815, 12, 10), None, None],
            "seen": [datetime(2020, 1, 2), None, datetime(2020, 1, 2, 3, 4)],
            "alive": [False, None, True],
            "tags": [["a", None, "b"], [], ["c"]],
            "fee": [Decimal("1.50"), None, None],
            "place": [{"town": "Rome", "lat": 41.9}, None, {"town": "Oslo", "lat": None}],
            "raw": [b"text", None, b"\x89PNG\0"],
        }
    )
    grid = grid_of_frame(frame, "the frame")
    assert cells(frame) == {
        1: ["name", "year", "day", "seen", "alive", "tags", "fee", "place.town", "place.lat", "raw"],
        2: ["Ada", "1815", "1815-12-10", "2020-01-02", "false", "a | b", "1.50", "Rome", "41.9", "text"],
        4: ["Bo", "0.5", "", "2020-01-02 03:04:00", "true", "c", "", "Oslo", "", ""],
    }
    assert grid.lines[1].typed == {1: 1815, 6: 1.5, 8: 41.9}
    assert (grid.lists, grid.is_headed, grid.unit) == ({5}, True, "row")


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
        pl.from_pandas,
        as_arrow,
    ],
)
def test_the_types_of_each_library_are_read_alike(convert):
    frame = pd.DataFrame(
        {
            "kind": pd.Categorical(["oak", None]),
            "lat": np.array([48.2, 1], "float32"),
            "count": pd.array([2**60 + 1, None], "Int64"),
            "day": pd.to_datetime(["2020-01-02", None]).as_unit("ns"),
            "codes": [np.array([1, 2]), None],
        }
    )
    assert cells(convert(frame))[2] == ["oak", "48.2", str(2**60 + 1), "2020-01-02", "1 | 2"]
    assert cells(convert(frame))[3] == ["", "1", "", "", ""]


@pytest.mark.parametrize("convert", [lambda table: table, pl.from_arrow])
def test_a_date_before_the_year_one_is_read(convert):
    table = pa.table({"died": pa.array([-735525, 0], pa.date32())})
    assert cells(convert(table)) == {1: ["died"], 2: ["-0044-03-15"], 3: ["1970-01-01"]}


@pytest.mark.parametrize("convert", [lambda frame: frame, as_arrow])
def test_only_a_named_index_is_a_column(convert):
    frame = pd.DataFrame({"name": ["Ada", "Bo"]})
    assert cells(convert(frame.set_axis([7, 3])))[2] == ["Ada"]
    for index in (pd.Index([5, 3], name="id"), pd.RangeIndex(5, 7, name="id")):
        assert list(cells(convert(frame.set_axis(index))).values())[:2] == [["id", "name"], ["5", "Ada"]]
    assert cells(convert(frame.set_index("name", drop=False)))[1] == ["name"]


@pytest.mark.parametrize(
    ("names", "headers"),
    [
        ([0, 2020], ["0", "2020"]),
        (["a", "a"], ["a", "a"]),
        (pd.MultiIndex.from_tuples([("born", "year"), ("name", "")]), ["born year", "name"]),
    ],
)
def test_columns_may_have_any_names(names, headers):
    frame = pd.DataFrame([[1, "Ada"]], columns=names)
    assert cells(with_columns(frame, COLUMNS[:1])) == {1: [*headers, "link"], 2: ["1", "Ada", "=1+1"]}


def test_a_frame_gets_its_columns_in_a_copy_of_its_own_type(make):
    frame = make({" Link ": [1, 2], "name": ["Ada", "Bo"]})
    changed = with_columns(frame, COLUMNS)
    assert type(changed) is type(frame)
    assert list(as_arrow(changed).to_pydict().items()) == [
        (" Link ", ["=1+1", None]),
        ("name", ["Ada", "Bo"]),
        ("born", [1815, 1900]),
        ("confidence", [None, 1.0]),
        ("mixed", ["1", "1 | 2"]),
    ]
    assert as_arrow(changed).schema.types[2:4] == [pa.int64(), pa.float64()]
    assert cells(frame)[2] == ["1", "Ada"]


def test_pandas_keeps_its_index_and_types():
    frame = pd.DataFrame({"kind": pd.Categorical(["oak", "elm"])}, index=pd.Index([9, 9], name="plot"))
    changed = with_columns(frame, COLUMNS)
    pd.testing.assert_frame_equal(changed[["kind"]], frame)
    assert changed["born"].tolist() == [1815, 1900]


def test_a_snapshot_keeps_its_rows(tmp_path):
    (tmp_path / "a.csv").write_text("name\nBo\nAda\n")
    eager = pd.read_csv(tmp_path / "a.csv")
    kept = [snapshot(eager), snapshot(pl.scan_csv(tmp_path / "a.csv"))]
    eager.iloc[0, 0] = "Cy"
    (tmp_path / "a.csv").write_text("name\nCy\n")
    assert [cells(frame)[2] for frame in kept] == [["Bo"], ["Bo"]]
    assert isinstance(kept[1], pl.LazyFrame)


def test_a_file_becomes_a_frame_of_the_library_that_is_installed(tmp_path, monkeypatch):
    (tmp_path / "a.xlsx").write_bytes(xlsx([["id", "code"], [1, "007"], [2]]))
    table = read_table(only_file(tmp_path / "a.xlsx"), OPTIONS, [])
    expected = {"id": [1, 2], "code": ["007", None], "link": ["=1+1", None]}
    for library in (pd, pl):
        frame = frame_of_table(table, COLUMNS[:1])
        assert isinstance(frame, library.DataFrame)
        monkeypatch.undo()
        assert as_arrow(frame).to_pydict() == expected
        monkeypatch.setitem(sys.modules, "pandas", None)
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(SettingsError, match="pandas or Polars"):
        frame_of_table(table, [])


@pytest.mark.parametrize("name", ["guide", "trees"])
@pytest.mark.parametrize(
    "save",
    [
        lambda a, b: pd.read_csv(a).to_parquet(b),
        lambda a, b: pl.read_csv(a, try_parse_dates=True).write_parquet(b),
    ],
)
def test_parquet_says_what_the_csv_file_says(tmp_path, name, save):
    save(EXAMPLES / f"{name}.csv", tmp_path / f"{name}.parquet")
    assert set(read_triples(tmp_path / f"{name}.parquet")) == set(read_triples(EXAMPLES / f"{name}.csv"))


def test_parquet_gives_the_links_of_the_csv_file(tmp_path):
    pd.read_csv(EXAMPLES / "guide.csv").to_parquet(tmp_path / "guide.parquet")
    for source in (EXAMPLES / "guide.csv", tmp_path / "guide.parquet"):
        linkset = fedlink.match(source, EXAMPLES / "gazetteer.ttl", cache_dir=tmp_path)
        linkset.write_table(tmp_path / f"from{source.suffix}.parquet")
    one, other = (pq.read_table(path)["link"].to_pylist() for path in tmp_path.glob("from*"))
    assert one == other
    assert sum(map(bool, one)) > 5


def parquet_bytes():
    content = io.BytesIO()
    pd.DataFrame({"id": [1, 2], "name": ["Ada", "Bo"], "tags": [["a"], []]}).to_parquet(
        content, compression=None
    )
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("a.parquet", bytes),
        ("a.csv", bytes),
        ("a.ttl", bytes),
        ("download", bytes),
        ("a.parquet.gz", gzip.compress),
        ("a.zip", lambda content: zipped({"a.parquet": content, "about.json": "{}"})),
    ],
)
def test_parquet_is_known_by_its_content(tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(parquet_bytes()))
    assert is_table(tmp_path / name)
    assert read_rows(tmp_path / name)[1] == ["1", "Ada", "a"]


def test_a_damaged_parquet_file_is_read_or_refused(tmp_path):
    content, path, chance = parquet_bytes(), tmp_path / "a.parquet", random.Random(1)
    path.write_bytes(content[:-20])
    with pytest.raises(InputError, match="cannot be read as Parquet"):
        read_rows(path)
    for _ in range(300):
        at = chance.randrange(len(content))
        path.write_bytes(content[:at] + chance.randbytes(1) + content[at + 1 :])
        try:
            written(path, COLUMNS, tmp_path / "out.parquet")
        except FedlinkError as error:
            assert error.remedy


def test_a_parquet_source_keeps_its_schema_and_empty_rows(tmp_path):
    fields = [pa.field("id", pa.int8()), ("link", pa.int8()), ("tags", pa.list_(pa.string()))]
    schema = pa.schema(fields, {"owner": "museum"})
    pq.write_table(
        pa.table([[None, 2], [None, 1], [None, ["a", "b"]]], schema=schema), tmp_path / "a.parquet"
    )
    table = pq.read_table(written(tmp_path / "a.parquet", COLUMNS[::2], tmp_path / "b.parquet"))
    assert table.schema.types == [pa.int8(), pa.string(), pa.list_(pa.string()), pa.float64()]
    assert table.schema.metadata == {b"owner": b"museum"}
    assert table["confidence"].to_pylist() == [None, 1.0]


def test_pandas_reads_its_own_file_back(tmp_path):
    frame = pd.DataFrame(
        {"name": ["Ada", "Bo"], "link": pd.array([1, None], "Int64")}, pd.Index([5, 3], name="id")
    )
    frame.to_parquet(tmp_path / "named.parquet")
    frame.set_axis([0, 1], axis=1).to_parquet(tmp_path / "numbered.parquet")
    for name in ("named", "numbered"):
        again = pd.read_parquet(written(tmp_path / f"{name}.parquet", COLUMNS, tmp_path / "b.parquet"))
        assert (again.index.tolist(), again["link"][5], again["born"][3]) == ([5, 3], "=1+1", 1900)


def test_any_table_is_written_as_parquet_and_back(tmp_path):
    (tmp_path / "a.csv").write_text("code;name\n007;Ada\n008;Bo\n")
    table = pq.read_table(written(tmp_path / "a.csv", COLUMNS[:2], tmp_path / "b.parquet"))
    assert table.to_pylist()[0] == {"code": "007", "name": "Ada", "link": "=1+1", "born": 1815}
    sheet = openpyxl.load_workbook(written(tmp_path / "b.parquet", [], tmp_path / "c.xlsx")).active
    assert [cell.value for cell in sheet[2]] == ["007", "Ada", "=1+1", 1815]


def test_without_pyarrow_the_error_names_the_extra(tmp_path, monkeypatch):
    (tmp_path / "a.parquet").write_bytes(parquet_bytes())
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(SettingsError, match=r'pip install "\.\[parquet\]"'):
        read_rows(tmp_path / "a.parquet")
    with pytest.raises(SettingsError, match=r'pip install "\.\[parquet\]"'):
        check_table_output(EXAMPLES / "guide.csv", tmp_path / "out.parquet")


@pytest.mark.parametrize(
    ("frame", "loaded"), [("None", []), ("__import__('polars').DataFrame({'a': [1.5]})", ["polars"])]
)
def test_no_library_is_imported_but_the_frames_own(frame, loaded):
    script = f"""
import sys, fedlink.outputs.table
from fedlink.files.tables.frames import grid_of_frame, is_frame
from fedlink.outputs.frames import AddedColumn, with_columns
if is_frame(frame := {frame}):
    grid_of_frame(with_columns(frame, [AddedColumn("b", {{2: "x"}}, {{}})]), "frame")
print([name for name in ("pandas", "polars", "pyarrow") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == str(loaded)
