"""Score links, and candidates, against a gold standard."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

from fedlink.core.results import Link
from fedlink.core.terms import Iri
from fedlink.outputs.clusters import components

Pair = tuple[Iri, Iri]


@dataclass(frozen=True, slots=True)
class Scores:
    """How many pairs were found, how many are true, and how many are both."""

    links: int
    gold: int
    correct: int

    @property
    def precision(self) -> float:
        return self.correct / self.links if self.links else 0.0

    @property
    def recall(self) -> float:
        return self.correct / self.gold if self.gold else 0.0

    @property
    def f1(self) -> float:
        return 2 * self.correct / (self.links + self.gold) if self.correct else 0.0


@dataclass(frozen=True, slots=True)
class CandidateScores:
    """The measures of Song and Heflin (2011). Those that need the sides' sizes are `None` without them."""

    candidates: int
    pairs_completeness: float
    possible_pairs: int | None

    @property
    def reduction_ratio(self) -> float | None:
        return 1 - self.candidates / self.possible_pairs if self.possible_pairs else None

    @property
    def log_reduction_ratio(self) -> float | None:
        if not self.possible_pairs:
            return None
        return 1 - math.log(max(self.candidates, 1)) / math.log(max(self.possible_pairs, 2))

    @property
    def f_score(self) -> float | None:
        return self._with_completeness(self.reduction_ratio)

    @property
    def log_f_score(self) -> float | None:
        return self._with_completeness(self.log_reduction_ratio)

    def _with_completeness(self, ratio: float | None) -> float | None:
        if ratio is None:
            return None
        return 2 * ratio * self.pairs_completeness / ((ratio + self.pairs_completeness) or 1)


def evaluate(
    links: Iterable[Link | Pair],
    gold: Iterable[Link | Pair],
    *,
    partial: bool = False,
    clusters: bool = False,
) -> Scores:
    """Precision, recall and F1.

    With `partial`, only links whose source occurs in the gold are judged. With `clusters`, every
    pair within a connected component counts, on both sides and whatever its direction.
    """
    found, true = _pairs(links), _pairs(gold)
    if clusters:
        found, true = _closed(found), _closed(true)
    found = _judged(found, true, undirected=clusters) if partial else found
    return Scores(len(found), len(true), len(found & true))


def sweep(
    pairs: Iterable[Link], gold: Iterable[Link | Pair], *, partial: bool = False, clusters: bool = False
) -> list[tuple[float, Scores]]:
    """The scores at each confidence that occurs, highest first, of the pairs that reach it."""
    true = _closed(_pairs(gold)) if clusters else _pairs(gold)
    ranked = sorted(pairs, key=lambda pair: -pair.confidence)
    gains = _cluster_gains(ranked, true, partial) if clusters else _pair_gains(ranked, true, partial)
    steps: dict[float, Scores] = {}
    found = correct = 0
    for pair, (more_found, more_correct) in zip(ranked, gains, strict=True):
        found, correct = found + more_found, correct + more_correct
        steps[pair.confidence] = Scores(found, len(true), correct)
    return list(steps.items())


def evaluate_candidates(
    candidates: Iterable[Link | Pair],
    gold: Iterable[Link | Pair],
    source_size: int | None = None,
    target_size: int | None = None,
    *,
    clusters: bool = False,
) -> CandidateScores:
    """With `clusters`, pairs have no direction and come from one set of `source_size` entities."""
    found, true = _pairs(candidates), _pairs(gold)
    possible = source_size * target_size if source_size and target_size else None
    if clusters:
        found, true = {(min(pair), max(pair)) for pair in found}, _closed(true)
        possible = math.comb(source_size, 2) if source_size else None
    return CandidateScores(len(found), Scores(len(found), len(true), len(found & true)).recall, possible)


def _pairs(links: Iterable[Link | Pair]) -> set[Pair]:
    return {(link.source, link.target) if isinstance(link, Link) else link for link in links}


def _closed(pairs: set[Pair]) -> set[Pair]:
    clusters = components(Link(*pair, 1.0) for pair in pairs)
    return {pair for members in clusters for pair in itertools.combinations(members, 2)}


def _judged(found: set[Pair], true: set[Pair], undirected: bool) -> set[Pair]:
    if undirected:
        covered = set(itertools.chain.from_iterable(true))
        return {pair for pair in found if not covered.isdisjoint(pair)}
    covered = {source for source, _ in true}
    return {pair for pair in found if pair[0] in covered}


def _pair_gains(ranked: list[Link], true: set[Pair], partial: bool) -> Iterable[tuple[int, int]]:
    """For each pair in turn, how many links and correct links it adds."""
    waiting = _judged(_pairs(ranked), true, undirected=False) if partial else _pairs(ranked)
    for link in ranked:
        pair = link.source, link.target
        yield (1, int(pair in true)) if pair in waiting else (0, 0)
        waiting.discard(pair)


def _cluster_gains(ranked: list[Link], true: set[Pair], partial: bool) -> Iterable[tuple[int, int]]:
    """The same when a pair joins two clusters. Pairs are counted, not listed: low thresholds join all."""
    from scipy.cluster.hierarchy import DisjointSet

    true_cluster = {
        entity: members[0] for members in components(Link(*pair, 1.0) for pair in true) for entity in members
    }
    found = DisjointSet(entity for link in ranked for entity in (link.source, link.target))
    # For each cluster found: how many of its members each true cluster holds; "" for none.
    makeup = {entity: {true_cluster.get(entity, ""): 1} for entity in found}
    for link in ranked:
        one, other = found[link.source], found[link.target]
        if one == other:
            yield 0, 0
            continue
        smaller, larger = sorted((makeup.pop(one), makeup.pop(other)), key=len)
        unjudged = smaller.get("", 0) * larger.get("", 0) if partial else 0
        correct = sum(size * larger.get(cluster, 0) for cluster, size in smaller.items() if cluster)
        yield found.subset_size(one) * found.subset_size(other) - unjudged, correct
        for cluster, size in smaller.items():
            larger[cluster] = larger.get(cluster, 0) + size
        found.merge(one, other)
        makeup[found[one]] = larger
