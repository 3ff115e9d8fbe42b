"""The texts that are nearest to others, among a hundred or a million, in near-linear time."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import vstack
from sparse_dot_topn import sp_matmul_topn

from fedlink.compare.arrays import Floats, Indices, ranks
from fedlink.compare.tfidf import Corpus, holders_of, inverse_frequency, run_frequencies, unit_vectors

# Only rare runs of characters are indexed. The more texts, the longer a run must be to be rare.
# Each row: the most texts, the length of a run, and the most texts that may share one.
_RUNS = ((30_000, 3, 600), (np.inf, 5, 150))
_TEXTS_AT_ONCE = 50_000


class TextIndex:
    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts
        self._length, most = next(row[1:] for row in _RUNS if len(texts) <= row[0])
        parts = [run_frequencies(part, self._length) for _, part in _parts(texts or [""])]
        matrix = vstack(parts, format="csr")
        holders = holders_of(matrix)
        self._idf = inverse_frequency(holders, len(texts), smoothing=1)
        matrix = unit_vectors(matrix, self._idf)
        matrix.data[holders[matrix.indices] > most] = 0
        matrix.eliminate_zeros()
        self._postings = matrix.T.tocsr()
        self._corpus = Corpus(texts)

    def nearest(
        self, queries: Sequence[str], count: int, least: float = 0
    ) -> tuple[Indices, Indices, Floats]:
        """Each query's `count` nearest texts with a trigram cosine of `least`: query, text and cosine."""
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for start, part in _parts(queries if self._texts else []):
            vectors = unit_vectors(run_frequencies(part, self._length), self._idf)
            # Common runs are not indexed, so the order is rough until the whole texts are compared.
            best = sp_matmul_topn(vectors, self._postings, top_n=2 * count, sort=True).tocoo()
            query, text = best.row.astype(np.int64), best.col.astype(np.int64)
            shortlist, place = np.unique(text, return_inverse=True)
            texts = [*part, *(self._texts[number] for number in shortlist.tolist())]
            cosine = self._corpus.cosines(texts, query, place + len(part))
            kept = (ranks(query, cosine) < count) & (cosine >= least)
            found.append((query[kept] + start, text[kept], cosine[kept]))
        query, text, cosine = map(np.concatenate, zip(*found, strict=True))
        return query, text, cosine


def _parts(texts: Sequence[str]) -> Iterator[tuple[int, Sequence[str]]]:
    for start in range(0, len(texts), _TEXTS_AT_ONCE):
        yield start, texts[start : start + _TEXTS_AT_ONCE]
