"""What the user's decisions say about the pairs that were not decided.

Pairs with one class of difference tend to be misjudged together. So the verdicts on a few shift the rest.
"""

import numpy as np
from scipy.special import expit

from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Floats, Indices
from fedlink.model import priors
from fedlink.model.fitting import minimum


def learn_lessons(left: Indices, classes: Indices, scores: Floats, stated: Floats) -> tuple[float, ...]:
    """A shift of the log-odds for each class, from `scores` that know nothing of the verdicts.

    Without any rejection there is none: a list of known links does not say what else was looked at.
    """
    accepted, rejected = stated == priors.VERDICT_WEIGHT, stated == -priors.VERDICT_WEIGHT
    if not rejected.any():
        return ()
    # A pair that lost to an accepted rival may be as good as the model thought.
    telling = (accepted | (rejected & ~np.isin(left, left[accepted]))) & (
        np.abs(scores) < priors.REVIEWED_ODDS
    )
    truth, scores, count = accepted[telling], scores[telling], len(Difference)
    # One shift for each class, and one that all unequal names share.
    is_unequal = np.arange(count) > Difference.TARGET_QUALIFIER
    shifts = np.column_stack([np.eye(count), is_unequal]) * priors.LESSON_SPREAD
    x = shifts[classes[telling]]

    def loss(at: Floats) -> tuple[float, Floats]:
        odds = scores + x @ at
        return float((np.logaddexp(0, odds) - truth * odds).sum() + at @ at / 2), (
            expit(odds) - truth
        ) @ x + at

    at = minimum(loss, np.zeros(count + 1), [(None, None)] * (count + 1), jac=True)
    return tuple((shifts @ at).round(4).tolist())
