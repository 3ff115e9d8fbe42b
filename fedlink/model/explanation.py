"""A pair's log-odds, taken apart into the very terms that the decision added up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz import fuzz

from fedlink.compare.arrays import Floats, Indices
from fedlink.model.neighbours import FEATURES, Adjacency
from fedlink.model.scoring import CHANNEL_FEATURES, VERDICT, Scoring
from fedlink.results import Evidence
from fedlink.terms import local_name, short_path

_MOST_VALUES = 4
_MOST_PATHS = 6
_NEGLIGIBLE = 1e-9


def explain(scoring: Scoring, pair: int) -> list[Evidence]:
    terms = scoring.features[pair] * np.array(scoring.model.scales[:-1])
    split = CHANNEL_FEATURES * len(scoring.model.channels)
    stated = float(scoring.stated[pair])
    found = [
        *_values(scoring, pair, terms[:split].reshape(-1, CHANNEL_FEATURES).sum(axis=1)),
        *(
            item
            for side in (0, 1)
            for item in _neighbours(scoring, pair, side, terms[split + side * FEATURES :])
        ),
        Evidence(float(terms[split + 2 * FEATURES :].sum()), "kind of thing, by properties and classes"),
        Evidence(stated, "decided by you" if abs(stated) == VERDICT else "stated in the data"),
    ]
    found.sort(key=lambda item: -abs(item.weight))
    found += [
        Evidence(float(scoring.decided.source_rivalry[pair]), "other candidates of the source"),
        Evidence(float(scoring.decided.target_rivalry[pair]), "other sources that claim the target"),
        Evidence(scoring.prior(), "prior for any pair"),
    ]
    return [item for item in found if abs(item.weight) > _NEGLIGIBLE]


def _values(scoring: Scoring, pair: int, weights: Floats) -> Iterator[Evidence]:
    for channel, weight in zip(scoring.model.channels, weights.tolist(), strict=True):
        a = list(channel.source.values(scoring.source, int(scoring.left[pair])))
        b = list(channel.target.values(scoring.target, int(scoring.right[pair])))
        yield Evidence(weight, str(channel.source), str(channel.target), _closest(a, b), _closest(b, a))


def _closest(values: Sequence[str], others: Sequence[str]) -> tuple[str, ...]:
    if len(values) > _MOST_VALUES:
        values = sorted(
            values, key=lambda value: -max((fuzz.ratio(value, other) for other in others), default=0)
        )
    return tuple(values[:_MOST_VALUES])


def _neighbours(scoring: Scoring, pair: int, side: int, terms: Floats) -> Iterator[Evidence]:
    echoes = scoring.echoes[side]
    edges, worth, missed, cost = echoes.of_pair(pair)
    for chosen, shares, total, verb in (
        (edges, worth, terms[0] + terms[1], "shared"),
        (missed, cost, terms[2], "not shared"),
    ):
        for path, names, weight in _by_path(echoes.side, chosen, shares, float(total)):
            where = (f"{path} ({verb})", "", names, ()) if side == 0 else ("", f"{path} ({verb})", (), names)
            yield Evidence(weight, *where)


def _by_path(
    side: Adjacency, edges: Indices, shares: Floats, total: float
) -> Iterator[tuple[str, tuple[str, ...], float]]:
    """Divide a total among the edges' paths, in proportion to what each edge put in."""
    if abs(total) <= _NEGLIGIBLE or shares.sum() <= 0:
        return
    graph = side.graph
    names: dict[str, list[str]] = defaultdict(list)
    weights: dict[str, float] = defaultdict(float)
    whole = shares.sum()
    for place in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 0)].tolist():
        node, path = int(side.end[edges[place]]), short_path(graph.paths[side.path[edges[place]]])
        if path not in names and len(names) >= _MOST_PATHS:
            path = "other neighbours"
        names[path].append(graph.label(node) or local_name(graph.iris[node]))
        weights[path] += float(total * shares[place] / whole)
    for path, weight in weights.items():
        yield path, tuple(names[path][:_MOST_VALUES]), weight
