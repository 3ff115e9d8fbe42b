"""A pair's log-odds, taken apart into the very terms that the decision added up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz import fuzz

from fedlink.alignment.comparisons import Comparison, Field
from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Floats, Indices
from fedlink.core.results import Evidence
from fedlink.core.terms import local_name, short_path
from fedlink.graph.graph import Graph
from fedlink.kinds.name_part import NamePart
from fedlink.model import priors
from fedlink.model.neighbours import FEATURES, Adjacency
from fedlink.model.parameters import COMPARISON_FEATURES
from fedlink.model.scoring import Scoring
from fedlink.model.values import Values

# What the parts are called that compare no two values. The plain answers in review/ go by these.
DIFFERENCE, RELATIVE = "names differ: ", "may be a relative: "
NOTHING_TO_COMPARE = "the candidate has no value to compare"
LESSON = "your decisions on like pairs"
PROMINENCE = "prominence among namesakes"
KIND_OF_THING = "kind of thing, by properties and classes"
NAME_OF_A_NEIGHBOUR = "a neighbour of the source has this name"
DECIDED, STATED = "decided by you", "stated in the data"
OTHER_CANDIDATES, OTHER_CLAIMANTS = "other candidates of the source", "other sources that claim the target"
# After the path that leads to some neighbours.
SHARED, NOT_SHARED = " (shared)", " (not shared)"

_MOST_VALUES = 4
_MOST_PATHS = 6
_NEGLIGIBLE = 1e-9


def explain(scoring: Scoring, pair: int) -> list[Evidence]:
    model, ends = scoring.model, (int(scoring.left[pair]), int(scoring.right[pair]))
    terms = scoring.features[pair] * np.array(model.scales[:-1])
    split = COMPARISON_FEATURES * len(model.comparisons)
    stated = float(scoring.stated[pair])
    by_comparison = terms[:split].reshape(-1, COMPARISON_FEATURES).sum(axis=1)
    present = [
        bool(np.isfinite(scoring.evidence.compared[each].similarity[pair])) for each in model.comparisons
    ]
    weighed, difference = scoring.weighed, Difference(scoring.weighed.classes[pair])
    flaws = [rule.label for rule in scoring.rules if rule.pairs[pair]]
    found = [
        *of_values(scoring.values, model.comparisons, by_comparison, present, ends),
        *(
            item
            for side in (0, 1)
            for item in _neighbours(scoring, pair, side, terms[split + side * FEATURES :])
        ),
        Evidence(float(weighed.difference[pair]), DIFFERENCE + difference.label),
        Evidence(float(scoring.doubt[pair]), RELATIVE + "; ".join(flaws)),
        Evidence(float(weighed.unconfirmed[pair]), NOTHING_TO_COMPARE),
        Evidence(float(weighed.lesson[pair]), LESSON),
        Evidence(float(terms[-4]), PROMINENCE),
        Evidence(float(terms[-3:-1].sum()), KIND_OF_THING),
        Evidence(float(terms[-1]), NAME_OF_A_NEIGHBOUR),
        Evidence(stated, DECIDED if abs(stated) == priors.VERDICT_WEIGHT else STATED),
    ]
    found.sort(key=lambda item: -abs(item.weight))
    found += [
        Evidence(float(scoring.decided.source_rivalry[pair]), OTHER_CANDIDATES),
        Evidence(float(scoring.decided.target_rivalry[pair]), OTHER_CLAIMANTS),
        of_prior(scoring.values, float(model.prior + model.scales[-1])),
    ]
    return [item for item in found if abs(item.weight) > _NEGLIGIBLE]


def of_values(
    values: Values,
    comparisons: Sequence[Comparison],
    weights: Floats,
    present: Sequence[float],
    ends: tuple[int, int],
) -> Iterator[Evidence]:
    """The key is shown against any pair, as the other weights are: the prior takes the size of the target.

    `present` is the share of the pairs in which each comparison has values.
    """
    size = float(np.log(values.population))
    for comparison, weight, share in zip(comparisons, weights.tolist(), present, strict=True):
        if comparison.key:
            weight, size = weight + share * size, (1 - share) * size
        a = _shown(comparison.source, values.source, ends[0])
        b = _shown(comparison.target, values.target, ends[1])
        yield Evidence(
            weight, comparison.source_label, str(comparison.target), _closest(a, b), _closest(b, a)
        )


def of_prior(values: Values, prior: float) -> Evidence:
    return Evidence(prior - float(np.log(values.population)), "prior for any pair")


def _shown(field: Field, graph: Graph, entity: int) -> list[str]:
    return list(
        field.values(graph, entity) if isinstance(field.parser, NamePart) else field.texts(graph, entity)
    )


def _closest(values: Sequence[str], others: Sequence[str]) -> tuple[str, ...]:
    if len(values) > _MOST_VALUES:
        values = sorted(
            values, key=lambda value: -max((fuzz.ratio(value, other) for other in others), default=0)
        )
    return tuple(values[:_MOST_VALUES])


def _neighbours(scoring: Scoring, pair: int, side: int, terms: Floats) -> Iterator[Evidence]:
    shared = scoring.shared[side]
    edges, worth, missed, cost = shared.of_pair(pair)
    for chosen, shares, total, verb in (
        (edges, worth, terms[0] + terms[1], SHARED),
        (missed, cost, terms[2], NOT_SHARED),
    ):
        for path, names, weight in _by_path(shared.side, chosen, shares, float(total)):
            where = (path + verb, "", names, ()) if side == 0 else ("", path + verb, (), names)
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
