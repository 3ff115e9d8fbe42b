"""What a source gives where the user chooses nothing: things that a person would recognise."""

from collections.abc import Iterator, Sequence

from fedlink.core.errors import InputError
from fedlink.core.terms import OWL, RDF, RDFS, Iri, text_of
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.datasets.selection import WINDOW

_FREEBASE_SCHEMA = "http://rdf.freebase.com/ns/type."
_CLASSES_OF_THINGS = (OWL + "Thing", OWL + "NamedIndividual", RDFS + "Resource", _FREEBASE_SCHEMA + "object")


def default_classes(dataset: Dataset) -> Iterator[Iri]:
    """Those that have members: a mirror may have been loaded without its type triples."""
    return (cls for cls in dataset.settings.default_class if dataset.has_members(cls))


def default_entities(dataset: Dataset, limit: int | None) -> tuple[list[Iri], list[Iri]]:
    """The entities, and the default classes that gave them. Each class in turn is taken up to the limit."""
    if limit is None:
        classes = list(default_classes(dataset))
        return dataset.select(Selection(classes)), classes
    plain: dict[Iri, None] = {}
    odd: list[Iri] = []
    used = []
    for cls in default_classes(dataset):
        used.append(cls)
        try:
            _gather(dataset, [cls], limit, plain, odd)
        except InputError:
            used.pop()
        if len(plain) >= limit:
            break
    if not used:
        _gather(dataset, [], limit, plain, odd)
    chosen = list(dict.fromkeys([*plain, *odd]))[:limit]
    return sorted(chosen or dataset.select(Selection(used, limit=limit))), used


def _gather(
    dataset: Dataset, classes: Sequence[Iri], limit: int, plain: dict[Iri, None], odd: list[Iri]
) -> None:
    """Add things to `plain` up to the limit, but to `odd` those with names like "!!!", which sort first."""
    labels, seen = dataset.settings.label_properties, set(plain)
    for size in sorted({limit, min(4 * limit, max(limit, WINDOW)), max(limit, WINDOW)}):
        selected = dataset.select(Selection(classes, limit=size))
        fresh = [entity for entity in selected if entity not in seen]
        seen.update(fresh)
        types = dataset.values(fresh, dataset.settings.type_property)
        things = [entity for entity in fresh if not any(map(_is_class_of_schema, types.get(entity, ())))]
        names = dataset.values(things, labels[0]) if labels else {}
        is_odd = {e for e, own in names.items() if not any(text_of(name)[:1].isalpha() for name in own)}
        odd += [entity for entity in things if entity in is_odd]
        waiting = [entity for entity in things if entity not in is_odd]
        while waiting and (room := limit - len(plain)) > 0:
            pages = dataset.stand_ins(waiting[:room])
            plain |= dict.fromkeys(entity for entity in waiting[:room] if entity not in pages)
            del waiting[:room]
        if len(plain) >= limit or len(selected) < size:
            return


def _is_class_of_schema(cls: Iri) -> bool:
    return cls.startswith((RDF, RDFS, OWL, _FREEBASE_SCHEMA)) and cls not in _CLASSES_OF_THINGS
