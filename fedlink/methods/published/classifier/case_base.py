"""Labels entities from a base of labelled cases (Song 2014, section 8.3.3)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fedlink.core.arrays import Floats, Indices, Sparse, maxima, sums
from fedlink.core.sampling import shuffled
from fedlink.core.terms import Iri
from fedlink.methods.published.classifier.data_similarity import Similarity, mixed
from fedlink.methods.published.classifier.votes import VOTES

_PAIRS_AT_ONCE = 100_000
_MOST_NAMED = 10
# Past these decimals, the order of additions would break ties.
_DECIMALS = 9


class Neighbour(NamedTuple):
    """A labelled entity that voted."""

    entity: Iri
    label: str
    similarity: float


class Prediction(NamedTuple):
    """`confidence` is the label's share of the vote. An entity that is like no case has no label."""

    entity: Iri
    label: str | None
    confidence: float
    neighbours: tuple[Neighbour, ...]


@dataclass(frozen=True)
class Classifier:
    """`given` holds similarities from elsewhere, by the entities' `numbers`. The data's weigh `alpha`."""

    numbers: Mapping[Iri, int]
    similarity: Similarity
    vote: str
    given: Sparse | None = None
    alpha: float = 1.0

    def predict(self, entities: Sequence[Iri], labelled: Mapping[Iri, str]) -> Iterator[Prediction]:
        if not entities:
            return
        cases = shuffled(labelled, len(labelled))
        names = {name: number for number, name in enumerate(sorted(set(labelled.values())))}
        labels = np.array([names[labelled[case]] for case in cases], np.int64)
        for entity, row in zip(entities, self._similarities(entities, cases, labels), strict=True):
            if not row.any():
                yield Prediction(entity, None, 0.0, ())
                continue
            weights = VOTES[self.vote](row, labels)
            voters = np.flatnonzero(weights)
            totals = sums(labels, weights).round(_DECIMALS + 3)
            closest = maxima(labels[voters], row[voters], len(names))
            winner = np.lexsort((-closest, -totals))[0]
            named = voters[np.argsort(-row[voters], kind="stable")[:_MOST_NAMED]]
            yield Prediction(
                entity,
                labelled[cases[int(np.argmax(labels == winner))]],
                float(totals[winner] / totals.sum()),
                tuple(Neighbour(cases[at], labelled[cases[at]], float(row[at])) for at in named),
            )

    def _similarities(
        self, entities: Sequence[Iri], cases: Sequence[Iri], labels: Indices
    ) -> Iterator[Floats]:
        rows, columns = (
            np.array([self.numbers[iri] for iri in iris], np.int64) for iris in (entities, cases)
        )
        to_cases = self.similarity.to_cases(columns, labels)
        given = None if self.given is None else self.given[:, columns]
        at_once = _PAIRS_AT_ONCE // len(cases) + 1
        for start in range(0, len(rows), at_once):
            part = rows[start : start + at_once]
            found = to_cases(part)
            if given is not None:
                found = mixed(found, given[part].toarray(), self.alpha)
            yield from found.round(_DECIMALS)
