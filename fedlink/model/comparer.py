"""Makes one comparison for many pairs at once. Each value is read once, and each two are compared once."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fedlink.compare.arrays import Flags, Floats, Indices, distinct, maxima, pair_keys, split_keys
from fedlink.compare.similarities import SIMILARITIES
from fedlink.compare.text import fold
from fedlink.compare.tfidf import Corpus
from fedlink.graph.graph import Graph
from fedlink.model.comparisons import RESPELT, SHORTENED, UNQUALIFIED, Comparison
from fedlink.model.priors import EQUAL

_TRANSLATED = 0.97
_RESPELT_MAIN_NAME, _GIVEN_MAIN_NAME = 0.55, 0.85
# Of two values that agree about as well, the rarer one says more.
_PREFERENCE_FOR_RARE = 0.04


class Compared(NamedTuple):
    """Each pair's best similarity (NaN if a side has no value), and the numbers of the two values.

    It is `qualified` if a qualifier was taken off one of them.
    """

    similarity: Floats
    ours: Indices
    theirs: Indices
    qualified: Flags

    @classmethod
    def missing(cls, size: int) -> "Compared":
        return cls(
            np.full(size, np.nan), np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, bool)
        )

    def put(self, places: Indices, other: "Compared") -> None:
        for ours, theirs in zip(self, other, strict=True):
            ours[places] = theirs


class Comparer:
    """`texts` holds the values of both sides, by their numbers."""

    def __init__(
        self, comparison: Comparison, source: Graph, target: Graph, corpus: Corpus | None = None
    ) -> None:
        self.comparison = comparison
        self._given_corpus = corpus
        self._folded: dict[str, int] = {}
        self._spelling = np.zeros(0, np.int64)
        # Not a method: a cycle would keep the arrays of every trial until the collector next runs.
        numbers = _Numbers()
        self.texts = numbers.texts
        translations = dict(comparison.translations)

        def ours(entity: int) -> dict[str, float]:
            values = comparison.source.values(source, entity)
            if not translations:
                return values
            return {translations[value]: _TRANSLATED for value in values if value in translations} | values

        self.ours = self.theirs = _Column(ours, numbers)
        if source is not target:
            self.theirs = _Column(lambda entity: comparison.target.values(target, entity), numbers)

    @cached_property
    def corpus(self) -> Corpus:
        return self._given_corpus or Corpus(self.texts[1:])

    @property
    def spelling(self) -> Indices:
        """For each value, a number that it shares with those that differ only in case, accents or marks."""
        fresh = [
            self._folded.setdefault(fold(text), len(self._folded))
            for text in self.texts[len(self._spelling) :]
        ]
        if fresh:
            self._spelling = np.concatenate([self._spelling, fresh])
        return self._spelling

    def holders(self, targets: Indices, entity_of: Indices | None = None) -> tuple[Floats, int]:
        """How many of the targets hold each value, and how many hold any. Those of one entity count once."""
        place, cell = self.theirs.cells(targets)
        owners = targets[place] if entity_of is None else entity_of[targets[place]]
        spelling = self.spelling
        held = split_keys(distinct(pair_keys(owners, spelling[self.theirs.values[cell]])))
        counts = np.bincount(held[1], minlength=len(spelling))[spelling]
        return np.maximum(counts, 1).astype(np.float64), int(np.count_nonzero(np.diff(held[0], prepend=-1)))

    def compare(self, left: Indices, right: Indices, holders: Floats | None = None) -> Compared:
        """Compare source entity `left[i]` with target entity `right[i]`."""
        a, b, result = self.ours, self.theirs, Compared.missing(len(left))
        first_pair, in_a = a.cells(left)
        place, in_b = b.cells(right[first_pair])
        pair, in_a = first_pair[place], in_a[place]
        if not self.comparison.qualifiers_differ:
            kept = (a.factors[in_a] != UNQUALIFIED) | (b.factors[in_b] != UNQUALIFIED)
            pair, in_a, in_b = pair[kept], in_a[kept], in_b[kept]
        if not len(pair):
            return result
        ours, theirs = a.values[in_a], b.values[in_b]
        texts_of_pairs, back = np.unique(pair_keys(ours, theirs), return_inverse=True)
        used, ends = np.unique(np.concatenate(split_keys(texts_of_pairs)), return_inverse=True)
        texts = [self.texts[number] for number in used.tolist()]
        measure = SIMILARITIES[self.comparison.kind]
        similarity = measure(texts, ends[: len(texts_of_pairs)], ends[len(texts_of_pairs) :], self.corpus)[
            back
        ]
        if self.comparison.key:
            # Without their ending, unlike names would all seem more alike.
            similarity[
                ((a.factors[in_a] == SHORTENED) | (b.factors[in_b] == SHORTENED)) & (similarity < 1)
            ] = 0
        similarity *= a.factors[in_a] * b.factors[in_b]
        if self.comparison.kind == "main name":
            respelt = (a.factors[in_a] == RESPELT) | (b.factors[in_b] == RESPELT)
            equal = similarity >= EQUAL
            similarity[equal] = self._main_names(pair[equal], ours[equal], respelt[equal])
        merit = np.nan_to_num(similarity, nan=-1.0)
        if holders is not None:
            merit *= 1 - _PREFERENCE_FOR_RARE * np.log(holders[theirs])
        best = merit == maxima(pair, merit, len(left), least=-np.inf)[pair]
        qualified = (a.factors[in_a] == UNQUALIFIED) | (b.factors[in_b] == UNQUALIFIED)
        result.put(pair[best], Compared(similarity[best], ours[best], theirs[best], qualified[best]))
        return result

    def _main_names(self, pair: Indices, values: Indices, respelt: Flags) -> Floats:
        """The levels of equal main names. A qualifier is weighed elsewhere, by the namesakes that it implies.

        Two senses of a word seldom share its translation too, whereas namesakes share a proper name's.
        """
        size = int(pair.max(initial=0)) + 1
        given = split_keys(distinct(pair_keys(pair[~respelt], self.spelling[values[~respelt]])))[0]
        is_term = np.array([self.texts[value].islower() for value in values.tolist()], np.float64)
        translated = (np.bincount(given, minlength=size) > 1) & (maxima(pair, is_term, size) > 0)
        return np.where(respelt, _RESPELT_MAIN_NAME, np.where(translated[pair], 1, _GIVEN_MAIN_NAME))


class _Numbers(dict[str, int]):
    """Numbers each text when it is first asked for. `texts` has them by number."""

    def __init__(self) -> None:
        super().__init__({"": 0})
        self.texts = [""]

    def __missing__(self, text: str) -> int:
        self[text] = number = len(self.texts)
        self.texts.append(text)
        return number


class _Column:
    """The values of one side's entities, end to end. An entity is read when it is first asked for."""

    def __init__(self, read: Callable[[int], dict[str, float]], numbers: Mapping[str, int]) -> None:
        self._read, self._numbers = read, numbers
        self._starts, self._sizes = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.values, self.factors = np.zeros(0, np.int64), np.zeros(0)

    def forget(self, entities: Iterable[int]) -> None:
        self._sizes[[entity for entity in entities if entity < len(self._sizes)]] = -1

    def cells(self, entities: Indices) -> tuple[Indices, Indices]:
        """Each value of these entities: the entity's place among them, and the value's in the column."""
        self._load(entities)
        sizes = self._sizes[entities]
        place = np.repeat(np.arange(len(entities)), sizes)
        return place, (self._starts[entities] - np.cumsum(sizes) + sizes)[place] + np.arange(len(place))

    def _load(self, entities: Indices) -> None:
        if (more := int(entities.max(initial=-1)) + 1 - len(self._sizes)) > 0:
            self._starts = np.pad(self._starts, (0, more))
            self._sizes = np.pad(self._sizes, (0, more), constant_values=-1)
        fresh = distinct(entities[self._sizes[entities] < 0])
        if len(fresh):
            rows = [self._read(entity) for entity in fresh.tolist()]
            self._sizes[fresh] = sizes = np.array([len(row) for row in rows])
            self._starts[fresh] = len(self.values) + np.cumsum(sizes) - sizes
            numbers = np.array([self._numbers[value] for row in rows for value in row], np.int64)
            self.values = np.concatenate([self.values, numbers])
            self.factors = np.concatenate([self.factors, [factor for row in rows for factor in row.values()]])
