"""The weighted mean similarity of two references (Guo 2010, equation 3.1), from which learning starts."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from fedlink.compare.arrays import Floats
from fedlink.methods.dedupe.fields import Column
from fedlink.methods.dedupe.weights import AGREEING, Compared

_ALIKE = 0.8
_VERY_ALIKE = 0.9
_DISAGREEING = 0.4
_SOFTNESS = 0.03
_BINS = np.linspace(0, 1, 21)
_EXACT_KINDS = ("code", "identity", "date", "number")


class Likeness:
    """A field counts by how rarely it agrees. `stands_for` says how many pairs each one represents."""

    def __init__(self, columns: Sequence[Column], compared: Sequence[Compared], stands_for: Floats) -> None:
        self._stands_for = stands_for
        self._worth = np.zeros((len(columns), len(stands_for)))
        for row, column, (similarity, _, _) in zip(self._worth, columns, compared, strict=True):
            known = ~np.isnan(similarity)
            agreeing = stands_for[similarity >= AGREEING].sum()
            if not agreeing and column.field.kind in _EXACT_KINDS:
                continue  # A key or a time stamp of the record: it differs for duplicates too.
            worth = -np.log(min((agreeing + 1) / (stands_for[known].sum() + 20) + 1e-3, 0.9))
            row[similarity < 0.6 if column.field.kind == "numerals" else known] = worth
        self._earned = self._worth * np.nan_to_num([similarity for similarity, _, _ in compared])
        telling = self._worth >= 0.6 * self._worth.max(axis=0, initial=0)
        self._objects = telling & (self._earned < _DISAGREEING * self._worth)
        self._objections = self._objects.sum(axis=0)
        self._all_worth, self._all_earned = self._worth.sum(axis=0), self._earned.sum(axis=0)

    def first_guess(self) -> Floats:
        # Agreement in the few fields of a nearly empty record proves little.
        least_worth = 0.6 * np.median(self._all_worth) + 1e-9 if len(self._all_worth) else 1
        mean = self._all_earned / np.maximum(self._all_worth, least_worth)
        return np.asarray(expit((mean - self._boundary(mean)) / _SOFTNESS))

    def alike_without(self, place: int) -> Floats:
        """How sure it is that the fields other than this one all agree."""
        mean = (self._all_earned - self._earned[place]) / (self._all_worth - self._worth[place] + 1e-9)
        return np.where(self._objections > self._objects[place], 0, expit((mean - _VERY_ALIKE) / _SOFTNESS))

    def _boundary(self, mean: Floats) -> float:
        """Chance pairs thin out as likeness grows. Where pairs thicken again, duplicates begin."""
        if not len(mean):
            return _ALIKE
        counts = np.histogram(mean, _BINS, weights=self._stands_for)[0]
        # A bin that the sample of chance pairs missed need not be empty.
        at_most = counts + 3 * self._stands_for.max() + 10
        for place in range(int(_ALIKE * len(counts)) - 1, int(0.3 * len(counts)), -1):
            lowest = counts[place] <= counts[place - 2 : place + 3].min()
            if lowest and counts[place:-2].max() > 2 * at_most[place]:
                return float(_BINS[place : place + 2].mean())
        return _ALIKE
