"""The rounds of a segmented dedupe. Each cuts anew, to bring together look-alikes that have not met.

A cluster is never divided between the segments of a round. So every merge is judged with all the
members and their cannot-link constraints at hand, and the segments' results cannot conflict.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import logit

from fedlink.core.arrays import Flags, Floats, Indices
from fedlink.core.progress import Progress
from fedlink.core.terms import Iri
from fedlink.methods.dedupe import DedupeSettings
from fedlink.methods.dedupe.segments.layout import Layout
from fedlink.methods.dedupe.segments.segment import Clusters, Segment, find_clusters
from fedlink.model.parameters import Model
from fedlink.scale.budget import Scale
from fedlink.scale.cutting import cut, near, undirected
from fedlink.scale.lazy import place_of
from fedlink.scale.runner import Runner

_MOST_ROUNDS = 6
_SUREST = 1 - 1e-7
# In a cut, how many relations weigh as much as one likeness.
_WORTH_OF_LIKENESS = 10


@dataclass(frozen=True)
class Batch:
    """All that is needed to make a segment again: its members, and the clusters as they were then."""

    members: Indices
    heads: Indices
    confidence: Floats
    known: Flags


class Rounds:
    """Entities go by their place in the job. `heads` gives each one's head, which may be itself."""

    def __init__(self, entities: Sequence[Iri], settings: DedupeSettings, layout: Layout) -> None:
        self.entities = entities
        self.settings = replace(settings, rejected=settings.rejected | frozenset(layout.different))
        size = len(entities)
        self.heads, self.confidence = np.arange(size), np.zeros(size)
        self.known = np.zeros(size, dtype=bool)
        self.labels, self.reasons = [""] * size, [""] * size
        self.near_misses: dict[int, dict[int, float]] = {}
        self.keys: set[str] = set()
        self.dry_stages: set[str] = set()
        self.counts: Counter[str] = Counter()
        self.model: Mapping[str, Model] = {}
        self.batches: list[Batch] = []
        self.batch_of = np.zeros(size, np.int64)
        self._related = np.array(layout.related, np.int64).reshape(-1, 2)
        self._graph = undirected(self._related[:, 0], self._related[:, 1], size)
        self._unmet = np.concatenate(
            [np.array(layout.alike, np.int64).reshape(-1, 2), self._places(settings.accepted)]
        )

    def run(self, runner: Runner, scale: Scale, progress: Progress) -> None:
        size = len(self.entities)
        segments = scale.count(size)
        parts = self._cut(np.arange(size), segments)
        progress("Learning from a sample", 0, None)
        sample = np.sort(np.concatenate(parts)[: scale.sample_size(size)])
        learning = self.segment(Batch(sample, self.heads, self.confidence, self.known))
        self.model = runner.one(find_clusters, learning, Clusters).model
        while parts:
            self.counts["rounds"] += 1
            self._resolve(runner, parts, progress)
            due = np.flatnonzero(np.isin(self.heads, self.heads[self._unmet]))
            if self.counts["rounds"] == _MOST_ROUNDS or not len(due):
                break
            parts = self._cut(due, math.ceil(len(due) * segments / size))
        self.counts["look_alikes_never_compared"] = len(self._unmet)

    def segment(self, batch: Batch) -> Segment:
        entities = self.entities
        around = np.union1d(batch.members, near(self._graph, batch.members))
        around = np.union1d(around, near(self._graph, around))
        merged = around[batch.heads[around] != around]
        scores = logit(np.clip(batch.confidence[merged], 1 - _SUREST, _SUREST)).round(6)
        columns = merged, batch.heads[merged], scores, batch.known[merged]
        merges = [
            (entities[place], entities[head], None if known else score)
            for place, head, score, known in zip(*(column.tolist() for column in columns), strict=True)
        ]
        seen = {entities[place] for place in around.tolist()}
        settings = replace(
            self.settings,
            accepted=frozenset(pair for pair in self.settings.accepted if not seen.isdisjoint(pair)),
            rejected=frozenset(pair for pair in self.settings.rejected if not seen.isdisjoint(pair)),
        )
        own = [entities[place] for place in batch.members.tolist()]
        return Segment(own, settings, self.model, merges)

    def _cut(self, due: Indices, segments: int) -> list[Indices]:
        """These entities, which are whole clusters, in segments of about one size."""
        clusters, of_due, sizes = np.unique(self.heads[due], return_inverse=True, return_counts=True)
        node = np.full(len(self.entities), -1)
        node[due] = of_due
        graph = csr_matrix((len(clusters), len(clusters)))
        for pairs, worth in ((node[self._unmet], _WORTH_OF_LIKENESS), (node[self._related], 1)):
            starts, ends = pairs[(pairs >= 0).all(axis=1)].T
            graph = graph + worth * undirected(starts, ends, len(clusters))
        order = cut(graph.tocsr(), segments, sizes, mixed=not self.batches)
        segment = np.empty(len(clusters), np.int64)
        segment[order] = (np.cumsum(sizes[order]) - sizes[order]) * segments // len(due)
        return [members for number in range(segments) if len(members := due[segment[of_due] == number])]

    def _resolve(self, runner: Runner, parts: Sequence[Indices], progress: Progress) -> None:
        then = self.heads.copy(), self.confidence.copy(), self.known.copy()
        batches = [Batch(members, *then) for members in parts]
        stage, pairs = f"Merging duplicates, round {self.counts['rounds']}", [self._unmet]
        progress(stage, 0, len(parts))
        for place, clusters in runner.map(find_clusters, map(self.segment, batches), Clusters):
            self._enter(parts[place], clusters)
            self.batch_of[parts[place]] = len(self.batches) + place
            pairs.append(self._places(clusters.beyond))
            progress(stage, len(pairs) - 1, len(parts))
        self.batches += batches
        unmet = np.unique(np.concatenate(pairs), axis=0)
        self._unmet = unmet[self.batch_of[unmet[:, 0]] != self.batch_of[unmet[:, 1]]]

    def _enter(self, members: Indices, clusters: Clusters) -> None:
        places = {self.entities[place]: place for place in members.tolist()}
        self.heads[members] = members
        for place in places.values():
            self.near_misses.pop(place, None)
        for link in clusters.links:
            place, head = places[link.source], places[link.target]
            self.heads[place], self.confidence[place], self.known[place] = head, link.confidence, link.known
            self.labels[place], self.labels[head] = link.source_label, link.target_label
        for miss in clusters.near_misses:
            self.near_misses.setdefault(places[miss.source], {})[places[miss.target]] = miss.confidence
        reasons: dict[str, str] = {}
        for one in clusters.alone:
            self.labels[places[one.source]] = one.label
            self.reasons[places[one.source]] = reasons.setdefault(one.reason, one.reason)
        self.keys.update(clusters.keys)
        self.dry_stages.add(clusters.dry_stage)
        self.counts.update({name: int(count) for name, count in clusters.counts.items()})

    def _places(self, pairs: Iterable[tuple[Iri, Iri]]) -> Indices:
        """Those of the pairs that lie in the job."""
        found = ((place_of(self.entities, a), place_of(self.entities, b)) for a, b in sorted(pairs))
        return np.array([pair for pair in found if None not in pair], np.int64).reshape(-1, 2)
