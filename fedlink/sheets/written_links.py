"""The links that stand in a table's own link columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fedlink.core.terms import Iri
from fedlink.files.tables.own_columns import LinkColumns
from fedlink.files.tables.sheet import Sheet
from fedlink.files.tables.spelling import MISSING, tidy
from fedlink.kinds.parsers.numbers import parse_number


class Written(NamedTuple):
    """What a line says of one entity. `link` is the text that stands there, and empty if it was deleted."""

    line: int
    entity: Iri
    link: str
    label: str
    confidence: float | None


@dataclass
class WrittenLinks:
    """`unclear` are the lines with typed links of which it is not known which value each is for."""

    entries: list[Written] = field(default_factory=list)
    unclear: list[int] = field(default_factory=list)

    @property
    def with_confidence(self) -> set[str]:
        """The links that a run has written. One without a confidence was typed, and may be mistyped."""
        return {each.link for each in self.entries if each.link and each.confidence is not None}


def cells_under(sheet: Sheet, header: str) -> dict[int, str]:
    """By line. There are none if the column has been deleted."""
    folded = [name.casefold() for name in sheet.names]
    if header.casefold() not in folded:
        return {}
    index = folded.index(header.casefold())
    return {row.number: cell for row in sheet.rows if (cell := row.cell(index)) and cell not in MISSING}


def written_links(
    sheet: Sheet, columns: LinkColumns, by_line: Mapping[int, Sequence[Iri]], of_values: bool
) -> WrittenLinks:
    """`by_line` has each line's values if the links are `of_values`, and else the row itself."""
    written, by_column = WrittenLinks(), [cells_under(sheet, header) for header in columns.headers]
    for line, entities in by_line.items():
        links, labels, confidences = (_places(cells.get(line, "")) for cells in by_column)
        if not any(links):
            links = [""] * (len(entities) if of_values else 1)
        if of_values and len(links) != len(entities):
            # With as many confidences, it is the cell of values that has changed.
            written.unclear += [line] * (len(links) != len(confidences) or not any(confidences))
            continue
        if not any(links) and not of_values:
            confidences = confidences[:1]
        owners = entities if of_values else [entities[0]] * len(links)
        if len(links) == 1:
            # A label may have a bar of its own.
            labels = [by_column[1].get(line, "")]
        written.entries += _entries(line, owners, links, labels, confidences)
    # A link that was typed beside no value.
    written.unclear += sorted(by_column[0].keys() - by_line.keys() - by_column[2].keys())
    return written


def _places(cell: str) -> list[str]:
    return [tidy(part) for part in cell.split("|")]


def _entries(
    line: int, owners: Sequence[Iri], links: list[str], labels: list[str], confidences: list[str]
) -> Iterator[Written]:
    labels, confidences = (
        own if len(own) == len(links) else [""] * len(links) for own in (labels, confidences)
    )
    for entity, link, label, confidence in zip(owners, links, labels, confidences, strict=True):
        number = parse_number(confidence.replace(",", ".")) if confidence else None
        if link or number is not None:
            yield Written(line, entity, link, label, number)
