import json
from pathlib import Path

from fedlink.outputs.decisions import decisions_document


def write_decisions(path, accepted, rejected):
    """The file that the review page would save."""
    Path(path).write_text(json.dumps(decisions_document(accepted, rejected)), encoding="utf-8")
