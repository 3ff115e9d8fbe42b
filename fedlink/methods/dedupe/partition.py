"""Clusters of records as they grow, with their neighbours and their cannot-link constraints."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from fedlink.core.arrays import Indices
from fedlink.core.clusters import Clusters
from fedlink.core.terms import Path
from fedlink.methods.dedupe.records import MOST_NEIGHBOURS, Records
from fedlink.model import priors

Marks = dict[str, frozenset[str]]


class Partition:
    """A cluster goes by one of its members. `of[i]` is the cluster of node i.

    Clusters whose `marks` of one sort have nothing in common are different things.
    """

    def __init__(self, records: Records, marks: Mapping[int, Marks]) -> None:
        self.of = np.arange(len(records.graph.iris), dtype=np.int64)
        self.clusters: Clusters[int] = Clusters()
        self._types, self._marks = records.types, dict(marks)
        self._apart = {entity: set(items) for entity, items in records.apart.items()}
        # For each cluster, its neighbouring clusters by path, and those whose neighbour it is.
        self._around: dict[int, dict[Path, set[int]]] = defaultdict(dict)
        self._seen_from: dict[int, dict[Path, set[int]]] = defaultdict(dict)
        for entity in marks:
            for path, neighbours in records.relations[entity].items():
                self._around[entity][path] = set(neighbours)
                for other in neighbours:
                    self._seen_from[other].setdefault(path, set()).add(entity)

    def may_merge(self, a: int, b: int, stated: bool = False) -> bool:
        """A statement that two are the same overrules their values, but not their classes."""
        if self._types[a] != self._types[b] or not self._apart.get(a, set()).isdisjoint(
            self._apart.get(b, ())
        ):
            return False
        ours, theirs = self._marks[a], self._marks[b]
        sorts = ours.keys() & theirs.keys() & ({"class"} if stated else ours.keys())
        return not any(ours[sort].isdisjoint(theirs[sort]) for sort in sorts)

    def merge(self, a: int, b: int) -> int:
        sides = {one: list(self.clusters.members(one)) for one in (a, b)}
        kept = self.clusters.merge(a, b)
        gone = a + b - kept
        self.of[sides[gone]] = kept
        if gone in self._apart:
            self._apart.setdefault(kept, set()).update(self._apart.pop(gone))
        ours, theirs = self._marks[kept], self._marks.pop(gone)
        self._marks[kept] = ours | {sort: values | ours.get(sort, values) for sort, values in theirs.items()}
        for near, far in ((self._around, self._seen_from), (self._seen_from, self._around)):
            for path, others in near.pop(gone, {}).items():
                near[kept].setdefault(path, set()).update(others)
                for other in others:
                    far[other][path].discard(gone)
                    far[other][path].add(kept)
        return kept

    def groups_around(self, clusters: Iterable[int]) -> list[list[int]]:
        """The sets of clusters that have one of these as a common neighbour, hubs left out."""
        groups = (group for one in clusters for group in self._seen_from.get(one, {}).values())
        return [sorted(group) for group in groups if 1 < len(group) <= MOST_NEIGHBOURS]

    def all_neighbours(self) -> list[int]:
        return sorted(self._seen_from)

    def touched_by(self, clusters: Iterable[int]) -> set[int]:
        return {
            other for one in clusters for group in self._seen_from.get(one, {}).values() for other in group
        }

    def relational_weight(
        self, a: int, b: int, shares: Mapping[Path, float], entities: int
    ) -> tuple[float, Path]:
        """The weight of the most telling relation; they overlap too much to be added up.

        Common neighbours count by their Jaccard coefficient and by how few others have them.
        """
        ours, theirs = self._around.get(a), self._around.get(b)
        if not ours or not theirs:
            return 0.0, ""
        found = []
        for path in ours.keys() & theirs.keys():
            if common := ours[path] & theirs[path] - {a, b}:
                jaccard = len(common) / (len(ours[path]) + len(theirs[path]) - len(common))
                rivals = min(len(self._seen_from[one][path]) for one in common) - 2 + priors.UNSEEN_HOLDERS
                found.append((max(math.log(entities / rivals * jaccard**priors.JACCARD_POWER), 0), path))
            else:
                usual = shares.get(path, priors.NEIGHBOUR_RELIABILITY)
                found.append((max(math.log(1 - usual), -priors.MISSING_FLATTENING), path))
        return max(found) if found and max(found)[0] >= 0 else min(found, default=(0.0, ""))


def sharing_neighbours(records: Records, members: Indices, entity_of: Indices) -> dict[Path, float]:
    """For each relation, the share of likely duplicates that have a neighbour in common."""
    shared: dict[Path, list[bool]] = defaultdict(list)
    previous: dict[tuple[int, Path], set[int]] = {}
    entities = entity_of.tolist()
    for member in members.tolist():
        for path, neighbours in records.relations[member].items():
            around, key = {entities[neighbour] for neighbour in neighbours}, (entities[member], path)
            if key in previous:
                shared[path].append(not around.isdisjoint(previous[key]))
            previous[key] = around
    imagined = priors.EDGE_PSEUDOCOUNT
    return {
        path: (sum(seen) + imagined * priors.NEIGHBOUR_RELIABILITY) / (len(seen) + imagined)
        for path, seen in shared.items()
    }
