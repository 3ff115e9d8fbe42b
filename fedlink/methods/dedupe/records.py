"""A dataset's entities for deduplication: their types, attributes and relations, and who must stay apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from fedlink.candidates.survey import texts_by_path
from fedlink.core.arrays import Indices
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import DIFFERENT_FROM, SAME_AS, TYPE, Iri, Path, backwards, join, local_name, steps
from fedlink.datasets.dataset import Dataset
from fedlink.graph.graph import NAME_STEP, QUALIFIER
from fedlink.graph.reader import Reader
from fedlink.graph.reading import Reading
from fedlink.graph.splitting import splits_among_duplicates
from fedlink.kinds.parsers.persons import names_of_persons

# More neighbours than this along one path make a hub, which says little about any of them.
MOST_NEIGHBOURS = 50

_NAMES_AN_AUTHOR = re.compile(r"(?i)((author|creator|maker|writer|inventor)s?|writtenby|authoredby|^P50)$")
_NAMES_A_WORK = re.compile(r"(?i)((author|creator)_?of|^made|^wrote|^authored)$")
_OWNERS_OF_A_PART = 1.2


class Records:
    """Entities go by their numbers in `graph`. Only `members` of one type are compared.

    The members are the job's entities, and the neighbours whose own duplicates can tell something about
    them. Two that share an item of `apart` never end in one cluster.
    """

    def __init__(
        self,
        dataset: Dataset,
        entities: Sequence[Iri],
        classes: Sequence[Iri],
        rejected: Collection[tuple[Iri, Iri]],
    ) -> None:
        dataset.prefetch(entities)
        sample = texts_by_path(dataset.describe(hashed_sample(entities), incoming=False).values())
        reader = Reader(dataset, reading=Reading(splits_among_duplicates(sample, dataset.settings.kinds)))
        self.graph = graph = reader.graph
        self._type_property, self._asked = dataset.settings.type_property, classes
        self._no_relations = {self._type_property, TYPE, SAME_AS, DIFFERENT_FROM, QUALIFIER}
        reader.read(entities)
        own = graph.entities().tolist()
        reached = self._reach(own, None)
        reader.read((graph.iris[node] for node in reached), incoming=False)
        fellows = self._reach([node for node in reached if node in graph.texts], reached)
        reader.read((graph.iris[node] for node in fellows), incoming=False)
        self._edges = self._both_ways()
        self.types = self._types(own, reached | fellows)
        reader.deepen(own)
        self.attributes: dict[str, set[Path]] = {}
        self.relations: dict[int, dict[Path, list[int]]] = {}
        self.apart: dict[int, set[object]] = defaultdict(set)
        for type_, group in _by_type(self.types, self.types).items():
            self._sort_paths(type_, group)
        near = {node for entity in own for nodes in self.relations[entity].values() for node in nodes}
        wanted = _by_type(self.types, sorted(near.union(own) & self.types.keys()))
        self.members: dict[str, Indices] = {type_: np.array(group) for type_, group in wanted.items()}
        self.same = self._stated(SAME_AS)
        for pair in {*rejected, *self._stated(DIFFERENT_FROM)}:
            for iri in graph.numbers.keys() & pair:
                self.apart[graph.numbers[iri]].add(frozenset(pair))

    def other_classes(self, entity: int) -> frozenset[str]:
        """The classes that set an entity apart from others of its type. If the user named some, none does."""
        return frozenset(() if self._asked else self._classes(entity)) - {self.types[entity]}

    def _classes(self, entity: int) -> list[Iri]:
        return [self.graph.iris[node] for node in self.graph.along(entity, self._type_property)]

    def _is_relation(self, path: Path) -> bool:
        return steps(path)[-1].lstrip("^") not in self._no_relations

    def _reach(self, entities: Iterable[int], back: Mapping[int, Path] | None) -> dict[int, Path]:
        """The unread neighbours of these entities, each with its path; or only those along the way `back`."""
        reached: dict[int, Path] = {}
        for entity in entities:
            for path, nodes in sorted(self.graph.neighbours(entity).items()):
                wanted = self._is_relation(path) if back is None else path == backwards(back[entity])
                for node in nodes if wanted and len(nodes) <= MOST_NEIGHBOURS else ():
                    if node not in self.graph.texts:
                        reached.setdefault(node, path)
        return reached

    def _both_ways(self) -> dict[int, dict[Path, set[int]]]:
        """Every relation from both of its ends, although only one end may have been asked."""
        edges: dict[int, dict[Path, set[int]]] = defaultdict(lambda: defaultdict(set))
        for entity in self.graph.texts:
            paths = self.graph.neighbours(entity)
            for path in filter(self._is_relation, paths):
                edges[entity][path].update(paths[path])
                for node in paths[path]:
                    edges[node][backwards(path)].add(entity)
        return edges

    def _types(self, own: Sequence[int], reached: Mapping[int, Path]) -> dict[int, str]:
        """The first class asked for that an entity has, or the commonest of its own, or the path to it."""
        asked, stated = self._asked, {entity: self._classes(entity) for entity in sorted(self.graph.texts)}
        sizes = Counter(cls for classes in stated.values() for cls in classes)

        def rank(cls: Iri) -> tuple[int, int, Iri]:
            return asked.index(cls) if cls in asked else len(asked), -sizes[cls], cls

        types = {
            entity: min(classes, key=rank, default=reached.get(entity, ""))
            for entity, classes in stated.items()
        }
        # A user who names one class wants its members compared, whatever else they are.
        return types | dict.fromkeys(own, asked[0]) if len(asked) == 1 else types

    def _sort_paths(self, type_: str, group: Sequence[int]) -> None:
        """A part, such as an address, describes an entity as an attribute does, and so does a named thing.

        What a person shares with others is the setting of one mention, and remains a relation.
        """
        graph = self.graph
        is_person = names_of_persons([graph.label(entity) for entity in group], "name", type_)
        ends: dict[Path, list[int]] = defaultdict(list)
        for entity in group:
            for path, nodes in self._edges[entity].items():
                if not path.startswith("^") and not _leads_to_a_work(path):
                    ends[path] += nodes
        describing = {
            path
            for path, nodes in ends.items()
            if len(nodes) <= _OWNERS_OF_A_PART * len(set(nodes))
            or (not is_person and any(graph.names.get(node) for node in nodes))
        }
        self.attributes[type_] = {
            path
            for entity in group
            for path in graph.value_paths(entity)
            if steps(path)[0] in describing
            or not (path.endswith(NAME_STEP) or steps(path)[0] in self._edges[entity])
        }
        for entity in group:
            self.relations[entity] = relations = {}
            for path, nodes in sorted(self._edges[entity].items()):
                if _leads_to_a_work(path):
                    self.apart[entity].update((path, work) for work in nodes)
                if path not in describing and len(nodes) <= MOST_NEIGHBOURS:
                    relations[path] = sorted(nodes)
                    # Whoever else is on the same hyper-edge, such as co-authors.
                    groups = (self._edges[node][backwards(path)] for node in nodes)
                    if fellows := {one for each in groups if len(each) <= MOST_NEIGHBOURS for one in each} - {
                        entity
                    }:
                        relations[join(path, backwards(path))] = sorted(fellows)

    def _stated(self, predicate: Iri) -> frozenset[tuple[Iri, Iri]]:
        graph = self.graph
        return frozenset(
            (graph.iris[min(entity, other)], graph.iris[max(entity, other)])
            for path in {predicate, backwards(predicate)}.intersection(graph.paths)
            for entity in graph.texts
            for other in graph.along(entity, path)
        )


def _by_type(types: Mapping[int, str], entities: Iterable[int]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = defaultdict(list)
    for entity in entities:
        groups[types[entity]].append(entity)
    return dict(sorted(groups.items()))


def _leads_to_a_work(path: Path) -> bool:
    name = local_name(steps(path)[-1])
    return bool((_NAMES_AN_AUTHOR if path.startswith("^") else _NAMES_A_WORK).search(name))
