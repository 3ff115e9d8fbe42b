"""fedlink's variant of algorithm 10: a path counts once, by how well it tells the labels apart."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices, sums
from fedlink.core.terms import is_literal, text_of
from fedlink.core.text import tokens
from fedlink.core.tfidf import holders_of, inverse_frequency, unit_vectors
from fedlink.methods.published.classifier.chains import Chains
from fedlink.methods.published.classifier.data_similarity import ToCases, counted, side_by_side

# Numbers that are so many standard deviations apart have nothing in common.
_DEVIATIONS = 3
_CASES_FOR_WEIGHTS = 400
# A path with this many labelled holders gets half of the weight that they suggest.
_DOUBT = 10
# Where the labels favour no path, all count alike.
_LEAST_WEIGHT = 0.01


class _Symbols:
    """Compares by the TF-IDF cosine of the leaves, or of their words if they are text."""

    def __init__(self, path: Chains, size: int) -> None:
        in_words = path.kind.is_words
        parts = {
            symbol: list(dict.fromkeys(tokens(text_of(symbol))))
            if in_words and is_literal(symbol)
            else [symbol]
            for symbol in set(path.symbols)
        }
        holders = np.repeat(path.symbol_holders, [len(parts[symbol]) for symbol in path.symbols])
        counts = counted(holders, [part for symbol in path.symbols for part in parts[symbol]], size).sqrt()
        self.vectors = unit_vectors(counts, inverse_frequency(holders_of(counts), size))
        self.has = np.bincount(holders, minlength=size) > 0

    def between(self, entities: Indices, cases: Indices) -> Floats:
        return np.asarray((self.vectors[entities] @ self.vectors[cases].T).toarray())


class _Quantities:
    """Compares by the gap between the means of the leaves. A case that has none stands at the median."""

    def __init__(self, path: Chains, size: int) -> None:
        counts = np.bincount(path.quantity_holders, minlength=size)
        self.has = counts > 0
        means = sums(path.quantity_holders, path.quantities, size) / np.maximum(counts, 1)
        reach = path.span or _DEVIATIONS * means[self.has].std() or 1.0
        self._places = np.where(self.has, means - np.median(means[self.has]), 0) / reach

    def between(self, entities: Indices, cases: Indices, weight: float = 1.0) -> Floats:
        # In place, since a table's time goes here.
        weights = weight * self.has[entities, None]
        gaps = np.subtract.outer(weight * self._places[entities], weight * self._places[cases])
        np.subtract(weights, np.abs(gaps, out=gaps), out=gaps)
        return np.asarray(np.maximum(gaps, 0, out=gaps))


class WeightedSimilarity:
    """The weighted mean, over the paths that an entity has, of its similarity to a case along each."""

    def __init__(self, paths: Sequence[Chains], size: int) -> None:
        self._symbols = [_Symbols(path, size) for path in paths if path.symbols]
        self._quantities = [_Quantities(path, size) for path in paths if len(path.quantities)]
        self._size = size

    def to_cases(self, cases: Indices, labels: Indices) -> ToCases:
        """`cases` must be in shuffled order, since the first are the sample that weighs the paths."""
        paths: list[_Symbols | _Quantities] = [*self._symbols, *self._quantities]
        weights = {path: _weight(path, cases, labels) for path in paths}
        totals = sum((weight * path.has for path, weight in weights.items()), np.zeros(self._size))
        ours = side_by_side((path.vectors * weights[path] for path in self._symbols), self._size)
        theirs = side_by_side((path.vectors for path in self._symbols), self._size)[cases].T.tocsr()
        quantities = [path for path in self._quantities if weights[path]]

        def similarities(entities: Indices) -> Floats:
            score = (ours[entities] @ theirs).toarray()
            for path in quantities:
                score += path.between(entities, cases, weights[path])
            return np.asarray(score / np.maximum(totals[entities, None], _LEAST_WEIGHT))

        return similarities


def _weight(path: _Symbols | _Quantities, cases: Indices, labels: Indices) -> float:
    """How much more alike two cases of one label are than two of different ones, in standard deviations."""
    sample = np.flatnonzero(path.has[cases])[:_CASES_FOR_WEIGHTS]
    if not len(sample):
        return 0.0
    pairs = np.triu_indices(len(sample), 1)
    agree = np.equal.outer(labels[sample], labels[sample])[pairs]
    if agree.all() or not agree.any():
        return _LEAST_WEIGHT
    alike = path.between(cases[sample], cases[sample])[pairs]
    gap = max(alike[agree].mean() - alike[~agree].mean(), 0) / (alike.std() + 1e-6)
    return float(gap * len(sample) / (len(sample) + _DOUBT) + _LEAST_WEIGHT)
