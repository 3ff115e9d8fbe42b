"""Whether a candidate is the right kind of thing: an album, and not the band of the same name.

An entity's traits are its properties, classes and qualifiers. The links of other entities show
which target traits go with which source traits. SERIMI (Araujo and others 2011) has the same
aim, but assumes that the whole job is of one class.
"""

import numpy as np
from scipy.sparse import csr_matrix, hstack

from fedlink.core.arrays import Floats, Indices, Sparse
from fedlink.graph.graph import Graph
from fedlink.model import priors

_MOST_TRAITS = 150
_LEAST_HOLDERS = 4
_PRIOR_LINKS = 4.0
_ROWS_AT_ONCE = 2_000


def trait_matrix(graph: Graph, most: int | None = None) -> Sparse:
    """Nodes by traits, with only the `most` commonest traits."""
    entities, traits = graph.traits()
    matrix = csr_matrix(
        (np.ones(len(entities)), (entities, traits)), (len(graph.iris), traits.max(initial=0) + 1)
    )
    matrix.data[:] = 1
    holders = np.bincount(matrix.indices, minlength=matrix.shape[1])
    commonest = np.argsort(-holders, kind="stable")[:most]
    kept = matrix[:, commonest[holders[commonest] >= _LEAST_HOLDERS]]
    # To lack what most have, as a birth date, is a trait too.
    usual = commonest[
        (holders[commonest] > len(graph.texts) / 2)
        & (holders[commonest] <= len(graph.texts) - _LEAST_HOLDERS)
    ]
    entities = graph.entities()
    holder, trait = np.nonzero(matrix[entities][:, usual].toarray() == 0)
    lacking = csr_matrix((np.ones(len(holder)), (entities[holder], trait)), (len(graph.iris), len(usual)))
    return csr_matrix(hstack([kept, lacking]))


class Traits:
    def __init__(self, source: Graph, target: Graph, left: Indices, right: Indices) -> None:
        self._source, self._target = trait_matrix(source), trait_matrix(target, _MOST_TRAITS)
        self._usual = np.asarray(self._target.sum(axis=0)).ravel() / max(len(target.texts), 1)
        self._left, self._right = left, right
        held, width = self._target[right], self._target.shape[1]
        # A source's candidates share most traits, and each source and trait is worked out once.
        cells = np.repeat(left * width, np.diff(held.indptr)) + held.indices
        is_asked = np.zeros(self._source.shape[0] * width, bool)
        is_asked[cells] = True
        asked = np.flatnonzero(is_asked)
        self._entity, self._trait = np.divmod(asked, max(width, 1))
        place = np.empty(len(is_asked), np.int32)
        place[asked] = np.arange(len(asked))
        self._of_pairs = csr_matrix((held.data, place[cells], held.indptr), (len(right), len(asked)))

    def weigh(self, confidence: Floats) -> Floats:
        """The log-ratio of each target's traits given its source's, learnt from other sources' links."""
        source, target, entity, trait = self._source, self._target, self._entity, self._trait
        if not source.nnz or not len(entity):
            return np.zeros(len(confidence))
        likely = confidence > 0.05
        ends = self._left[likely], self._right[likely]
        links = csr_matrix((confidence[likely], ends), (source.shape[0], target.shape[0]))
        own, own_links = (links @ target).tocsr(), np.asarray(links.sum(axis=1)).ravel()
        linked = np.asarray(source.T @ own_links)
        # A trait that every entity has says little, beside one that few have.
        telling = 1 / np.sqrt(linked + 10 * _PRIOR_LINKS)
        share = telling / (linked + _PRIOR_LINKS)
        total = np.asarray(source @ share)
        mass = np.asarray(source @ telling) - total * own_links
        expected = _product_at(source, (source.T @ own).toarray() * share[:, None], entity, trait)
        usual = self._usual[trait]
        expected += total[entity] * (_PRIOR_LINKS * usual - np.asarray(own[entity, trait]).ravel())
        logs = np.log(np.clip((expected + 1e-12) / (mass[entity] * usual + 1e-12), 0.02, 20))
        # Traits come in families, so their sum counts by the root of their number.
        counts = np.diff(self._of_pairs.indptr)
        known = own_links.sum() / (own_links.sum() + priors.LINKS_TO_KNOW_KINDS)
        return np.asarray(known * (self._of_pairs @ logs) / np.sqrt(np.maximum(counts, 1)))


def _product_at(sparse: Sparse, dense: Floats, rows: Indices, columns: Indices) -> Floats:
    """Some cells of a product that is too large to hold. `rows` are sorted."""
    result = np.zeros(len(rows))
    for first in range(0, sparse.shape[0], _ROWS_AT_ONCE):
        part = slice(*np.searchsorted(rows, [first, first + _ROWS_AT_ONCE]))
        result[part] = np.asarray(sparse[first : first + _ROWS_AT_ONCE] @ dense)[
            rows[part] - first, columns[part]
        ]
    return result
