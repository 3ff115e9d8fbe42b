"""Candidate pairs within one dataset, by an inverted index and by TF-IDF (Guo 2010, section 4.1)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from fedlink.candidates.index import TextIndex
from fedlink.core.arrays import Indices, pair_keys, split_keys
from fedlink.core.text import tokens

# Each text is paired with this many others, which keeps the cost near-linear.
NEAREST = 8


def near_texts(texts: Sequence[str], count: int = NEAREST, least: float = 0.0) -> Indices:
    """Pairs of places of texts that are equal, or among each other's nearest."""
    # Equal texts are searched once, so that they do not crowd out each other's near misses.
    groups = _groups(" ".join(sorted(tokens(text))) for text in texts)
    first = np.array([group[0] for group in groups], np.int64)
    distinct = [texts[place] for place in first.tolist()]
    query, found, _ = TextIndex.of(distinct).nearest(distinct, count + 1, least)
    return distinct_pairs(
        np.concatenate([np.column_stack([first[query], first[found]]), within(groups, count)])
    )


def equal_keys(keys: Iterable[str], count: int = NEAREST) -> Indices:
    """Pairs of places with one blocking key."""
    return within(_groups(keys), count)


def _groups(keys: Iterable[str]) -> list[list[int]]:
    places: dict[str, list[int]] = defaultdict(list)
    for place, key in enumerate(keys):
        if key:
            places[key].append(place)
    return list(places.values())


def within(groups: Iterable[Sequence[int]], count: int = NEAREST) -> Indices:
    """Each member of a group with the next few: all pairs of a small group, a band of a large one."""
    pairs = [
        (member, other)
        for group in groups
        for place, member in enumerate(group)
        for other in group[place + 1 : place + 1 + count]
    ]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def distinct_pairs(pairs: Indices) -> Indices:
    """Each pair of two different places once, the smaller place first."""
    ordered = np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1)
    return np.column_stack(split_keys(np.unique(pair_keys(*ordered.T))))
