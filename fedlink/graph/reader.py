"""Reads entities' neighbourhoods from a dataset into a graph, one depth at a time."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import compress

from fedlink.core.terms import TYPE, Description, Iri, Path, join, steps
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.edge_table import EdgeTable
from fedlink.graph import deriving
from fedlink.graph.graph import QUALIFIER, Graph
from fedlink.graph.reading import AS_WRITTEN, Reading
from fedlink.graph.roles import naming_rank

_MOST_NEIGHBOURS_OF_A_PATH = 25
_MOST_CONNECTORS_OF_A_PATH = 8


class Reader:
    """`naming` lists properties that serve as names whatever they are called; `hidden` ones are not read."""

    def __init__(
        self,
        dataset: Dataset,
        naming: Sequence[Iri] = (),
        hidden: Collection[Iri] = (),
        of_persons: bool = False,
        reading: Reading = AS_WRITTEN,
    ) -> None:
        self.dataset = dataset
        self.graph = Graph(dataset.settings.kinds, sorted({TYPE, dataset.settings.type_property}))
        self._of_persons, self._reading = of_persons, reading
        self.naming = list(naming)
        self._hidden = {*hidden, *("^" + predicate for predicate in hidden)}
        self._types = sorted({*self.graph.type_paths, QUALIFIER})
        self._rank_of = cache(partial(_rank, self.naming, reading))
        self.deepened: set[int] = set()

    def read(self, iris: Iterable[Iri], incoming: bool = True) -> EdgeTable:
        """Depth 1, for those that lack it, whose edges are returned. Undescribed ones are left out."""
        asked = list(iris)
        unread = compress(asked, (self.graph.find(asked) < 0).tolist())
        described = self.dataset.edges(unread, incoming=incoming)
        if len(described.owner):
            self._add(self._shown(described.of_those(described.holders())))
        return described

    def _shown(self, table: EdgeTable) -> EdgeTable:
        hidden = self._hidden
        return table.where(table.paths.test(lambda path: steps(path)[0] not in hidden)) if hidden else table

    def _add(self, written: EdgeTable) -> None:
        literals, nodes = deriving.split(table := self._reading.of_table(written))
        names, texts = self._own_names(literals), deriving.trimmed(literals)
        parts, qualifiers = deriving.parts_of_names(names, self._of_persons)
        traits = deriving.traits(texts, nodes, names, qualifiers, self._types)
        texts, nodes = deriving.with_identifiers(texts.beside(*parts), nodes)
        graph, marked = self.graph, qualifiers.values.map(f"{QUALIFIER} ".__add__)
        entities = graph.add(deriving.finished(texts), nodes.beside(replace(qualifiers, values=marked)))
        graph.add_traits(entities[traits.owner], traits.values)
        graph.names.update(zip(entities.tolist(), names.column(), strict=True))
        graph.names.update((graph.numbers[node], (node[len(QUALIFIER) + 1 :],)) for node in marked.used)
        if table is not written:
            as_written = zip(
                entities.tolist(), self._own_names(deriving.split(written)[0]).column(), strict=True
            )
            graph.written_names.update((entity, own[0]) for entity, own in as_written if own)

    def _own_names(self, literals: deriving.Literals) -> EdgeTable:
        names, paths = deriving.names(literals, self._rank_of), self._reading.name
        return deriving.joined_names(literals, paths).beside(names) if len(paths) > 1 else names

    def deepen(self, entities: Iterable[int]) -> list[int]:
        """Depth 2, for those of these entities that lack it, which are returned.

        A neighbour with a name is known by that. One without, such as an address or an event,
        only connects: its values and neighbours count as the entity's own.
        """
        graph = self.graph
        fresh = sorted(set(entities) - self.deepened)
        self.deepened.update(fresh)
        near = {
            entity: {
                path: nodes[:_MOST_NEIGHBOURS_OF_A_PATH]
                for path, nodes in graph.neighbours(entity).items()
                if path not in self._types
            }
            for entity in fresh
        }
        connectors = self._name(node for paths in near.values() for nodes in paths.values() for node in nodes)
        extended: dict[Iri, Description] = {}
        for entity, paths in near.items():
            beyond: dict[Path, tuple[str, ...]] = {}
            for path, nodes in paths.items():
                for node in [node for node in nodes if node in connectors][:_MOST_CONNECTORS_OF_A_PATH]:
                    for step, values in connectors[node].items():
                        if step not in self._types and step not in self._hidden:
                            beyond[join(path, step)] = beyond.get(join(path, step), ()) + values
            if beyond:
                extended[graph.iris[entity]] = beyond
        if extended:
            literals, ends = deriving.split(EdgeTable.of(extended))
            entities = graph.add(deriving.finished(deriving.trimmed(literals)), ends)
            cells = zip(
                entities[ends.owner[ends.firsts]].tolist(), ends.paths[ends.firsts].tolist(), strict=True
            )
            self._name(node for cell in cells for node in graph.along(*cell)[:_MOST_CONNECTORS_OF_A_PATH])
        return fresh

    def _name(self, nodes: Iterable[int]) -> Mapping[int, Description]:
        """Fetch the names of these nodes, and return the descriptions of those that have none."""
        graph = self.graph
        nameless = {graph.iris[node]: node for node in sorted(set(nodes)) if not graph.names.get(node)}
        if nameless and self.naming and naming_rank(main := self.naming[0]) is not None:
            values = self.dataset.values(nameless, main)
            for iri, names in self._names(EdgeTable.of({iri: {main: own} for iri, own in values.items()})):
                if names:
                    graph.names[nameless.pop(iri)] = names
        if not nameless:
            return {}
        table = self.dataset.edges(nameless, incoming=False)
        named = self._names(table)
        graph.names.update((nameless[iri], names) for iri, names in named)
        connectors = table.among(iri for iri, names in named if not names).descriptions()
        return {nameless[iri]: description for iri, description in connectors.items()}

    def _names(self, table: EdgeTable) -> list[tuple[Iri, tuple[str, ...]]]:
        names = deriving.names(deriving.split(table)[0], self._rank_of)
        return list(zip(table.entities.tolist(), names.column(), strict=True))


def _rank(naming: Collection[Iri], reading: Reading, path: Path) -> int:
    """From 1 for the best names up. 0 for a path that gives none."""
    if (path,) == reading.name:
        return 1
    if (rank := reading.naming_rank(path)) is None:
        return 8 if path in naming and path not in reading.not_names else 0
    return 2 + 2 * rank + (path not in naming)
