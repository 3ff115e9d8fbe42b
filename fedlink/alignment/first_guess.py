"""A first guess at the links, from text alone, before any property is aligned."""

import numpy as np

from fedlink.core.arrays import Floats, Indices, firsts
from fedlink.core.tfidf import Corpus
from fedlink.graph.graph import NAME_STEP, POINT, Graph
from fedlink.kinds.parsers.names import split_qualifiers

_MOST_SEEDS = 400
_LONGEST_VALUE = 120


def first_scores(source: Graph, target: Graph, left: Indices, right: Indices) -> Floats:
    """Log-odds, roughly, from how alike the names are and how alike all the text is."""
    sources, left = np.unique(left, return_inverse=True)
    targets, right = np.unique(right, return_inverse=True)
    nodes = [(source, e) for e in sources.tolist()] + [(target, e) for e in targets.tolist()]
    right = right + len(sources)
    texts = [_all_text(graph, entity) for graph, entity in nodes]
    labels = [split_qualifiers(graph.label(entity))[0] for graph, entity in nodes]
    whole, named = (Corpus(each).cosines(each, left, right) for each in (texts, labels))
    return np.asarray(14 * (np.maximum(whole, 0.55 * named + 0.45 * whole) - 0.45))


def _all_text(graph: Graph, entity: int) -> str:
    paths = sorted(graph.value_paths(entity), key=lambda path: (path.endswith(NAME_STEP), path.count(" ")))
    values = (
        v[:_LONGEST_VALUE]
        for path in paths
        if not path.endswith(POINT)
        for v in graph.values(entity, path)[:4]
    )
    return " ".join(dict.fromkeys(values))


def likely_links(left: Indices, right: Indices, confidence: Floats, least: float) -> Indices:
    """A spread-out sample of the pairs that are the best of their source and their target."""
    best = firsts(left, confidence) & firsts(right, confidence)
    chosen = np.flatnonzero(best & (confidence >= least))
    if len(chosen) < 20:
        # A small job must do with its best guesses.
        chosen = np.flatnonzero(best)
        chosen = chosen[np.argsort(-confidence[chosen], kind="stable")[:20]]
    return np.random.default_rng(0).permutation(chosen)[:_MOST_SEEDS]
