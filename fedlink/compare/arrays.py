"""The array types that comparisons and evidence are passed in, and grouping over them."""

from collections.abc import Iterable, Sized
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
if TYPE_CHECKING:
    Sparse: TypeAlias = csr_matrix[np.float64]
else:
    Sparse = csr_matrix


def ranks(groups: Indices, scores: Floats) -> Indices:
    """Each item's place within its group, 0 for the highest score. The earlier item wins a tie."""
    order = np.lexsort((-scores, groups))
    sorted_groups = groups[order]
    result = np.empty(len(groups), dtype=np.int64)
    result[order] = np.arange(len(groups)) - np.searchsorted(sorted_groups, sorted_groups)
    return result


def firsts(groups: Indices, scores: Floats) -> Flags:
    """Where `ranks` is 0, without a sort."""
    size = int(groups.max(initial=-1)) + 1
    best = np.flatnonzero(scores == maxima(groups, scores, size, -np.inf)[groups])
    first = np.full(size, len(groups))
    np.minimum.at(first, groups[best], best)
    return np.asarray(first[groups] == np.arange(len(groups)))


def sums(groups: Indices, values: Floats, size: int = 0) -> Floats:
    return np.bincount(groups, values, minlength=size).astype(np.float64, copy=False)


def maxima(groups: Indices, values: Floats, size: int, least: float = 0.0) -> Floats:
    result = np.full(size, least)
    np.maximum.at(result, groups, values)
    return result


def pair_keys(left: Indices, right: Indices) -> Indices:
    """Each pair as one number, which sorts as the pair does."""
    return np.asarray(left << 32 | right)


def split_keys(keys: Indices) -> tuple[Indices, Indices]:
    return keys >> 32, keys & 0xFFFFFFFF


def distinct(numbers: Indices) -> Indices:
    """Sorted, each once. `np.unique` hashes, which takes several times as long."""
    ordered = np.sort(numbers)
    return np.asarray(ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0])


def is_among(numbers: Indices, others: Indices) -> Flags:
    """As `np.isin`, and faster for numbers as far apart as pair keys."""
    ordered = np.sort(others)
    if not len(ordered):
        return np.zeros(len(numbers), bool)
    return np.asarray(ordered[np.minimum(np.searchsorted(ordered, numbers), len(ordered) - 1)] == numbers)


class Numbering(dict[str, int]):
    """Numbers each text when it is first asked for. `texts` has them by number."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []

    def __missing__(self, text: str) -> int:
        self[text] = number = len(self.texts)
        self.texts.append(text)
        return number

    def of(self, texts: Iterable[str]) -> Indices:
        return np.fromiter(map(self.__getitem__, texts), np.int64)


def lengths(groups: Iterable[Sized]) -> Indices:
    return np.fromiter(map(len, groups), np.int64)


def stretches(starts: Indices, sizes: Indices) -> tuple[Indices, Indices]:
    """The stretch and the position of each item of some stretches of an array."""
    stretch = np.repeat(np.arange(len(starts)), sizes)
    return stretch, (starts - np.cumsum(sizes) + sizes)[stretch] + np.arange(len(stretch))
