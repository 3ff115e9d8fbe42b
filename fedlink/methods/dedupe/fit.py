"""The fit loop on pairs within one dataset. They have no rivals, since a record may have many duplicates."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Flags, Floats, Indices
from fedlink.core.clusters import Clusters
from fedlink.kinds.priors import AGREEING, DIFFERING, EQUAL
from fedlink.methods.dedupe.first_guess import containers, first_guess
from fedlink.model import priors
from fedlink.model.fit import Fit, ScoredPairs
from fedlink.model.parameters import Model, trust_in
from fedlink.model.partners import mean_partners
from fedlink.model.values import Earlier, Values
from fedlink.model.weights import trusted


class RecordPairs(ScoredPairs):
    """`columns` has each comparison's term of the score, and `apart` the weight of being sure relatives."""

    def __init__(self, values: Values, model: Model, pairs: Indices) -> None:
        super().__init__(values, model)
        self.left, self.right = pairs.T
        self.stated = self._confidence = self.neighbour_weight = np.zeros(len(pairs))
        self.gather()

    @property
    def confidence(self) -> Floats:
        return self._confidence

    def gather(self) -> None:
        self.evidence.update(self.model, self.left, self.right)

    def weigh(self) -> None:
        model = self.model
        self.weighed = self.evidence.weigh(model)
        self.columns = self.weighed.columns * [trust_in(one) for one in model.comparisons]
        self.apart = (self._differ_twice() | self._are_parts()) * priors.RELATIVES_WEIGHT
        self._flaws, self._fixed_rules = self.evidence.flaws(
            model, self.weighed.columns, self.neighbour_weight
        )

    def _differ_twice(self) -> Flags:
        """Both in their names and in a strict value."""
        key, *others = self.evidence.observed
        strict = [
            seen.similarity < DIFFERING
            for one, seen in zip(self.model.comparisons[1:], others, strict=True)
            if one.strict
        ]
        return np.asarray((key.similarity < AGREEING) & np.any(strict, axis=0))

    def _are_parts(self) -> Flags:
        """The pairs with unlike names that share the identifier of a whole, as chapters do an ISBN."""
        evidence = self.evidence
        shared = [evidence.compared[one].similarity >= EQUAL for one in self.model.of_containers]
        return np.asarray(np.any(shared, axis=0) & (evidence.differences.classes >= Difference.OTHER_WORDING))

    def _against_strangers(self) -> Floats:
        offsets = self.weighed.target_size + self.weighed.difference + self.model.prior
        return np.asarray(self.columns.sum(axis=1) + offsets + self.apart)

    def _probabilities(self, scores: Floats) -> Floats:
        return np.asarray(expit(scores))

    def _expect(self) -> None:
        self._confidence = self._probabilities(self.scores)


class LookAlikeFit(RecordPairs, Fit):
    """Learns from a dataset's look-alikes. It also tells `values` which records seem to be one entity."""

    def __init__(self, values: Values, model: Model, pairs: Indices, equal: Indices) -> None:
        """Learning starts from the pairs with `equal` keys."""
        super().__init__(values, model, pairs)
        self._pairs, comparisons, classes = pairs, model.comparisons, self.evidence.differences.classes
        compared = [self.evidence.compared[one] for one in comparisons]
        self._key = compared[0].similarity
        if not model.weights:
            self.model = replace(model, of_containers=containers(comparisons, compared))
        within = np.isin(classes, (Difference.KNOWN_WORDS, Difference.SOURCE_WORDS))
        self._guess = first_guess(values, comparisons, compared, self._are_parts(), within)
        self.entity_of = entity_of = believe(values, np.concatenate([equal, pairs[self._guess.vouched]]))
        is_named = (self._key >= EQUAL) & (classes != Difference.PLACEHOLDER)
        believed = (entity_of[self.left] == entity_of[self.right]) | is_named
        # The guess is not learnt from, so the first weights are the priors'.
        self._confidence, self._counted = believed.astype(np.float64), ~(believed | self._guess.open)
        self._earlier: Earlier | None = None

    def _maximise(self, step: int) -> None:
        counted = self._counted
        weights = self.values.learn(
            self.model.comparisons,
            [seen.select(counted) for seen in self.evidence.observed],
            (self.left[counted], self.right[counted]),
            self.confidence[counted],
            self._earlier and Earlier._make(array[counted] for array in self._earlier),
            self.values.sources,
        )
        self.model = replace(self.model, weights=weights)
        self._learn_prior()
        self.weigh()
        self._learn_flaws()

    def _learn_prior(self) -> None:
        # Each pair gives two entities a duplicate.
        odds = np.log(mean_partners(2 * self.confidence.sum(), len(self.values.sources)))
        self.model = replace(self.model, partner_odds=float(odds))

    def _expect(self) -> None:
        comparisons, guess, confidence = self.model.comparisons, self._guess, self._probabilities(self.scores)
        # Records with unlike keys must not make each other's values look rare.
        is_sure = (confidence > 0.5) & ((self._key >= AGREEING) | guess.vouched)
        self.entity_of = believe(self.values, self._pairs[is_sure])
        # A pair whose keys differ teaches only if the rest singles it out among all the records.
        self._earlier = Earlier(self.columns, np.zeros(len(confidence)), self.doubt)
        needed = priors.VOUCHING_WEIGHT + np.log(self.values.population)
        vouched = np.maximum(self._earlier.vouched(comparisons, 0, confidence, needed), guess.vouched)
        bounded = trusted(comparisons[0].kind, self._key, confidence, vouched, EQUAL)
        self._confidence = np.where(guess.vouched, confidence, bounded)
        # A weak pair that other records join is likely a duplicate, and must not pass for a look-alike.
        is_joined = self.entity_of[self.left] == self.entity_of[self.right]
        self._counted = ~(guess.open | is_joined) | (self._confidence > 0.5)


def believe(values: Values, pairs: Indices) -> Indices:
    """Take the records that these pairs connect for one entity, and give each record's entity."""
    entity_of = np.arange(len(values.source.iris))
    for group in Clusters(pairs.tolist()).groups():
        entity_of[group] = group[0]
    values.take(values.sources, values.targets, entity_of)
    return entity_of
