"""A channel is one comparison that is made for every pair: these values against those."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fedlink.compare.arrays import Floats, Indices
from fedlink.compare.comparisons import COMPARISONS
from fedlink.compare.names import split_qualifiers
from fedlink.compare.text import codes, fold, numerals
from fedlink.graph.graph import Graph
from fedlink.terms import Path, short_path

View = Literal["each", "unqualified", "joined", "codes", "numerals"]

_MOST_VALUES = 100
_LONGEST_VALUE = 1000
_UNQUALIFIED = 0.99
_IMPLIED_NAMESAKES = 2.5
_TRANSLATED = 0.97
# Of two values that agree about as well, the rarer one says more.
_PREFERENCE_FOR_RARE = 0.04


@dataclass(frozen=True)
class Field:
    """One side of a channel. Its parts are alternatives; the paths within a part are read as one value."""

    parts: tuple[tuple[Path, ...], ...]
    view: View = "each"

    @property
    def paths(self) -> list[Path]:
        return [path for part in self.parts for path in part]

    def __str__(self) -> str:
        text = " or ".join(" + ".join(map(short_path, part)) for part in self.parts)
        return f"{self.view} in {text}" if self.view in ("codes", "numerals") else text

    def values(self, graph: Graph, entity: int) -> dict[str, float]:
        """The entity's values, each with the similarity that it has to an equal one."""
        found: list[str] = []
        for part in self.parts:
            if len(part) == 1:
                found += graph.values(entity, part[0])[:_MOST_VALUES]
            elif pieces := [values[0] for path in part if (values := graph.values(entity, path))]:
                found.append(" ".join(pieces))
        if self.view == "each" or not found:
            return dict.fromkeys(found, 1.0)
        if self.view == "unqualified":
            return {split_qualifiers(value)[0]: _UNQUALIFIED for value in found} | dict.fromkeys(found, 1.0)
        whole = " ".join(dict.fromkeys(found))[:_LONGEST_VALUE]
        if self.view == "codes":
            return dict.fromkeys(codes(whole)[:10], 1.0)
        if self.view == "numerals":
            whole = " ".join(numerals(whole))
        return {whole: 1.0} if whole else {}


@dataclass(frozen=True)
class Channel:
    """`translations` pairs source values with the target values that stand for them in likely links.

    `trust` is the share of the evidence that is taken to be new, before the data says otherwise.
    """

    source: Field
    target: Field
    comparison: str
    trust: float = 1.0
    translations: tuple[tuple[str, str], ...] = ()

    @property
    def is_derived(self) -> bool:
        return self.source.view in ("codes", "numerals")


class Compared(NamedTuple):
    """Each pair's best similarity (NaN if a side has no value), and how many targets hold that value."""

    similarity: Floats
    holders: Floats


def count_holders(field: Field, graph: Graph, entities: Iterable[int]) -> Counter[str]:
    return Counter(text for entity in entities for text in set(map(fold, field.values(graph, entity))))


def compare(
    channel: Channel,
    source: Graph,
    target: Graph,
    left: Indices,
    right: Indices,
    holders: Counter[str] | None = None,
) -> Compared:
    """Compare source entity `left[i]` with target entity `right[i]`, each two values only once."""
    numbers: dict[str, int] = {}
    translations = dict(channel.translations)
    sources, left = np.unique(left, return_inverse=True)
    targets, right = np.unique(right, return_inverse=True)
    own = (_translate(channel.source.values(source, entity), translations) for entity in sources.tolist())
    a = _Column(own, numbers)
    b = _Column((channel.target.values(target, entity) for entity in targets.tolist()), numbers)
    result = Compared(np.full(len(left), np.nan), np.ones(len(left)))
    pair, in_a, in_b = _value_pairs(a, b, left, right)
    if not len(pair):
        return result
    texts = list(numbers)
    distinct, place = np.unique(a.values[in_a] << 32 | b.values[in_b], return_inverse=True)
    similarity = COMPARISONS[channel.comparison](texts, distinct >> 32, distinct & 0xFFFFFFFF)[place]
    similarity *= a.factors[in_a] * b.factors[in_b]
    counts = np.array([holders[fold(text)] or 1 for text in texts]) if holders else np.ones(len(texts))
    held = counts[b.values[in_b]].astype(np.float64)
    # A name that needed a qualifier has namesakes, whether or not they are in the target.
    held += _IMPLIED_NAMESAKES * ((a.factors[in_a] == _UNQUALIFIED) | (b.factors[in_b] == _UNQUALIFIED))
    merit = np.nan_to_num(similarity - _PREFERENCE_FOR_RARE * np.log(held) * similarity, nan=-1.0)
    best = np.full(len(left), -np.inf)
    np.maximum.at(best, pair, merit)
    chosen = merit == best[pair]
    result.similarity[pair[chosen]] = similarity[chosen]
    result.holders[pair[chosen]] = held[chosen]
    return result


def _translate(values: dict[str, float], translations: dict[str, str]) -> dict[str, float]:
    if not translations:
        return values
    return {translations[value]: _TRANSLATED for value in values if value in translations} | values


class _Column:
    """The values of many entities, end to end."""

    def __init__(self, entities: Iterable[dict[str, float]], numbers: dict[str, int]) -> None:
        rows: Sequence[dict[str, float]] = list(entities)
        self.sizes = np.array([len(row) for row in rows], dtype=np.int64)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.values = np.array([numbers.setdefault(v, len(numbers)) for row in rows for v in row], np.int64)
        self.factors = np.array([factor for row in rows for factor in row.values()])


def _value_pairs(a: _Column, b: _Column, left: Indices, right: Indices) -> tuple[Indices, Indices, Indices]:
    sizes = a.sizes[left] * b.sizes[right]
    pair = np.repeat(np.arange(len(left)), sizes)
    row, column = np.divmod(np.arange(len(pair)) - (np.cumsum(sizes) - sizes)[pair], b.sizes[right][pair])
    return pair, a.starts[left][pair] + row, b.starts[right][pair] + column
