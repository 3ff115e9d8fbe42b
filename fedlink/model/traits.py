"""Whether a candidate is the right kind of thing: an album, and not the band of the same name.

An entity's traits are its properties, classes and qualifiers. The links of other entities show
which target traits go with which source traits. SERIMI (Araujo and others 2011) has the same
aim, but assumes that the whole job is of one class.
"""

import numpy as np
from scipy.sparse import csr_matrix, hstack

from fedlink.compare.arrays import Floats, Indices, Sparse, pair_keys, split_keys, sums
from fedlink.graph.graph import Graph
from fedlink.model import priors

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
    kept = matrix[:, commonest[holders[commonest] >= _LEAST_HOLDERS]]
    # To lack what most have, as a birth date, is a trait too.
    usual = commonest[
        (holders[commonest] > len(graph.texts) / 2)
        & (holders[commonest] <= len(graph.texts) - _LEAST_HOLDERS)
    ]
    lacking = np.zeros((len(graph.iris), len(usual)))
    lacking[graph.entities()] = 1 - matrix[graph.entities()][:, usual].toarray()
    return csr_matrix(hstack([kept, csr_matrix(lacking)]))


class Traits:
    def __init__(self, source: Graph, target: Graph, left: Indices, right: Indices) -> None:
        self._source, self._target = trait_matrix(source), trait_matrix(target, _MOST_TRAITS)
        self._usual = np.asarray(self._target.sum(axis=0)).ravel() / max(len(target.texts), 1)
        self._left, self._right = left, right
        held = self._target[right].tocoo()
        self._pair = held.row.astype(np.int64)
        # A source's candidates share most traits, and each source and trait is worked out once.
        asked, self._place = np.unique(
            pair_keys(left[held.row], held.col.astype(np.int64)), return_inverse=True
        )
        self._entity, self._trait = split_keys(asked)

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
        expected = np.asarray(source @ ((source.T @ own).toarray() * share[:, None]))[entity, trait]
        usual = self._usual[trait]
        expected += total[entity] * (_PRIOR_LINKS * usual - np.asarray(own[entity, trait]).ravel())
        logs = np.log(np.clip((expected + 1e-12) / (mass[entity] * usual + 1e-12), 0.02, 20))
        # Traits come in families, so their sum counts by the root of their number.
        counts = np.bincount(self._pair, minlength=len(confidence))
        known = own_links.sum() / (own_links.sum() + priors.LINKS_TO_KNOW_KINDS)
        return np.asarray(
            known * sums(self._pair, logs[self._place], len(confidence)) / np.sqrt(np.maximum(counts, 1))
        )
