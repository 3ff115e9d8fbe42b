"""How many entities have a name by chance: many for John Smith, next to none for Xaver Quillfeldt.

A name's namesakes are a Poisson count. Its rate is gamma distributed, about a mean that grows with
the commonness of the name's words. The parameters are fitted to counts that hold no partner.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from fedlink.core.arrays import Flags, Floats
from fedlink.kinds.parsers import names, persons
from fedlink.model import priors
from fedlink.model.fitting import minimum

MOST_COUNTS = 5000
# One name with a hundred holders must not set the mean of all.
_HIGHEST_COUNT = 20
# Made-up names are found less often than real ones, whose words belong together.
_DECOYS_FOUND = 0.6


class WordCounts:
    """The words of some distinct names, of persons or of anything."""

    def __init__(self, texts: Iterable[str], of_persons: bool) -> None:
        self._words = persons.telling_words if of_persons else names.telling_words
        distinct = (
            persons.distinct_people(texts) if of_persons else {frozenset(self._words(t)) for t in texts}
        )
        holders = Counter(chain.from_iterable(map(set, distinct)))
        self._others = {word: count - 1 + priors.UNSEEN_HOLDERS for word, count in holders.items()}
        self._size = len(distinct) + 1

    def commonness(self, name: str) -> float:
        """The log of the other names expected to share its two rarest words, if words are independent."""
        others = sorted(map(self._others.get, set(self._words(name)), repeat(priors.UNSEEN_HOLDERS)))
        return math.log(others[0] * others[1] / self._size if len(others) > 1 else sum(others) or 1)


class Counts(NamedTuple):
    """For some names: their commonness, how likely each is qualified, and the non-partners that hold it."""

    commonness: Floats
    qualified: Floats
    holders: Floats
    # The log of the factor by which these have more namesakes than like names of the job.
    excess: Floats


@dataclass(frozen=True)
class Namesakes:
    """A name's log mean is `base`, plus `exponent` times its commonness, plus `qualifier` if it has one."""

    base: float
    exponent: float
    qualifier: float
    dispersion: float
    fewest: float

    def mean(self, commonness: Floats, qualified: Flags) -> Floats:
        return np.asarray(np.exp(self.base + self.exponent * commonness + self.qualifier * qualified))

    def rate(self, commonness: Floats, qualified: Flags, holders: Floats) -> Floats:
        """The rate of namesakes, given that all of a name's holders but one are namesakes."""
        mean = self.mean(commonness, qualified)
        seen = (self.dispersion + holders - 1) * mean / (self.dispersion + mean)
        if self.fewest:
            # Few holders do not make a name rare if its qualifier tells of others.
            return np.maximum(np.maximum(seen, qualified * np.minimum(mean, 1)), self.fewest)
        # Among duplicates, a name of common words may have few only since namesakes were taken for one.
        return np.maximum(
            seen, np.minimum(np.minimum(mean, np.exp(commonness)), priors.MOST_UNSEEN_NAMESAKES)
        )


def fit_namesakes(counts: Counts, decoys: Counts | None, population: int | None) -> Namesakes:
    """The most probable parameters. With no `population`, the words of every name were counted."""
    commonness, qualified, holders = (
        counts.commonness,
        counts.qualified,
        np.minimum(counts.holders, _HIGHEST_COUNT),
    )
    centre = float(np.median(commonness)) if len(commonness) else 0.0
    size = min((population or 0) / priors.LARGE_TARGET, 1)
    usual, exponent = (
        (np.log(priors.NAMESAKES * size**priors.SIZE_EXPONENT), priors.WORD_EXPONENT)
        if population
        else (centre, 1.0)
    )
    prior = np.array([usual, exponent, np.log(priors.QUALIFIED_FACTOR), np.log(priors.DISPERSION)])
    spread = np.array(
        [
            priors.NAMESAKES_SPREAD,
            priors.WORD_EXPONENT_SPREAD,
            priors.QUALIFIED_SPREAD,
            priors.DISPERSION_SPREAD,
        ]
    )

    def loss(at: Floats) -> float:
        log_mean = (
            at[0] + at[1] * (commonness - centre) + np.log1p(qualified * np.expm1(at[2])) + counts.excess
        )
        shape = np.exp(at[3])
        likelihood = gammaln(holders + shape) - gammaln(shape) + shape * at[3] + holders * log_mean
        likelihood -= (shape + holders) * np.logaddexp(at[3], log_mean)
        return float((((at - prior) / spread) ** 2).sum() / 2 - likelihood.sum())

    bounds = [(-30, 5), (0, 1), (0, 5), (-3, 3)]
    usual, exponent, qualifier, log_shape = minimum(loss, prior, bounds).round(4)
    base, fewest = (
        usual - exponent * centre,
        float(np.interp(size, (0, 1), priors.FEWEST_NAMESAKES)) if population else 0.0,
    )
    if decoys:
        # Decoys are a floor: made-up titles are never found, however many namesakes real ones have.
        expected = _DECOYS_FOUND * np.exp(base + exponent * decoys.commonness).sum()
        base += np.log(max(np.minimum(decoys.holders, _HIGHEST_COUNT).sum() / (expected + 1), 1))
    return Namesakes(float(base), float(exponent), float(qualifier), float(np.exp(log_shape)), fewest)
