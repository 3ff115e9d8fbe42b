"""Redirects, such as DBpedia's: other names of an entity, which cost no depth."""

from collections.abc import Iterable
from functools import cached_property

from fedlink.core.arrays import Numbering
from fedlink.core.terms import LABEL, Description, Iri, Term, inverse, is_iri, join
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.edges import EdgeFetch, fetch_values
from fedlink.datasets.grouping import extended, merged
from fedlink.datasets.reader import Reader

MOST_HOPS = 3


class Redirects:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._next: dict[Iri, Iri | None] = {}

    @cached_property
    def properties(self) -> list[Iri]:
        """Those redirect properties that the data uses. With none, redirects cost no request."""
        return [
            p for p in sorted(self._reader.settings.redirect_properties) if self._reader.count(p, None, 1)
        ]

    def forget(self) -> None:
        self._next = {}

    def destinations(self, iris: Iterable[Iri]) -> dict[Iri, Iri]:
        """Where those of the IRIs that are redirects end. A loop, or a longer chain, ends nowhere."""
        if not self.properties:
            return {}
        reached = {iri: iri for iri in iris}
        ended: dict[Iri, Iri] = {}
        for _ in range(MOST_HOPS + 1):
            following = self._step(set(reached.values()))
            ended |= {iri: last for iri, last in reached.items() if last != iri and last not in following}
            reached = {iri: following[last] for iri, last in reached.items() if last in following}
        return ended

    def among(self, iris: Iterable[Iri]) -> set[Iri]:
        """Those of the IRIs that are redirects."""
        return set(self._step(set(iris))) if self.properties else set()

    def _step(self, iris: set[Iri]) -> dict[Iri, Iri]:
        known = self._next
        new: dict[Iri, Iri | None] = dict.fromkeys(iris - known.keys())
        for predicate in self.properties:
            for iri, values in fetch_values(self._reader, new, predicate).items():
                new[iri] = new[iri] or next(filter(is_iri, values), None)
        known.update(new)
        return {iri: following for iri in iris if (following := known[iri])}

    def skipped_in_values(self, table: EdgeTable) -> EdgeTable:
        """With each value that is a redirect replaced by its destination."""
        if not (self.properties and (ends := self.destinations(filter(is_iri, table.values.used)))):
            return table
        chosen = table.holders(table.values.test(ends.__contains__))
        descriptions = {
            entity: {path: replaced(values, ends) for path, values in description.items()}
            for entity, description in table.of_those(chosen).descriptions().items()
        }
        return table.updated(chosen, descriptions)

    def with_aliases(self, table: EdgeTable, only: list[Iri] | None) -> EdgeTable:
        """With the incoming edges of the entities' redirects, and the redirects' names.

        The names come under the path `^redirect label`, so that an entity's own label stands out.
        """
        labels = self._reader.settings.label_properties or (LABEL,)
        for step in map(inverse, self.properties):
            is_alias = table.paths.test(step.__eq__)
            aliases = table.where(is_alias)
            every_alias = aliases.values.used
            edges = EdgeFetch(self._reader, Numbering(), backward=True, only=only).run(every_alias)
            pointing = edges.table.descriptions()
            names = {join(step, label): fetch_values(self._reader, every_alias, label) for label in labels}
            more: dict[Iri, Description] = {}
            for entity, alias in aliases.pairs():
                gained = pointing.get(alias, {}) | {path: of.get(alias, ()) for path, of in names.items()}
                gained.pop(step, None)
                more[entity] = merged(more.get(entity, {}), gained)
            table = extended(table.where(~is_alias), more)
        return table


def replaced(values: tuple[Term, ...], destinations: dict[Iri, Iri]) -> tuple[Term, ...]:
    if destinations.keys().isdisjoint(values):
        return values
    return tuple(sorted({destinations.get(value, value) for value in values}))
