"""Signs that a run has gone wrong as a whole, which no single confidence would show."""

from collections.abc import Iterator

import numpy as np

from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Flags, sums
from fedlink.methods.match.linker import Linker, threshold_of
from fedlink.model.scoring import Scoring

_LEAST_ROWS = 8


def warnings_about(linker: Linker) -> list[str]:
    scoring = linker.scoring
    if not len(scoring.left) or not scoring.model.name_key:
        return []
    links = scoring.confidence >= threshold_of(linker.job.settings)
    return list(_warnings(scoring, links, len(linker.job.entities)))


def _warnings(scoring: Scoring, chosen: Flags, entities: int) -> Iterator[str]:
    """`chosen` are the links, of a job with so many entities."""
    for one in scoring.let_go if chosen.any() else ():
        yield (
            f"{one.source} is not compared with {one.target}, since they differ in nearly all pairs of equal "
            "names. If they do mean the same, the links are namesakes: state the pair in `property_pairs`."
        )
    found = chosen & (scoring.stated == 0)
    unlike = int((found & (scoring.evidence.differences.classes == Difference.UNRELATED)).sum())
    if unlike >= max(_LEAST_ROWS, found.sum() / 2):
        yield (
            f"The names have nothing in common in {unlike:,} of the {found.sum():,} links. Check a few. "
            'If another column holds the names, say which with --column "HEADER=name".'
        )
    left, equal = scoring.left, scoring.evidence.has_equal_key & (scoring.stated == 0)
    passed_over = equal & (sums(left, equal.astype(np.float64))[left] == 1) & ~np.isin(left, left[chosen])
    if (count := int(passed_over.sum())) >= max(_LEAST_ROWS, entities / 3, chosen.sum()):
        yield (
            f"{count:,} of the {entities:,} entities have one candidate of the same name, yet no link"
            f"{_commonest_objection(scoring, passed_over)}. See why with `fedlink explain`."
        )


def _commonest_objection(scoring: Scoring, pairs: Flags) -> str:
    comparisons = scoring.model.comparisons[1:]
    against = scoring.weighed.columns[pairs, 1:].sum(axis=0)
    if not comparisons or against.min() > -pairs.sum():
        return ""
    worst = comparisons[int(against.argmin())]
    return f", mostly since {worst.source_label} differs from {worst.target}"
