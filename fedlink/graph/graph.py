"""What has been fetched of one dataset, numbered so that evidence can be computed on arrays."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np

from fedlink.compare.arrays import Indices, pair_keys
from fedlink.terms import Iri, Path, backwards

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
        self.iris: list[Iri] = []
        self.numbers: dict[Iri, int] = {}
        self.names: dict[int, tuple[str, ...]] = {}
        self.texts: dict[int, dict[Path, tuple[str, ...]]] = {}
        self.neighbours: dict[int, dict[Path, list[int]]] = {}
        self.paths: list[Path] = []
        self._path_numbers: dict[Path, int] = {}
        self._trait_numbers: dict[str, int] = {}
        self._traits: dict[int, list[int]] = {}
        self._edges = np.zeros((0, 3), np.int64)
        self._new_edges: list[tuple[int, int, list[int]]] = []

    def number(self, iri: Iri) -> int:
        number = self.numbers.get(iri)
        if number is None:
            number = self.numbers[iri] = len(self.iris)
            self.iris.append(iri)
        return number

    def add(
        self, entity: int, texts: Mapping[Path, tuple[str, ...]], nodes: Mapping[Path, Sequence[Iri]]
    ) -> None:
        """Add to what is known of an entity."""
        self.texts.setdefault(entity, {}).update(texts)
        neighbours = self.neighbours.setdefault(entity, {})
        for path, iris in nodes.items():
            step = self._path_number(path)
            neighbours[path] = found = [n for n in map(self.number, iris) if n != entity]
            self._new_edges.append((entity, step, found))

    def set_traits(self, entity: int, traits: Iterable[str]) -> None:
        numbers = self._trait_numbers
        self._traits[entity] = [numbers.setdefault(trait, len(numbers)) for trait in traits]

    def traits(self) -> tuple[Indices, Indices]:
        """Entity and trait, for each trait that an entity has."""
        entities = np.repeat(list(self._traits), [len(traits) for traits in self._traits.values()])
        return entities.astype(np.int64), np.fromiter(chain.from_iterable(self._traits.values()), np.int64)

    def entities(self) -> Indices:
        return np.sort(np.fromiter(self.texts, np.int64, len(self.texts)))

    def label(self, node: int) -> str:
        """The main name, or else the parts of one, such as given name and surname."""
        if names := self.names.get(node):
            return names[0]
        texts = self.texts.get(node, {})
        return " ".join(texts[path][0] for path in texts if " " not in path and path.lower().endswith("name"))

    def values(self, entity: int, path: Path) -> Sequence[str]:
        """The literals at the end of a path, or the names of the nodes there if it ends in `NAME`."""
        if not path.endswith(NAME):
            return self.texts[entity].get(path, ())
        nodes = self.neighbours[entity].get(path[: -len(NAME) - 1], ())[:_MOST_NAMED_NEIGHBOURS]
        return [name for node in nodes for name in self.names.get(node, ())[:2]]

    def value_paths(self, entity: int) -> list[Path]:
        named = (
            f"{path} {NAME}"
            for path, nodes in self.neighbours[entity].items()
            if path != QUALIFIER and any(self.names.get(node) for node in nodes)
        )
        return [*self.texts[entity], *named]

    def edges(self) -> tuple[Indices, Indices, Indices]:
        """Start, end and path of each edge, once for each two nodes, sorted by start and end.

        An edge is also read backwards, which restores what a hub's cap left out.
        """
        if self._new_edges:
            starts, paths, ends = zip(*self._new_edges, strict=True)
            sizes = list(map(len, ends))
            flat = np.fromiter(chain.from_iterable(ends), np.int64)
            forward = np.column_stack([np.repeat(starts, sizes), flat, np.repeat(paths, sizes)])
            self._new_edges = []
            backward = forward[:, [1, 0, 2]]
            backward[:, 2] ^= 1
            one_step = np.array([" " not in path for path in self.paths])
            edges = np.concatenate([forward, self._edges, backward[one_step[forward[:, 2]]]])
            self._edges = edges[np.unique(pair_keys(edges[:, 0], edges[:, 1]), return_index=True)[1]]
        return self._edges[:, 0], self._edges[:, 1], self._edges[:, 2]

    def _path_number(self, path: Path) -> int:
        # A path and its inverse get numbers that differ in the last bit.
        if path not in self._path_numbers:
            for direction in (path, backwards(path)):
                self._path_numbers[direction] = len(self.paths)
                self.paths.append(direction)
        return self._path_numbers[path]
