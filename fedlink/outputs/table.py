"""The user's own table, with fedlink's columns in it."""

import logging
from collections.abc import Sequence
from pathlib import Path

from fedlink.core.errors import OutputError
from fedlink.files.containers import PARQUET_SUFFIXES, DataFile, data_files
from fedlink.files.options import FileOptions
from fedlink.files.readers import is_table
from fedlink.files.tables.parquet import require_pyarrow
from fedlink.files.tables.sheet import Sheet
from fedlink.files.tables.workbooks import format_of, workbook_bytes
from fedlink.outputs.added_columns import AddedColumn
from fedlink.outputs.table_changes import Changes
from fedlink.outputs.table_parquet import extend_parquet, write_parquet
from fedlink.outputs.table_text import extend_text, write_text

_log = logging.getLogger(__name__)

_WRITTEN = (".csv", ".tsv", ".xlsx", *PARQUET_SUFFIXES)
# Written only as a copy of a source of that kind.
_COPIED = (".xlsm", ".tab", ".txt")
_WORKBOOKS = (".xlsx", ".xlsm")
_TEXTS = (".csv", ".tsv", ".tab", ".txt")


def check_table_output(source_path: Path | str | None, path: Path | str) -> None:
    """Refuse, before any work, what could not be written. A source with no path is a data frame."""
    path = Path(path)
    if source_path and not is_table(source_path):
        raise OutputError(
            f"{path.name} would be the source table with links added, but the source is not a table.",
            "For a table of the links alone, use --output links.csv.",
        )
    source, suffix = data_files(source_path)[0] if source_path else None, path.suffix.lower()
    if suffix not in _WRITTEN and not (suffix in _COPIED and source and suffix == source.suffix):
        raise OutputError(
            f"A table cannot be written as {path.name}.",
            "End the name in .csv, .tsv or .xlsx, or in .parquet."
            + " To keep its formatting, save the source as XLSX first." * (suffix in (".xls", ".ods")),
        )
    if suffix in PARQUET_SUFFIXES:
        require_pyarrow(path.name)
    if source and path.exists() and path.samefile(source.path):
        raise OutputError(f"{path} is the source table, which is never overwritten.", "Choose another name.")


def write_columns(
    file: DataFile, options: FileOptions, table: Sheet, columns: Sequence[AddedColumn], path: Path
) -> None:
    """Write `table`, as read from `file`, with these columns. Every row is kept, in order.

    A column that the table has already is rewritten where it stands, and the others are appended.
    In a file of the source's own format, all else stays as it is.
    """
    check_table_output(file.path, path)
    suffix = path.suffix.lower()
    if suffix in _WORKBOOKS and suffix == _workbook_suffix(file):
        from fedlink.outputs.xlsx.extending import extend_workbook

        extend_workbook(file, Changes(table, columns), path)
    elif suffix in _TEXTS and table.delimiter and _is_named_for(table.delimiter, file, suffix):
        extend_text(file, options, table, columns, path)
    elif suffix in PARQUET_SUFFIXES and file.is_parquet:
        extend_parquet(file, columns, path)
    else:
        write_values(table, columns, path)
        if not table.delimiter:
            _log.warning("%s has the values of %s, but not its %s.", path.name, file.name, _lost(file))


def write_values(table: Sheet, columns: Sequence[AddedColumn], path: Path) -> None:
    """The table's values and these columns as a new file, in the format that `path` names."""
    suffix = path.suffix.lower()
    if suffix in PARQUET_SUFFIXES:
        write_parquet(table, columns, path)
    elif suffix in _WORKBOOKS:
        from fedlink.outputs.table_workbook import write_workbook

        write_workbook(Changes(table, columns), path)
    else:
        delimiter = "\t" if suffix != ".csv" else ";" if table.delimiter == ";" else ","
        write_text(Changes(table, columns), delimiter, path)


def _lost(file: DataFile) -> str:
    if file.is_workbook:
        return "formatting, formulas, hyperlinks or other sheets"
    return "types, nesting or binary columns" if file.is_parquet else "nesting"


def _workbook_suffix(file: DataFile) -> str:
    """The extension that a copy of this file would need, if it is a workbook."""
    found = format_of(file.name, workbook_bytes(file)) if file.is_workbook else ""
    return ".xlsm" if found == ".xlsx" and file.suffix == ".xlsm" else found


def _is_named_for(delimiter: str, file: DataFile, suffix: str) -> bool:
    return suffix == file.suffix or (suffix == ".tsv") == (delimiter == "\t")
