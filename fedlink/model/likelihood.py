"""What a similarity is worth: how much likelier it is in a link than in a chance pair.

This is the weight of Fellegi and Sunter (1969), learnt from soft labels. An equal value is
worth more the rarer it is. Priors carry a job that is too small to learn from.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import isotonic_regression

from fedlink.compare.arrays import Floats, Indices, sums
from fedlink.model.channels import Compared

# Besides the targets that were fetched, this many are imagined, with the values that the
# sampled counts lead one to expect. They keep rarity meaningful when only a few were fetched.
IMAGINED_TARGETS = 500
UNSEEN_HOLDERS = 0.3

_LEVEL_EDGES = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96])
_LEVEL_CENTRES = np.array([0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.93])
_IN_LINKS = np.array([0.02, 0.015, 0.015, 0.015, 0.02, 0.025, 0.04, 0.05, 0.07, 0.08, 0.65])
_POINTS_IN_LINKS = np.array([0.002, 0.002, 0.003, 0.008, 0.015, 0.04, 0.08, 0.15, 0.2, 0.2, 0.3])
_BY_CHANCE = np.array([0.68, 0.2, 0.07, 0.03, 0.012, 0.005, 0.002, 6e-4, 2e-4, 1e-4, 1e-4])
_IN_LOOK_ALIKES = np.array([0.3, 0.15, 0.15, 0.12, 0.1, 0.05, 0.03, 0.03, 0.02, 0.02, 0.03])
_PRIOR_LINKS = 10
_PRIOR_CHANCE_PAIRS = 500
_AGREEING = 5


@dataclass(frozen=True)
class Likelihood:
    """Log-ratios by level of similarity, the share of links that agree, and how often two targets do."""

    levels: tuple[float, ...]
    agreement: float
    collision: float
    ceiling: float = np.inf

    def allowing(self, unrelated: float) -> "Likelihood":
        """The same, if in this share of links the two values have nothing to do with each other."""
        return replace(self, levels=tuple(np.logaddexp(self.levels, np.log(unrelated or 1e-30)).tolist()))

    def weigh(self, compared: Compared, targets: int) -> Floats:
        similarity = np.nan_to_num(compared.similarity)
        others = compared.holders - 1 + UNSEEN_HOLDERS + IMAGINED_TARGETS * self.collision
        if_equal = np.clip(np.log(self.agreement * (targets + IMAGINED_TARGETS) / others), 0, self.ceiling)
        graded = np.minimum(np.interp(similarity, _LEVEL_CENTRES, self.levels), if_equal)
        equality = np.clip((similarity - _LEVEL_CENTRES[-1]) / (1 - _LEVEL_CENTRES[-1]), 0, 1)
        return np.where(np.isnan(compared.similarity), 0.0, graded + equality * (if_equal - graded))


def learn_likelihood(
    candidates: Floats, confidence: Floats, chance: Floats, all_pairs: int, collision: float, comparison: str
) -> Likelihood:
    """Learn from the similarities of candidate pairs, and of a sample of the rest of `all_pairs`."""
    in_links = _in_links(candidates, confidence, _POINTS_IN_LINKS if comparison == "point" else _IN_LINKS)
    rest = _histogram(chance, np.full(len(chance), max(all_pairs - len(candidates), 0) / max(len(chance), 1)))
    # Candidates are chosen for looking alike, so they stand for no pair but themselves.
    unlinked = rest + _histogram(candidates, 1 - confidence)
    prior_pairs = _PRIOR_CHANCE_PAIRS + IMAGINED_TARGETS * confidence.sum()
    by_chance = unlinked + prior_pairs * _BY_CHANCE
    return _from_counts(in_links, by_chance, collision)


def learn_among_look_alikes(candidates: Floats, confidence: Floats, collision: float) -> Likelihood:
    """For a part of a value that is also compared whole: only what tells look-alikes apart is new."""
    in_links = _in_links(candidates, confidence, _IN_LINKS)
    unlinked = _histogram(candidates, 1 - confidence) + 2 * _PRIOR_LINKS * _IN_LOOK_ALIKES
    learnt = _from_counts(in_links, unlinked, collision)
    equal = float(np.log(in_links[-1] / in_links.sum() * unlinked.sum() / unlinked[-1]))
    return replace(learnt, ceiling=max(equal, 0.0))


def _in_links(similarity: Floats, confidence: Floats, prior: Floats) -> Floats:
    # One pair alone must not vouch for its own level of similarity.
    counts = _histogram(similarity, confidence)
    return np.maximum(counts - 1, 0) + _PRIOR_LINKS * prior


def _from_counts(in_links: Floats, unlinked: Floats, collision: float) -> Likelihood:
    m, u = in_links / in_links.sum(), unlinked / unlinked.sum()
    rising = isotonic_regression(np.log(m / u)[:-1], weights=np.sqrt(in_links[:-1])).x
    return Likelihood(tuple(rising.tolist()), float(m[_AGREEING:].sum()), collision)


def _histogram(similarity: Floats, weights: Floats) -> Floats:
    present = np.isfinite(similarity)
    levels: Indices = np.searchsorted(_LEVEL_EDGES, similarity[present], side="right")
    return sums(levels, weights[present], len(_IN_LINKS))
