"""One job's links, and the facts of their partners, as columns of the user's table."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TypeAlias

from fedlink.core.results import Link
from fedlink.core.terms import Iri
from fedlink.files.tables.lines import BETWEEN_VALUES
from fedlink.files.tables.own_columns import LinkColumns
from fedlink.files.tables.sheet import Sheet
from fedlink.outputs.added_columns import AddedColumn, Cell
from fedlink.outputs.clusters import components
from fedlink.sheets.written_links import cells_under

_BETWEEN_FACTS = "; "

# One value or link of a cell, with no link where the value has none.
_Place: TypeAlias = tuple[Iri, Link | None]


@dataclass(frozen=True)
class Entries:
    """All that one job puts into a table. `facts` has each partner's values, by the title of the property.

    `confirmed` links and `unlinked` entities are the user's verdicts. `untouched` lines keep their cells.
    """

    links: Sequence[Link]
    facts: Mapping[str, Mapping[Iri, Sequence[Cell]]] = field(default_factory=dict)
    confirmed: Collection[tuple[Iri, Iri]] = ()
    unlinked: Collection[Iri] = ()
    untouched: Collection[int] = ()


def as_written(confidence: float) -> float:
    """1 and 0 are kept for the user's own verdicts, by which the next run knows them."""
    return min(max(round(confidence, 3), 0.001), 0.999)


def link_columns(
    sheet: Sheet,
    columns: LinkColumns,
    entries: Entries,
    by_line: Mapping[int, Sequence[Iri]],
    of_values: bool,
) -> list[AddedColumn]:
    """Each value of a cell has one place, linked or not. A row has one for each link, best first."""
    found: dict[Iri, list[Link]] = defaultdict(list)
    for link in sorted(entries.links, key=lambda link: (-link.confidence, link.target)):
        found[link.source].append(link)

    def places(entities: Sequence[Iri]) -> list[_Place]:
        most = 1 if of_values else None
        return [(entity, link) for entity in entities for link in found.get(entity, [None])[:most]]

    def column(header: str, cell_of: Callable[[Iri, Link | None], Cell]) -> AddedColumn:
        joined = cache(lambda entities: _joined([cell_of(*place) for place in places(entities)]))
        cells = {line: joined(tuple(entities)) for line, entities in by_line.items()}
        if entries.untouched:
            kept = cells_under(sheet, header)
            cells |= {line: Cell(kept.get(line, "")) for line in entries.untouched}
        numbers = {line: cell.number for line, cell in cells.items() if cell.number is not None}
        return AddedColumn(header, {line: cell.text for line, cell in cells.items()}, numbers)

    def confidence(entity: Iri, link: Link | None) -> Cell:
        if link is None:
            return Cell("0.000", 0.0) if entity in entries.unlinked else Cell("")
        is_sure = link.known or (entity, link.target) in entries.confirmed
        number = 1.0 if is_sure else as_written(link.confidence)
        return Cell(f"{number:.3f}", number)

    def fact(values: Mapping[Iri, Sequence[Cell]]) -> Callable[[Iri, Link | None], Cell]:
        return lambda _, link: _listed(values.get(link.target, ()) if link else ())

    return [
        column(columns.link, lambda _, link: Cell(link.target if link else "")),
        column(columns.label, lambda _, link: Cell(link.target_label if link else "")),
        column(columns.confidence, confidence),
        *(column(columns.fact(title), fact(values)) for title, values in entries.facts.items()),
    ]


def cluster_column(header: str, links: Sequence[Link], by_line: Mapping[int, Sequence[Iri]]) -> AddedColumn:
    """The numbers of a `.clusters.csv` file. A row without duplicates gets one of its own, for grouping."""
    clusters = components(links)
    numbers = {entity: number for number, members in enumerate(clusters, 1) for entity in members}
    alone = dict.fromkeys(entity for [entity] in by_line.values() if entity not in numbers)
    numbers |= {entity: number for number, entity in enumerate(alone, len(clusters) + 1)}
    of_lines = {line: numbers[entity] for line, [entity] in by_line.items()}
    return AddedColumn(header, {line: str(number) for line, number in of_lines.items()}, of_lines)


def _joined(cells: Sequence[Cell]) -> Cell:
    """A bar within a text would shift the places after it."""
    if len(cells) == 1:
        return cells[0]
    return Cell(BETWEEN_VALUES.join(cell.text.replace("|", "¦") for cell in cells))


def _listed(values: Sequence[Cell]) -> Cell:
    return values[0] if len(values) == 1 else Cell(_BETWEEN_FACTS.join(value.text for value in values))
