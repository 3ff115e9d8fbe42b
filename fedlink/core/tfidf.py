"""Texts as sparse TF-IDF vectors, of runs of characters or of words."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, repeat

import numpy as np
from scipy.sparse import csr_matrix

from fedlink.core.arrays import Floats, Indices, Sparse, lengths
from fedlink.core.text import fold, tokens

_ALPHABET = b" abcdefghijklmnopqrstuvwxyz0123456789"
_BASE = len(_ALPHABET) + 1
_SYMBOL = np.full(256, len(_ALPHABET), dtype=np.int64)
_SYMBOL[list(_ALPHABET)] = np.arange(len(_ALPHABET))
_LONGEST_TEXT = 1000
_PAIRS_AT_ONCE = 20_000
_MOST_COUNTED = 50_000
_MOST_COLUMNS = 8_388_593  # a prime


def inverse_frequency(holders: Floats, documents: float, smoothing: float = 0) -> Floats:
    """The IDF of terms that so many of the documents hold. Smoothing evens it out in a small corpus."""
    return np.log((documents + 1 + 9 * smoothing) / np.maximum(holders + smoothing, 1))


def unit_vectors(frequencies: Sparse, idf: Floats) -> Sparse:
    """Term frequencies times IDF, each row of length 1. The matrix is changed in place."""
    frequencies.data *= idf[frequencies.indices]
    row = np.repeat(np.arange(frequencies.shape[0]), np.diff(frequencies.indptr))
    frequencies.data /= np.sqrt(np.bincount(row, frequencies.data**2) + 1e-300)[row]
    return frequencies


def holders_of(frequencies: Sparse) -> Floats:
    return np.bincount(frequencies.indices, minlength=frequencies.shape[1]).astype(np.float64)


def run_frequencies(texts: Sequence[str], length: int = 3) -> Sparse:
    """Texts by their runs of characters. No trigram spans two words, so word order does not count."""
    padded = [f" {fold(text)[:_LONGEST_TEXT]} ".ljust(length) for text in texts]
    symbols = _SYMBOL[np.frombuffer("".join(padded).encode("ascii"), dtype=np.uint8)]
    rows = np.repeat(np.arange(len(texts), dtype=np.int32), lengths(padded))
    count = max(len(symbols) - length + 1, 0)
    runs = np.zeros(count, np.int64)
    for place in range(length):
        runs = runs * _BASE + symbols[place : place + count]
    kept = symbols[1:-1] != 0 if length == 3 else rows[:count] == rows[length - 1 :]
    columns = min(_BASE**length, _MOST_COLUMNS)
    cells = rows[:count][kept], (runs[kept] % columns).astype(np.int32)
    matrix = csr_matrix((np.ones(len(cells[0])), cells), (len(texts), columns))
    matrix.data = np.sqrt(matrix.data)
    return matrix


def word_vectors(bags: Sequence[Mapping[str, float]], uses: Sequence[int] = ()) -> list[dict[str, float]]:
    """The unit vector of each bag of words. A bag counts as one document for each of its `uses`."""
    columns: dict[str, int] = {}
    words = np.array([columns.setdefault(word, len(columns)) for bag in bags for word in bag], np.int64)
    sizes = [len(bag) for bag in bags]
    documents = np.array(uses or [1] * len(bags), np.float64)
    idf = inverse_frequency(np.bincount(words, np.repeat(documents, sizes)).astype(float), documents.sum())
    frequencies = np.array([frequency for bag in bags for frequency in bag.values()], np.float64)
    matrix = csr_matrix((frequencies, words, np.cumsum([0, *sizes])), (len(bags), len(columns)))
    weights = iter(unit_vectors(matrix, idf).data.tolist())
    return [{word: next(weights) for word in bag} for bag in bags]


class Corpus:
    """How rare trigrams and words are among some texts, fixed so that a pair compares alike in any batch."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts[:: len(texts) // _MOST_COUNTED + 1]

    @cached_property
    def _trigram_idf(self) -> Floats:
        return inverse_frequency(holders_of(run_frequencies(self._texts)), len(self._texts), smoothing=1)

    @cached_property
    def _word_rarities(self) -> dict[str, float]:
        holders = Counter(chain.from_iterable(map(set, map(tokens, self._texts))))
        idf = inverse_frequency(np.array([1.0, *holders.values()]), len(self._texts), smoothing=1)
        return dict(zip(holders, (idf[1:] / idf[0]).tolist(), strict=True))

    def cosines(self, texts: Sequence[str], left: Indices, right: Indices) -> Floats:
        """The trigram cosine of each `texts[left[i]]` with `texts[right[i]]`."""
        return self.overlaps(texts, left, right)[0]

    def overlaps(self, texts: Sequence[str], left: Indices, right: Indices) -> tuple[Floats, Floats]:
        """The cosines, and how much of the shorter text of each pair is in the longer."""
        frequencies = run_frequencies(texts)
        norms = np.sqrt(np.asarray(frequencies.power(2) @ self._trigram_idf**2)) + 1e-9
        matrix = unit_vectors(frequencies, self._trigram_idf)
        result = np.zeros(len(left))
        for start in range(0, len(left), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            result[part] = np.asarray(matrix[left[part]].multiply(matrix[right[part]]).sum(axis=1)).ravel()
        ratio = np.maximum(norms[left] / norms[right], norms[right] / norms[left])
        return np.minimum(result.round(6), 1.0), np.minimum((result * ratio).round(6), 1.0)

    def rarest(self, words: Iterable[str]) -> float:
        """From 1 for a word that one text has, down to 0 for one that all have, or for no word."""
        return max(map(self._word_rarities.get, words, repeat(1.0)), default=0.0)
