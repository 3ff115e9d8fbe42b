"""A source that is a table: the user's file or data frame, which the links are written back into."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from fedlink.api.options import Data
from fedlink.api.paths import as_file
from fedlink.config import Config
from fedlink.core.errors import OutputError
from fedlink.core.terms import Iri
from fedlink.datasets.opening import DatasetSpec, held
from fedlink.files import FileOptions, is_table
from fedlink.files.containers import only_file
from fedlink.files.faults import Faults
from fedlink.files.tables.frames import is_frame, snapshot
from fedlink.files.tables.sheet import HeldTable, Sheet, TableOrigin, opened, read_sheet
from fedlink.files.tables.table import read_table
from fedlink.outputs.added_columns import AddedColumn
from fedlink.outputs.table import check_table_output, write_columns, write_values


class SourceTable:
    """It is read when its cells are first needed, which for most runs is when it is written."""

    def __init__(self, origin: TableOrigin, options: FileOptions, frame: Any = None) -> None:
        self.options, self._frame = options, frame
        self.name = origin.name if isinstance(origin, HeldTable) else str(origin)
        # Absolute, since a program may change its folder before it writes.
        self.origin = origin if isinstance(origin, HeldTable) else origin.absolute()
        self.notices: list[str] = []
        self._stamp = self._todays_stamp()

    @cached_property
    def sheet(self) -> Sheet:
        """For a run that links columns. It needs no ids, and nothing is made of the other cells."""
        file = opened(self.origin)
        faults = Faults(file.name, self.options, self.notices)
        sheet = read_sheet(file, faults)
        faults.finish()
        return sheet

    def rows(self) -> tuple[Sheet, Mapping[int, Sequence[Iri]]]:
        """For a run that links rows: the table, and each line's entity."""
        table = read_table(opened(self.origin), self.options, [])
        return table, {line: (entity,) for line, entity in table.entities.items()}

    def require_unchanged(self) -> None:
        """Links go back by the numbers of their lines."""
        if self._todays_stamp() != self._stamp:
            raise self.changed()

    def changed(self) -> OutputError:
        return OutputError(f"{self.name} has changed since it was linked.", "Run again.")

    def _todays_stamp(self) -> tuple[int, int] | None:
        try:
            status = None if isinstance(self.origin, HeldTable) else self.origin.stat()
        except OSError:
            return None
        return status and (status.st_size, status.st_mtime_ns)

    def write(self, sheet: Sheet, columns: Sequence[AddedColumn], path: Path) -> None:
        if isinstance(self.origin, HeldTable):
            check_table_output(None, path)
            write_values(sheet, columns, path)
        else:
            write_columns(only_file(self.origin), self.options, sheet, columns, path)

    def frame(self, sheet: Sheet, columns: Sequence[AddedColumn]) -> Any:
        from fedlink.outputs.frames import frame_of_table, with_columns

        return frame_of_table(sheet, columns) if self._frame is None else with_columns(self._frame, columns)


def source_of(source: Data, config: Config, options: FileOptions) -> tuple[DatasetSpec, SourceTable | None]:
    """What to open, and the table if the source is one. The name of an endpoint counts before a file's."""
    frame = snapshot(source) if is_frame(source) else None
    spec = held(source if frame is None else frame, "source")
    if isinstance(spec, HeldTable):
        return spec, SourceTable(spec, options, frame)
    may_be_a_file = isinstance(spec, Path) or (isinstance(spec, str) and spec.strip() not in config.endpoints)
    if may_be_a_file and is_table(file := as_file(str(spec))):
        return spec, SourceTable(file, options)
    return spec, None
