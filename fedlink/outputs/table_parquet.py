"""A linked table as a Parquet file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fedlink.files.containers import DataFile
from fedlink.files.tables.parquet import arrow_table, require_pyarrow
from fedlink.files.tables.sheet import Sheet
from fedlink.outputs.added_columns import AddedColumn
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.frames import frame_of_table, with_columns


def write_parquet(table: Sheet, columns: Sequence[AddedColumn], path: Path) -> None:
    require_pyarrow(path.name)
    _save(frame_of_table(table, columns, "pyarrow"), path)


def extend_parquet(file: DataFile, columns: Sequence[AddedColumn], path: Path) -> None:
    """The file's other columns keep their types, and its metadata stays."""
    _save(with_columns(arrow_table(file), columns), path)


def _save(table: Any, path: Path) -> None:
    import pyarrow.parquet as pq

    with atomic_write(path) as file:
        pq.write_table(table, file)
