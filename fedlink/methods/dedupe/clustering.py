"""Bootstrapping, then iterative relational clustering (Guo 2010, algorithms 1, 2 and 4)."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from fedlink.compare.arrays import Floats, Indices, sums
from fedlink.methods.dedupe.blocking import NEAREST, block, distinct_pairs, pair_keys, within
from fedlink.methods.dedupe.model import Blocks, Model, by_type
from fedlink.methods.dedupe.partition import Partition
from fedlink.methods.dedupe.references import Reference
from fedlink.methods.dedupe.weights import Scorer
from fedlink.progress import Progress, silent
from fedlink.terms import Iri, Path

# Scores are natural log-odds. No one pair of members may outvote the others by more than this.
_SURE = 8.0
_BOOTSTRAP = 2.2
_NEAR_MISS = -3.0
_DELEGATES = 6
_TIE = 0.5


class Verdict(NamedTuple):
    """The score of two clusters, each named by a member, and the part of it that a relation gave."""

    a: Iri
    b: Iri
    score: float
    step: str
    relational: float = 0.0
    relation: Path = ""


@dataclass
class Clustering:
    """Clusters of two or more, the merges in their order, and the pairs that fell just short."""

    clusters: list[list[Iri]] = field(default_factory=list)
    merges: list[Verdict] = field(default_factory=list)
    near_misses: list[Verdict] = field(default_factory=list)
    comparisons: Counter[str] = field(default_factory=Counter)


def cluster(
    references: Sequence[Reference],
    model: Model,
    blocks: Blocks,
    *,
    same: Collection[tuple[Iri, Iri]] = (),
    threshold: float = 0.5,
    relational: bool = True,
    progress: Progress = silent,
) -> Clustering:
    """Cluster the references of all types together. The pairs in `same` are merged first."""
    state = _State(references, model, blocks, progress)
    least = float(logit(np.clip(threshold, 1e-9, 1 - 1e-9)))
    state.merge_stated(same)
    state.settle("bootstrap", max(least, _BOOTSTRAP))
    step = "relational" if relational else "attributes"
    state.settle(step, least)
    while state.block_again():
        if not state.settle(step, least, only_new=True):
            break
    return state.finish()


class _State:
    def __init__(
        self, references: Sequence[Reference], model: Model, blocks: Blocks, progress: Progress
    ) -> None:
        groups = {type_: group for type_, group in by_type(references).items() if type_ in model}
        self.references = [reference for group in groups.values() for reference in group]
        self.scorers = [Scorer(group, model[type_]) for type_, group in groups.items()]
        self.starts = np.cumsum([0, *map(len, groups.values())])
        self.type_of = np.repeat(np.arange(len(groups)), np.diff(self.starts))
        self.partition = Partition(self.references)
        self.progress = progress
        self.result = Clustering()
        self.pairs: Indices = np.zeros((0, 2), np.int64)
        self.hinted = np.zeros(len(self.references), dtype=bool)
        self.scores: dict[int, float] = {}
        self.open: dict[tuple[int, int], Verdict] = {}
        for type_, start in zip(groups, self.starts, strict=False):
            self._propose(blocks[type_] + start)

    def merge_stated(self, same: Collection[tuple[Iri, Iri]]) -> None:
        place = {reference.iri: number for number, reference in enumerate(self.references)}
        for one, other in sorted(same):
            if one in place and other in place:
                a, b = self.partition.of[[place[one], place[other]]].tolist()
                if a != b and self.partition.may_merge(a, b):
                    self.partition.merge(a, b)
                    self.result.merges.append(Verdict(one, other, np.inf, "stated"))

    def settle(self, step: str, least: float, only_new: bool = False) -> int:
        """Merge in rounds until nothing changes. A round looks only at clusters with a hint."""
        partition, before = self.partition, len(self.result.merges)
        if not only_new:
            self.hinted[:] = True
            if step == "relational":
                self._propose(within(partition.groups_around(partition.all_neighbours())))
        while self.hinted.any():
            self.pairs = distinct_pairs(partition.of[self.pairs])
            due = self.pairs[self.hinted[self.pairs].any(axis=1)]
            self.hinted[:] = False
            grown = self._merge_best(self._judge(due, step), least)
            self.hinted[grown] = True
            if step == "relational":
                self.hinted[list(partition.touched_by(grown))] = True
                self._propose(within(partition.groups_around(grown)))
            self.progress("Merging duplicates", len(self.result.merges), None)
        return len(self.result.merges) - before

    def block_again(self) -> bool:
        """Block one member of each cluster, since in a large one the members' nearest are each other."""
        found = False
        for scorer, (start, end) in zip(self.scorers, pairwise(self.starts), strict=True):
            clusters, sizes = np.unique(self.partition.of[start:end], return_counts=True)
            if sizes.max() >= NEAREST - 2:
                fields = [learnt.field for learnt in scorer.weights.fields]
                pairs = clusters[block([self.references[one] for one in clusters], fields)]
                found |= self._propose(pairs[~np.isin(pair_keys(pairs), pair_keys(self.pairs))])
        return found

    def finish(self) -> Clustering:
        groups = (group for group in self.partition.members.values() if len(group) > 1)
        self.result.clusters = sorted(sorted(self.references[one].iri for one in group) for group in groups)
        alive = self.partition.members
        self.result.near_misses = [found for (a, b), found in self.open.items() if a in alive and b in alive]
        return self.result

    def _propose(self, pairs: Indices) -> bool:
        """Add potential duplicates, less those whose attributes speak against them on the whole."""
        pairs = distinct_pairs(pairs[self.type_of[pairs[:, 0]] == self.type_of[pairs[:, 1]]])
        priors = np.array([scorer.weights.prior for scorer in self.scorers])[self.type_of[pairs[:, 0]]]
        pairs = pairs[self._pair_scores(pairs) >= np.minimum(priors, _NEAR_MISS)]
        self.pairs = np.concatenate([self.pairs, pairs])
        self.hinted[self.partition.of[pairs.ravel()]] = True
        return len(pairs) > 0

    def _pair_scores(self, pairs: Indices) -> Floats:
        keys = pair_keys(np.sort(pairs, axis=1)).tolist()
        missing = np.array(sorted({key for key in keys if key not in self.scores}), dtype=np.int64)
        new = np.column_stack(np.divmod(missing, 1 << 32))
        for number in np.unique(self.type_of[new[:, 0]]).tolist():
            ours = self.type_of[new[:, 0]] == number
            scores = self.scorers[number].score(new[ours] - self.starts[number])
            self.scores.update(zip(missing[ours].tolist(), scores.tolist(), strict=True))
        return np.array([self.scores[key] for key in keys])

    def _delegates(self, one: int) -> list[int]:
        members = self.partition.members[one]
        # A stated link may have brought in a member of another type, which has other fields.
        spread = members[:: -(-len(members) // _DELEGATES)]
        return [member for member in spread if self.type_of[member] == self.type_of[one]]

    def _judge(self, due: Indices, step: str) -> list[tuple[int, int, Verdict]]:
        """Average linkage over a few members of each side, so that one bad link joins nothing."""
        allowed = []
        for a, b in due.tolist():
            self.open.pop((a, b), None)
            if self.type_of[a] == self.type_of[b] and self.partition.may_merge(a, b):
                allowed.append((a, b))
        if not allowed:
            return []
        self.result.comparisons[step] += len(allowed)
        delegates = {one: self._delegates(one) for one in {one for pair in allowed for one in pair}}
        crossed = np.array([pair for a, b in allowed for pair in product(delegates[a], delegates[b])])
        sizes = np.array([len(delegates[a]) * len(delegates[b]) for a, b in allowed])
        scores = self._pair_scores(crossed)
        owner = np.repeat(np.arange(len(allowed)), sizes)
        means = np.where(sizes == 1, sums(owner, scores), sums(owner, np.clip(scores, -_SURE, _SURE)) / sizes)
        verdicts = []
        for (a, b), mean in zip(allowed, means.tolist(), strict=True):
            weights = self.scorers[self.type_of[a]].weights
            extra, path = 0.0, ""
            if step == "relational" and mean >= weights.prior and mean > -_SURE:
                extra, path = self.partition.relational_weight(a, b, weights)
            if mean + extra >= _NEAR_MISS:
                iris = self.references[a].iri, self.references[b].iri
                self.open[a, b] = Verdict(*iris, mean + extra, step, extra, path)
                verdicts.append((a, b, self.open[a, b]))
        return verdicts

    def _merge_best(self, verdicts: Sequence[tuple[int, int, Verdict]], least: float) -> list[int]:
        """Merge clusters that are each other's best, each at most once, and return the grown ones."""
        best: dict[int, float] = {}
        used: set[int] = set()
        grown = []
        for a, b, verdict in sorted(verdicts, key=lambda item: -item[2].score):
            if verdict.score < least:
                break
            score = min(verdict.score, _SURE)
            rival = max(best.setdefault(a, score), best.setdefault(b, score))
            if a in used or b in used or score < rival - _TIE:
                self.hinted[[a, b]] = True
                continue
            used.update((a, b))
            grown.append(self.partition.merge(a, b))
            self.result.merges.append(verdict)
        return grown
