"""A pair's score, and a run's comparable paths, as people read them."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from fedlink.core.results import Evidence, PropertyPair
from fedlink.core.terms import Path, is_literal, short_path, text_of
from fedlink.methods.published.epwng.paths import Bag
from fedlink.methods.published.epwng.scoring import Scorer

_SAMPLED_LINKS = 500
_AGREEING = 0.5


def evidence_for(scorer: Scorer, ours: Bag, theirs: Bag, score: float) -> list[Evidence]:
    """Each path's part of the weighted mean, and what pruning changed. They add up to `score`."""
    matches = [(path, *scorer.match(path, theirs)) for path in ours.paths]
    total_weight = sum(weight for _, _, weight, _ in matches)
    parts = [
        Evidence(
            similarity * weight / total_weight,
            short_path(path.path),
            short_path(partner.path) if partner else "",
            (text_of(path.end),),
            (text_of(partner.end),) if partner else (),
        )
        for path, similarity, weight, partner in matches
        if weight
    ]
    parts.sort(key=lambda part: -part.weight)
    pruned = round(score - sum(part.weight for part in parts), 6)
    return [*parts, Evidence(pruned, "stopped early by pruning")] if pruned else parts


def property_pairs(scorer: Scorer, links: Sequence[tuple[Bag, Bag]]) -> list[PropertyPair]:
    """The pairs of paths that were compared in the links, the most used first."""
    agreements: dict[tuple[Path, Path, bool], list[bool]] = defaultdict(list)
    for ours, theirs in links[:: len(links) // _SAMPLED_LINKS + 1]:
        for path in ours.paths:
            score, _, partner = scorer.match(path, theirs)
            if partner:
                agreements[path.path, partner.path, is_literal(path.end)].append(score >= _AGREEING)
    return [
        PropertyPair(short_path(a), short_path(b), "words" if words else "identity", round(fmean(agreed), 3))
        for (a, b, words), agreed in sorted(agreements.items(), key=lambda item: (-sum(item[1]), item[0]))
        if any(agreed)
    ]
