"""The one fit loop: expectation maximisation over a list of pairs, for links and for duplicates."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from fedlink.core.arrays import Floats
from fedlink.model.lessons import learn_lessons
from fedlink.model.pair_evidence import PairEvidence, Weighed
from fedlink.model.parameters import Model
from fedlink.model.relatives import Flaw, Rule, as_rules, doubt, odds_of_a_link
from fedlink.model.values import Values

_LITTLE_CHANGE = 0.003


class ScoredPairs(ABC):
    """The pairs `left` and `right`, with their `scores` as log-odds.

    A score holds the weight of what is `stated` of the pair, and the `doubt` that it is only a relative.
    """

    weighed: Weighed

    def __init__(self, values: Values, model: Model) -> None:
        self.values, self.model = values, model
        self.evidence = PairEvidence(values)
        self.left = self.right = np.zeros(0, np.int64)
        self.stated = self.scores = self.doubt = np.zeros(0)
        self.rules: list[Rule] = []
        # The weight of the neighbours that each pair shares.
        self.neighbour_weight = np.zeros(0)
        self._flaws: list[Flaw] = []
        self._fixed_rules: list[Rule] = []

    @property
    @abstractmethod
    def confidence(self) -> Floats: ...

    @abstractmethod
    def gather(self) -> None:
        """Bring the evidence up to date with the pairs and with what is believed of them."""

    @abstractmethod
    def weigh(self) -> None:
        """Weigh the evidence by the model, and find the flaws."""

    @abstractmethod
    def _against_strangers(self) -> Floats:
        """The scores if there were no relatives."""

    @abstractmethod
    def _probabilities(self, scores: Floats) -> Floats: ...

    @abstractmethod
    def _expect(self) -> None:
        """Turn the scores into confidences."""

    def decide(self) -> None:
        """Apply the model."""
        plain = self._against_strangers()
        self.rules = [*as_rules(self._flaws, self.model.flaw_odds), *self._fixed_rules]
        self.doubt = doubt(plain - self.stated, self.rules)
        self.scores = plain + self.doubt
        self._expect()


class Fit(ScoredPairs):
    """Scored pairs from which the model is learnt."""

    @abstractmethod
    def _maximise(self, step: int) -> None:
        """Learn the model from the present confidences, and weigh by it."""

    @abstractmethod
    def _learn_prior(self) -> None:
        """Learn how many entities have a partner."""

    def settle(self, most_steps: int, learning: bool) -> None:
        """Confidences feed the evidence, and the weights if `learning`, until little changes."""
        for step in range(most_steps):
            before = self.confidence
            self.gather()
            if learning:
                self._maximise(step)
            else:
                self.weigh()
            self.decide()
            # The many pairs within a large cluster of duplicates must not hide a change in the others.
            links = min(before.sum(), len(self.values.sources))
            if step and np.abs(self.confidence - before).sum() < _LITTLE_CHANGE * (links + 1):
                break

    def finish(self) -> None:
        """End the learning, and apply the fitted corrections and what the decisions teach."""
        self.model = replace(
            self.model,
            looseness=self.evidence.looseness(self.model, self.confidence, self.neighbour_weight),
            unconfirmed_shift=self.evidence.unconfirmed_shift(self.model, self.confidence),
        )
        self.weigh()
        self._learn_flaws()
        self.decide()
        # Where names are hard, most partners show only now. One step is safe, since the bonuses stay fixed.
        self._learn_prior()
        self.decide()
        if lessons := learn_lessons(self.left, self.weighed.classes, self.scores - self.stated, self.stated):
            self.model = replace(self.model, lessons=lessons)
            self.weigh()
            self.decide()

    def _learn_flaws(self) -> None:
        plausible = self._probabilities(self._against_strangers())
        odds = tuple(odds_of_a_link(flaw, plausible, self.stated) for flaw in self._flaws)
        self.model = replace(self.model, flaw_odds=odds)
