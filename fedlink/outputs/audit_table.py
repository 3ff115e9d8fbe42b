"""An audit as CSV: one link a row, with its verdict."""

import csv
from collections.abc import Sequence
from dataclasses import astuple, fields
from pathlib import Path

from fedlink.core.results import Verdict
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import safe_cell


def write(verdicts: Sequence[Verdict], path: Path) -> None:
    with atomic_text(path) as file:
        rows = csv.writer(file)
        rows.writerow(field.name for field in fields(Verdict))
        rows.writerows(
            [safe_cell(cell) if isinstance(cell, str) else cell for cell in astuple(each)]
            for each in verdicts
        )
