"""The doubt that a candidate is only a relative: a club's youth team, another volume, a namesake elsewhere.

A relative shares most of the name and some values, so the weights against strangers cannot rule it out. Nor
can a job learn it from its own verdicts: a dozen such pairs would vouch for each other. So the pairs with one
flaw are counted, and set against the number of true links that should have it. The rest are relatives.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from fedlink.core.arrays import Flags, Floats
from fedlink.model import priors

_STEPS = 30
_NO_LIMIT = 20.0


class Flaw(NamedTuple):
    """The `pairs` that have it, and for each of all pairs the evidence that a relative would not show.

    Up to `expected` links may have it for each link that is `loose`: not exact, but with no such flaw.
    `among` are the pairs that could have it.
    """

    label: str
    pairs: Flags
    vouching: Floats
    among: Flags
    loose: Flags
    expected: float
    # Otherwise it is no flaw if most pairs have it, or if the others mostly agree only loosely.
    is_known_to_matter: bool = True


class Rule(NamedTuple):
    """A flaw whose log-odds of a link, before anything vouches for it, no job can change."""

    label: str
    pairs: Flags
    vouching: Floats
    odds: float


def odds_of_a_link(flaw: Flaw, plausible: Floats, stated: Floats) -> float:
    """The log-odds that a pair with this flaw is a link and no relative, before anything vouches for it.

    `plausible` is each pair's confidence if there were no relatives.
    """
    flawed, loose = plausible[flaw.pairs], plausible[flaw.loose].sum()
    sound = plausible[flaw.among & ~flaw.pairs].sum()
    if not flaw.is_known_to_matter and max(flawed.sum(), 2 * loose) > sound:
        return _NO_LIMIT
    share = prior = expit(min(_expected_odds(flaw, loose, flawed.sum()), _NO_LIMIT))
    # A pair that nothing vouches for leaves the share where it is. One that the user decided moves it.
    evidence = (flaw.vouching + stated)[flaw.pairs]
    counts = np.where(stated[flaw.pairs] != 0, 1, flawed)
    evidence, counts = evidence[counts > 0.01], counts[counts > 0.01]
    for _ in range(_STEPS):
        shown = counts @ expit(logit(share) + evidence)
        share = (shown + priors.FLAW_PSEUDOCOUNT * prior) / (counts.sum() + priors.FLAW_PSEUDOCOUNT)
    return float(np.clip(logit(share), -_NO_LIMIT, _NO_LIMIT))


def _expected_odds(flaw: Flaw, loose: float, flawed: float) -> float:
    """Jobs vary widely in how many links have a flaw, so the odds fall by degrees as more pairs have it."""
    expected = flaw.expected * (loose + priors.LOOSE_PSEUDOCOUNT)
    return float(priors.RELATIVES_STEEPNESS * np.log(expected / max(flawed, 1)))


def as_rules(flaws: Sequence[Flaw], learnt: Sequence[float]) -> list[Rule]:
    """With the odds that a job has learnt, or else with those of a lone pair."""
    odds = learnt or [_expected_odds(flaw, 0, 1) for flaw in flaws]
    return [Rule(flaw.label, flaw.pairs, flaw.vouching, own) for flaw, own in zip(flaws, odds, strict=True)]


def doubt(scores: Floats, rules: Iterable[Rule]) -> Floats:
    """What to add to log-odds against strangers, for the log-odds against strangers and relatives."""
    for_a_relative = np.full(len(scores), -np.inf)
    for _, pairs, vouching, odds in rules:
        for_a_relative[pairs] = np.logaddexp(for_a_relative[pairs], -odds - vouching[pairs])
    return np.asarray(-np.logaddexp(0, scores + for_a_relative))
