"""How much each piece of evidence counts, and where "no match" lies, learnt without labels.

An entity that has a clear partner shows, in its other candidates, what look-alikes score on this
data. A logistic regression of links against those look-alikes corrects evidence that is counted
twice. An offset then allows for the share of look-alikes that no better link has ruled out.
"""

import numpy as np

from fedlink.core.arrays import Flags, Floats, Indices, maxima, sums
from fedlink.model import priors
from fedlink.model.fitting import minimum

_MOST_ROWS = 30_000
_HOPELESS = -15.0
_TIE = 0.2


def unclaimed_shares(
    left: Indices,
    right: Indices,
    origins: Indices,
    confidence: Floats,
    cardinality: str,
    no_partner_rate: float,
) -> Floats:
    """For each origin of candidates, the log share of its non-links of which no link claims either end.

    `no_partner_rate` is the share of entities without a partner. They have their share of look-alikes.
    """
    result = np.zeros(int(origins.max()) + 1)
    if cardinality.endswith("1"):
        result += np.maximum(_unclaimed(left, origins, confidence), np.log(no_partner_rate))
    if cardinality.startswith("1"):
        result += _unclaimed(right, origins, confidence)
    return result


def unclaimed_share(ends: Indices, confidence: Floats) -> float:
    """The log share of all non-links of which no link claims this end."""
    return float(_unclaimed(ends, np.zeros(len(ends), np.int64), confidence)[0])


def _unclaimed(ends: Indices, origins: Indices, confidence: Floats) -> Floats:
    unlinked, imagined = 1 - confidence, priors.UNCLAIMED_PSEUDOCOUNT
    unclaimed = np.clip(1 - sums(ends, confidence)[ends], 0, unlinked)
    share = (sums(origins, unclaimed) + imagined) / (sums(origins, unlinked) + imagined)
    # A few entities that all have partners do not show that every entity has one.
    least = priors.LEAST_UNCLAIMED_SHARE + imagined / (np.count_nonzero(np.bincount(ends)) + 2 * imagined)
    return np.log(np.maximum(share, least))


def ties(left: Indices, scores: Floats) -> Flags:
    """The candidates that share their source's best score. Which is the partner, if any, is not known."""
    best = scores > maxima(left, scores, int(left.max()) + 1, -np.inf)[left] - _TIE
    return best & (sums(left, best.astype(np.float64))[left] > 1)


def training_rows(scores: Floats, confidence: Floats, labelled: Flags) -> Flags:
    """The pairs to fit to: the labelled ones, and a sample of those that are not hopeless."""
    relevant = np.flatnonzero((scores > _HOPELESS) | (confidence > 1e-4))
    rows = labelled.copy()
    rows[relevant[:: len(relevant) // _MOST_ROWS + 1]] = True
    return rows


def fit_scales(
    features: Floats, base: Floats, y: Floats, links: float, prior: Floats, start: Floats
) -> Floats:
    """A scale for each column, none negative, and last a bias. Few `links` leave them near `prior`.

    `base` is each row's score without its features, and `y` its confidence.
    """
    x = np.column_stack([features, np.ones(len(features))])
    stiffness = np.append(np.full(features.shape[1], priors.TRUST_SPREAD**-2), priors.BIAS_SPREAD**-2)
    # A few pairs would only be fitted to their own verdicts, and drift.
    stiffness *= 1 + (priors.FEW_LINKS / (1 + links)) ** 2

    def loss(scales: Floats) -> tuple[float, Floats]:
        score, away = x @ scales + base, scales - prior
        small = np.exp(-np.abs(score))
        value = (np.log1p(small) + np.maximum(score, 0) - y * score).sum() + (stiffness * away**2).sum() / 2
        likely = np.where(score > 0, 1, small) / (1 + small)
        return float(value), (likely - y) @ x + stiffness * away

    bounds = [*[(0.0, None)] * features.shape[1], (None, None)]
    return minimum(loss, start, bounds, jac=True, options={"maxiter": 40})
