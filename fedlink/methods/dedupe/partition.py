"""Clusters of references as they grow, with their neighbours and their cannot-link constraints."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from fedlink.methods.dedupe.references import MOST_NEIGHBOURS, Reference
from fedlink.methods.dedupe.weights import UNSEEN, Weights
from fedlink.terms import Path

_MOST_AGAINST = -2.0
# A prolific author has a low coefficient with any one of her papers.
_JACCARD_POWER = 0.25


class Partition:
    """A cluster goes by the place of one of its members. `of[i]` is the cluster of reference i."""

    def __init__(self, references: Sequence[Reference]) -> None:
        self.of = np.arange(len(references), dtype=np.int64)
        self.members = {place: [place] for place in range(len(references))}
        self._apart = {place: set(one.apart) for place, one in enumerate(references) if one.apart}
        places = {reference.iri: place for place, reference in enumerate(references)}
        # For each cluster, its neighbouring clusters by path, and those whose neighbour it is.
        self._around: dict[int, dict[Path, set[int]]] = defaultdict(dict)
        self._seen_from: dict[int, dict[Path, set[int]]] = defaultdict(dict)
        for place, reference in enumerate(references):
            for path, neighbours in reference.neighbours.items():
                for iri in neighbours:
                    # A neighbour that is not among the references is a cluster that never grows.
                    other = places.setdefault(iri, len(places))
                    self._around[place].setdefault(path, set()).add(other)
                    self._seen_from[other].setdefault(path, set()).add(place)

    def may_merge(self, a: int, b: int) -> bool:
        return a not in self._apart or self._apart[a].isdisjoint(self._apart.get(b, ()))

    def merge(self, a: int, b: int) -> int:
        kept, gone = (a, b) if len(self.members[a]) >= len(self.members[b]) else (b, a)
        self.of[self.members[gone]] = kept
        self.members[kept] += self.members.pop(gone)
        if gone in self._apart:
            self._apart.setdefault(kept, set()).update(self._apart.pop(gone))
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

    def relational_weight(self, a: int, b: int, weights: Weights) -> tuple[float, Path]:
        """The weight of the most telling relation; they overlap too much to be added up.

        Common neighbours count by their Jaccard coefficient and by how few others have them.
        """
        ours, theirs = self._around.get(a), self._around.get(b)
        if not ours or not theirs:
            return 0.0, ""
        found = []
        for path in ours.keys() & theirs.keys() & weights.relations.keys():
            usual = weights.relations[path]
            if common := ours[path] & theirs[path] - {a, b}:
                jaccard = len(common) / (len(ours[path]) + len(theirs[path]) - len(common))
                rivals = min(len(self._seen_from[one][path]) for one in common) - 2 + UNSEEN
                found.append((max(math.log(weights.entities / rivals * jaccard**_JACCARD_POWER), 0), path))
            else:
                found.append((max(math.log(1 - usual), _MOST_AGAINST), path))
        return max(found) if found and max(found)[0] >= 0 else min(found, default=(0.0, ""))
