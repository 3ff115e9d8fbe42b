"""Texts as sparse TF-IDF vectors of character trigrams."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix
from sparse_dot_topn import sp_matmul_topn

from fedlink.compare.arrays import Floats, Indices, Sparse
from fedlink.compare.text import fold

_ALPHABET = b" abcdefghijklmnopqrstuvwxyz0123456789"
_BASE = len(_ALPHABET) + 1
_SYMBOL = np.full(256, len(_ALPHABET), dtype=np.int32)
_SYMBOL[list(_ALPHABET)] = np.arange(len(_ALPHABET))
_LONGEST_TEXT = 1000
_PAIRS_AT_ONCE = 20_000
# Leaving out trigrams that more documents than this share keeps a search near-linear.
_LONGEST_POSTING = 600


def ngram_matrix(texts: Sequence[str]) -> Sparse:
    """One unit-length row a text. No trigram spans two words, so word order does not count."""
    padded = [f" {fold(text)[:_LONGEST_TEXT]} " for text in texts]
    symbols = _SYMBOL[np.frombuffer("".join(padded).encode("ascii"), dtype=np.uint8)]
    rows = np.repeat(np.arange(len(texts), dtype=np.int32), [len(text) for text in padded])
    inside_word = symbols[1:-1] != 0
    grams = ((symbols[:-2] * _BASE + symbols[1:-1]) * _BASE + symbols[2:])[inside_word]
    matrix = csr_matrix((np.ones(len(grams)), (rows[1:-1][inside_word], grams)), (len(texts), _BASE**3))
    spread = np.bincount(matrix.indices, minlength=_BASE**3)
    rarity = np.log((len(texts) + 10) / (spread + 1))
    matrix.data = np.sqrt(matrix.data) * rarity[matrix.indices]
    row_of = np.repeat(np.arange(len(texts)), np.diff(matrix.indptr))
    matrix.data /= np.sqrt(np.bincount(row_of, matrix.data**2))[row_of]
    return matrix


def cosines(matrix: Sparse, left: Indices, right: Indices) -> Floats:
    """The cosine of each listed pair of rows."""
    result = np.zeros(len(left))
    for start in range(0, len(left), _PAIRS_AT_ONCE):
        part = slice(start, start + _PAIRS_AT_ONCE)
        result[part] = np.asarray(matrix[left[part]].multiply(matrix[right[part]]).sum(axis=1)).ravel()
    return np.minimum(result.round(6), 1.0)


def nearest(queries: Sequence[str], documents: Sequence[str], count: int) -> tuple[Indices, Indices, Floats]:
    """Each query's `count` most similar documents, as query, document and cosine arrays."""
    if not queries or not documents:
        return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
    matrix = ngram_matrix([*queries, *documents])
    index = matrix[len(queries) :]
    index.data[np.bincount(index.indices)[index.indices] > _LONGEST_POSTING] = 0
    index.eliminate_zeros()
    best = sp_matmul_topn(matrix[: len(queries)], index.T.tocsr(), top_n=count, sort=True).tocoo()
    query, document = best.row.astype(np.int64), best.col.astype(np.int64)
    return query, document, cosines(matrix, query, document + len(queries))
