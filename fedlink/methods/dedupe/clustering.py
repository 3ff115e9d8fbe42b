"""Bootstrapping, then iterative relational clustering (Guo 2010, algorithms 1, 2 and 4)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from fedlink.candidates.blocking import NEAREST, distinct_pairs, within
from fedlink.core.arrays import Floats, Indices, maxima, pair_keys, split_keys, sums
from fedlink.core.progress import Progress
from fedlink.core.terms import Iri, Path
from fedlink.methods.dedupe.partition import Partition, sharing_neighbours
from fedlink.methods.dedupe.records import Records
from fedlink.methods.dedupe.scorer import Scorer

# Scores are natural log-odds. No one pair of members may outvote the others by more than this.
SURE = 8.0
_BOOTSTRAP = 2.2
_NEAR_MISS = -3.0
_DELEGATES = 6
_TIE = 0.5


class Verdict(NamedTuple):
    """The score of two clusters, and the part of it that a relation gave.

    `compared` are the pairs of their members that counted, of which `a` and `b` did best.
    """

    a: int
    b: int
    score: float
    step: str
    compared: Sequence[Sequence[int]] = ()
    relational: float = 0.0
    relation: Path = ""


class Clustering:
    """Clusters the records of all types together. `merges` are in their order."""

    def __init__(
        self, records: Records, scorers: Mapping[str, Scorer], threshold: float, progress: Progress
    ) -> None:
        self.records, self.scorers, self.threshold, self._progress = records, scorers, threshold, progress
        self.merges: list[Verdict] = []
        self.comparisons: Counter[str] = Counter()
        size = len(records.graph.iris)
        self._scorers = list(scorers.values())
        self._type_of, entity_of, marks = np.full(size, -1), np.arange(size), {}
        for number, scorer in enumerate(self._scorers):
            self._type_of[scorer.members] = number
            entity_of[scorer.members] = scorer.entity_of[scorer.members]
            for member in scorer.members.tolist():
                classes = records.other_classes(member)
                marks[member] = scorer.marks(member) | ({"class": classes} if classes else {})
        self._shares = [sharing_neighbours(records, one.members, entity_of) for one in self._scorers]
        self._entities = [len(np.unique(entity_of[one.members])) + 10 for one in self._scorers]
        self.partition = Partition(records, marks)
        self._pairs: Indices = np.zeros((0, 2), np.int64)
        self._hinted, self._stated = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
        self._scores: dict[int, float] = {}
        self._open: dict[tuple[int, int], Verdict] = {}
        for scorer in self._scorers:
            self._propose(scorer.pairs)

    @property
    def near_misses(self) -> list[Verdict]:
        """The pairs of clusters that fell just short."""
        of = self.partition.of
        return [found for (a, b), found in self._open.items() if of[a] == a and of[b] == b]

    def merge_given(self, pairs: Iterable[tuple[Iri, Iri, float | None]]) -> None:
        """Merge pairs that were merged earlier with these scores, or else are stated to be the same."""
        numbers = self.records.graph.numbers
        for one, other, score in pairs:
            ends = [numbers.get(one, -1), numbers.get(other, -1)]
            if min(ends) >= 0 and min(self._type_of[ends]) >= 0:
                a, b = self.partition.of[ends].tolist()
                if a != b and self.partition.may_merge(a, b, stated=True):
                    self.partition.merge(a, b)
                    self._stated[ends] = self._stated[ends] | (score is None or score == np.inf)
                    step = (np.inf, "stated") if score is None else (score, "earlier")
                    self.merges.append(Verdict(ends[0], ends[1], *step))

    def run(self, relational: bool) -> None:
        least = float(logit(np.clip(self.threshold, 1e-9, 1 - 1e-9)))
        self._settle("bootstrap", max(least, _BOOTSTRAP))
        step = "relational" if relational else "attributes"
        self._settle(step, least)
        while self._block_again() and self._settle(step, least, only_new=True):
            pass

    def _settle(self, step: str, least: float, only_new: bool = False) -> int:
        """Merge in rounds until nothing changes. A round looks only at clusters with a hint."""
        partition, before = self.partition, len(self.merges)
        if not only_new:
            self._hinted[:] = True
            if step == "relational":
                self._propose(within(partition.groups_around(partition.all_neighbours())))
        while self._hinted.any():
            self._pairs = distinct_pairs(partition.of[self._pairs])
            due = self._pairs[self._hinted[self._pairs].any(axis=1)]
            self._hinted[:] = False
            grown = self._merge_best(self._judge(due, step), least)
            self._hinted[grown] = True
            if step == "relational":
                self._hinted[list(partition.touched_by(grown))] = True
                self._propose(within(partition.groups_around(grown)))
            self._progress("Merging duplicates", len(self.merges), None)
        return len(self.merges) - before

    def _block_again(self) -> bool:
        """Block one member of each cluster, since in a large one the members' nearest are each other."""
        found = False
        for scorer in self._scorers:
            clusters, sizes = np.unique(self.partition.of[scorer.members], return_counts=True)
            if sizes.max() >= NEAREST - 2:
                pairs = scorer.look_alikes(clusters)
                found |= self._propose(pairs[~np.isin(pair_keys(*pairs.T), pair_keys(*self._pairs.T))])
        return found

    def _propose(self, pairs: Indices) -> bool:
        """Add potential duplicates, less those whose attributes speak against them on the whole."""
        pairs = distinct_pairs(pairs[self._type_of[pairs[:, 0]] == self._type_of[pairs[:, 1]]])
        priors = np.array([scorer.prior for scorer in self._scorers])[self._type_of[pairs[:, 0]]]
        pairs = pairs[self._pair_scores(pairs) >= np.minimum(priors, _NEAR_MISS)]
        self._pairs = np.concatenate([self._pairs, pairs])
        self._hinted[self.partition.of[pairs.ravel()]] = True
        return len(pairs) > 0

    def _pair_scores(self, pairs: Indices) -> Floats:
        keys = pair_keys(*np.sort(pairs, axis=1).T).tolist()
        missing = np.array(sorted({key for key in keys if key not in self._scores}), dtype=np.int64)
        new = np.column_stack(split_keys(missing))
        for number in np.unique(self._type_of[new[:, 0]]).tolist():
            ours = self._type_of[new[:, 0]] == number
            scores = self._scorers[number].score(new[ours])
            self._scores.update(zip(missing[ours].tolist(), scores.tolist(), strict=True))
        return np.array([self._scores[key] for key in keys])

    def _delegates(self, cluster: int) -> list[int]:
        members = self.partition.clusters.members(cluster)
        return members[:: -(-len(members) // _DELEGATES)]

    def _judge(self, due: Indices, step: str) -> list[tuple[int, int, Verdict]]:
        """Average linkage over a few members of each side, so that one bad link joins nothing."""
        allowed = []
        for a, b in due.tolist():
            self._open.pop((a, b), None)
            if self.partition.may_merge(a, b):
                allowed.append((a, b))
        if not allowed:
            return []
        self.comparisons[step] += len(allowed)
        delegates = {one: self._delegates(one) for one in {one for pair in allowed for one in pair}}
        crossed = np.array([pair for a, b in allowed for pair in product(delegates[a], delegates[b])])
        sizes = np.array([len(delegates[a]) * len(delegates[b]) for a, b in allowed])
        scores = self._pair_scores(crossed)
        owner = np.repeat(np.arange(len(allowed)), sizes)
        means = np.where(sizes == 1, sums(owner, scores), sums(owner, np.clip(scores, -SURE, SURE)) / sizes)
        # A stated duplicate may be nothing like the rest of its cluster, and must not keep their like out.
        stated = sums(owner, self._stated[crossed].any(axis=1).astype(np.float64)) > 0
        means = np.where(stated, maxima(owner, np.minimum(scores, SURE), len(allowed), -np.inf), means)
        verdicts = []
        for (a, b), mean, end, size, by_best in zip(
            allowed, means.tolist(), np.cumsum(sizes), sizes, stated, strict=True
        ):
            number, extra, path = self._type_of[a], 0.0, ""
            if step == "relational" and mean >= self._scorers[number].prior and mean > -SURE:
                extra, path = self.partition.relational_weight(
                    a, b, self._shares[number], self._entities[number]
                )
            if mean + extra >= _NEAR_MISS:
                compared = crossed[end - size : end].tolist()
                best = compared[int(np.argmax(scores[end - size : end]))]
                counted = [best] if by_best else compared
                self._open[a, b] = Verdict(best[0], best[1], mean + extra, step, counted, extra, path)
                verdicts.append((a, b, self._open[a, b]))
        return verdicts

    def _merge_best(self, verdicts: Sequence[tuple[int, int, Verdict]], least: float) -> list[int]:
        """Merge clusters that are each other's best, each at most once, and return the grown ones."""
        best: dict[int, float] = {}
        used: set[int] = set()
        grown = []
        for a, b, verdict in sorted(verdicts, key=lambda item: -item[2].score):
            if verdict.score < least:
                break
            score = min(verdict.score, SURE)
            rival = max(best.setdefault(a, score), best.setdefault(b, score))
            if a in used or b in used or score < rival - _TIE:
                self._hinted[[a, b]] = True
                continue
            used.update((a, b))
            grown.append(self.partition.merge(a, b))
            self.merges.append(verdict)
        return grown
