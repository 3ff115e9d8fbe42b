"""The scored pairs of a finished job, in one form whether it ran whole or in segments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fedlink.candidates.job import MatchSettings
from fedlink.candidates.plan import Plan
from fedlink.core.arrays import Flags, Floats, Indices, pair_keys
from fedlink.core.results import Evidence, Link
from fedlink.core.terms import Iri
from fedlink.model.parameters import Model
from fedlink.scale.lazy import Made, place_of


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A pair's `left` is a place among the sorted `entities`, and its `right` one among the `targets`.

    An entity's label is None if the source gave no description of it.
    """

    settings: MatchSettings
    plan: Plan
    model: Model | None
    entities: Sequence[Iri]
    label_of_entity: Callable[[int], str | None]
    targets: Sequence[Iri]
    label_of_target: Callable[[Iri], str]
    left: Indices
    right: Indices
    claimants: Indices
    origins: Indices
    scores: Floats
    confidence: Floats
    known: Flags
    refused: Flags
    explain: Callable[[int], list[Evidence]]
    rounds: int
    scanned: Sequence[Iri]
    warnings: Sequence[str]
    # Whether the target could be asked for nothing but exact spellings.
    is_exact_only: bool = False

    @cached_property
    def _best_first(self) -> tuple[Indices, Indices]:
        """The pairs in order of their entities, and where each entity's begin."""
        order = np.lexsort((-self.scores, -self.confidence, self.left))
        return order, np.searchsorted(self.left[order], np.arange(len(self.entities) + 1))

    def pairs_at(self, place: int | None) -> list[int]:
        """An entity's pairs, the best first."""
        order, starts = self._best_first
        return [] if place is None else list(order[starts[place] : starts[place + 1]].tolist())

    def candidates(self, entity: Iri) -> list[Link]:
        return list(map(self._link, self.pairs_at(place_of(self.entities, entity))))

    def evidence(self, entity: Iri, candidate: Iri) -> list[Evidence]:
        for pair in self.pairs_at(place_of(self.entities, entity)):
            if self.targets[self.right.item(pair)] == candidate:
                return self.explain(pair)
        return []

    def links(self, chosen: Indices) -> tuple[Sequence[Link], Indices, int]:
        """The chosen pairs and whatever the user accepted, sorted; their entities; and how many are known.

        What the user accepted stands, even where it breaks the cardinality.
        """
        accepted = [
            (place, target)
            for source, target in sorted(self.settings.accepted)
            if (place := place_of(self.entities, source)) is not None
            and self.label_of_entity(place) is not None
        ]
        left = np.array([*(place for place, _ in accepted), *self.left[chosen].tolist()], np.int64)
        partners = [target for _, target in accepted] + [self.targets[n] for n in self.right[chosen].tolist()]
        by_iri = np.unique(np.array(partners, dtype=object), return_inverse=True)[1]
        # Of two equal links the first is kept, which is the accepted one.
        order = np.unique(pair_keys(left, by_iri), return_index=True)[1]

        def make(number: int) -> Link:
            if number >= len(accepted):
                return self._link(chosen.item(number - len(accepted)))
            return self._between(*accepted[number], 1.0, known=True)

        known = np.concatenate([np.ones(len(accepted), bool), self.known[chosen]])
        return Made(order, make), left, int(known[order].sum())

    def _link(self, pair: int) -> Link:
        target, confidence = self.targets[self.right.item(pair)], round(self.confidence.item(pair), 6)
        return self._between(self.left.item(pair), target, confidence, self.known.item(pair))

    def _between(self, place: int, target: Iri, confidence: float, known: bool) -> Link:
        labels = self.label_of_entity(place) or "", self.label_of_target(target)
        return Link(self.entities[place], target, confidence, *labels, known)
