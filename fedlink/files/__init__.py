"""The only place where users' data files are decoded."""

from fedlink.files.options import FileOptions
from fedlink.files.readers import is_table, read_iris, read_rows, read_text, read_triples

__all__ = ["FileOptions", "is_table", "read_iris", "read_rows", "read_text", "read_triples"]
