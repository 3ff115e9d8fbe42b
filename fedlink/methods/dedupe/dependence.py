"""Fields that agree or disagree together, and so must not be counted as separate witnesses."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fedlink.compare.arrays import Flags, Floats
from fedlink.methods.dedupe.fields import Field
from fedlink.methods.dedupe.weights import SUPPORTING, UNSEEN, Compared, FieldWeights

_GIVEN_NAME = re.compile(r"(?i)((given|first|fore|christian)[-_ ]?(%20)?names?|\bfname|vorname|prenom)$")
_FEWEST_PAIRS = 10
_MILDLY_AGAINST = -2
_FIRMLY_AGAINST = -7


def with_dependence(
    learnt: Sequence[FieldWeights], compared: Sequence[Compared], rows: Floats, stands_for: Floats
) -> list[FieldWeights]:
    """Find fields that agree together in pairs that the other fields reject, as town and postcode do."""
    agrees = rows > SUPPORTING
    total, against = rows.sum(axis=0), np.minimum(rows, 0).sum(axis=0)
    strength = [np.quantile(row[row > SUPPORTING], 0.9) if (row > SUPPORTING).any() else 0 for row in rows]
    order = sorted(range(len(learnt)), key=lambda place: -strength[place])
    result = list(learnt)
    for rank, weaker in enumerate(order):
        implied_by = {}
        for stronger in order[:rank]:
            given = np.flatnonzero(agrees[stronger] & ~np.isnan(compared[weaker][0]))
            own = rows[weaker, given]
            rejected = given[
                (total[given] - rows[stronger, given] - own < _MILDLY_AGAINST)
                | (against[given] - np.minimum(own, 0) < _FIRMLY_AGAINST)
            ]
            together = rejected[agrees[weaker, rejected]]
            if len(together) >= _FEWEST_PAIRS:
                # A few noisy duplicates among the rejected pairs must not pass for a dependence.
                among = (1 - UNSEEN) * stands_for[rejected].sum() + UNSEEN * stands_for[given].sum()
                implied_by[stronger] = float(np.log(among / stands_for[together].sum()))
        result[weaker] = replace(learnt[weaker], implied_by=implied_by)
    return result


def find_clashes(
    fields: Sequence[Field], compared: Sequence[Compared], believed: Flags
) -> set[tuple[int, int]]:
    """Slips are independent. Given names that differ just when birth dates do belong to relatives."""
    clashes = set()
    for place in (place for place, field in enumerate(fields) if _GIVEN_NAME.search(field.path)):
        for other in (other for other, field in enumerate(fields) if not field.is_naming and other != place):
            ours, theirs = compared[place][0][believed], compared[other][0][believed]
            known = ~np.isnan(ours + theirs)
            a, b = ours[known] < 0.5, theirs[known] < 0.5
            varied = (a & b).sum() >= _FEWEST_PAIRS and not a.all() and not b.all()
            if varied and np.corrcoef(a, b)[0, 1] > 0.6:
                clashes.add((place, other))
    return clashes
