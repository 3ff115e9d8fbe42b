"""The similarity of two bags of paths (Song 2014, algorithms 2, 3 and 9)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from fedlink.core.terms import Path, Term, is_literal
from fedlink.methods.published.epwng.options import Nodes, World
from fedlink.methods.published.epwng.paths import Bag, WeightedPath

Comparable: TypeAlias = Mapping[Path, Sequence[Path]]
# A path's score, the weight of that score, and the other bag's path that gave it.
Match: TypeAlias = tuple[float, float, WeightedPath | None]

_NO_EVIDENCE: Match = (0.0, 0.0, None)


@dataclass
class Scorer:
    """Compares bags, and counts the pairs of paths that it has compared."""

    comparable: Comparable
    similarity: Callable[[Term, Term], float]
    nodes: Nodes = "end"
    world: World = "open"
    comparisons: int = 0

    def score(self, ours: Bag, theirs: Bag) -> float:
        """The weighted mean of each of our paths' best scores."""
        total = total_weight = 0.0
        for path in ours.paths:
            score, weight, _ = self.match(path, theirs)
            total += score * weight
            total_weight += weight
        return total / total_weight if total_weight else 0.0

    def match(self, path: WeightedPath, theirs: Bag) -> Match:
        """The best partner of one path. What the other bag does not mention has no weight."""
        if not is_literal(path.end):
            return self._match_iri(path, theirs)
        best, partner = -1.0, None
        for other_path in self.comparable.get(path.path, ()):
            for other in theirs.to_literals.get(other_path, ()):
                self.comparisons += 1
                score = self.similarity(path.end, other.end)
                if self.nodes == "all":
                    score = _over_all_nodes(path, other, score)
                if score > best:
                    best, partner = score, other
        return _NO_EVIDENCE if partner is None else (best, (path.weight + partner.weight) / 2, partner)

    def _match_iri(self, path: WeightedPath, theirs: Bag) -> Match:
        groups = [theirs.to_iris[p] for p in self.comparable.get(path.path, ()) if p in theirs.to_iris]
        score, partner = max(self._scored_iris(path, groups), default=(0.0, None), key=lambda x: x[0])
        if score and partner:
            return score, (path.weight + partner.weight) / 2, partner
        return (0.0, path.weight, None) if groups and self.world == "penalise" else _NO_EVIDENCE

    def _scored_iris(
        self, path: WeightedPath, groups: list[dict[Term, WeightedPath]]
    ) -> Iterator[tuple[float, WeightedPath | None]]:
        for group in groups:
            if self.nodes == "all" and path.through:
                self.comparisons += len(group)
                yield from ((_over_all_nodes(path, o, path.end == o.end), o) for o in group.values())
            else:
                self.comparisons += 1
                yield float(path.end in group), group.get(path.end)


def _over_all_nodes(ours: WeightedPath, theirs: WeightedPath, end_score: float) -> float:
    inner = [a == b for a, b in zip(ours.through, theirs.through, strict=False)]
    return (sum(inner) + end_score) / (len(inner) + 1)
