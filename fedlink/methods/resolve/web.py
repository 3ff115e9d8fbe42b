"""Several datasets, read as one graph."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from fedlink.core.errors import EndpointError
from fedlink.core.terms import XSD, Description, Iri, Path, Term, is_iri, literal, text_of
from fedlink.datasets.dataset import Dataset

# Below the row cap of any common server.
_MOST_HOLDERS = 900


class Fact(NamedTuple):
    """A property-value pair."""

    predicate: Iri
    value: Term


class Web:
    def __init__(self, datasets: Sequence[Dataset]) -> None:
        self.datasets = datasets

    def describe(self, iris: Collection[Iri], *, incoming: bool = False) -> dict[Iri, Description]:
        """What all the datasets say of each IRI, one step deep."""
        merged: dict[Iri, dict[Path, set[Term]]] = {iri: defaultdict(set) for iri in sorted(iris)}
        for dataset in self.datasets:
            for iri, description in dataset.describe(iris, incoming=incoming).items():
                for path in (path for path in description if " " not in path):
                    merged[iri][path].update(description[path])
        return {iri: {p: tuple(sorted(found[p])) for p in sorted(found)} for iri, found in merged.items()}

    def values(self, iris: Collection[Iri], step: Path) -> dict[Iri, set[Term]]:
        merged: dict[Iri, set[Term]] = {iri: set() for iri in sorted(iris)}
        for dataset in self.datasets:
            for iri, values in dataset.values(iris, step).items():
                merged[iri].update(values)
        return merged

    def look_up(self, values: Collection[Term], predicate: Iri) -> dict[Term, set[Iri]]:
        merged: dict[Term, set[Iri]] = {value: set() for value in sorted(values)}
        for dataset in self.datasets:
            for value, hits in dataset.look_up(values, predicate=predicate).items():
                merged[value].update(hit.entity for hit in hits)
        return merged

    def rows(self, dataset: Dataset, template: str, *, limit: int, **bindings: object) -> list[Term] | None:
        """The first column of an answer; None, and a recorded failure, if there is no complete one."""
        try:
            return [row[0] for row in dataset.endpoint.select(template, limit=limit, **bindings) if row[0]]
        except EndpointError as error:
            dataset.endpoint.failures[f"{template} at {dataset.name}"] = str(error)
            return None

    def holders(self, facts: Sequence[Fact], at_most: int) -> set[Iri] | None:
        """The IRIs that have all of one or two facts, or None if COUNT queries find too many."""
        at_most = min(at_most, _MOST_HOLDERS - 1)
        first, *second = facts
        bindings = {
            "predicate": first.predicate,
            "values": _forms(first.value),
            "companion": second[0].predicate if second else None,
            "companion_values": _forms(second[0].value) if second else None,
        }
        found: set[Iri] = set()
        worth_asking = []
        for dataset in self.datasets:
            count = self.rows(dataset, "resolve_count", limit=1, at_most=at_most + 1, **bindings)
            if not count or int(text_of(count[0])) > at_most:
                return None
            worth_asking += [dataset] * (int(text_of(count[0])) > 0)
        for dataset in worth_asking:
            found.update(self.rows(dataset, "resolve_holders", limit=at_most + 1, **bindings) or ())
        return found


def _forms(value: Term) -> list[Term]:
    """Datasets write one text with a language tag, with a datatype, or bare."""
    if is_iri(value):
        return [value]
    text = text_of(value)
    return sorted({value, literal(text), literal(text, "en"), f"{literal(text)}^^{XSD}string"})


def iris_among(terms: Iterable[Term]) -> list[Iri]:
    return sorted(filter(is_iri, terms))
