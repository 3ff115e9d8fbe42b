"""The user's own table, with each row's link, the link's label and its confidence added."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from fedlink.core.errors import OutputError
from fedlink.core.results import Link, Run
from fedlink.core.terms import Iri
from fedlink.files.containers import DataFile, data_files, only_file
from fedlink.files.options import FileOptions
from fedlink.files.readers import is_table
from fedlink.files.tables.lines import BETWEEN_VALUES, Line
from fedlink.files.tables.table import Table, read_table
from fedlink.files.tables.workbooks import format_of, workbook_bytes
from fedlink.outputs.table_text import extend_text, write_text

_log = logging.getLogger(__name__)

_ADDED = ("link", "link_label", "link_confidence")
_WRITTEN = (".csv", ".tsv", ".xlsx")
# Written only as a copy of a source of that kind.
_COPIED = (".xlsm", ".tab", ".txt")


def check_table_output(source_path: Path | str, path: Path | str) -> None:
    """Refuse, before any work, what `write_table` could not do."""
    path = Path(path)
    if not is_table(source_path):
        raise OutputError(
            f"{path.name} would be the source table with links added, but the source is not a table.",
            "For a table of the links alone, use --output links.csv.",
        )
    source, suffix = data_files(source_path)[0], path.suffix.lower()
    if suffix not in _WRITTEN and not (suffix in _COPIED and suffix == source.suffix):
        raise OutputError(
            f"A table cannot be written as {path.name}.",
            "End the name in .csv, .tsv or .xlsx."
            + " To keep its formatting, save the source as XLSX first." * (suffix in (".xls", ".ods")),
        )
    if path.exists() and path.samefile(source.path):
        raise OutputError(f"{path} is the source table, which is never overwritten.", "Choose another name.")


def write_table(run: Run, source_path: Path | str, options: FileOptions, path: Path | str) -> None:
    """Every row is kept, in order. A row with several links has them in one cell, best first."""
    check_table_output(source_path, path)
    file, path = only_file(source_path), Path(path)
    table = read_table(file, options, [])
    linked = {link.source for link in run.findings.links if not link.known}
    if not linked <= set(table.entities.values()):
        raise OutputError(f"{source_path} has changed since it was linked.", "Run again.")
    added, suffix = _added(table, run.findings.links), path.suffix.lower()
    to_workbook = suffix in (".xlsx", ".xlsm")
    if to_workbook and suffix == _workbook_suffix(file):
        from fedlink.outputs.table_workbook import extend_workbook

        extend_workbook(file, table, added, path)
    elif not to_workbook and table.delimiter and _is_named_for(table.delimiter, file, suffix):
        extend_text(file, options, table, added, path)
    else:
        if to_workbook:
            from fedlink.outputs.table_workbook import write_workbook

            write_workbook(_joined(table, added), path)
        else:
            delimiter = "\t" if suffix != ".csv" else ";" if table.delimiter == ";" else ","
            write_text(_joined(table, added), delimiter, path)
        if not table.delimiter:
            lost = "formatting, formulas, hyperlinks or other sheets" if file.is_workbook else "nesting"
            _log.warning("%s has the values of %s, but not its %s.", path.name, file.name, lost)


def _workbook_suffix(file: DataFile) -> str:
    """The extension that a copy of this file would need, if it is a workbook."""
    found = format_of(file.name, workbook_bytes(file)) if file.is_workbook else ""
    return ".xlsm" if found == ".xlsx" and file.suffix == ".xlsm" else found


def _is_named_for(delimiter: str, file: DataFile, suffix: str) -> bool:
    return suffix == file.suffix or (suffix == ".tsv") == (delimiter == "\t")


def _added(table: Table, links: Iterable[Link]) -> dict[int, Line]:
    """The new cells of the header and of each line below it, by its number."""
    found: defaultdict[Iri | None, list[Link]] = defaultdict(list)
    for link in sorted(links, key=lambda link: (-link.confidence, link.target)):
        found[link.source].append(link)
    added = {table.header.number: Line(table.header.number, _new_headers(table.header.cells))}
    for line in table.body:
        own = found.get(table.entities.get(line.number), [])
        columns = (
            [link.target for link in own],
            [link.target_label for link in own],
            [f"{link.confidence:.3f}" for link in own],
        )
        confidence = {2: round(own[0].confidence, 3)} if len(own) == 1 else {}
        added[line.number] = Line(line.number, list(map(BETWEEN_VALUES.join, columns)), confidence)
    return added


def _joined(table: Table, added: dict[int, Line]) -> list[Line]:
    """The table's values and the new cells, for a file of another format."""
    width, lines = table.width, []
    for line in table.grid.lines:
        # Only a workbook has values that are more than their text.
        typed = dict(line.typed or {}) if table.grid.sheet else {}
        if new := added.get(line.number):
            typed |= {width + index: value for index, value in (new.typed or {}).items()}
        cells = line.cells + [""] * (width - len(line.cells)) + new.cells if new else line.cells
        lines.append(Line(line.number, cells, typed))
    return lines


def _new_headers(taken: Sequence[str]) -> list[str]:
    """A table that was linked before keeps its earlier columns."""
    used = {name.strip().casefold() for name in taken}
    names, copy = list(_ADDED), 1
    while used.intersection(names):
        copy += 1
        names = [f"{name}_{copy}" for name in _ADDED]
    return names
