"""The entities of a job and the records that they stand in, read from a dataset."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fedlink.datasets.dataset import Dataset
from fedlink.methods.dedupe.references import MOST_NEIGHBOURS, backwards, is_relation
from fedlink.terms import Description, Iri, Path, is_iri


def fetch(
    dataset: Dataset, entities: Sequence[Iri], classes: Sequence[Iri] = ()
) -> tuple[dict[Iri, Description], dict[Iri, str]]:
    """Descriptions and types of the entities, of their neighbours, and of fellows such as co-authors."""
    type_property = dataset.settings.type_property
    own = dataset.describe(entities)
    reached: dict[Iri, Path] = {}
    for description in own.values():
        for path in sorted(description):
            for neighbour in _neighbours(description, path, type_property):
                if neighbour not in own:
                    reached.setdefault(neighbour, path)
    around = dataset.describe(reached, incoming=False)
    fellows: dict[Iri, Path] = {}
    for neighbour, description in around.items():
        for fellow in _neighbours(description, backwards(reached[neighbour]), type_property):
            if fellow not in own and fellow not in around:
                fellows.setdefault(fellow, backwards(reached[neighbour]))
    around |= dataset.describe(fellows, incoming=False)
    descriptions = own | {iri: description for iri, description in around.items() if description}
    types = _types(descriptions, classes, type_property)
    for iri in own:
        # A user who names one class wants its members compared, whatever else they are.
        types[iri] = classes[0] if len(classes) == 1 else types.get(iri, "")
    return descriptions, {**reached, **fellows, **types}


def _neighbours(description: Description, path: Path, type_property: Iri) -> list[Iri]:
    found = [term for term in description.get(path, ()) if is_iri(term)]
    return found if len(found) <= MOST_NEIGHBOURS and is_relation(path, type_property) else []


def _types(
    descriptions: Mapping[Iri, Description], classes: Sequence[Iri], type_property: Iri
) -> dict[Iri, str]:
    """The first class asked for that an entity has; failing that, the commonest of its own."""
    stated = {iri: description.get(type_property, ()) for iri, description in descriptions.items()}
    members = Counter(type_ for types in stated.values() for type_ in types)

    def rank(type_: Iri) -> tuple[int, int, Iri]:
        return classes.index(type_) if type_ in classes else len(classes), -members[type_], type_

    return {iri: min(types, key=rank) for iri, types in stated.items() if types}
