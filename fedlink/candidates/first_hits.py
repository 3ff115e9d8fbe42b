"""The target entities that a job's first few names find.

A large target's sample is whatever its index gives first, such as its oldest items or its properties.
These hits are of the kind that the job is about, so they show better how such things are written.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from fedlink.candidates.survey import Survey, common_classes, type_properties
from fedlink.core.terms import Description, Iri, Term, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.kinds.habits import Habits

# Fewer may be accidents, and only add to what the sample shows.
_ENOUGH_TO_OVERRULE = 5


@dataclass(frozen=True)
class FirstHits:
    """`classes` are those that most of them have."""

    descriptions: Mapping[Iri, Description]
    classes: list[Iri]

    @classmethod
    def read(cls, target: Dataset, entities: set[Iri], paths: Sequence[Iri], sample: Survey) -> Self:
        """These paths, and their classes. Hits that the sample holds already have nothing to add to it."""
        descriptions = {}
        if entities - sample.descriptions.keys():
            with target.guessing():
                only = [*paths, *type_properties(target)]
                descriptions = target.describe(entities, incoming=False, only=only)
        return cls(descriptions, common_classes(target, descriptions))

    def values(self, predicate: Iri) -> list[Term]:
        return [
            value for description in self.descriptions.values() for value in description.get(predicate, ())
        ]

    def likely_classes(self, of_sample: Iri) -> list[Iri]:
        """The classes that the job's partners may have."""
        overrules = self.classes and len(self.descriptions) >= _ENOUGH_TO_OVERRULE
        return self.classes if overrules else [*self.classes, of_sample]

    def habits(self, predicate: Iri, of_sample: Habits) -> Habits:
        texts = list(map(text_of, self.values(predicate)))
        if len(texts) < _ENOUGH_TO_OVERRULE:
            return of_sample
        return of_sample.corrected_by(Habits.of(texts, of_sample.decomposed))
