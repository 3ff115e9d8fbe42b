"""Predicted labels as a table, one entity a row."""

import csv
from collections.abc import Iterable
from pathlib import Path

from fedlink.core.errors import OutputError
from fedlink.methods.published.classifier.case_base import Prediction
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import safe_cell

_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def delimiter_for(path: Path) -> str:
    if path.suffix.lower() not in _DELIMITERS:
        raise OutputError(f"Labels cannot be written as {path.name}.", "Name a .csv or .tsv file.")
    return _DELIMITERS[path.suffix.lower()]


def write(predictions: Iterable[Prediction], path: Path) -> None:
    delimiter = delimiter_for(path)
    with atomic_text(path) as file:
        rows = csv.writer(file, delimiter=delimiter)
        rows.writerow(["entity", "label", "confidence", "neighbours"])
        for entity, label, confidence, neighbours in predictions:
            voters = " | ".join(f"{n.entity} ({n.label}, {n.similarity:.3f})" for n in neighbours)
            rows.writerow(map(safe_cell, [entity, label or "", f"{confidence:.3f}", voters]))
