"""Links in a table, whether fedlink wrote it or someone else did."""

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from fedlink.core.errors import InputError
from fedlink.core.results import Link
from fedlink.core.terms import DIFFERENT_FROM, Iri
from fedlink.files.relations import denies_sameness, known_predicate
from fedlink.files.tables.headers import ID_NAMES
from fedlink.files.tables.spelling import tidy
from fedlink.outputs.iris import is_absolute
from fedlink.outputs.predicates import predicate_in
from fedlink.outputs.verdicts import column_key, read_verdicts

Row = Sequence[str]


def _with_endings(*names: str) -> tuple[str, ...]:
    return tuple(name + ending for ending in ("", "_id", "_iri", "_uri", "_url") for name in names)


NAMES_OF_PREDICATES = (*_with_endings("predicate"), "relation", "relationship")
_NAMES = {
    "source": _with_endings("source", "subject", "entity1", "left", "ltable"),
    "target": _with_endings("target", "object", "entity2", "right", "rtable"),
    "confidence": ("confidence", "score", "measure", "similarity", "probability"),
    "source_label": ("source_label",),
    "target_label": ("target_label",),
    "predicate": NAMES_OF_PREDICATES,
}
_ID_NAME = re.compile(r"(?i:id|iri|uri)(?:\d?|[_ .-]\D+|[A-Z]\D*)|\D+(?:[_ .-](?i:id|iri|uri)|Id|ID)\d?")
_LONGEST_HEADER = 100
_HEADER_DEPTH = 20
_LISTED_ROWS = 5


@dataclass
class Stated:
    """The pairs that a file says are links, those that it says are not, and what its user should know.

    `others` are the rest of its links: those of other relations, and a pair's further predicates.
    """

    links: list[Link] = field(default_factory=list)
    rejected: list[Link] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    others: list[Link] = field(default_factory=list)

    def by_predicate(self) -> "Stated":
        """Beside matches, a link such as `skos:broadMatch` is none. Alone, it is what the file is about."""
        denying = set(filter(denies_sameness, predicates := {link.predicate for link in self.links}))
        apart = denying if denying != predicates else denying & {DIFFERENT_FROM}
        moved = [link for link in self.links if link.predicate in apart]
        return Stated(
            [link for link in self.links if link.predicate not in apart],
            self.rejected + [link for link in moved if link.predicate == DIFFERENT_FROM],
            self.notices,
            self.others + [link for link in moved if link.predicate != DIFFERENT_FROM],
        )


def parse(table: Iterable[tuple[int, Row]], name: str) -> Stated:
    """Each row comes with the number under which the user finds it."""
    rows = [(number, [tidy(cell) for cell in row]) for number, row in table]
    rows = [(number, row) for number, row in rows if any(row) and not _is_comment(row)]
    start = 0
    while start < len(rows) - 1 and _is_title(rows[start][1]):
        start += 1
    named = (at for at in range(start, len(rows))[:_HEADER_DEPTH] if _names_both_ends(rows[at][1]))
    del rows[: next(named, start)]
    if not rows:
        return Stated()
    has_header = _is_header(rows[0][1], [row for _, row in rows[1:50]])
    header = rows.pop(0)[1] if has_header else []
    keys = list(map(column_key, header))
    rows = [(number, row) for number, row in rows if row != header]
    if keys[:2] == ["cluster", "entity"]:
        return Stated(_pairs_within_clusters([row for _, row in rows]))
    if not rows:
        return Stated()
    columns = _columns(keys, [row for _, row in rows])
    if "predicate" not in columns and not _names_both_ends(header):
        source = next((at for at, key in enumerate(keys) if key in (*_NAMES["source"], *ID_NAMES)), 0)
        with_iris = {at for _, row in rows for at, cell in enumerate(row) if is_absolute(_bare(cell))}
        predicates = {at: known_predicate(_cell(header, at)) for at in sorted(with_iris - {source})}
        if predicates and all(predicates.values()):
            return _under_predicates(dict(rows), header, source, predicates, name)
    return _stated(dict(rows), header, columns, name)


def _under_predicates(
    rows: dict[int, list[str]], header: Row, source: int, predicates: dict[int, Iri], name: str
) -> Stated:
    """Of a table that has a column of targets for each predicate, such as `exactMatch` and `broadMatch`."""
    named = _named_columns(list(map(column_key, header)))
    # With a role, a column is not searched for verdicts.
    named |= {"source": source} | {f"targets {at}": at for at in predicates}
    stated = Stated()
    for target, predicate in predicates.items():
        filled = {number: row for number, row in rows.items() if _cell(row, target)}
        found = _stated(filled, header, named | {"target": target}, name)
        stated.links += found.links
        stated.rejected += [] if denies_sameness(predicate) else found.rejected
        stated.notices += found.notices
    return stated


