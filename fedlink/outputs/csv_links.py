"""CSV: one link a row, with labels and confidence."""

import csv
from pathlib import Path

from fedlink.core.results import Run
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import safe_cell


def write(run: Run, path: Path) -> None:
    with atomic_text(path) as file:
        rows = csv.writer(file)
        rows.writerow(["source", "target", "confidence", "source_label", "target_label", "predicate"])
        usual = safe_cell(run.predicate)
        rows.writerows(
            (
                safe_cell(link.source),
                safe_cell(link.target),
                round(float(link.confidence), 6),
                safe_cell(link.source_label),
                safe_cell(link.target_label),
                safe_cell(link.predicate) if link.predicate else usual,
            )
            for link in run.findings.links
        )
