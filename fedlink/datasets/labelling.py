"""What entities, classes and properties are called, by their labels alone."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

from fedlink.core.terms import LABEL, Iri, Term, is_literal, language_of, local_name, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.sparql.serialise import is_sendable

_DIRECT_CLAIM = re.compile(r"/prop/direct(?:-normalized)?/(?=P[0-9]+$)")
_PROPERTY_ENTITY = re.compile(r"/entity/(?=P[0-9]+$)")


def label_holder(iri: Iri) -> Iri:
    """Wikibase labels the entity that stands for a property, and not the property."""
    return _DIRECT_CLAIM.sub("/entity/", iri)


def labelled_property(holder: Iri) -> Iri:
    """The reverse of `label_holder`."""
    return _PROPERTY_ENTITY.sub("/prop/direct/", holder)


def label_properties(dataset: Dataset) -> list[Iri]:
    return list(dict.fromkeys([*dataset.settings.label_properties[:1], LABEL]))


def labels_of(dataset: Dataset, iris: Iterable[Iri]) -> dict[Iri, str]:
    """One label for each of the IRIs that has any."""
    wanted = set(filter(is_sendable, iris))
    labels: dict[Iri, str] = {}
    for predicate in label_properties(dataset):
        for iri, values in dataset.values(wanted - labels.keys(), predicate).items():
            if label := best_label(values, dataset.settings.languages):
                labels[iri] = label
    return labels


def best_label(values: Iterable[Term], languages: Sequence[str]) -> str:
    """In the first of the languages that has one, else in none, else in any. English is the default."""
    order = [*(languages or ("en",)), ""]

    def rank(label: Term) -> tuple[int, Term]:
        tag = language_of(label)
        fitting = (place for place, one in enumerate(order) if one in (tag, tag.partition("-")[0]))
        return next(fitting, len(order)), label

    return text_of(min(filter(is_literal, values), key=rank, default=""))


def term_names(dataset: Dataset, iris: Iterable[Iri]) -> dict[Iri, str]:
    """Classes or properties by their labels, or else by the last parts of their IRIs."""
    holders = {iri: label_holder(iri) for iri in iris}
    labels = labels_of(dataset, holders.values())
    return {iri: labels.get(holder) or unquote(local_name(iri)) for iri, holder in holders.items()}
