"""Properties that identify only together, mined from samples (Hu, Chen and Qu 2011, section 5)."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from fedlink.core.terms import OWL, RDF, RDFS, Description, Iri, Term, is_iri, text_of
from fedlink.kinds.parsers.dates import is_evidently_a_date
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.methods.resolve.web import Web

_CONFIDENCE = 0.98
_CLOSE = 0.1
_SAMPLE = 100
_MOST_TRIED = 3
_BUILT_IN = (RDF, RDFS, OWL, "http://purl.org/dc/")


@dataclass(frozen=True)
class Usage:
    """Of one property in a sample: its values, the share that is distinct (AV), and values a subject (AC)."""

    values: int
    variety: float
    cardinality: float
    range: str

    @classmethod
    def from_sample(cls, predicate: Iri, sample: Collection[Description]) -> "Usage":
        lists = [description[predicate] for description in sample if description.get(predicate)]
        values = [value for found in lists for value in found]
        if not values:
            return cls(0, 0.0, 0.0, "")
        ranges = Counter(map(_range_of, values))
        return cls(
            len(values),
            len(set(values)) / len(values),
            len(values) / len(lists),
            max(sorted(ranges), key=ranges.__getitem__),
        )

    def resembles(self, other: "Usage") -> bool:
        # The paper's tolerance is for a million objects; a small sample needs room for its error.
        tolerance = _CLOSE + 1 / math.sqrt(max(min(self.values, other.values), 1))
        gaps = abs(self.variety - other.variety), abs(self.cardinality - other.cardinality)
        return self.range == other.range and max(gaps) < tolerance


def _range_of(value: Term) -> str:
    if is_iri(value):
        return "IRI"
    text = text_of(value)
    return "number" if parse_number(text) is not None else "date" if is_evidently_a_date(text) else "string"


class Combinations:
    """Mines a property's combination when it is first needed."""

    def __init__(self, web: Web) -> None:
        self._web = web
        self._samples: dict[Iri, list[Description]] = {}

    def usage(self, predicate: Iri) -> Usage:
        return Usage.from_sample(predicate, self._sample(predicate))

    def companion(self, predicate: Iri, among: Collection[Iri]) -> Iri | None:
        """The one of these properties that nearly always comes with this one, and the other way round."""
        if predicate.startswith(_BUILT_IN):
            return None
        sample, own = self._sample(predicate), self.usage(predicate)
        gaps = {}
        for other in among:
            if other != predicate and not other.startswith(_BUILT_IN) and self._implies(predicate, other):
                usage = Usage.from_sample(other, sample)
                if own.resembles(usage):
                    gaps[other] = abs(own.variety - usage.variety)
        closest = sorted(gaps, key=lambda other: (gaps[other], other))[:_MOST_TRIED]
        return next((other for other in closest if self._implies(other, predicate)), None)

    def _implies(self, predicate: Iri, other: Iri) -> bool:
        sample = self._sample(predicate)
        return sum(other in description for description in sample) > _CONFIDENCE * len(sample)

    def _sample(self, predicate: Iri) -> list[Description]:
        if predicate not in self._samples:
            self._samples[predicate] = [
                description
                for dataset in self._web.datasets
                for description in dataset.describe(
                    dataset.sample(predicate=predicate, size=_SAMPLE), incoming=False
                ).values()
                if predicate in description
            ]
        return self._samples[predicate]
