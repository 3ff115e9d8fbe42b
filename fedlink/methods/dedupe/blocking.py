"""Potential duplicates, by an inverted index and by TF-IDF (Guo 2010, section 4.1)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import csr_matrix
from sparse_dot_topn import sp_matmul_topn

from fedlink.compare.arrays import Indices
from fedlink.compare.ngrams import nearest
from fedlink.compare.text import codes, fold
from fedlink.methods.dedupe.fields import Field
from fedlink.methods.dedupe.persons import parse_name
from fedlink.methods.dedupe.references import Reference

# Each reference is paired with this many others by each way, which keeps the cost near-linear.
NEAREST = 8
_LONGEST_POSTING = 1000
_LONGEST_VALUE = 200


def block(references: Sequence[Reference], fields: Sequence[Field]) -> Indices:
    """Pairs of places in `references`, all of one type: distinct rows, the smaller place first."""
    paths = list(dict.fromkeys(field.path for field in fields))
    alike: dict[str, list[int]] = defaultdict(list)
    for place, reference in enumerate(references):
        values = (value[:_LONGEST_VALUE] for path in paths for value in reference.values.get(path, ())[:5])
        if document := " ".join(values):
            alike[document].append(place)
    # Equal documents are searched once, so that they do not crowd out each other's near misses.
    documents = sorted(alike)
    first = np.array([alike[document][0] for document in documents], dtype=np.int64)
    query, found, _ = nearest(documents, documents, NEAREST + 1)
    index: dict[str, list[int]] = defaultdict(list)
    for field in (field for field in fields if field.kind == "person"):
        for place in first.tolist():
            for key in {parse_name(text).key for text in field.texts(references[place])}:
                index[key].append(place)
    by_trigrams = np.column_stack([first[query], first[found]])
    by_index = within([*alike.values(), *index.values()])
    return distinct_pairs(np.concatenate([by_trigrams, first[_nearest_by_words(documents)], by_index]))


def within(groups: Iterable[Sequence[int]]) -> Indices:
    """Each member of a group with the next few: all pairs of a small group, a band of a large one."""
    pairs = [
        (member, other)
        for group in groups
        for place, member in enumerate(group)
        for other in group[place + 1 : place + 1 + NEAREST]
    ]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def distinct_pairs(pairs: Indices) -> Indices:
    ordered = np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1)
    return np.column_stack(np.divmod(np.unique(pair_keys(ordered)), 1 << 32))


def pair_keys(pairs: Indices) -> Indices:
    return np.asarray(pairs[:, 0] << 32 | pairs[:, 1])


def _nearest_by_words(documents: Sequence[str]) -> Indices:
    bags = [sorted({*fold(document).split(), *codes(document)}) for document in documents]
    spread = Counter(word for bag in bags for word in bag)
    if not spread:
        return np.zeros((0, 2), np.int64)
    column = {word: number for number, word in enumerate(spread)}
    columns = np.array([column[word] for bag in bags for word in bag])
    rows = np.repeat(np.arange(len(bags)), [len(bag) for bag in bags])
    postings = np.array(list(spread.values()))[columns]
    weights = np.log((len(bags) + 1) / postings)
    weights /= np.sqrt(np.bincount(rows, weights**2))[rows]
    kept = postings <= _LONGEST_POSTING
    matrix = csr_matrix((weights[kept], (rows[kept], columns[kept])), (len(bags), len(column)))
    best = sp_matmul_topn(matrix, matrix.T.tocsr(), top_n=NEAREST + 1).tocoo()
    return np.column_stack([best.row, best.col]).astype(np.int64)
