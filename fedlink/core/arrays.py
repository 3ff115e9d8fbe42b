"""The array types that edges, comparisons and evidence are passed in, and grouping over them."""

import threading
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sized
from itertools import count, islice, pairwise
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item", bound=Hashable)
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

    Sparse: TypeAlias = csr_matrix[np.float64]
else:
    Sparse = object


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
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def renumbered(numbers: Indices, size: int) -> tuple[Indices, Indices]:
    """The distinct ones of numbers below `size`, sorted, and the place of each number among them."""
    if size > 20 * len(numbers):
        used = distinct(numbers)
        return used, used.searchsorted(numbers)
    is_used = np.zeros(size, bool)
    is_used[numbers] = True
    return is_used.nonzero()[0], (is_used.cumsum() - 1)[numbers]


def is_among(numbers: Indices, others: Indices) -> Flags:
    """As `np.isin`, and faster for numbers as far apart as pair keys."""
    ordered = np.sort(others)
    if not len(ordered):
        return np.zeros(len(numbers), bool)
    return np.asarray(ordered[np.minimum(np.searchsorted(ordered, numbers), len(ordered) - 1)] == numbers)


def numbered(items: Iterable[Item]) -> tuple[list[Item], Indices]:
    """The distinct items in the order in which they come, and the place of each item among them."""
    numbers: dict[Item, int] = defaultdict(count().__next__)
    places = np.fromiter(map(numbers.__getitem__, items), np.int64)
    return list(numbers), places


class Numbering(defaultdict[str, int]):
    """`of` numbers each text when it first meets it, on any thread. `texts` has them by number."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []
        self._lock = threading.Lock()

    def of(self, texts: Iterable[str]) -> Indices:
        with self._lock:
            self.default_factory = self.__len__
            try:
                return np.fromiter(map(self.__getitem__, texts), np.int64)
            finally:
                self.default_factory = None
                self.texts += reversed([*islice(reversed(self), len(self) - len(self.texts))])


def pieces(items: tuple[Item, ...], bounds: Indices) -> list[tuple[Item, ...]]:
    """What lies between each bound and the next."""
    return [items[start:end] for start, end in pairwise(bounds.tolist())]


def lengths(groups: Iterable[Sized]) -> Indices:
    return np.fromiter(map(len, groups), np.int64)


def stretches(starts: Indices, sizes: Indices) -> tuple[Indices, Indices]:
    """The stretch and the position of each item of some stretches of an array."""
    stretch = np.repeat(np.arange(len(starts)), sizes)
    return stretch, (starts - np.cumsum(sizes) + sizes)[stretch] + np.arange(len(stretch))
