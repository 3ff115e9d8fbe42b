"""What the values of a list of pairs say. `match` and `dedupe` both weigh pairs through this."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fedlink.alignment.comparer import Compared
from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Flags, Floats, Indices
from fedlink.kinds.priors import AGREEING, EQUAL
from fedlink.model import corrections, priors
from fedlink.model.corrections import SAME_NAME, Corrections, leads
from fedlink.model.differences import Differences, find_differences
from fedlink.model.flaws import find_flaws
from fedlink.model.parameters import Model, trust_in
from fedlink.model.relatives import Flaw, Rule
from fedlink.model.values import Values, is_deep, whole_of
from fedlink.model.weights import Observed, weigh


class Weighed(NamedTuple):
    """`columns` has each comparison's weights. The weights after it are added to a score as they are."""

    classes: Indices
    columns: Floats
    target_size: Floats
    difference: Floats
    unconfirmed: Floats
    lesson: Floats

    @property
    def offsets(self) -> Floats:
        return self.target_size + self.difference + self.unconfirmed + self.lesson


class PairEvidence:
    """Pairs are only ever appended, so a comparison once made stays where it is."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self.compared: dict[Comparison, Compared] = {}
        self.observed: list[Observed] = []
        self.differences = Differences.none(0)
        self._left = np.zeros(0, np.int64)
        self._named_by: object = None
        self._changed: tuple[set[int], set[int]] = (set(), set())

    def note_change(self, sources: Iterable[int], targets: Iterable[int]) -> None:
        self._changed[0].update(sources)
        self._changed[1].update(targets)

    def update(self, model: Model, left: Indices, right: Indices) -> None:
        """Compare the pairs that are new, or of which more is known."""
        values, comparisons, size = self.values, model.comparisons, len(left)
        changed = np.isin(left, list(self._changed[0])) | np.isin(right, list(self._changed[1]))
        values.forget(*self._changed)
        self._changed, self._left = (set(), set()), left
        earlier, self.compared = self.compared, {}
        for comparison in comparisons:
            known = earlier.get(comparison, Compared.missing(0))
            self.compared[comparison] = result = Compared.missing(size)
            result.put(np.arange(len(known.similarity)), known)
            stale = np.flatnonzero(
                (changed & is_deep(comparison)) | (np.arange(size) >= len(known.similarity))
            )
            whole = None
            if comparison.is_part:
                whole = self.compared[comparisons[whole_of(comparison, comparisons)]].similarity[stale]
            result.put(stale, values.compare(comparison, left[stale], right[stale], whole))
        self.observed = values.observe(comparisons, [self.compared[one] for one in comparisons], left, right)
        self._update_differences(model, left, right)

    def _update_differences(self, model: Model, left: Indices, right: Indices) -> None:
        key = model.name_key
        if key is None or self._named_by != (key, model.usage):
            self.differences, self._named_by = Differences.none(0 if key else len(left)), (key, model.usage)
        if key and len(self.differences.classes) < len(left):
            new = slice(len(self.differences.classes), None)
            compared = Compared._make(array[new] for array in self.compared[key])
            found = find_differences(self.values, key, model.usage, (left[new], right[new]), compared)
            self.differences = self.differences.followed_by(found)

    @property
    def has_equal_key(self) -> Flags:
        return self.observed[0].similarity >= EQUAL if self.observed else np.zeros(len(self._left), bool)

    def sole_aliases(self, model: Model) -> Flags:
        """The pairs whose equal name is an alias of the target, and the main name of no other candidate."""
        found = np.zeros(len(self._left), bool)
        for one, seen in zip(model.comparisons, self.observed, strict=True):
            if one.name_part and one.name_part.is_of_main_name:
                found |= np.isnan(seen.similarity) & (self.compared[one].similarity < AGREEING)
        return np.asarray(found & (self.differences.classes == Difference.NONE))

    def _classes(self, model: Model, key: Comparison) -> Indices:
        classes = self.differences.classes.copy()
        if not model.aliases_are_usual:
            aliases, texts = self.sole_aliases(model), self.values.columns(key).texts
            # A term's only exact synonym counts as its name.
            is_term = [texts[name].islower() for name in self.compared[key].ours[aliases].tolist()]
            classes[aliases] = np.where(is_term, Difference.NONE, Difference.ALIAS)
        return classes

    def looseness(self, model: Model, confidence: Floats, neighbours: Floats) -> float:
        """From 0 to 1, how far the fitted bonuses apply.

        They do not where all links have equal names. Nor do they where values or shared `neighbours`
        vouch for the links, since the job has then learnt for itself what a difference costs.
        """
        is_loose = (self.differences.classes > Difference.TARGET_QUALIFIER) & ~self.has_equal_key
        imagined, links = priors.LINKS_OF_USUAL_LOOSENESS, confidence.sum()
        share = (confidence[is_loose].sum() + imagined * priors.HALF_LOOSE) / (links + imagined)
        values = [not (one.key or one.is_part) for one in model.comparisons]
        support = self.weigh(model).columns[:, values].sum(axis=1) + neighbours
        vouched = confidence @ expit(support - priors.VOUCHING_WEIGHT) / (links + 1)
        return float(share / (share + priors.HALF_LOOSE) * (1 - vouched))

    def weigh(self, model: Model) -> Weighed:
        columns, target_size = weigh(model.weights, self.observed, self.values.population, len(self._left))
        found, fitted = self.corrections(model), corrections.shipped()
        return Weighed(
            found.classes,
            columns,
            target_size,
            found.of_names(fitted, model.looseness),
            found.of_values(fitted, model.looseness) + found.unconfirmed * model.unconfirmed_shift,
            np.array(model.lessons or [0.0] * len(Difference))[found.classes],
        )

    def corrections(self, model: Model) -> Corrections:
        zeros, key = np.zeros(len(self._left)), model.name_key
        if key is None:
            return Corrections(zeros.astype(np.int64), zeros, zeros, zeros, zeros > 0)
        weights, seen = model.weights[0], self.observed[0]
        gap = weights.weigh(seen._replace(similarity=np.sign(seen.similarity + 1))) - weights.weigh(seen)
        if key.kind.holds_name:
            # Any phrase of a longer text may be the name, so words that are left over mean nothing.
            classes = self.differences.classes
            return Corrections(classes * np.isin(classes, SAME_NAME), zeros, gap, zeros, zeros > 0)
        # A record may have several duplicates, and its pairs are weighed a few at a time.
        lead = zeros if self.values.is_one_dataset else leads(self._left, seen.similarity)
        return Corrections(
            self._classes(model, key), self.differences.rarity, gap, lead, self._unconfirmed(model)
        )

    def _confirming(self, model: Model) -> list[tuple[Comparison, Observed]]:
        compared = zip(model.comparisons, self.observed, strict=True)
        return [
            (one, seen) for one, seen in compared if not (one.key or one.is_part or one.counts_only_against)
        ]

    def _offered(self, model: Model) -> Flags:
        """The pairs whose source has a value to compare."""
        columns = (self.values.columns(one).ours for one, _ in self._confirming(model))
        return np.asarray(np.any([column.has_values(self._left) for column in columns], axis=0))

    def _unconfirmed(self, model: Model) -> Flags:
        compared = np.zeros(len(self._left), bool)
        for _, seen in self._confirming(model):
            compared |= np.isfinite(seen.similarity)
        return np.asarray(self._offered(model) & ~compared)

    def unconfirmed_shift(self, model: Model, confidence: Floats) -> float:
        """How much less a candidate without values is worth in this job than the fitted weight says.

        If all links have a birth date and most of the target has none, a namesake without one is a stranger.
        """
        columns = [self.values.columns(one).theirs for one, _ in self._confirming(model)]
        if not columns or not model.name_key:
            return 0.0
        lacking = 1 - np.any([column.has_values(self.values.targets) for column in columns], axis=0).mean()
        expected = max(lacking, 0.01) * np.exp(corrections.shipped().unconfirmed)
        imagined, links = priors.UNCONFIRMED_PSEUDOCOUNT, (confidence * self._offered(model)).sum()
        unconfirmed = confidence[self._unconfirmed(model)]
        # A pair must not vouch for itself, so one of them is left out.
        own = unconfirmed.max(initial=0)
        share = (unconfirmed.sum() - own + imagined * expected) / (links - own + imagined)
        return min(float(np.log(share / expected)), 0.0)

    def flaws(self, model: Model, columns: Floats, neighbours: Floats) -> tuple[list[Flaw], list[Rule]]:
        """`neighbours` is the weight of those that each pair shares."""
        terms = columns * [trust_in(one) for one in model.comparisons]
        compared = [self.compared[one] for one in model.comparisons]
        return find_flaws(
            model.comparisons,
            compared,
            terms,
            neighbours,
            self.differences.classes,
            self.values.is_one_dataset,
        )
