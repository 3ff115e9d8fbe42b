"""The names that one key holds: how common their words are, and how many namesakes they have."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from fedlink.alignment.comparisons import Comparison
from fedlink.core.arrays import Floats, Indices
from fedlink.kinds.parsers.names import split_qualifiers
from fedlink.model import priors
from fedlink.model.background import Background
from fedlink.model.namesakes import Counts, Namesakes, WordCounts, fit_namesakes

_FEW_QUALIFIED = 0.1


class KeyNames:
    """Words are counted in the job's `names` and the target's sample. Candidates were chosen for their words.

    `texts` are the key's values by number. The list may grow.
    """

    def __init__(
        self, key: Comparison, names: Iterable[str], texts: Sequence[str], background: Background
    ) -> None:
        self._texts, self._background = texts, background
        self._drops_qualifiers = "unqualified" in (key.source.view, key.target.view)
        self._is_surveyed = background.predicate in key.target.paths
        self._is_within = key.kind.holds_name
        counted = list(names)
        if self._is_surveyed:
            counted += [name for name, _ in background.namesakes]
            counted += [name for name, holders in background.decoys if holders]
        self._words = WordCounts(map(self._plain, counted), key.kind.is_personal)
        self._commonness = cache(self._words.commonness)

    def commonness(self, values: Indices) -> Floats:
        distinct, back = np.unique(values, return_inverse=True)
        return np.array([self._commonness(self._texts[value]) for value in distinct.tolist()])[back]

    def namesakes_within(self, values: Indices, holders: Floats) -> Namesakes:
        """Within one dataset, where the names of some entities have so many other `holders`."""
        return fit_namesakes(Counts(self.commonness(values), 0 * holders, holders, 0 * holders), None, None)

    def namesakes_in_target(
        self, values: Indices, holders: Floats, undecided: Floats, lone_share: float, population: int
    ) -> Namesakes:
        """From the `holders` that are no partners, and the look-ups of the target's sample and of decoys.

        Only the rate of namesakes keeps the `undecided` ones from being links, so they must not raise it.
        Of the `lone_share` of names that have one holder, only as many count as the sample suggests.
        """
        own = self._counts([(self._texts[v], k) for v, k in zip(values.tolist(), holders, strict=True)])
        if not self._is_surveyed:
            return fit_namesakes(own, None, population)
        sample = self._counts(self._background.namesakes)
        if self._is_within and len(sample.holders):
            # A longer text holds several names, and those that get no link are no namesakes.
            return fit_namesakes(sample, None, population)
        if len(own.holders) and sample.qualified.sum() < _FEW_QUALIFIED * len(sample.holders):
            # The target marks no names as ambiguous, so its names are taken to be as often so as the job's.
            sample = sample._replace(qualified=np.full(len(sample.holders), own.qualified.mean()))
        excess = -priors.OWN_NAMESAKES_EXPONENT * np.log(min(population / priors.SMALL_TARGET, 1))
        sample = sample._replace(excess=sample.excess + excess)
        decoys = self._counts(self._background.decoys)
        if undecided.any():
            expected = fit_namesakes(sample, decoys, population).mean(own.commonness, own.qualified > 0)
            own = own._replace(holders=holders - undecided + np.minimum(undecided, expected / lone_share))
        both = Counts._make(map(np.concatenate, zip(sample, own, strict=True)))
        return fit_namesakes(both, decoys, population)

    def _counts(self, names: Sequence[tuple[str, float]]) -> Counts:
        plain = [self._plain(name) for name, _ in names]
        columns = (
            list(map(self._commonness, plain)),
            [ours != name for ours, (name, _) in zip(plain, names, strict=True)],
            [holders for _, holders in names],
            [0] * len(names),
        )
        return Counts._make(np.array(column, np.float64) for column in columns)

    def _plain(self, name: str) -> str:
        return split_qualifiers(name)[0] if self._drops_qualifiers else name
