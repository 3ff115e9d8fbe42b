"""Cuts a graph of entities into segments of one size, with few edges between them."""

import numpy as np
import pymetis
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from fedlink.core.arrays import Indices, Sparse

# A segment is made of pieces from all over the graph, so that a model learnt on one fits the others.
_PIECES_A_SEGMENT = 8
_SMALLEST_PIECE = 25
# An edge to an entity with more neighbours than this says little, and cannot be kept uncut anyway.
_HUB = 100


def undirected(starts: Indices, ends: Indices, size: int) -> Sparse:
    """The graph with these edges, each once in both directions, and no loops."""
    other = starts != ends
    graph = csr_matrix((np.ones(other.sum()), (starts[other], ends[other])), (size, size))
    graph = csr_matrix(graph + graph.T)
    graph.data[:] = 1
    graph.sort_indices()
    return graph


def near(graph: Sparse, members: Indices) -> Indices:
    """The neighbours of these nodes, themselves left out. A hub gives only its first ones."""
    edges = graph[members]
    place = np.arange(edges.nnz) - np.repeat(edges.indptr[:-1], np.diff(edges.indptr))
    return np.setdiff1d(edges.indices[place < _HUB], members).astype(np.int64)


def cut(graph: Sparse, segments: int, sizes: Indices | None = None, mixed: bool = True) -> Indices:
    """The nodes in an order of which each of `segments` equal stretches is a segment.

    `sizes` gives the entities in each node. Unless segments are `mixed`, each is all of a piece.
    """
    size = graph.shape[0]
    each = min(_PIECES_A_SEGMENT, size // (segments * _SMALLEST_PIECE)) if mixed else 1
    pieces = segments * max(each, 1)
    edges, usual = graph.tocoo(), np.diff(graph.indptr) <= _HUB
    kept = usual[edges.row] & usual[edges.col]
    plain = csr_matrix((edges.data[kept], (edges.row[kept], edges.col[kept])), graph.shape)
    random = np.random.default_rng(0)
    order = random.permutation(size)
    if not plain.nnz or size < pieces * _SMALLEST_PIECE or pieces == 1:
        # METIS needs more nodes than this.
        return order[np.argsort(connected_components(plain)[1][order], kind="stable")] if plain.nnz else order
    whole = pymetis.zero_copy_dtype()
    piece = pymetis.part_graph(
        pieces,
        pymetis.CSRAdjacency(plain.indptr.astype(whole), plain.indices.astype(whole)),
        eweights=plain.data.astype(whole),
        vweights=None if sizes is None else sizes.astype(whole),
        options=pymetis.Options(seed=0),
    ).vertex_part
    return order[np.argsort(random.permutation(pieces)[np.array(piece)[order]], kind="stable")]


def split(order: Indices, count: int) -> list[Indices]:
    return [np.sort(part) for part in np.array_split(order, count)]
