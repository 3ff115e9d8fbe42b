"""Partners suggested by the graph's shape alone, whatever they are called."""

import numpy as np

from fedlink.core.arrays import Flags, Floats, Indices, Sparse, firsts, is_among, maxima, pair_keys, ranks
from fedlink.model.neighbours import Adjacency

_MOST_EDGES = 60
_LEAST_CLOSENESS = 0.2
_CLEAR_CLOSENESS = 0.6
_CLEAR_LEAD = 1.5
_LEAST_CLEAR_PAIRS = 30
_LEAST_UNRELATED_SHARE = 0.1


def near_partners(
    source: Adjacency, target: Adjacency, same: Sparse, entities: Indices, allowed: Flags, count: int
) -> tuple[Indices, Indices, Floats]:
    """Each entity's allowed targets that share most of its rare neighbours, with their closeness."""
    rarity = np.where(target.degree <= _MOST_EDGES, 1 / np.sqrt(np.maximum(target.degree, 1)), 0)
    around = target.matrix(rarity[target.start] * allowed[target.end])
    around.eliminate_zeros()
    found = (source.plain[entities] @ same @ around).tocsr()
    found.sort_indices()
    near = found.tocoo()
    close = near.data > _LEAST_CLOSENESS
    left, right, closeness = (
        entities[near.row[close]],
        near.col[close].astype(np.int64),
        near.data[close].round(6),
    )
    best = ranks(left, closeness) < count
    return left[best], right[best], closeness[best]


def unrelated_share(
    source: Adjacency,
    target: Adjacency,
    same: Sparse,
    links: tuple[Indices, Indices],
    by_name: tuple[Indices, Indices],
) -> float:
    """The share of partners whose names have nothing in common, as across languages; 0 if it is small.

    Candidates found by name cannot show this, so it is counted among pairs that structure singles out.
    """
    entities = source.graph.entities()
    left, right, closeness = near_partners(
        source, target, same, entities, np.ones(target.size, dtype=bool), 2
    )
    first = firsts(left, closeness)
    runner_up = maxima(left[~first], closeness[~first], source.size)[left]
    clear = (
        first & firsts(right, closeness) & (closeness > np.maximum(_CLEAR_CLOSENESS, _CLEAR_LEAD * runner_up))
    )
    left, right = left[clear], right[clear]
    pairs = pair_keys(left, right)
    confirmed = is_among(pairs, pair_keys(*links))
    free = ~np.isin(left, links[0]) & ~np.isin(right, links[1])
    unnamed = free & ~is_among(pairs, pair_keys(*by_name))
    # Wrong pairs that a link refutes tell how many more are wrong but go unrefuted.
    both_free = (1 - len(links[0]) / len(entities)) * (
        1 - len(links[1]) / np.count_nonzero(target.degree + target.fetched)
    )
    wrong = (~confirmed & ~free).sum() * both_free / max(1 - both_free, 0.05)
    unrelated = max(unnamed.sum() - 1.5 * wrong, 0)
    share = float(unrelated / max(unrelated + confirmed.sum(), 1))
    return share if confirmed.sum() >= _LEAST_CLEAR_PAIRS and share >= _LEAST_UNRELATED_SHARE else 0.0
