"""Evidence from neighbours: a pair's neighbours should be partners too, and rare ones say most."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from fedlink.core.arrays import Floats, Indices, Sparse, maxima, pair_keys, sums
from fedlink.core.terms import Path
from fedlink.graph.graph import Graph
from fedlink.model import priors

FEATURES = 3
_PAIRS_AT_ONCE = 50_000


class Adjacency:
    """One side's edges as a matrix from node to node."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.start, self.end, self.path = graph.edges()
        self.keys = pair_keys(self.start, self.end)
        self.size = len(graph.iris)
        self.plain = self.matrix(np.ones(len(self.start)))
        self.degree = np.diff(self.plain.indptr)
        self.fetched = np.zeros(self.size)
        self.fetched[graph.entities()] = 1
        self.named_outsider = np.zeros(self.size)
        self.named_outsider[[node for node, names in graph.names.items() if names]] = 1
        self.named_outsider -= self.named_outsider * self.fetched

    def matrix(self, values: Floats) -> Sparse:
        return csr_matrix((values, (self.start, self.end)), (self.size, self.size))


def is_neighbour(source: Adjacency, named: Sparse, left: Indices, right: Indices) -> Floats:
    """How surely each pair's target goes by the name of a neighbour of its source."""
    # Only candidates matter, and some names have many holders.
    wanted = csr_matrix(named.multiply(np.isin(np.arange(named.shape[1]), right)[None, :]))
    return (
        np.minimum(np.asarray((source.plain @ wanted)[left, right]).ravel(), 1) if len(left) else np.zeros(0)
    )


@dataclass
class SharedNeighbours:
    """Which of one side's edges have a counterpart at the other end of each pair.

    `pair`, `edge` and `strength` list the edges that do. `expected` says of each node how surely
    it has a counterpart at all, and `chance` how many of the other side's entities lie next to that.
    """

    side: Adjacency
    own: Indices
    pair: Indices
    edge: Indices
    strength: Floats
    expected: Floats
    chance: Floats
    answerable: Floats

    @classmethod
    def find(
        cls, side: Adjacency, other: Adjacency, same: Sparse, own: Indices, others: Indices
    ) -> "SharedNeighbours":
        """`same` says how surely each node of the other side (rows) is each node of this one."""
        reached = (other.plain @ same).tocsr()
        reached.data = np.minimum(reached.data, 1)
        reached.sort_indices()
        pairs, edges, strengths = [], [], []
        for first in range(0, len(own), _PAIRS_AT_ONCE):
            part = slice(first, first + _PAIRS_AT_ONCE)
            both = side.plain[own[part]].multiply(reached[others[part]]).tocoo()
            pairs.append(both.row.astype(np.int64) + first)
            edges.append(
                np.searchsorted(side.keys, pair_keys(own[part][both.row], both.col.astype(np.int64)))
            )
            strengths.append(both.data)
        expected = np.clip(
            np.asarray(same.sum(axis=0)).ravel(), priors.OUTSIDER_HAS_COUNTERPART * side.named_outsider, 1
        )
        chance = np.asarray(reached.T @ other.fetched)
        # An entity with no neighbours to speak of contradicts nothing.
        answerable = np.minimum(other.degree[others] / 2, 1)
        found = np.concatenate(pairs), np.concatenate(edges), np.concatenate(strengths)
        return cls(side, own, *found, expected, chance, answerable)

    def reliability(self, confidence: Floats) -> dict[Path, float]:
        """For each path, how often a link has the counterpart of a neighbour along it."""
        side, paths = self.side, len(self.side.graph.paths)
        linked = sums(self.own, confidence * self.answerable, side.size)
        asked = sums(side.path, linked[side.start] * self.expected[side.end], paths)
        found = sums(side.path[self.edge], confidence[self.pair] * self.strength, paths)
        overall = (found.sum() + priors.EDGE_PSEUDOCOUNT * priors.NEIGHBOUR_RELIABILITY) / (
            asked.sum() + priors.EDGE_PSEUDOCOUNT
        )
        shares = np.clip(
            (found + priors.EDGE_PSEUDOCOUNT * overall) / (asked + priors.EDGE_PSEUDOCOUNT), 0.01, 0.97
        )
        return dict(zip(side.graph.paths, shares.tolist(), strict=True))

    def weights(self, reliability: Mapping[Path, float], population: float) -> tuple[Floats, Floats]:
        """The weight of each shared neighbour, and the cost of each edge if its neighbour is not shared."""
        side = self.side
        rates = np.array([reliability.get(path, priors.NEIGHBOUR_RELIABILITY) for path in side.graph.paths])[
            side.path
        ]
        node = side.end[self.edge]
        others = np.maximum(self.chance[node] - self.strength, 0) + priors.UNSEEN_NEIGHBOURS
        # Imagined entities are taken to lie next to a node as often as fetched ones, up to a point.
        share = others / (population + priors.ENTITY_PSEUDOCOUNT) + others / (others + 20) * others / (
            population + 10
        )
        # What nearly all of a small job lies next to, such as its class, tells nothing.
        share = np.maximum(share, ((others - priors.UNSEEN_NEIGHBOURS) / population) ** 2)
        worth = self.strength * np.maximum(np.log(rates[self.edge] / share), 0)
        return worth, -np.log(1 - rates * self.expected[side.end])

    def features(self, reliability: Mapping[Path, float], population: float) -> Floats:
        """For each pair: its most telling shared neighbour, the other shared ones, and the missed ones."""
        self._worth, self._cost = worth, cost = self.weights(reliability, population)
        size = len(self.own)
        best = maxima(self.pair, worth, size)
        rest = sums(self.pair, worth, size) - best
        spared = cost[self.edge] * np.minimum(self.strength / self.expected[self.side.end[self.edge]], 1)
        missed = np.maximum(
            sums(self.side.start, cost, self.side.size)[self.own] - sums(self.pair, spared, size), 0
        )
        return np.column_stack(
            [
                best,
                priors.SHARED_FLATTENING * np.log1p(rest / priors.SHARED_FLATTENING),
                -priors.MISSING_FLATTENING * np.log1p(missed / priors.MISSING_FLATTENING) * self.answerable,
            ]
        )

    def of_pair(self, pair: int) -> tuple[Indices, Floats, Indices, Floats]:
        """What went into one pair's features: shared edges with their worth, all edges with their cost."""
        side = self.side
        found = slice(*np.searchsorted(self.pair, [pair, pair + 1]))
        edges = np.arange(*np.searchsorted(side.start, [self.own[pair], self.own[pair] + 1]))
        shared, cost = self.edge[found], self._cost[edges]
        cost[np.searchsorted(edges, shared)] *= 1 - np.minimum(
            self.strength[found] / self.expected[side.end[shared]], 1
        )
        return shared, self._worth[found], edges, cost
