import json
from pathlib import Path

from fedlink.core.reviewing import Decision
from fedlink.review.decisions import decisions_document, read_decisions


def write_decisions(path, accepted, rejected, alone=()):
    """The file that the review page would save, were no side a table."""
    others = [Decision(source, "", "no partner") for source in alone]
    Path(path).write_text(json.dumps(decisions_document(accepted, rejected, others)), encoding="utf-8")


def decided_pairs(path):
    """The accepted and the rejected pairs of a file."""
    decisions = read_decisions(path)
    return tuple(
        {(each.source, each.target) for each in decisions if each.verdict == verdict}
        for verdict in ("accept", "reject")
    )
