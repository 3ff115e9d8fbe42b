"""A table that fedlink wrote, read as a list of links: seeds, a gold standard, or links to audit."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from fedlink.core.errors import InputError
from fedlink.core.results import Link
from fedlink.files import FileOptions, is_table
from fedlink.files.containers import DataFile, only_file
from fedlink.files.decoding import opening_text
from fedlink.files.faults import Faults
from fedlink.files.tables.own_columns import LinkColumns, link_columns_in
from fedlink.files.tables.sheet import Sheet, read_sheet
from fedlink.files.tables.table import read_table
from fedlink.sheets.placing import linked_column_of
from fedlink.sheets.values import ValueReader
from fedlink.sheets.written_links import cells_under, written_links


@dataclass
class SheetLinks:
    """`columns` are those whose values are linked. `has_rows` says whether the rows are."""

    links: list[Link] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    has_rows: bool = False
    notices: list[str] = field(default_factory=list)


def links_in_sheet(path: Path, options: FileOptions) -> SheetLinks | None:
    """None for any other file. `options` are the run's, and may be meant for its source alone."""
    plain = FileOptions(base_iri=options.base_iri)
    for attempt in dict.fromkeys([replace(options, columns={}), plain]):
        with suppress(InputError):
            if not (is_table(path) and _may_have_links(file := only_file(path))):
                return None
            sheet = read_sheet(file, Faults(file.name, attempt, []))
            if link_columns_in(sheet.names):
                break
    else:
        return None
    return _links(file, sheet, attempt)


def _may_have_links(file: DataFile) -> bool:
    """Spares a long list of pairs a second reading."""
    return file.is_workbook or file.is_parquet or "link_confidence" in opening_text(file).casefold()


def _links(file: DataFile, sheet: Sheet, options: FileOptions) -> SheetLinks:
    groups = {each: _linked_column(each, sheet) for each in link_columns_in(sheet.names)}
    found = SheetLinks(
        columns=list(dict.fromkeys(filter(None, groups.values()))), has_rows="" in groups.values()
    )
    reader = ValueReader(sheet, file.name, file, options)
    lines = {column: reader.values_of(column, linked=found.columns).by_line for column in found.columns}
    if found.has_rows:
        lines[""] = {line: (entity,) for line, entity in read_table(file, options, []).entities.items()}
    for columns, column in groups.items():
        written = written_links(sheet, columns, lines[column], bool(column))
        found.links += [
            Link(each.entity, each.link.strip("<>"), each.confidence or 1.0, target_label=each.label)
            for each in written.entries
            if each.link
        ]
        if written.unclear:
            found.notices.append(
                f"{file.name}: left out the links of {len(written.unclear):,} row(s), the first on line "
                f"{written.unclear[0]}, since they are more or fewer than the values in {column}."
            )
    found.notices.append(f"{file.name} was read by its column(s) {', '.join(each.link for each in groups)}.")
    return found


def _linked_column(columns: LinkColumns, sheet: Sheet) -> str:
    """In `gnd_link`, the first word may name the target and also a column. An empty cell gets no link."""
    column = linked_column_of(columns, sheet.names)
    linked, filled = cells_under(sheet, columns.link).keys(), cells_under(sheet, column).keys()
    return column if filled and 2 * len(linked - filled) <= len(linked) else ""
