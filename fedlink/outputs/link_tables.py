"""Links in a table, whether fedlink wrote it or someone else did."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Sequence

from fedlink.errors import InputError
from fedlink.outputs.iris import is_absolute
from fedlink.results import Link

Row = Sequence[str]

_NAMES = {
    "source": ("source", "source_id", "subject", "subject_id", "entity1", "left", "left_id", "ltable_id"),
    "target": ("target", "target_id", "object", "object_id", "entity2", "right", "right_id", "rtable_id"),
    "confidence": ("confidence", "score", "measure", "similarity", "probability"),
    "verdict": ("match", "is_match", "label", "gold"),
    "source_label": ("source_label",),
    "target_label": ("target_label",),
}
_ID_NAME = re.compile(r"(?i:id|iri|uri)(?:\d?|[_ .-]\D+|[A-Z]\D*)|\D+(?:[_ .-](?i:id|iri|uri)|Id|ID)\d?")
_HEADER_DEPTH = 5
_NO = ("0", "0.0", "-1", "false", "no")


def parse(table: Sequence[Row], name: str) -> list[Link]:
    rows = [(number, [cell.strip() for cell in row]) for number, row in enumerate(table, 1)]
    rows = [(number, row) for number, row in rows if any(row) and not row[0].startswith("#")]
    while len(rows) > 1 and sum(map(bool, rows[0][1])) == 1 and not is_absolute(_bare(rows[0][1][0])):
        del rows[0]  # A title above the header.
    if not rows:
        return []
    named = (at for at, (_, row) in enumerate(rows[:_HEADER_DEPTH]) if _names_both_ends(row))
    del rows[: next(named, 0)]
    has_header = _is_header(rows[0][1], [row for _, row in rows[1:50]])
    header = [cell.lower() for cell in rows.pop(0)[1]] if has_header else []
    if header[:2] == ["cluster", "entity"]:
        return _pairs_within_clusters([row for _, row in rows])
    columns = _columns(header, rows[0][1] if rows else [])
    links = []
    for number, row in rows:
        cells = {role: row[column] for role, column in columns.items() if column < len(row)}
        source, target = _bare(cells.get("source", "")), _bare(cells.get("target", ""))
        if source and target and cells.get("verdict", "").lower() not in _NO:
            confidence = _number(cells.get("confidence") or "1")
            if confidence is None:
                raise InputError(f"The confidence in row {number} of {name} is not a number.", "Mend it.")
            labels = cells.get("source_label", ""), cells.get("target_label", "")
            links.append(Link(source, target, confidence, *labels))
    if rows and not links and "verdict" not in columns:
        raise InputError(
            f"No row of {name} holds a pair.",
            "Put sources and targets in the first two columns, or in columns named source and target.",
        )
    return links


def _names_both_ends(row: Row) -> bool:
    return all(any(cell.lower() in _NAMES[end] for cell in row) for end in ("source", "target"))


def _bare(cell: str) -> str:
    return cell[1:-1] if cell.startswith("<") and cell.endswith(">") else cell


def _number(cell: str) -> float | None:
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _is_header(first: Row, others: Sequence[Row]) -> bool:
    if any(is_absolute(_bare(cell)) for cell in first):
        return False
    known = {"cluster", *_NAMES["source"], *_NAMES["target"]}
    if any(cell.lower() in known for cell in first) or all(map(_ID_NAME.fullmatch, first[:2])):
        return True

    def is_id(cell: str) -> bool:
        return is_absolute(_bare(cell)) or any(map(str.isdigit, cell))

    # Otherwise a header shows by a plain word on top of a column of IRIs or numbered ids.
    for column, cell in enumerate(first[:2]):
        below = [row[column] for row in others if column < len(row) and row[column]]
        if below and all(map(is_id, below)) and (not is_id(cell) or is_absolute(_bare(below[0]))):
            return True
    return False


def _columns(header: Row, first: Row) -> dict[str, int]:
    columns = {}
    for role, names in _NAMES.items():
        if present := [name for name in names if name in header]:
            columns[role] = header.index(present[0])
    if "source" in columns and "target" in columns:
        return columns
    iris = [column for column, cell in enumerate(first) if is_absolute(_bare(cell))]
    # Three IRIs are a triple, with the predicate in the middle.
    columns["source"], columns["target"] = (iris[0], iris[:3][-1]) if len(iris) > 1 else (0, 1)
    if not header and len(first) == 3 and _number(first[2]) is not None:
        columns["verdict" if first[2] in ("0", "1") else "confidence"] = 2
    return columns


def _pairs_within_clusters(rows: Sequence[Row]) -> list[Link]:
    clusters = defaultdict(set)
    for row in rows:
        if len(row) > 1 and row[1]:
            clusters[row[0]].add(row[1])
    return [
        Link(one, other, 1.0)
        for members in clusters.values()
        for one, other in itertools.combinations(sorted(members), 2)
    ]
