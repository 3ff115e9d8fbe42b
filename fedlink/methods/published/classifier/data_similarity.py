"""The chapter's similarity of two entities (Song 2014, algorithm 10 and equations 8.1 to 8.3)."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeAlias

import numpy as np
from scipy.sparse import csr_matrix, diags, hstack

from fedlink.core.arrays import Floats, Indices, Sparse
from fedlink.methods.published.classifier.chains import Chains

# From some entities to a row for each, with its similarity to every case.
ToCases: TypeAlias = Callable[[Indices], Floats]

_PAIRS_AT_ONCE = 1_000_000


class Similarity(Protocol):
    def to_cases(self, cases: Indices, labels: Indices) -> ToCases:
        """Only these labels may shape the result, so a fold's own are never seen."""


def numeric_similarity(a: Floats, b: Floats) -> Floats:
    """Equation 8.1. Beyond the chapter's positive numbers, two zeros give 1 and opposite signs 0."""
    larger = np.maximum(np.maximum(np.abs(a), 1e-150), np.abs(b))
    return np.asarray(np.maximum(1 - np.abs(a - b) / larger, 0))


def graded_similarity(a: Floats, b: Floats, span: float) -> Floats:
    """Equation 8.2, on the indexes of two grades."""
    return np.asarray(1 - np.abs(a - b) / span)


def mixed(data: Floats, given: Floats, alpha: float) -> Floats:
    """Equation 8.3."""
    return alpha * data + (1 - alpha) * given


def counted(holders: Indices, items: Sequence[object], size: int) -> Sparse:
    """How often each of `size` entities holds each distinct item."""
    columns: dict[object, int] = {}
    cells = holders, np.array([columns.setdefault(item, len(columns)) for item in items], np.int64)
    return csr_matrix((np.ones(len(holders)), cells), (size, len(columns)))


def scaled(matrix: Sparse, by_row: Floats) -> Sparse:
    return csr_matrix(diags(by_row) @ matrix)


def side_by_side(matrices: Iterable[Sparse], size: int) -> Sparse:
    return csr_matrix(hstack([csr_matrix((size, 0)), *matrices], format="csr"))


class DataSimilarity:
    """Algorithm 10: each chain's mean similarity to the comparable chains, averaged over those with any."""

    def __init__(self, paths: Sequence[Chains], size: int) -> None:
        self._leaves = side_by_side([counted(p.holders, [0] * len(p.holders), size) for p in paths], size)
        shares = [1 / np.maximum(np.bincount(path.holders, minlength=size), 1) for path in paths]
        symbols = [counted(path.symbol_holders, path.symbols, size) for path in paths]
        self._symbols = side_by_side(symbols, size)
        self._symbol_shares = side_by_side(map(scaled, symbols, shares), size)
        self._quantities = [
            _Quantities(path, share)
            for path, share in zip(paths, shares, strict=True)
            if len(path.quantities)
        ]

    def to_cases(self, cases: Indices, labels: Indices) -> ToCases:
        symbols, has_path = self._symbol_shares[cases].T.tocsr(), self._leaves[cases].sign().T.tocsr()
        quantities = [path.to_cases(cases) for path in self._quantities]

        def similarities(entities: Indices) -> Floats:
            score = (self._symbols[entities] @ symbols).toarray()
            for path in quantities:
                score += path(entities)
            return np.asarray(score / np.maximum((self._leaves[entities] @ has_path).toarray(), 1))

        return similarities


class _Quantities:
    """Line 6 of the algorithm for one path's numbers or grades, once for each two distinct values."""

    def __init__(self, path: Chains, shares: Floats) -> None:
        self._span = path.span
        self._values = np.array(list(dict.fromkeys(path.quantities.tolist())))
        self._counts = counted(path.quantity_holders, path.quantities.tolist(), len(shares))
        self._shares = scaled(self._counts, shares)

    def to_cases(self, cases: Indices) -> ToCases:
        theirs = self._shares[cases]
        held = np.unique(theirs.indices)
        theirs, b = theirs[:, held], self._values[held, None]
        at_once = _PAIRS_AT_ONCE // max(len(held), len(cases)) + 1

        def scores(entities: Indices) -> Floats:
            ours, total = self._counts[entities], np.zeros((len(entities), len(cases)))
            used = np.unique(ours.indices)
            for start in range(0, len(used), at_once):
                part = used[start : start + at_once]
                a = self._values[part]
                alike = graded_similarity(a, b, self._span) if self._span else numeric_similarity(a, b)
                total += np.asarray(ours[:, part] @ (theirs @ alike).T)
            return total

        return scores
