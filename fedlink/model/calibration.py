"""How much each piece of evidence counts, and where "no match" lies, learnt without labels.

An entity that has a clear partner shows, in its other candidates, what look-alikes score on this
data. A logistic regression of links against those look-alikes corrects evidence that is counted
twice. An offset then allows for the share of look-alikes that no better link has ruled out.
"""

from functools import cache

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import ThreadpoolController

from fedlink.compare.arrays import Flags, Floats, Indices, sums

_LEAST_FREE_SHARE = 0.02
_PRIOR_PAIRS = 5
_MOST_ROWS = 30_000
_HOPELESS = -15.0
_SCALE_SPREAD = 0.25
_BIAS_SPREAD = 1.5


def free_shares(left: Indices, right: Indices, ways: Indices, confidence: Floats, cardinality: str) -> Floats:
    """For each way of finding candidates, the log share of its non-links whose two ends are both free."""
    result = np.zeros(int(ways.max()) + 1)
    unlinked = 1 - confidence
    for groups, exclusive in ((left, cardinality.endswith("1")), (right, cardinality.startswith("1"))):
        if exclusive:
            free = np.clip(1 - sums(groups, confidence)[groups], 0, unlinked)
            share = (sums(ways, free) + _PRIOR_PAIRS) / (sums(ways, unlinked) + _PRIOR_PAIRS)
            # A few entities that all have partners do not show that every entity has one.
            least = _LEAST_FREE_SHARE + _PRIOR_PAIRS / (
                np.count_nonzero(np.bincount(groups)) + 2 * _PRIOR_PAIRS
            )
            result += np.log(np.maximum(share, least))
    return result


def fit_scales(
    features: Floats, offsets: Floats, confidence: Floats, labelled: Flags, prior: Floats, start: Floats
) -> Floats:
    """A scale for each column, none negative, and last a bias. Little data leaves them near `prior`."""
    scores = np.einsum("ij,j->i", features, start[:-1]) + start[-1] + offsets
    relevant = np.flatnonzero((scores > _HOPELESS) | (confidence > 1e-4))
    rows = labelled.copy()
    rows[relevant[:: len(relevant) // _MOST_ROWS + 1]] = True
    x = np.column_stack([features[rows], np.ones(rows.sum())])
    y, base = confidence[rows], offsets[rows]
    stiffness = np.append(np.full(features.shape[1], _SCALE_SPREAD**-2), _BIAS_SPREAD**-2)

    def loss(scales: Floats) -> tuple[float, Floats]:
        score, away = x @ scales + base, scales - prior
        small = np.exp(-np.abs(score))
        value = (np.log1p(small) + np.maximum(score, 0) - y * score).sum() + (stiffness * away**2).sum() / 2
        likely = np.where(score > 0, 1, small) / (1 + small)
        return float(value), (likely - y) @ x + stiffness * away

    bounds = [*[(0.0, None)] * features.shape[1], (None, None)]
    # On matrices this small, threads only wait for each other, and they would vary the sums' order.
    with _blas().limit(limits=1):
        fitted = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": 40})
    return np.asarray(fitted.x)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
