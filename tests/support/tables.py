"""Writes made-up links into a table, and reads and edits a linked table as its user would."""

import csv
from pathlib import Path

from fedlink.api.source_table import SourceTable
from fedlink.api.table_jobs import LinkedTable, TableJob, TablePart


def write_table(run, source, options, path):
    table = SourceTable(Path(source), options)
    job = TableJob(table, table.rows()[0].names, "target")
    LinkedTable([TablePart(job, run, {})]).write(Path(path))


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows):
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def edit(path, changes):
    """`changes` has the new cells of some rows, by the first cell of each."""
    return save(path, [row | changes.get(next(iter(row.values())), {}) for row in rows_of(path)])
