"""JSON Lines: one link a line, with labels and confidence."""

import json
from pathlib import Path

from fedlink.core.results import Run
from fedlink.outputs.atomic import atomic_text


def write(run: Run, path: Path) -> None:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    with atomic_text(path) as file:
        for link in run.findings.links:
            record = {
                "source": link.source,
                "target": link.target,
                "confidence": round(float(link.confidence), 6),
                "source_label": link.source_label,
                "target_label": link.target_label,
                "predicate": link.predicate or run.predicate,
                "known": bool(link.known),
            }
            if link.target_id:
                record["target_id"] = link.target_id
            file.write(encode(record) + "\n")
