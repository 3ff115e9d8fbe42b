"""The user's own table, with each row's link, the link's label and its confidence added."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from fedlink.errors import OutputError
from fedlink.files.containers import data_files, only_file
from fedlink.files.grids import Line
from fedlink.files.options import FileOptions
from fedlink.files.readers import is_table
from fedlink.files.tables import Table, read_table
from fedlink.outputs.atomic import atomic_text, atomic_write
from fedlink.outputs.cells import safe_cell
from fedlink.results import Link, Run
from fedlink.terms import Iri

_ADDED = ("link", "link_label", "link_confidence")
_BETWEEN_LINKS = " | "
_SHEET_ROWS = 1_048_576


def check_table_output(source_path: Path | str, path: Path | str) -> None:
    """Refuse, before any work, what `write_table` could not do."""
    path = Path(path)
    if not is_table(source_path):
        raise OutputError(
            f"{path.name} would be the source table with links added, but the source is not a table.",
            "For a table of the links alone, use --output links.csv.",
        )
    if path.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        raise OutputError(
            f"A table cannot be written as {path.name}.", "End the name in .csv, .tsv or .xlsx."
        )
    if path.exists() and path.samefile(data_files(source_path)[0].path):
        raise OutputError(f"{path} is the source table, which is never overwritten.", "Choose another name.")


def write_table(run: Run, source_path: Path | str, options: FileOptions, path: Path | str) -> None:
    """Every row is kept, in order. A row with several links has them in one cell, best first."""
    check_table_output(source_path, path)
    table = read_table(only_file(source_path), options, [])
    linked = {link.source for link in run.findings.links if not link.known}
    if not linked <= set(table.entities.values()):
        raise OutputError(f"{source_path} has changed since it was linked.", "Run again.")
    rows = _rows(table, run.findings.links)
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        if len(table.grid.lines) > _SHEET_ROWS:
            raise OutputError(
                f"A worksheet holds at most {_SHEET_ROWS:,} rows.", "Write a .csv file instead."
            )
        _write_workbook(rows, path)
    else:
        _write_text(rows, "\t" if suffix == ".tsv" else ";" if table.grid.delimiter == ";" else ",", path)


def _rows(table: Table, links: Iterable[Link]) -> Iterator[Line]:
    found: defaultdict[Iri | None, list[Link]] = defaultdict(list)
    for link in sorted(links, key=lambda link: (-link.confidence, link.target)):
        found[link.source].append(link)
    width = max(len(line.cells) for line in [table.header, *table.body])
    for line in table.grid.lines:
        padded = line.cells + [""] * (width - len(line.cells))
        if line.number < table.header.number:
            yield line
        elif line is table.header:
            yield line._replace(cells=padded + _new_headers(line.cells))
        else:
            own = found.get(table.entities.get(line.number), [])
            columns = (
                [link.target for link in own],
                [link.target_label for link in own],
                [f"{link.confidence:.3f}" for link in own],
            )
            confidence = {width + 2: round(own[0].confidence, 3)} if len(own) == 1 else {}
            cells = padded + [_BETWEEN_LINKS.join(column) for column in columns]
            yield Line(line.number, cells, (line.typed or {}) | confidence)


def _new_headers(taken: Sequence[str]) -> list[str]:
    """A table that was linked before keeps its earlier columns."""
    used = {name.strip().casefold() for name in taken}
    names, copy = list(_ADDED), 1
    while used.intersection(names):
        copy += 1
        names = [f"{name}_{copy}" for name in _ADDED]
    return names


def _write_text(rows: Iterable[Line], delimiter: str, path: Path | str) -> None:
    # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
    with atomic_text(path, "utf-8-sig") as text:
        writer = csv.writer(text, delimiter=delimiter)
        for row in rows:
            cells = [safe_cell(cell) for cell in row.cells]
            if delimiter == ";" and isinstance((row.typed or {}).get(len(cells) - 1), float):
                # Where semicolons separate, a spreadsheet reads 1.000 as a thousand.
                cells[-1] = cells[-1].replace(".", ",")
            writer.writerow(cells)


def _write_workbook(rows: Iterable[Line], path: Path | str) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Links")

    def text_cell(text: str) -> Any:
        safe = safe_cell(text)
        cell = WriteOnlyCell(sheet, (safe if len(safe) == len(text) else safe[1:]) or None)
        if text:
            # A workbook can mark text as text, so it needs no apostrophe.
            cell.data_type = "s"
            cell.quotePrefix = len(safe) != len(text)
        return cell

    with atomic_write(path) as file:
        for row in rows:
            typed = row.typed or {}
            sheet.append([typed[i] if i in typed else text_cell(text) for i, text in enumerate(row.cells)])
        book.save(file)
