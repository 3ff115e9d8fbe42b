"""Nearly equal names among millions, in near-linear time.

Among so many names every trigram is common, so this index holds only rare runs of five characters.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz import fuzz, process
from scipy.sparse import csr_matrix, vstack
from sparse_dot_topn import sp_matmul_topn

from fedlink.compare.arrays import Indices, Sparse
from fedlink.compare.text import fold

_RUN = 5
_LONGEST_TEXT = 120
_LONGEST_POSTING = 150
_TEXTS_AT_ONCE = 50_000
_SHORTLIST = 6
_LEAST_SIMILARITY = 80


class NameIndex:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = [_plain(name) for name in names]
        self._bits = max((8 * len(names)).bit_length(), 18)
        matrix = vstack([_runs(part, self._bits) for _, part in _parts(self._names or [""])], format="csr")
        postings = np.bincount(matrix.indices, minlength=matrix.shape[1])
        rarity = np.where(postings <= _LONGEST_POSTING, np.log((len(names) + 1) / (postings + 0.5)), 0)
        matrix.data *= rarity.astype(np.float32)[matrix.indices]
        matrix.eliminate_zeros()
        self._postings = matrix.T.tocsr()

    def near(self, names: Sequence[str], least: int = _LEAST_SIMILARITY) -> tuple[Indices, Indices]:
        """Places in `names`, each with the place of an indexed name that is `least` percent alike."""
        asked, found = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        for start, part in _parts(names):
            texts = [_plain(name) for name in part]
            best = sp_matmul_topn(_runs(texts, self._bits), self._postings, top_n=_SHORTLIST).tocoo()
            ours, theirs = [texts[i] for i in best.row.tolist()], [self._names[i] for i in best.col.tolist()]
            close = process.cpdist(ours, theirs, scorer=fuzz.ratio) >= least
            close |= process.cpdist(ours, theirs, scorer=fuzz.token_sort_ratio) >= least
            asked.append(best.row[close].astype(np.int64) + start)
            found.append(best.col[close].astype(np.int64))
        return np.concatenate(asked), np.concatenate(found)


def _plain(name: str) -> str:
    return fold(name)[:_LONGEST_TEXT]


def _parts(texts: Sequence[str]) -> Iterator[tuple[int, Sequence[str]]]:
    for start in range(0, len(texts), _TEXTS_AT_ONCE):
        yield start, texts[start : start + _TEXTS_AT_ONCE]


def _runs(texts: Sequence[str], bits: int) -> Sparse:
    """Texts by the hashes of their runs, which have this many bits."""
    padded = [f" {text} ".ljust(_RUN) for text in texts]
    letters = np.frombuffer("".join(padded).encode("ascii"), dtype=np.uint8).astype(np.uint64)
    rows = np.repeat(np.arange(len(texts), dtype=np.int32), [len(text) for text in padded])
    count = len(letters) - _RUN + 1
    runs = np.zeros(count, np.uint64)
    for place in range(_RUN):
        runs = runs << np.uint64(8) | letters[place : place + count]
    inside = rows[:count] == rows[_RUN - 1 :]
    # Fibonacci hashing: the product's highest bits depend on every letter.
    buckets = (runs[inside] * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - bits)).astype(np.int32)
    ones = np.ones(len(buckets), np.float32)
    matrix: Sparse = csr_matrix((ones, (rows[:count][inside], buckets)), (len(texts), 1 << bits))
    matrix.data[:] = 1
    return matrix
