"""Makes one comparison for many pairs at once. Each two values are compared once."""

from typing import NamedTuple

import numpy as np

from fedlink.alignment.columns import Columns
from fedlink.alignment.comparisons import Comparison
from fedlink.core.arrays import Flags, Floats, Indices, maxima, pair_keys, split_keys
from fedlink.core.tfidf import Corpus
from fedlink.kinds.main_name import grade_equal_names
from fedlink.kinds.priors import EQUAL, RESPELT, UNQUALIFIED, WITHOUT_ENDING

# Of two values that agree about as well, the rarer one says more.
_PREFERENCE_FOR_RARE = 0.04


class Compared(NamedTuple):
    """Each pair's best similarity (NaN if a side has no value), and the numbers of the two values.

    It is `qualified` if a qualifier was taken off one of them, and `ours_qualified` if off the source's.
    """

    similarity: Floats
    ours: Indices
    theirs: Indices
    qualified: Flags
    ours_qualified: Flags

    @classmethod
    def missing(cls, size: int) -> "Compared":
        ours, theirs = np.zeros((2, size), np.int64)
        return cls(np.full(size, np.nan), ours, theirs, np.zeros(size, bool), np.zeros(size, bool))

    def put(self, places: Indices, other: "Compared") -> None:
        for ours, theirs in zip(self, other, strict=True):
            ours[places] = theirs


class Comparer:
    """Comparisons that read the same values can share their `columns`."""

    def __init__(self, comparison: Comparison, columns: Columns, corpus: Corpus | None = None) -> None:
        self.comparison, self.columns, self._given_corpus = comparison, columns, corpus

    def compare(self, left: Indices, right: Indices, holders: Floats | None = None) -> Compared:
        """Compare source entity `left[i]` with target entity `right[i]`."""
        a, b, result = self.columns.ours, self.columns.theirs, Compared.missing(len(left))
        first_pair, in_a = a.cells(left)
        place, in_b = b.cells(right[first_pair])
        pair, in_a = first_pair[place], in_a[place]
        if not self.comparison.qualifiers_differ:
            kept = (a.factors[in_a] != UNQUALIFIED) | (b.factors[in_b] != UNQUALIFIED)
            pair, in_a, in_b = pair[kept], in_a[kept], in_b[kept]
        if not len(pair):
            return result
        ours, theirs, factors = a.values[in_a], b.values[in_b], a.factors[in_a] * b.factors[in_b]
        worth = (
            np.ones(len(pair)) if holders is None else (1 - _PREFERENCE_FOR_RARE * np.log(holders))[theirs]
        )
        similarity, due = np.ones(len(pair)), np.ones(len(pair), bool)
        if self.comparison.kind.equal_is_best:
            # Other values need no comparing where they cannot do better than one that both have.
            due, most = ours != theirs, factors * worth
            kept = most >= maxima(pair[~due], most[~due], len(left))[pair]
            pair, in_a, in_b, ours, theirs = (each[kept] for each in (pair, in_a, in_b, ours, theirs))
            similarity, due, factors, worth = (each[kept] for each in (similarity, due, factors, worth))
        # The corpus is fixed by the first comparison, even if that needs none.
        corpus = self._given_corpus or self.columns.corpus
        if due.any():
            similarity[due] = self._similarities(ours[due], theirs[due], corpus)
        if self.comparison.key:
            # Without their ending, unlike names would all seem more alike.
            similarity[
                ((a.factors[in_a] == WITHOUT_ENDING) | (b.factors[in_b] == WITHOUT_ENDING)) & (similarity < 1)
            ] = 0
        similarity *= factors
        if (part := self.comparison.name_part) and part.is_of_main_name:
            respelt = (a.factors[in_a] == RESPELT) | (b.factors[in_b] == RESPELT)
            equal = similarity >= EQUAL
            similarity[equal] = self._main_names(pair[equal], ours[equal], respelt[equal])
        merit = np.nan_to_num(similarity, nan=-1.0) * worth
        best = merit == maxima(pair, merit, len(left), least=-np.inf)[pair]
        ours_qualified = a.factors[in_a[best]] == UNQUALIFIED
        qualified = ours_qualified | (b.factors[in_b[best]] == UNQUALIFIED)
        result.put(
            pair[best], Compared(similarity[best], ours[best], theirs[best], qualified, ours_qualified)
        )
        return result

    def _similarities(self, ours: Indices, theirs: Indices, corpus: Corpus) -> Floats:
        pairs, back = np.unique(pair_keys(ours, theirs), return_inverse=True)
        used, ends = np.unique(np.concatenate(split_keys(pairs)), return_inverse=True)
        texts = [self.columns.texts[number] for number in used.tolist()]
        return self.comparison.kind.similarity(texts, ends[: len(pairs)], ends[len(pairs) :], corpus)[back]

    def _main_names(self, pair: Indices, values: Indices, respelt: Flags) -> Floats:
        is_term = np.array([self.columns.texts[value].islower() for value in values.tolist()], bool)
        return grade_equal_names(pair, self.columns.spelling[values], respelt, is_term)
