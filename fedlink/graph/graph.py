"""What has been fetched of one dataset, numbered so that evidence can be computed on arrays."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from fedlink.core.arrays import Indices, Numbering, is_among, lengths, pair_keys
from fedlink.core.terms import TYPE, Description, Iri, Path, backwards, local_name
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_store import EdgeStore
from fedlink.datasets.edge_table import EdgeTable

# Steps that fedlink adds to paths: a node's name, a position, a name's "(Texas)", and the identifier
# that an entity's own IRI is. The other parts of a name are in brackets too, as "(year)" is.
NAME_STEP = "(name)"
# The last part of a class's IRI, as words.
CLASS_STEP = "(class)"
POINT = "(point)"
QUALIFIER = "(qualifier)"
OWN_IDENTIFIER = "(identifier)"
_MOST_NAMED_NEIGHBOURS = 20
_WORTH_ARRAYS = 50
_WORD_START = re.compile("(?<=[a-z])(?=[A-Z])|_")


class Texts(Mapping[int, Description]):
    """The values of each entity that has been read. They become objects when they are asked for."""

    def __init__(self, entities: Numbering) -> None:
        self._paths, self._values = Numbering(), Numbering()
        self.paths: list[Path] = self._paths.texts
        self.store = EdgeStore(entities, self._paths, self._values)
        self._made: dict[int, Description | None] = {}

    def add(self, entities: list[int], table: EdgeTable) -> None:
        self.store.add(table)
        self._made.update(dict.fromkeys(entities))

    def __getitem__(self, entity: int) -> Description:
        if (made := self._made[entity]) is None:
            text, cells = self._values.texts.__getitem__, self.store.cells(entity)
            made = self._made[entity] = {path: tuple(map(text, values)) for path, values in cells.items()}
        return made

    def __contains__(self, entity: object) -> bool:
        return entity in self._made

    def __iter__(self) -> Iterator[int]:
        return iter(self._made)

    def __len__(self) -> int:
        return len(self._made)


class Graph:
    """Entities with their values and neighbours. Entities and neighbours share one numbering."""

    def __init__(self, kinds: Mapping[Path, str] | None = None, type_paths: Sequence[Path] = (TYPE,)) -> None:
        self.type_paths = type_paths
        # The main names as they are written, where they are compared in another form.
        self.written_names: dict[int, str] = {}
        # The kinds of value that the user, or a table's reader, has stated.
        self.kinds = kinds or {}
        self.numbers = Numbering()
        self.iris: list[Iri] = self.numbers.texts
        self.names: dict[int, tuple[str, ...]] = {}
        self.texts = Texts(self.numbers)
        self._path_numbers = Numbering()
        self.paths: list[Path] = self._path_numbers.texts
        self._nodes = EdgeStore(self.numbers, self._path_numbers, self.numbers)
        self._neighbours: dict[int, dict[Path, list[int]]] = {}
        self._trait_numbers = Numbering()
        self._traits: list[Indices] = [np.zeros((2, 0), np.int64)]
        self._entities = np.zeros(0, np.int64)
        self._edges = np.zeros((3, 0), np.int64)
        self._new_edges: list[Indices] = []

    def add(self, texts: EdgeTable, nodes: EdgeTable) -> Indices:
        """Add to what is known of the two tables' entities, and give their numbers."""
        # An entity is numbered before its qualifiers, and those before its other neighbours.
        qualifiers = nodes.only([QUALIFIER])
        met = Coded.joined([nodes.entities, qualifiers.values, nodes.values])
        order = np.argsort(
            np.concatenate([np.arange(len(nodes)), qualifiers.owner, nodes.owner]), kind="stable"
        )
        numbers = np.empty(len(order), np.int64)
        numbers[order] = met[order].numbers_in(self.numbers)
        entities, ends = numbers[: len(nodes)], numbers[len(numbers) - len(nodes.owner) :]
        own, paths = Coded(self.iris, entities), Coded(self.paths, nodes.paths.numbers_in(self._path_numbers))
        self.texts.add(listed := entities.tolist(), replace(texts, entities=own))
        self._nodes.add(EdgeTable(own, nodes.owner, paths, Coded(self.iris, ends)))
        for entity in self._neighbours.keys() & listed:
            del self._neighbours[entity]
        if len(ends):
            edges = np.array([entities[nodes.owner], ends, paths.codes])
            self._new_edges.append(edges[:, edges[0] != edges[1]])
        return entities

    def add_traits(self, entities: Indices, traits: Coded) -> None:
        """A row for each trait of an entity."""
        self._traits.append(np.array([entities, traits.numbers_in(self._trait_numbers)]))

    def traits(self) -> tuple[Indices, Indices]:
        """Entity and trait, for each trait that an entity has."""
        self._traits = [traits := np.concatenate(self._traits, axis=1)]
        return traits[0], traits[1]

    def entities(self) -> Indices:
        if len(self._entities) != len(self.texts):
            self._entities = np.sort(np.fromiter(self.texts, np.int64, len(self.texts)))
        return self._entities

    def find(self, iris: Iterable[Iri]) -> Indices:
        """The number of each entity that has been read, or -1."""
        numbers = np.fromiter(map(self.numbers.get, iris, repeat(-1)), np.int64)
        return np.where(is_among(numbers, self.entities()), numbers, -1)

    def neighbours(self, entity: int) -> Mapping[Path, Sequence[int]]:
        if (found := self._neighbours.get(entity)) is None:
            cells = self._nodes.cells(entity).items()
            found = {path: [node for node in nodes if node != entity] for path, nodes in cells}
            self._neighbours[entity] = found
        return found

    def along(self, entity: int, path: Path) -> Sequence[int]:
        """The entity's neighbours at the end of one path."""
        return self.neighbours(entity).get(path, ())

    def label(self, node: int) -> str:
        """The main name, or else the parts of one, such as given name and surname."""
        if names := self.names.get(node):
            return names[0]
        texts = self.texts.get(node, {})
        return " ".join(texts[path][0] for path in texts if " " not in path and path.lower().endswith("name"))

    def written_label(self, node: int) -> str:
        """The label to show to people."""
        return self.written_names.get(node) or self.label(node)

    def values(self, entity: int, path: Path) -> tuple[str, ...]:
        """The literals at the end of a path, or the names of the nodes there if it ends in `NAME_STEP`."""
        if path.endswith(CLASS_STEP):
            classes = self.along(entity, path[: -len(CLASS_STEP) - 1])
            return tuple(_WORD_START.sub(" ", local_name(self.iris[node])) for node in classes)
        if not path.endswith(NAME_STEP):
            return self.texts[entity].get(path, ())
        near = self.along(entity, path[: -len(NAME_STEP) - 1])[:_MOST_NAMED_NEIGHBOURS]
        return tuple([name for node in near for name in self.names.get(node, ())[:2]])

    def column(self, entities: Sequence[int], path: Path, most: int) -> list[tuple[str, ...]]:
        """The first `values` of each of these entities."""
        if path.endswith((NAME_STEP, CLASS_STEP)) or len(entities) < _WORTH_ARRAYS:
            return [self.values(entity, path)[:most] for entity in entities]
        return self.texts.store.get(np.array(entities)).only([path]).first_of_cells(most).column()

    def all_values(self, entities: Indices, most: int) -> list[tuple[str, ...]]:
        """For each of these entities, the first `values` of all its paths, and its qualifiers."""
        near = self._nodes.get(entities)
        near = near.where(near.values.codes != entities[near.owner]).first_of_cells(_MOST_NAMED_NEIGHBOURS)
        near = near.where(is_among(near.values.codes, np.fromiter(self.names, np.int64)))
        names = [self.names[node][:2] for node in near.values.codes.tolist()]
        named = near.where(np.repeat(np.arange(len(names)), lengths(names)))
        named = replace(named, values=Coded.of(chain.from_iterable(names)))
        texts = self.texts.store.get(entities)
        return texts.first_of_cells(most).beside(named.first_of_cells(most)).column()

    def value_paths(self, entity: int) -> list[Path]:
        named = (
            f"{path} {NAME_STEP}"
            for path, nodes in self.neighbours(entity).items()
            if path != QUALIFIER and any(map(self.names.get, nodes))
        )
        return [*self.texts[entity], *named]

    def edges(self) -> tuple[Indices, Indices, Indices]:
        """Start, end and path of each edge, once for each two nodes, sorted by start and end.

        An edge is also read backwards, which restores what a hub's cap left out.
        """
        if self._new_edges:
            forward, self._new_edges = np.concatenate(self._new_edges, axis=1), []
            backward = forward[[1, 0, 2]][:, Coded(self.paths, forward[2]).test(lambda path: " " not in path)]
            backward[2] = Coded(self.paths, backward[2]).map(backwards).numbers_in(self._path_numbers)
            edges = np.concatenate([forward, self._edges, backward], axis=1)
            self._edges = edges.take(np.unique(pair_keys(edges[0], edges[1]), return_index=True)[1], axis=1)
        return self._edges[0], self._edges[1], self._edges[2]
