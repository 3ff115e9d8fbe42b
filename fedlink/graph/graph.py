"""What has been fetched of one dataset, numbered so that evidence can be computed on arrays."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np

from fedlink.compare.arrays import Indices, Numbering, lengths, pair_keys
from fedlink.terms import Iri, Path, backwards

Texts: TypeAlias = dict[Path, tuple[str, ...]]
Nodes: TypeAlias = dict[Path, tuple[Iri, ...]]

# Steps that fedlink adds to paths: a node's name, a position, a name's "(Texas)", the life dates of
# a heading, and the identifier that an entity's own IRI is.
NAME = "(name)"
POINT = "(point)"
QUALIFIER = "(qualifier)"
BORN, DIED = "(born)", "(died)"
IDENTIFIER = "(identifier)"
_MOST_NAMED_NEIGHBOURS = 20


class Graph:
    """Entities with their values and neighbours. Entities and neighbours share one numbering."""

    def __init__(self, kinds: Mapping[Path, str] | None = None) -> None:
        # The kinds of value that the user, or a table's reader, has stated.
        self.kinds = kinds or {}
        self.numbers = Numbering()
        self.iris: list[Iri] = self.numbers.texts
        self.names: dict[int, tuple[str, ...]] = {}
        self.texts: dict[int, Texts] = {}
        self._nodes: dict[int, Nodes] = {}
        self._path_numbers = Numbering()
        self.paths: list[Path] = self._path_numbers.texts
        self._trait_numbers = Numbering()
        self._traits: list[Indices] = [np.zeros((2, 0), np.int64)]
        self._entities = np.zeros(0, np.int64)
        self._edges = np.zeros((3, 0), np.int64)
        self._new_edges: list[Indices] = []

    def add(self, iris: Sequence[Iri], texts: Sequence[Texts], nodes: Sequence[Nodes]) -> Indices:
        """Add to what is known of these entities, and give their numbers. The mappings are taken over."""
        # An entity is numbered before its qualifiers, and those before its other neighbours.
        met = (((iri,), own.get(QUALIFIER, ()), *own.values()) for iri, own in zip(iris, nodes, strict=True))
        self.numbers.of(dict.fromkeys(chain.from_iterable(chain.from_iterable(met))))
        entities = self.numbers.of(iris)
        for entity, its_texts, its_nodes in zip(entities.tolist(), texts, nodes, strict=True):
            if entity in self.texts:
                self.texts[entity].update(its_texts)
                self._nodes[entity].update(its_nodes)
            else:
                self.texts[entity], self._nodes[entity] = its_texts, its_nodes
        self._add_edges(entities, nodes)
        return entities

    def _add_edges(self, entities: Indices, nodes: Sequence[Nodes]) -> None:
        paths, ends = list(chain.from_iterable(nodes)), list(chain.from_iterable(map(dict.values, nodes)))
        # A path and its inverse get numbers that differ in the last bit.
        fresh = (path for path in dict.fromkeys(paths) if path not in self._path_numbers)
        self._path_numbers.of(each for path in fresh for each in (path, backwards(path)))
        sizes = lengths(ends)
        edges = np.array(
            [
                np.repeat(np.repeat(entities, lengths(nodes)), sizes),
                self.numbers.of(chain.from_iterable(ends)),
                np.repeat(self._path_numbers.of(paths), sizes),
            ]
        )
        if paths:
            self._new_edges.append(edges[:, edges[0] != edges[1]])

    def add_traits(self, entities: Indices, traits: Sequence[Collection[str]]) -> None:
        numbers = self._trait_numbers.of(chain.from_iterable(traits))
        self._traits.append(np.array([np.repeat(entities, lengths(traits)), numbers]))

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
        known = self.numbers.get
        numbers = np.array([known(iri, -1) for iri in iris], np.int64)
        return np.where(np.isin(numbers, self.entities()), numbers, -1)

    def neighbours(self, entity: int) -> dict[Path, list[int]]:
        return {path: self.along(entity, path) for path in self._nodes[entity]}

    def along(self, entity: int, path: Path) -> list[int]:
        """The entity's neighbours at the end of one path."""
        numbers = map(self.numbers.__getitem__, self._nodes[entity].get(path, ()))
        return [node for node in numbers if node != entity]

    def label(self, node: int) -> str:
        """The main name, or else the parts of one, such as given name and surname."""
        if names := self.names.get(node):
            return names[0]
        texts = self.texts.get(node, {})
        return " ".join(texts[path][0] for path in texts if " " not in path and path.lower().endswith("name"))

    def values(self, entity: int, path: Path) -> Sequence[str]:
        """The literals at the end of a path, or the names of the nodes there if it ends in `NAME`."""
        return self.column([entity], path)[0]

    def column(self, entities: Iterable[int], path: Path) -> Sequence[tuple[str, ...]]:
        """The `values` of each of these entities."""
        texts, names, step = self.texts, self.names, path[: -len(NAME) - 1]
        if not path.endswith(NAME):
            return [texts[entity].get(path, ()) for entity in entities]
        near = (self.along(entity, step)[:_MOST_NAMED_NEIGHBOURS] for entity in entities)
        return [tuple([name for node in nodes for name in names.get(node, ())[:2]]) for nodes in near]

    def value_paths(self, entity: int) -> list[Path]:
        named = (
            f"{path} {NAME}"
            for path in self._nodes[entity]
            if path != QUALIFIER and any(map(self.names.get, self.along(entity, path)))
        )
        return [*self.texts[entity], *named]

    def edges(self) -> tuple[Indices, Indices, Indices]:
        """Start, end and path of each edge, once for each two nodes, sorted by start and end.

        An edge is also read backwards, which restores what a hub's cap left out.
        """
        if self._new_edges:
            forward, self._new_edges = np.concatenate(self._new_edges, axis=1), []
            one_step = np.array([" " not in path for path in self.paths])
            backward = forward[[1, 0, 2]][:, one_step[forward[2]]]
            backward[2] ^= 1
            edges = np.concatenate([forward, self._edges, backward], axis=1)
            self._edges = edges.take(np.unique(pair_keys(edges[0], edges[1]), return_index=True)[1], axis=1)
        return self._edges[0], self._edges[1], self._edges[2]
