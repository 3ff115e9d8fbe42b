"""The prior: how many entities have a partner at all. It may be next to none."""

import numpy as np

from fedlink.core.arrays import Floats, Indices, sums
from fedlink.model import priors

_STEPS = 50


def mean_partners(partners: float, entities: int) -> float:
    imagined = priors.ENTITIES_WITH_AND_WITHOUT
    return float((partners + imagined) / (entities + 2 * imagined))


def partner_odds(left: Indices, evidence: Floats, entities: int, exclusive: bool) -> float:
    """The log of the factor that turns each pair's `evidence`, a log-ratio, into its odds.

    If an entity has at most one partner, it is the odds that it has one. Otherwise it is the mean
    number of its partners. Found by expectation maximisation, which is cheap enough to run to its end.
    """
    ratios = np.exp(np.clip(evidence, -50, 50))
    if exclusive:
        ratios = sums(left, ratios)
    odds = 1.0
    for _ in range(_STEPS):
        odds = mean_partners((odds * ratios / (1 + odds * ratios)).sum(), entities)
        if exclusive:
            rate = min(odds, priors.HIGHEST_PARTNER_RATE)
            odds = rate / (1 - rate)
    return float(np.log(odds))


def partner_rate(left: Indices, confidence: Floats, entities: int) -> float:
    """The expected share of the entities whose partner is among their candidates."""
    return round(float(np.minimum(sums(left, confidence), 1).sum()) / max(entities, 1), 4)
