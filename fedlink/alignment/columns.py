"""The values that a comparison reads, as arrays of numbers."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from fedlink.alignment.comparisons import Comparison, Field
from fedlink.core.arrays import (
    Flags,
    Floats,
    Indices,
    Numbering,
    distinct,
    lengths,
    pair_keys,
    split_keys,
    stretches,
)
from fedlink.core.text import fold
from fedlink.core.tfidf import Corpus
from fedlink.graph.graph import Graph

_TRANSLATED = 0.97
_ENTITIES_AT_ONCE = 1000


class Columns:
    """`texts` holds the values of both sides, by their numbers."""

    def __init__(self, comparison: Comparison, source: Graph, target: Graph) -> None:
        numbers = Numbering()
        numbers.of([""])
        self.texts = numbers.texts
        self._folded = Numbering()
        self._spelling = np.zeros(0, np.int64)
        self.ours = self.theirs = Column(comparison.source, source, numbers, dict(comparison.translations))
        if source is not target:
            self.theirs = Column(comparison.target, target, numbers, {})

    @staticmethod
    def key(comparison: Comparison) -> object:
        """The same for comparisons that read the same values."""
        return comparison.source.plain, comparison.target.plain, comparison.translations

    @cached_property
    def corpus(self) -> Corpus:
        return Corpus(self.texts[1:])

    @property
    def spelling(self) -> Indices:
        """For each value, a number that it shares with those that differ only in case, accents or marks."""
        if fresh := self.texts[len(self._spelling) :]:
            self._spelling = np.concatenate([self._spelling, self._folded.of(map(fold, fresh))])
        return self._spelling

    def holds(self, targets: Indices, values: Indices) -> Flags:
        """Whether each target has its value among its own, in any case."""
        place, cell = self.theirs.cells(targets)
        is_same = self.spelling[self.theirs.values[cell]] == self.spelling[values[place]]
        return np.bincount(place[is_same], minlength=len(targets)) > 0

    def holders(self, targets: Indices, entity_of: Indices | None = None) -> tuple[Floats, int]:
        """How many of the targets hold each value, and how many hold any. Those of one entity count once."""
        place, cell = self.theirs.cells(targets)
        owners = targets[place] if entity_of is None else entity_of[targets[place]]
        spelling = self.spelling
        held = split_keys(distinct(pair_keys(owners, spelling[self.theirs.values[cell]])))
        counts = np.bincount(held[1], minlength=len(spelling))[spelling]
        return np.maximum(counts, 1).astype(np.float64), int(np.count_nonzero(np.diff(held[0], prepend=-1)))


class Column:
    """The values of one side's entities, end to end. An entity is read when it is first asked for."""

    def __init__(
        self, field: Field, graph: Graph, numbers: Numbering, translations: Mapping[str, str]
    ) -> None:
        self._field, self._graph, self._numbers, self._translations = field, graph, numbers, translations
        self._starts, self._sizes = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.values, self.factors = np.zeros(0, np.int64), np.zeros(0)

    def forget(self, entities: Iterable[int]) -> None:
        self._sizes[[entity for entity in entities if entity < len(self._sizes)]] = -1

    def cells(self, entities: Indices) -> tuple[Indices, Indices]:
        """Each value of these entities: the entity's place among them, and the value's in the column."""
        self._load(entities)
        return stretches(self._starts[entities], self._sizes[entities])

    def has_values(self, entities: Indices) -> Flags:
        self._load(entities)
        return np.asarray(self._sizes[entities] > 0)

    def _load(self, entities: Indices) -> None:
        if (more := int(entities.max(initial=-1)) + 1 - len(self._sizes)) > 0:
            self._starts = np.pad(self._starts, (0, more))
            self._sizes = np.pad(self._sizes, (0, more), constant_values=-1)
        fresh = distinct(entities[self._sizes[entities] < 0])
        parts = [(self.values, self.factors)]
        size = len(self.values)
        for first in range(0, len(fresh), _ENTITIES_AT_ONCE):
            parts.append(self._read(fresh[first : first + _ENTITIES_AT_ONCE], size))
            size += len(parts[-1][0])
        if len(fresh):
            self.values, self.factors = map(np.concatenate, zip(*parts, strict=True))

    def _read(self, fresh: Indices, start: int) -> tuple[Indices, Floats]:
        rows, row_of = self._field.distinct_values(self._graph, fresh.tolist())
        if translations := self._translations:
            rows = [{translations[v]: _TRANSLATED for v in row if v in translations} | row for row in rows]
        sizes = lengths(rows)
        self._sizes[fresh] = sizes[row_of]
        self._starts[fresh] = (start + np.cumsum(sizes) - sizes)[row_of]
        factors = np.fromiter(chain.from_iterable(map(dict.values, rows)), np.float64)
        return self._numbers.of(chain.from_iterable(rows)), factors
