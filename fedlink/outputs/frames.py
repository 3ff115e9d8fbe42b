"""A data frame with fedlink's columns in it."""

import json
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple, TypeVar, cast

from fedlink.core.errors import SettingsError
from fedlink.files.tables.frame_values import header_text
from fedlink.files.tables.frames import FIRST_ROW_LINE, Library, is_lazy, library_of
from fedlink.files.tables.headers import column_names
from fedlink.files.tables.sheet import Sheet
from fedlink.outputs.added_columns import AddedColumn, Cell, rewritten_and_appended
from fedlink.outputs.table_changes import Changes, own_cell

Frame = TypeVar("Frame")


class _Values(NamedTuple):
    """A column's values, which are all of one type or None."""

    type: type
    values: list[Any]


def with_columns(frame: Frame, columns: Sequence[AddedColumn]) -> Frame:
    """A copy of the frame with these columns, whose lines are those of `grid_of_frame`."""
    library = library_of(frame)
    source: Any = cast(Any, frame).collect() if is_lazy(frame) else frame
    names = list(source.column_names if library == "pyarrow" else source.columns)
    rewritten, appended = rewritten_and_appended(list(map(header_text, names)), columns)
    names += [column.header for column in appended]
    lines = range(FIRST_ROW_LINE, FIRST_ROW_LINE + len(source))
    placed = rewritten | dict(enumerate(appended, len(names) - len(appended)))
    new = {index: (names[index], _values(map(column.cell, lines))) for index, column in placed.items()}
    if library == "pandas":
        return cast(Frame, _pandas_with(source, new))
    if library == "pyarrow":
        return cast(Frame, _arrow_with(source, new))
    changed = source.with_columns(_polars_series(*column) for column in new.values())
    return cast(Frame, changed.lazy() if is_lazy(frame) else changed)


def frame_of_table(table: Sheet, columns: Sequence[AddedColumn], library: Library | None = None) -> Any:
    """The rows below a file's header, with these columns. A text file's own cells stay text."""
    library = library or _installed_library()
    changes = Changes(table, columns)
    places = changes.places_at_end()
    rows = [(line, changes.cells(line, places)) for line in table.body if not changes.is_header(line)]
    headers = [*map(table.header.cell, range(table.width)), *(column.header for column in changes.appended)]
    named = {
        name: _values(new[index] if index in new else own_cell(line, index) for line, new in rows)
        for index, name in enumerate(column_names(headers, len(headers)))
    }
    if library == "pandas":
        import pandas as pd

        return pd.DataFrame({name: _pandas_array(values) for name, values in named.items()})
    if library == "polars":
        import polars as pl

        return pl.DataFrame([_polars_series(name, values) for name, values in named.items()])
    import pyarrow as pa

    return pa.table({name: _arrow_array(values) for name, values in named.items()})


def _installed_library() -> Library:
    if find_spec("pandas"):
        return "pandas"
    if find_spec("polars"):
        return "polars"
    raise SettingsError(
        "A data frame needs pandas or Polars, and neither is installed.",
        "Install one with pip install pandas or pip install polars, or write the table to a file.",
    )


def _values(column: Iterable[Cell]) -> _Values:
    cells = list(column)
    numbers = [cell.number for cell in cells if cell.text]
    if not numbers or None in numbers:
        return _Values(str, [cell.text or None for cell in cells])
    if all(isinstance(number, int) for number in numbers):
        return _Values(int, [cell.number for cell in cells])
    return _Values(float, [None if cell.number is None else float(cell.number) for cell in cells])


def _pandas_with(frame: Any, new: dict[int, tuple[Any, _Values]]) -> Any:
    """By position, since an index and the names of columns may both repeat."""
    copy = frame.copy()
    for index, (name, values) in new.items():
        if index < frame.shape[1]:
            copy.isetitem(index, _pandas_array(values))
        else:
            lower_levels = [""] * (frame.columns.nlevels - 1)
            copy.insert(index, (name, *lower_levels) if lower_levels else name, _pandas_array(values))
    return copy


def _pandas_array(column: _Values) -> Any:
    import pandas as pd

    dtypes: dict[type, Any] = {str: "string", int: "Int64", float: "Float64"}
    return pd.array(column.values, dtype=dtypes[column.type])


def _polars_series(name: str, column: _Values) -> Any:
    import polars as pl

    return pl.Series(name, column.values, {str: pl.String, int: pl.Int64, float: pl.Float64}[column.type])


def _arrow_with(table: Any, new: dict[int, tuple[Any, _Values]]) -> Any:
    width = table.num_columns
    for index, (name, values) in new.items():
        put = table.set_column if index < width else table.add_column
        table = put(index, name, _arrow_array(values))
    if not (described := table.schema.pandas_metadata):
        return table
    # pandas would force the old types on the new columns, and on their names.
    changed = {name for name, _ in new.values()}
    described["columns"] = [
        each for each in described.get("columns", []) if each.get("field_name") not in changed
    ]
    if [level.get("pandas_type") for level in described.get("column_indexes", [])] != ["unicode"]:
        described["column_indexes"] = []
    return table.replace_schema_metadata(table.schema.metadata | {b"pandas": json.dumps(described)})


def _arrow_array(column: _Values) -> Any:
    import pyarrow as pa

    return pa.array(column.values, {str: pa.string(), int: pa.int64(), float: pa.float64()}[column.type])
