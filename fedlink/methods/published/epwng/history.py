"""Skipping pairs that have resembled different entities so far (Song 2014, chapter 5)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace

from fedlink.candidates.index import TextIndex
from fedlink.core.terms import Iri, text_of
from fedlink.core.text import tokens
from fedlink.core.tfidf import word_vectors
from fedlink.methods.published.epwng.paths import Bag
from fedlink.methods.published.epwng.scoring import Scorer

_TOP_SHARE = 0.05
# Five per cent of a flat record is one value, which one typing error would spoil.
_LEAST_TOP_PATHS = 5
_LEAST_COSINE = 0.1
_SIMILAR = 0.3
_TOLERANCE = 5
_SMALL_GAIN = 0.1
_HIGHEST_THRESHOLD = 0.2
_GRACE = 0.3
_POTENTIAL_MATCH = 0.5
_MOST_POTENTIAL_MATCHES = 20
_LONGEST_POSTING = 100


def history_similarity(a: Set[Iri], b: Set[Iri]) -> float:
    """Jaccard similarity, except that an empty history rules nothing out (equation 5.1)."""
    return len(a & b) / len(a | b) if a and b else math.inf


def history_threshold(share_done: float) -> float:
    """Nothing at first, then a sigmoid that nears its bound at the end of the run (equation 5.3)."""
    return 0.0 if share_done <= _GRACE else _HIGHEST_THRESHOLD / (1 + math.exp(6 - 10 * share_done))


def score_until_quiet(scorer: Scorer, ours: Bag, theirs: Bag) -> float:
    """The score when enough paths have failed to raise it (algorithm 6, lines 11 to 25)."""
    total = total_weight = current = 0.0
    patience = _TOLERANCE
    for path in ours.paths:
        score, weight, _ = scorer.match(path, theirs)
        if weight:
            total += score * weight
            total_weight += weight
            previous, current = current, total / total_weight
            patience -= current - previous <= _SMALL_GAIN
            if not patience:
                break
    return current


class _Top:
    """The heaviest paths of a bag, and the words of their literals."""

    def __init__(self, bag: Bag, useful: Set[str]) -> None:
        paths = [path for path in bag.paths if path.path in useful]
        self.bag = Bag(paths[: max(math.ceil(_TOP_SHARE * len(paths)), _LEAST_TOP_PATHS)])
        ends = (path.end for group in self.bag.to_literals.values() for path in group)
        self.words = dict.fromkeys((word for end in ends for word in tokens(text_of(end))), 1.0)

    def shares_words(self, other: "_Top") -> bool:
        if self.words.keys().isdisjoint(other.words):
            return False
        return sum(weight * other.words.get(word, 0.0) for word, weight in self.words.items()) > _LEAST_COSINE


def scores_by_history(
    scorer: Scorer,
    sources: Mapping[Iri, Bag],
    targets: Mapping[Iri, Bag],
    candidates: Mapping[Iri, Sequence[Iri]],
) -> Iterator[tuple[Iri, list[float]]]:
    """Each source's scores against its candidates, 0 for those skipped, by algorithm 6.

    Histories hold sources. A source is also held against the sources after it, or its own
    history would be empty when its turn comes.
    """
    their_paths = {path for paths in scorer.comparable.values() for path in paths}
    ours = {source: _Top(sources[source], scorer.comparable.keys()) for source in candidates}
    theirs = {target: _Top(bag, their_paths) for target, bag in targets.items()}
    tops = [*ours.values(), *theirs.values()]
    for top, vector in zip(tops, word_vectors([top.words for top in tops]), strict=True):
        top.words = vector
    among_ours = replace(scorer, comparable={path: [path] for path in scorer.comparable}, comparisons=0)
    our_history: dict[Iri, set[Iri]] = defaultdict(set)
    their_history: dict[Iri, set[Iri]] = defaultdict(set)
    waiting: dict[str, set[Iri]] = defaultdict(set)
    for source, top in ours.items():
        for word in top.words:
            waiting[word].add(source)
    heuristics = _match_heuristics({source: sources[source] for source in ours}, targets)
    done, whole = 0, heuristics.total()
    for source in sorted(ours, key=lambda source: (-heuristics[source], source)):
        top, threshold = ours[source], history_threshold(done / whole)
        scores = []
        for target in candidates[source]:
            similar = (
                top.shares_words(theirs[target])
                and history_similarity(our_history[source], their_history[target]) >= threshold
                and scorer.score(top.bag, theirs[target].bag) > _SIMILAR
            )
            scores.append(score_until_quiet(scorer, sources[source], targets[target]) if similar else 0.0)
            if similar:
                their_history[target].add(source)
        for word in top.words:
            waiting[word].discard(source)
        for peer in {
            p for word in top.words if len(waiting[word]) <= _LONGEST_POSTING for p in waiting[word]
        }:
            if top.shares_words(ours[peer]) and among_ours.score(top.bag, ours[peer].bag) > _SIMILAR:
                our_history[peer].add(source)
        done += heuristics[source]
        yield source, scores
    scorer.comparisons += among_ours.comparisons


def _match_heuristics(sources: Mapping[Iri, Bag], targets: Mapping[Iri, Bag]) -> Counter[Iri]:
    """For each source, itself and the targets whose own literals read much like its own."""
    names = list(sources)
    queries, documents = ([_own_text(bag) for bag in side.values()] for side in (sources, targets))
    rows, _, cosines = TextIndex.of(documents).nearest(queries, _MOST_POTENTIAL_MATCHES)
    return Counter([*names, *(names[row] for row in rows[cosines > _POTENTIAL_MATCH])])


def _own_text(bag: Bag) -> str:
    return " ".join(text_of(p.end) for paths in bag.to_literals.values() for p in paths if not p.through)
