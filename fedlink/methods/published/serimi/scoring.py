"""SERIMI's class-based score: true partners of like sources resemble each other."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence, Set
from statistics import fmean, median, pstdev
from typing import NamedTuple

from fedlink.core.terms import Description, Iri, Path, Term, is_literal, text_of

LONGEST_LABEL = 200
_LEAST_CUT_OFF = 5
_WIDE_SPREAD = 0.13


class Features(NamedTuple):
    """What a resource, or a set of resources, is compared by."""

    predicates: frozenset[Path]
    literals: frozenset[Term]
    objects: frozenset[Term]
    statements: frozenset[tuple[Path, Term]]


def set_similarity(ours: Set[object], theirs: Set[object]) -> float:
    """What is shared dominates; what only we have breaks ties."""
    shared = len(ours & theirs)
    return shared - (len(ours) - shared) / (len(ours) + len(theirs) - shared) if ours else 0.0


def resemblance(ours: Features, theirs: Features) -> float:
    """The paper's RDS."""
    return sum(map(set_similarity, ours, theirs))


def class_scores(
    sets: Sequence[Collection[Iri]], descriptions: Mapping[Iri, Description]
) -> list[dict[Iri, float]]:
    """For each pseudo-homonym set, how its members resemble the other sets, the best being 1 (CRDS)."""
    described = {member: descriptions.get(member, {}) for members in sets for member in members}
    telling = telling_predicates(described.values())
    own = {member: features([description], telling) for member, description in described.items()}
    pooled = [features([described[member] for member in members], telling) for members in sets]
    scores = []
    for position, members in enumerate(sets):
        others = [(pooled[i], len(other)) for i, other in enumerate(sets) if other and i != position]
        sums = {m: sum(resemblance(own[m], other) / size for other, size in others) for m in sorted(members)}
        scores.append(_relative_to_best(sums))
    return scores


def automatic_threshold(scores: Collection[float]) -> float:
    """The greater of a set's mean and median, once the outliers of a wide spread are gone."""
    spread = pstdev(scores)
    if spread > _WIDE_SPREAD:
        floor = fmean(scores) - spread
        scores = [score for score in scores if score >= floor - 1e-9]
    return round(max(fmean(scores), median(scores)), 6)


def features(descriptions: Collection[Description], telling: Set[Path]) -> Features:
    statements = frozenset(
        (predicate, value)
        for description in descriptions
        for predicate, values in description.items()
        if predicate in telling
        for value in values
    )
    return Features(
        frozenset(predicate for description in descriptions for predicate in description),
        frozenset(value for _, value in statements if is_literal(value)),
        frozenset(value for _, value in statements if not is_literal(value)),
        statements,
    )


def telling_predicates(descriptions: Collection[Description]) -> set[Path]:
    """Those whose values can show a class: not prose, not all distinct, not in long lists."""
    uses: dict[Path, Counter[Term]] = defaultdict(Counter)
    longest_list: Counter[Path] = Counter()
    for description in descriptions:
        for predicate, values in description.items():
            uses[predicate].update(values)
            longest_list[predicate] = max(longest_list[predicate], len(values))
    lengths = [len(values) for description in descriptions for values in description.values()]
    cut_off = max(fmean(lengths), pstdev(lengths)) if lengths else 0
    return {
        predicate
        for predicate, values in uses.items()
        if len(values) < values.total()
        and not any(is_literal(value) and len(text_of(value)) > LONGEST_LABEL for value in values)
        and not longest_list[predicate] > cut_off > _LEAST_CUT_OFF
    }


def _relative_to_best(sums: dict[Iri, float]) -> dict[Iri, float]:
    best = max(sums.values(), default=0.0)
    return {member: round(max(total, 0.0) / best, 6) if best > 0 else 0.0 for member, total in sums.items()}
