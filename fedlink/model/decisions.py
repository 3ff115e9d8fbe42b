"""Candidates compete with each other and with "no match"; the outcome is a probability."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fedlink.core.arrays import Flags, Floats, Indices, firsts, pair_keys, split_keys, sums
from fedlink.model import priors

_PASSES = 6
_HIGHEST_SCORE = 200.0
_CLEAR_SCORE = 3.0


class Decided(NamedTuple):
    """Each pair's probability, and the log-odds that it lost to rivals for its source and its target."""

    confidence: Floats
    source_rivalry: Floats
    target_rivalry: Floats


def decide(
    left: Indices, right: Indices, scores: Floats, cardinality: str, claimants: Indices | None = None
) -> Decided:
    """Belief propagation over the possible matchings. A score is a pair's log-odds if it had no rival.

    Sources that are one of the `claimants`, as repeated rows are, do not compete for a target.
    """
    claim, claimed = np.arange(len(right)), right
    if claimants is not None and (claimants != left).any():
        claims_by, claim = np.unique(pair_keys(right, claimants), return_inverse=True)
        claimed = split_keys(claims_by)[0]
    repeats = np.bincount(claim)
    odds = np.exp(np.clip(scores, -_HIGHEST_SCORE, _HIGHEST_SCORE))
    source_free = target_free = np.ones(len(scores))
    for _ in range(_PASSES if cardinality == "1:1" else 1):
        if cardinality.endswith("1"):
            source_free = 1 / (1 + _sum_of_others(left, odds * target_free))
        if cardinality.startswith("1"):
            target_free = 1 / (1 + _sum_of_others(claimed, sums(claim, odds * source_free) / repeats))[claim]
    return Decided(expit(np.log(odds * source_free * target_free)), np.log(source_free), np.log(target_free))


def _sum_of_others(groups: Indices, values: Floats) -> Floats:
    total = sums(groups, values)[groups]
    # Subtracting a value that is nearly the whole sum would leave only rounding error.
    dominant = np.flatnonzero(values > 0.75 * total)
    others, lesser = total - values, values.copy()
    lesser[dominant] = 0
    others[dominant] = sums(groups, lesser)[groups[dominant]]
    return others


def estimate_cardinality(left: Indices, right: Indices, scores: Floats, corroborated: Flags) -> str:
    """A side has several partners if its runners-up often look like links and have no better place.

    Targets of one name are namesakes, unless more than the key has `corroborated` them.
    """
    once = np.unique(pair_keys(left, right), return_index=True)[1]
    left, right, scores, corroborated = left[once], right[once], scores[once], corroborated[once]
    first_of_source, first_of_target = firsts(left, scores), firsts(right, scores)
    mutual = first_of_source & first_of_target & (scores > _CLEAR_SCORE)
    if not mutual.any():
        return "1:1"
    like_a_link = scores > max(_CLEAR_SCORE, 0.8 * float(np.median(scores[mutual])))
    least = priors.LEAST_EXTRA_PARTNERS + priors.LEAST_EXTRA_SHARE * mutual.sum()
    many_sources = (like_a_link & first_of_source & ~first_of_target).sum() >= least
    many_targets = (like_a_link & corroborated & first_of_target & ~first_of_source).sum() >= least
    return (("1:1", "1:n"), ("n:1", "n:m"))[bool(many_sources)][bool(many_targets)]


def choose(
    left: Indices,
    right: Indices,
    confidence: Floats,
    threshold: float,
    cardinality: str,
    claimants: Indices | None = None,
) -> Flags:
    """The pairs that reach the threshold; under a low one, the best of those that exclude each other."""
    chosen = confidence >= threshold
    if cardinality.endswith("1"):
        chosen &= firsts(left, np.where(chosen, confidence, -1.0))
    if cardinality.startswith("1"):
        claims = pair_keys(right, left if claimants is None else claimants)
        chosen &= np.isin(claims, claims[firsts(right, np.where(chosen, confidence, -1.0))])
    return chosen


def originals(fingerprints: Sequence[int]) -> Indices:
    """For each entity, the first that has its fingerprint."""
    _, first, back = np.unique(np.array(fingerprints, np.int64), return_index=True, return_inverse=True)
    return first[back]
