"""Cross-validation, with accuracy, sensitivity and specificity (Song 2014, equations 8.4 to 8.6)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fedlink.core.sampling import shuffled
from fedlink.core.terms import Iri
from fedlink.methods.published.classifier.case_base import Classifier, Prediction


class LabelScores(NamedTuple):
    """One label against all the others."""

    entities: int
    sensitivity: float
    specificity: float


@dataclass(frozen=True)
class Validation:
    """`predictions` has each labelled entity, as labelled by the folds that it is not in."""

    accuracy: float
    labels: Mapping[str, LabelScores]
    predictions: Sequence[Prediction]


def split(labelled: Mapping[Iri, str], folds: int, seed: int) -> list[list[Iri]]:
    """Each label's entities are dealt out in turn, so that every fold has its share of them."""
    seeded = {f"{seed} {entity}": entity for entity in labelled}
    dealt = sorted((seeded[key] for key in shuffled(seeded, len(seeded))), key=labelled.__getitem__)
    return [dealt[fold::folds] for fold in range(folds)]


def held_out(
    classifier: Classifier, labelled: Mapping[Iri, str], folds: int, seed: int
) -> Iterator[Prediction]:
    for fold in split(labelled, folds, seed):
        hidden = set(fold)
        yield from classifier.predict(fold, {e: label for e, label in labelled.items() if e not in hidden})


def scored(predictions: Sequence[Prediction], truth: Mapping[Iri, str]) -> Validation:
    """An entity that got no label counts as wrong. There must be two true labels or more."""
    actual = Counter(truth[each.entity] for each in predictions)
    guessed = Counter(each.label for each in predictions)
    right = Counter(each.label for each in predictions if each.label == truth[each.entity])
    total = len(predictions)
    labels = {
        label: LabelScores(count, right[label] / count, 1 - (guessed[label] - right[label]) / (total - count))
        for label, count in sorted(actual.items())
    }
    return Validation(right.total() / total, labels, sorted(predictions, key=lambda each: each.entity))
