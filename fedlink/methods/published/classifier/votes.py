"""The votes: from an entity's similarity to each case, the weight of that case's vote for its own label."""

import math
from collections.abc import Callable

import numpy as np
from scipy.cluster.vq import kmeans, vq

from fedlink.core.arrays import Floats, Indices, maxima

_CLUSTERS = 5
_NEIGHBOURS = 10


def top_cluster(similarities: Floats, labels: Indices) -> Floats:
    """Algorithm 11: K-means groups the similarities, and each case of the top group has one vote."""
    spread = (similarities - similarities.min()) / (np.ptp(similarities) or 1)
    centres, _ = kmeans(spread[:, None], np.linspace(0, 1, _CLUSTERS)[:, None], check_finite=False)
    groups, _ = vq(spread[:, None], centres, check_finite=False)
    return np.asarray(groups == groups[spread.argmax()], np.float64)


def average(similarities: Floats, labels: Indices) -> Floats:
    """A label gets the mean similarity of its cases (section 8.4.4)."""
    return np.asarray(similarities / np.bincount(labels)[labels])


def maximum(similarities: Floats, labels: Indices) -> Floats:
    """A label gets the greatest similarity of its cases (section 8.4.4), shared by those that have it."""
    is_best = similarities == maxima(labels, similarities, labels.max() + 1)[labels]
    return np.asarray(is_best * similarities / np.bincount(labels, is_best)[labels])


def nearest(similarities: Floats, labels: Indices) -> Floats:
    """The nearest cases, and all that tie with them, each by its lead over the first that is left out."""
    count = min(_NEIGHBOURS, math.isqrt(len(labels) - 1) + 1)
    last = np.partition(similarities, -count)[-count]
    return np.asarray(np.maximum(similarities - similarities[similarities < last].max(initial=0), 0))


VOTES: dict[str, Callable[[Floats, Indices], Floats]] = {
    "nearest": nearest,
    "cluster": top_cluster,
    "average": average,
    "max": maximum,
}
