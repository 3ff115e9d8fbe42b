"""The texts that are nearest to others, among a hundred or a million, in near-linear time."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_matrix, vstack
from sparse_dot_topn import sp_matmul_topn

from fedlink.core.arrays import Floats, Indices, Sparse, distinct, ranks
from fedlink.core.tfidf import Corpus, holders_of, inverse_frequency, run_frequencies, unit_vectors

# Only rare runs of characters are indexed. The more texts, the longer a run must be to be rare.
# Each row: the most texts, the length of a run, and the most texts that may share one.
_RUNS = ((30_000, 3, 600), (np.inf, 5, 150))
_TEXTS_AT_ONCE = 20_000
_QUERIES_A_THREAD = 2_500

# A build without OpenMP gives the same result on one thread.
warnings.filterwarnings("ignore", "sparse_dot_topn: extension was compiled without parallelisation")


@dataclass(frozen=True)
class TextIndex:
    """`runs` are the sorted runs of characters that occur. Each has a weight, and a row of `postings`."""

    texts: Sequence[str]
    runs: Indices
    idf: Floats
    postings: Sparse

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        length, most = _run_limits(texts)
        # A part at a time, since each step takes several copies of what it works on.
        parts = [run_frequencies(part, length) for _, part in _parts(texts or [""])]
        runs = distinct(np.concatenate([distinct(part.indices.astype(np.int64)) for part in parts]))
        holders = np.zeros(len(runs) + 1)
        for place, part in enumerate(parts):
            parts[place] = _by_run(part, runs)
            holders += holders_of(parts[place])
        idf = inverse_frequency(holders, len(texts), smoothing=1)
        for place, part in enumerate(parts):
            unit_vectors(part, idf).data[holders[part.indices] > most] = 0
            part.eliminate_zeros()
            parts[place] = part.copy()
        matrix = vstack(parts, format="csr")
        del parts
        return cls(texts, runs, idf, matrix.T.tocsr())

    @cached_property
    def _corpus(self) -> Corpus:
        return Corpus(self.texts)

    def nearest(
        self, queries: Sequence[str], count: int, least: float = 0
    ) -> tuple[Indices, Indices, Floats]:
        """Each query's `count` nearest texts with a trigram cosine of `least`: query, text and cosine."""
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for start, part in _parts(queries if self.texts else []):
            vectors = unit_vectors(
                _by_run(run_frequencies(part, _run_limits(self.texts)[0]), self.runs), self.idf
            )
            threads = min(len(part) // _QUERIES_A_THREAD + 1, os.cpu_count() or 1)
            # Common runs are not indexed, so the order is rough until the whole texts are compared.
            best = sp_matmul_topn(
                vectors, self.postings, top_n=2 * count, sort=True, n_threads=threads
            ).tocoo()
            query, text = best.row.astype(np.int64), best.col.astype(np.int64)
            shortlist, place = np.unique(text, return_inverse=True)
            texts = [*part, *(self.texts[number] for number in shortlist.tolist())]
            cosine = self._corpus.cosines(texts, query, place + len(part))
            kept = (ranks(query, cosine) < count) & (cosine >= least)
            found.append((query[kept] + start, text[kept], cosine[kept]))
        query, text, cosine = map(np.concatenate, zip(*found, strict=True))
        return query, text, cosine


def _run_limits(texts: Sequence[str]) -> tuple[int, int]:
    return next((length, most) for size, length, most in _RUNS if len(texts) <= size)


def _by_run(frequencies: Sparse, runs: Indices) -> Sparse:
    """With a column for each of these runs and a last for all others, in place of millions of empty ones."""
    found = np.searchsorted(runs, frequencies.indices)
    columns = np.where(np.append(runs, -1)[found] == frequencies.indices, found, len(runs))
    cells = frequencies.data, columns.astype(np.int32), frequencies.indptr
    return csr_matrix(cells, (frequencies.shape[0], len(runs) + 1))


def _parts(texts: Sequence[str]) -> Iterator[tuple[int, Sequence[str]]]:
    for start in range(0, len(texts), _TEXTS_AT_ONCE):
        yield start, texts[start : start + _TEXTS_AT_ONCE]
