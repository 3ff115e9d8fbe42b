"""Candidates compete with each other and with "no match"; the outcome is a probability."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fedlink.compare.arrays import Flags, Floats, Indices, ranks, sums

_PASSES = 6
_HIGHEST_SCORE = 200.0
_CLEAR_SCORE = 3.0
_LEAST_EXTRA_PARTNERS = 5
_LEAST_EXTRA_SHARE = 0.04


class Decided(NamedTuple):
    """Each pair's probability, and the log-odds that it lost to rivals for its source and its target."""

    confidence: Floats
    source_rivalry: Floats
    target_rivalry: Floats


def decide(left: Indices, right: Indices, scores: Floats, cardinality: str) -> Decided:
    """Belief propagation over the possible matchings. A score is a pair's log-odds if it had no rival."""
    odds = np.exp(np.clip(scores, -_HIGHEST_SCORE, _HIGHEST_SCORE))
    source_free = target_free = np.ones(len(scores))
    for _ in range(_PASSES if cardinality == "1:1" else 1):
        claims = odds * target_free, odds * source_free
        if cardinality.endswith("1"):
            source_free = 1 / (1 + _sum_of_others(left, claims[0]))
        if cardinality.startswith("1"):
            target_free = 1 / (1 + _sum_of_others(right, odds * source_free))
    return Decided(expit(np.log(odds * source_free * target_free)), np.log(source_free), np.log(target_free))


def _sum_of_others(groups: Indices, values: Floats) -> Floats:
    total = sums(groups, values)[groups]
    # Subtracting a value that is nearly the whole sum would leave only rounding error.
    dominant = values > 0.75 * total
    return np.where(dominant, sums(groups, np.where(dominant, 0, values))[groups], total - values)


def estimate_cardinality(left: Indices, right: Indices, scores: Floats) -> str:
    """A side has several partners if its runners-up often look like links and have no better place."""
    first_of_source, first_of_target = ranks(left, scores) == 0, ranks(right, scores) == 0
    mutual = first_of_source & first_of_target & (scores > _CLEAR_SCORE)
    if not mutual.any():
        return "1:1"
    like_a_link = scores > max(_CLEAR_SCORE, 0.8 * float(np.median(scores[mutual])))
    least = _LEAST_EXTRA_PARTNERS + _LEAST_EXTRA_SHARE * mutual.sum()
    many_sources = (like_a_link & first_of_source & ~first_of_target).sum() >= least
    many_targets = (like_a_link & first_of_target & ~first_of_source).sum() >= least
    return (("1:1", "1:n"), ("n:1", "n:m"))[bool(many_sources)][bool(many_targets)]


def choose(left: Indices, right: Indices, confidence: Floats, threshold: float, cardinality: str) -> Flags:
    """The pairs that reach the threshold; under a low one, the best of those that exclude each other."""
    chosen = confidence >= threshold
    for groups, exclusive in ((left, cardinality.endswith("1")), (right, cardinality.startswith("1"))):
        if exclusive:
            chosen &= ranks(groups, np.where(chosen, confidence, -1.0)) == 0
    return chosen
