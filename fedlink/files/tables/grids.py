"""The cells of a table, read by the module for its format."""

from fedlink.files.containers import DataFile
from fedlink.files.decoding import opening_text
from fedlink.files.foreign import refuse_records
from fedlink.files.options import FileOptions
from fedlink.files.tables.delimited import read_delimited
from fedlink.files.tables.json_tables import is_json, read_json
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.parquet import read_parquet
from fedlink.files.tables.workbooks import read_workbook

__all__ = ["Grid", "Line", "read_grid"]


def read_grid(file: DataFile, options: FileOptions, notices: list[str], delimiter: str = "") -> Grid:
    if file.is_workbook:
        return read_workbook(file, options, notices)
    if file.is_parquet:
        return read_parquet(file)
    refuse_records(file.name, opening_text(file))
    if is_json(file):
        return read_json(file, options, notices)
    return read_delimited(file, options, notices, delimiter)
