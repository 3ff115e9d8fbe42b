"""The links that a source states to a target, and the properties that would give a link away."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from fedlink.candidates.job import Pairs
from fedlink.candidates.stated import host_of
from fedlink.core.results import Link
from fedlink.core.terms import MATCHES, Iri, local_name, steps, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.tables import TableDataset
from fedlink.files.relations import known_predicate

_MOST_FOLDERS = 10


class Namespace:
    """Whether an IRI looks like one of a dataset's, to judge by a sample of them."""

    def __init__(self, sample: Iterable[Iri]) -> None:
        self._folders: dict[str, set[str]] = defaultdict(set)
        for iri in sample:
            self._folders[host_of(iri)].add(_first_folder(iri))

    def __contains__(self, iri: Iri) -> bool:
        folders = self._folders.get(host_of(iri), set())
        # Where there are many, they are the entities' own numbers.
        return _first_folder(iri) in folders or len(folders) > _MOST_FOLDERS


def _first_folder(iri: Iri) -> str:
    return "".join(iri.split("/")[3:-1][:1])


def links_in(source: Dataset, entities: Sequence[Iri], target: Namespace) -> list[Link]:
    """Those under the usual predicates. A table may instead have one column of the target's IRIs."""
    found: dict[Iri, Pairs] = defaultdict(list)
    for entity, description in source.describe(entities, incoming=False).items():
        for path, values in description.items():
            found[path] += [(entity, text_of(v)) for v in values if ":" in v and text_of(v) in target]
    headers = source.columns if isinstance(source, TableDataset) else {}
    named = {path: known for path in found if (known := known_predicate(headers.get(path, path)))}
    links = [Link(*pair, 1.0, predicate=known) for path, known in named.items() for pair in found[path]]
    if not isinstance(source, TableDataset) or any(link.predicate in MATCHES for link in links):
        return links
    # A column of places or classes repeats its values, and one of partners does not.
    unnamed = (pairs for path, pairs in found.items() if path not in named)
    column = max(unnamed, key=lambda pairs: len({partner for _, partner in pairs}), default=[])
    return links + [Link(*pair, 1.0) for pair in column]


def carriers(dataset: Dataset, pairs: Pairs) -> set[Iri]:
    """The properties by which the pairs' first ends name the second, by IRI or by its number."""
    partners: dict[Iri, set[str]] = defaultdict(set)
    for entity, partner in pairs:
        number = local_name(partner)
        partners[entity] |= {partner, number} if any(map(str.isdigit, number)) else {partner}
    held: Counter[Iri] = Counter()
    naming: Counter[Iri] = Counter()
    for entity, description in dataset.describe(partners, incoming=False).items():
        for path, values in description.items():
            held[steps(path)[0]] += 1
            naming[steps(path)[0]] += not partners[entity].isdisjoint(map(text_of, values))
    return {*MATCHES, *(predicate for predicate in naming if 4 * naming[predicate] > held[predicate])}
