"""A data frame as a table. A library is never imported here unless the frame is one of its own."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

from fedlink.files import limits
from fedlink.files.tables.frame_values import fields_of, header_text, is_number, leaves_of, text_of
from fedlink.files.tables.lines import BETWEEN_VALUES, Grid, Line, bounded

# The header is line 1.
FIRST_ROW_LINE = 2

Library = Literal["pandas", "polars", "pyarrow"]
_CLASSES: dict[Library, tuple[str, ...]] = {
    "pandas": ("DataFrame",),
    "polars": ("DataFrame", "LazyFrame"),
    "pyarrow": ("Table",),
}


class _Column(NamedTuple):
    name: object
    # Python's own values, with None for a null.
    values: list[Any]


def library_of(obj: object) -> Library | None:
    """Nobody can hold a frame of a library that has not been imported."""
    for library, names in _CLASSES.items():
        if any(isinstance(obj, getattr(sys.modules.get(library), name, ())) for name in names):
            return library
    return None


def is_frame(obj: object) -> bool:
    return library_of(obj) is not None


def is_lazy(frame: Any) -> bool:
    return library_of(frame) == "polars" and isinstance(frame, sys.modules["polars"].LazyFrame)


def snapshot(frame: Any) -> Any:
    """A frame of the same type whose rows stay as they are now.

    Links go back to rows by position. The user may sort a frame in place meanwhile, and a lazy frame
    may give its rows in another order each time.
    """
    if is_lazy(frame):
        return frame.collect().lazy()
    library = library_of(frame)
    return frame.copy() if library == "pandas" else frame.clone() if library == "polars" else frame


def grid_of_frame(frame: Any, name: str) -> Grid:
    """The frame's row i is line i + 2. Empty rows are left out."""
    frame = frame.collect() if is_lazy(frame) else frame
    if len(frame) > limits.ROWS:
        raise limits.too_big(name, f"a table may have {limits.ROWS:,} rows")
    rows = [Line(FIRST_ROW_LINE + position, [], {}) for position in range(len(frame))]
    headers: list[str] = []
    lists = set()
    for column in _columns(frame):
        for header, values in fields_of(header_text(column.name), column.values):
            if len(headers) == limits.COLUMNS:
                raise limits.too_wide(name)
            if _append_cells(rows, values):
                lists.add(len(headers))
            headers.append(header)
    lines = [Line(1, headers), *bounded(name, rows)] if headers else []
    return Grid(lines, unit="row", lists=frozenset(lists), is_headed=True)


def _append_cells(rows: list[Line], values: list[Any]) -> bool:
    """Add a cell to each row, and say whether any holds a list."""
    has_lists = False
    for row, value in zip(rows, values, strict=True):
        if isinstance(value, str):
            row.cells.append(text_of(value))
            continue
        leaves = [(leaf, text) for leaf in leaves_of(value) if (text := text_of(leaf))]
        has_lists = has_lists or len(leaves) > 1
        if len(leaves) == 1 and is_number(leaves[0][0]) and row.typed is not None:
            row.typed[len(row.cells)] = leaves[0][0]
        row.cells.append(BETWEEN_VALUES.join(text for _, text in leaves))
    return has_lists


def _columns(frame: Any) -> Iterable[_Column]:
    match library_of(frame):
        case "pandas":
            return _pandas_columns(frame)
        case "polars":
            return (_Column(series.name, _polars_values(series)) for series in frame.iter_columns())
    return _arrow_columns(frame)


def _pandas_columns(frame: Any) -> Iterator[_Column]:
    for level, name in enumerate(frame.index.names):
        if name is not None and name not in list(frame.columns):
            yield _Column(name, _pandas_values(frame.index.get_level_values(level)))
    for name, series in frame.items():
        yield _Column(name, _pandas_values(series))


def _pandas_values(series: Any) -> list[Any]:
    pairs = zip(series.tolist(), series.isna().tolist(), strict=True)
    values = [None if is_null else value for value, is_null in pairs]
    return _as_entered(values) if str(series.dtype).lower() in ("float32", "float[pyarrow]") else values


def _polars_values(series: Any) -> list[Any]:
    import polars as pl

    if series.dtype == pl.Float32:
        return _as_entered(series.to_list())
    # Python has no dates before the year 1.
    is_ancient = series.dtype in (pl.Date, pl.Datetime) and (series.dt.year() < 1).any()
    return list(series.cast(pl.String) if is_ancient else series.to_list())


def _arrow_columns(table: Any) -> Iterator[_Column]:
    """A table that pandas made lists its index, which is a column or a range."""
    names, made_by_pandas = table.column_names, table.schema.pandas_metadata or {}
    indexes = made_by_pandas.get("index_columns", [])
    for index in indexes:
        if isinstance(index, str):
            if index in names and not index.startswith("__index_level_"):
                yield _Column(index, _arrow_values(table.column(names.index(index))))
        elif index["name"] is not None and index["name"] not in names:
            values = range(index["start"], index["stop"], index["step"])
            if len(values) == len(table):
                yield _Column(index["name"], list(values))
    for name, column in zip(names, table.columns, strict=True):
        if name not in indexes:
            yield _Column(name, _arrow_values(column))


def _arrow_values(column: Any) -> list[Any]:
    import pyarrow as pa

    if pa.types.is_timestamp(column.type) and column.type.unit == "ns":
        # Python has no nanoseconds.
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    try:
        values: list[Any] = column.to_pylist()
    except (OverflowError, ValueError):
        # Nor has it dates before the year 1.
        values = column.cast(pa.string()).to_pylist()
    return _as_entered(values) if pa.types.is_float32(column.type) else values


def _as_entered(values: list[float | None]) -> list[float | None]:
    """Floats of single precision without the noise that widening adds: 48.2, and not 48.200000763."""
    import numpy as np

    return [value and float(str(np.float32(value))) for value in values]
