"""Which nodes of the two sides are taken for the same thing when they occur as neighbours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import csr_matrix

from fedlink.core.arrays import Floats, Indices, Sparse
from fedlink.core.remembering import remembered
from fedlink.core.terms import Iri
from fedlink.core.text import fold
from fedlink.graph.graph import Graph
from fedlink.kinds.parsers.names import plain_variants
from fedlink.model.neighbours import Adjacency

_LEAST_CONFIDENCE = 0.05
_MOST_NAMESAKES = 30
_LEAST_SHARED_LINKS = 3
_SURE = 0.9
_MOST_EDGES = 60


def same_nodes(source: Graph, target: Graph, elsewhere: Mapping[Iri, Sequence[tuple[Iri, float]]]) -> Sparse:
    """Nodes with one IRI; and nodes outside the job, by their links made `elsewhere` or else by name."""
    common = sorted(source.numbers.keys() & target.numbers.keys())
    pairs = {(source.numbers[iri], target.numbers[iri]): 1.0 for iri in common}
    for iri, partners in elsewhere.items():
        if iri in source.numbers and source.numbers[iri] not in source.texts:
            known = ((other, confidence) for other, confidence in partners if other in target.numbers)
            pairs.update(((source.numbers[iri], target.numbers[other]), c) for other, c in known)
    outside = defaultdict(set)
    for node in source.names.keys() - source.texts:
        if source.iris[node] not in elsewhere:
            for key in _keys(source.names[node]):
                outside[key].add(node)
    if outside:
        holders = defaultdict(set)
        for node, names in target.names.items():
            for key in _keys(names):
                if key in outside:
                    holders[key].add(node)
        for key, nodes in holders.items():
            if min(len(nodes), len(outside[key])) <= _MOST_NAMESAKES:
                pairs.update(((a, b), 1.0) for a in outside[key] for b in nodes)
    rows, columns = np.array(list(pairs), dtype=np.int64).reshape(-1, 2).T
    return csr_matrix((np.array(list(pairs.values())), (rows, columns)), (len(source.iris), len(target.iris)))


@remembered
def _keys(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(
        {" ".join(sorted(fold(form).split())) for name in names[:8] for form in plain_variants(name)}
    )


def counterparts(
    source: Adjacency, target: Adjacency, named: Sparse, left: Indices, right: Indices, confidence: Floats
) -> Sparse:
    """Links found so far, `named` nodes, and outside nodes that keep turning up at the two ends of links."""
    likely = confidence > _LEAST_CONFIDENCE
    linked = csr_matrix((confidence[likely], (left[likely], right[likely])), named.shape)
    sure = (confidence > _SURE) & (source.degree[left] * target.degree[right] <= _MOST_EDGES**2)
    outside = source.matrix(1 - source.fetched[source.end])
    outside.eliminate_zeros()
    a, b = outside[left[sure]], target.plain[right[sure]]
    together = (a.T @ b).tocoo()
    held_a, held_b = (np.asarray(rows.sum(axis=0)).ravel() for rows in (a, b))
    dice = 2 * together.data / (held_a[together.row] + held_b[together.col] + 1)
    kept = (together.data >= _LEAST_SHARED_LINKS) & (dice > 0.6)
    habitual = csr_matrix((dice[kept], (together.row[kept], together.col[kept])), named.shape)
    return linked.maximum(named).maximum(habitual).tocsr()
