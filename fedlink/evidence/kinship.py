"""Whether a candidate is the right kind of thing: an album, and not the band of the same name.

An entity's traits are its properties, classes and qualifiers. The links of other entities show
which target traits go with which source traits. SERIMI (Araujo and others 2011) has the same
aim, but assumes that the whole job is of one class.
"""

import numpy as np
from scipy.sparse import csr_matrix

from fedlink.compare.arrays import Floats, Indices, Sparse
from fedlink.evidence.graph import Graph

_MOST_TRAITS = 150
_LEAST_HOLDERS = 4
_PRIOR_LINKS = 4.0


def trait_matrix(graph: Graph, most: int | None = None) -> Sparse:
    """Nodes by traits, with only the `most` commonest traits."""
    entities, traits = graph.traits()
    matrix = csr_matrix(
        (np.ones(len(entities)), (entities, traits)), (len(graph.iris), traits.max(initial=0) + 1)
    )
    matrix.data[:] = 1
    holders = np.bincount(matrix.indices, minlength=matrix.shape[1])
    commonest = np.argsort(-holders, kind="stable")[:most]
    return matrix[:, commonest[holders[commonest] >= _LEAST_HOLDERS]]


class Kinship:
    def __init__(self, source: Graph, target: Graph) -> None:
        self._source, self._target = trait_matrix(source), trait_matrix(target, _MOST_TRAITS)
        self._usual = np.asarray(self._target.sum(axis=0)).ravel() / max(len(target.texts), 1)

    def weigh(self, left: Indices, right: Indices, confidence: Floats) -> Floats:
        """The log-ratio of each target's traits given its source's, learnt from other sources' links."""
        source, target = self._source, self._target
        result = np.zeros(len(left))
        if not source.nnz or not target.nnz:
            return result
        likely = confidence > 0.05
        links = csr_matrix(
            (confidence[likely], (left[likely], right[likely])), (source.shape[0], target.shape[0])
        )
        own, own_links = (links @ target).tocsr(), np.asarray(links.sum(axis=1)).ravel()
        linked = source.T @ own_links
        together = (source.T @ own).toarray()
        # A trait that every entity has says little, beside one that few have.
        telling = 1 / np.sqrt(linked + 10 * _PRIOR_LINKS)
        weights = source.multiply(telling / (linked + _PRIOR_LINKS)).tocsr()
        total = np.asarray(weights.sum(axis=1)).ravel()
        mass = source @ telling - total * own_links
        entities, place = np.unique(left, return_inverse=True)
        expected = weights[entities] @ together
        expected += total[entities, None] * (_PRIOR_LINKS * self._usual - own[entities].toarray())
        held = target[right].tocoo()
        rows = place[held.row]
        ratios = (expected[rows, held.col] + 1e-12) / (mass[entities][rows] * self._usual[held.col] + 1e-12)
        # Traits come in families, so their sum counts by the root of their number.
        counts = np.bincount(held.row, minlength=len(left))
        logs = np.log(np.clip(ratios, 0.02, 20))
        return np.asarray(np.bincount(held.row, logs, len(left)) / np.sqrt(np.maximum(counts, 1)))