def _stated(rows: dict[int, list[str]], header: Row, columns: dict[str, int], name: str) -> Stated:
    def cell(number: int, role: str) -> str:
        return _cell(rows[number], columns[role]) if role in columns else ""

    stated = Stated()
    ends = {number: (_bare(cell(number, "source")), _bare(cell(number, "target"))) for number in rows}
    whole = [number for number in rows if all(ends[number])]
    if not whole:
        raise InputError(
            f"No row of {name} holds a pair.",
            "Put sources and targets in the first two columns, or in columns named source and target.",
        )
    filled = {at for number in whole for at, text in enumerate(rows[number]) if text}
    others = [
        (_cell(header, at) or f"column {at + 1}", {number: _cell(rows[number], at) for number in whole})
        for at in sorted(filled.union(at for at, text in enumerate(header) if text) - set(columns.values()))
    ]
    verdicts = read_verdicts(others, name, stated.notices)
    heading = known_predicate(_cell(header, columns["target"]))
    for number in whole:
        verdict = verdicts.get(number, True)
        predicate = predicate_in(cell(number, "predicate")) or heading
        if any(text.endswith(("#differentFrom", ":differentFrom")) for text in rows[number]):
            stated.rejected.append(Link(*ends[number], 0.0, predicate=DIFFERENT_FROM))
        elif verdict is False:
            stated.rejected.append(Link(*ends[number], 0.0))
        elif verdict:
            if (confidence := _number(cell(number, "confidence") or "1")) is None:
                raise InputError(f"The confidence in row {number} of {name} is not a number.", "Mend it.")
            labels = cell(number, "source_label"), cell(number, "target_label")
            stated.links.append(Link(*ends[number], confidence, *labels, predicate=predicate))
    for numbers, lacking in (
        ([number for number in rows if not all(ends[number])], "no source or no target"),
        ([number for number in whole if verdicts.get(number, True) is None], "no verdict"),
    ):
        if numbers:
            listed = ", ".join(map(str, numbers[:_LISTED_ROWS])) + ", ..." * (len(numbers) > _LISTED_ROWS)
            stated.notices.append(f"{name}: left out {len(numbers):,} row(s) with {lacking}: {listed}.")
    return stated


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def _is_comment(row: Row) -> bool:
    """A first column may itself be named "#"."""
    return row[0].startswith("#") and not _names_both_ends(row)


def _is_title(row: Row) -> bool:
    return sum(map(bool, row)) == 1 and not is_absolute(_bare(row[0]))


def _names_both_ends(row: Row) -> bool:
    return all(any(column_key(cell) in _NAMES[end] for cell in row) for end in ("source", "target"))


def _bare(cell: str) -> str:
    return cell[1:-1] if cell.startswith("<") and cell.endswith(">") else cell


def _number(cell: str) -> float | None:
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _is_header(first: Row, others: Sequence[Row]) -> bool:
    if others and (named := [at for at, cell in enumerate(first) if known_predicate(cell)]):
        # A triple has its predicate where the rows below have theirs, and a target after it.
        is_triple = any(known_predicate(_cell(row, at)) for row in others for at in named)
        if not is_triple and not any(is_absolute(_bare(c)) for at, c in enumerate(first) if at not in named):
            return True
    if any(is_absolute(_bare(cell)) for cell in first) and not _names_both_ends(first):
        return False
    known = {"cluster", *_NAMES["source"], *_NAMES["target"]}
    if any(column_key(cell) in known for cell in first):
        return True
    if all(len(cell) <= _LONGEST_HEADER and _ID_NAME.fullmatch(cell) for cell in first[:2]):
        return True

    def is_id(cell: str) -> bool:
        return is_absolute(_bare(cell)) or any(map(str.isdigit, cell))

    # Otherwise a header shows by a plain word on top of a column of IRIs or numbered ids.
    for column, cell in enumerate(first[:2]):
        below = [row[column] for row in others if column < len(row) and row[column]]
        if below and all(map(is_id, below)) and (not is_id(cell) or is_absolute(_bare(below[0]))):
            return True
    return False


def _named_columns(header: Row) -> dict[str, int]:
    columns = {}
    for role, names in _NAMES.items():
        if present := [name for name in names if name in header]:
            columns[role] = header.index(present[0])
    return columns


def _column_of_predicates(rows: Sequence[Row]) -> int | None:
    """One under any header, in which each cell is a usual predicate, or most are and the rest are IRIs."""
    for at in range(len(rows[0])):
        if not is_absolute(_bare(rows[0][at])) and not known_predicate(rows[0][at]):
            continue
        counts = Counter(_cell(row, at) for row in rows)
        unknown = [cell for cell in counts if not known_predicate(cell)]
        if all(is_absolute(_bare(cell)) for cell in unknown) and 2 * sum(
            map(counts.__getitem__, unknown)
        ) <= len(rows):
            return at
    return None


def _columns(header: Row, rows: Sequence[Row]) -> dict[str, int]:
    columns = _named_columns(header)
    if "predicate" not in columns and (found := _column_of_predicates(rows)) is not None:
        columns["predicate"] = found
    if "source" in columns and "target" in columns:
        return columns
    rest = [at for at in range(max(3, *map(len, rows[:50]))) if at != columns.get("predicate")]
    of_rows = ([at for at in rest if is_absolute(_bare(_cell(row, at)))] for row in rows[:50])
    iris = next((found for found in of_rows if len(found) > 1), rest[:2])
    # Three IRIs are a triple, with the predicate in the middle.
    is_triple = len(iris) > 2 and "predicate" not in columns
    columns["source"], columns["target"] = iris[0], iris[2 if is_triple else 1]
    if is_triple and not header:
        columns["predicate"] = iris[1]
    if not header and len(rows[0]) == 3 and _number(rows[0][2]) is not None:
        numbers = {_number(_cell(row, 2)) for row in rows}
        # Noughts and ones alone are verdicts.
        if not numbers <= {0, 1, -1, None} and 2 not in columns.values():
            columns["confidence"] = 2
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
