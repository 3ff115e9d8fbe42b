"""A Parquet file as a table. It needs pyarrow, which is an extra."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from fedlink.core.errors import InputError, SettingsError
from fedlink.files import limits
from fedlink.files.containers import DataFile, check_size
from fedlink.files.faults import quoted
from fedlink.files.tables.frames import grid_of_frame
from fedlink.files.tables.lines import Grid

if TYPE_CHECKING:
    import pyarrow as pa


def require_pyarrow(name: str) -> None:
    if not find_spec("pyarrow"):
        raise SettingsError(
            f"{name} is a Parquet file, and the library for those, pyarrow, is not installed.",
            'Install the extra "parquet": in fedlink\'s folder, run pip install ".[parquet]"',
        )


def read_parquet(file: DataFile) -> Grid:
    table = arrow_table(file)
    with _as_parquet(file.name):
        return grid_of_frame(table, file.name)


def arrow_table(file: DataFile) -> "pa.Table":
    """The file's columns with their own types."""
    require_pyarrow(file.name)
    import pyarrow as pa
    import pyarrow.parquet as pq

    content = b"".join(file.chunks(limits.WHOLE_BYTES))
    with _as_parquet(file.name):
        parquet = pq.ParquetFile(pa.BufferReader(content))
        stated = parquet.metadata
        if stated.num_rows > limits.ROWS:
            raise limits.too_big(file.name, f"a table may have {limits.ROWS:,} rows")
        if stated.num_columns > limits.COLUMNS:
            raise limits.too_wide(file.name)
        unpacked = sum(stated.row_group(group).total_byte_size for group in range(stated.num_row_groups))
        check_size(file.name, unpacked, len(content), limits.WHOLE_BYTES)
        table = parquet.read(use_threads=False)
        table.validate(full=True)
        return table


@contextmanager
def _as_parquet(name: str) -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    # Python's own errors come from damage to what pandas notes in the file.
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"{name} cannot be read as Parquet: {quoted(str(error), 120)}.", "Download or save it again."
        ) from error
