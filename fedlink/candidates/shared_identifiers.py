"""The entities of a target that carry the same identifier as some entities of another dataset."""

from collections.abc import Iterator, Mapping
from statistics import median

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp, key_texts, look_up
from fedlink.candidates.registries import REGISTRIES, schemes_of
from fedlink.candidates.survey import Survey, survey
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Description, Iri, Path, local_name
from fedlink.core.text import squash
from fedlink.datasets.dataset import Dataset
from fedlink.graph.roles import kind_at
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.parsers.identifiers import ADDRESS_LAYOUTS, layouts_of, split_address

_LEAST_CONFIRMING = 2
_MOSTLY = 0.8
# Two lists may well both count from 1, or from A1.
_SHORTEST_UNCONFIRMED = 6


def by_shared_identifier(job: Job, known: Mapping[Iri, Iri]) -> dict[Iri, tuple[Iri, Iri]]:
    """For the job's entities: the target's entity, and its property that holds the identifier.

    `known` are other entities of the source with their partners. They show which properties mean the same.
    """
    source, target, cls = job.source, job.target, job.settings.target_class
    known = {entity: known[entity] for entity in hashed_sample(known)}
    ours = survey(source, sorted({*job.sample, *known}))
    theirs = survey(target, sorted({*target.sample(cls=cls), *known.values()}))
    look_ups = list(_pairs_of_identifiers(source, ours, target, theirs, known))
    described = source.describe(job.entities, incoming=False) if look_ups else {}
    found: dict[Iri, dict[Iri, Iri]] = {}
    for one in look_ups:
        spellings = {entity: one.usual(own) for entity, own in described.items()}
        hits = look_up(target, cls, one.predicate, one.forms, spellings)[0]
        alone = _sole_holders(source, {entity: described[entity] for entity, _ in hits}, one.paths[0])
        for entity, holder in hits:
            if entity in alone:
                found.setdefault(entity, {}).setdefault(holder, one.predicate)
    # Identifiers that lead to two entities prove neither.
    return {entity: min(holders.items()) for entity, holders in found.items() if len(holders) == 1}


def _sole_holders(source: Dataset, described: Mapping[Iri, Description], path: Path) -> set[Iri]:
    """The chapters of a book all have its ISBN, and none of them is the book."""
    values = {value for own in described.values() for value in own[path]}
    holders = source.look_up(values, predicate=path) if values else {}
    return {
        entity
        for entity, own in described.items()
        if all({hit.entity for hit in holders.get(value, ())} == {entity} for value in own[path])
    }


def _pairs_of_identifiers(
    source: Dataset, ours: Survey, target: Dataset, theirs: Survey, known: Mapping[Iri, Iri]
) -> Iterator[LookUp]:
    # A large target's sample shows few of its identifiers.
    of_target = {path: {name} for path, name in target.settings.identifier_properties.items()}
    of_target |= _identifiers(target, theirs)
    for a, our_registries in _identifiers(source, ours).items():
        for b, their_registries in of_target.items():
            both = [
                (
                    _codes(ours.descriptions.get(entity, {}), a),
                    _codes(theirs.descriptions.get(partner, {}), b),
                )
                for entity, partner in known.items()
            ]
            agreeing = [not one.isdisjoint(other) for one, other in both if one and other]
            is_called_alike = squash(local_name(a)) == squash(local_name(b))
            is_long = median(map(len, ours.texts[a])) >= _SHORTEST_UNCONFIRMED
            has_reason = (
                sum(agreeing) >= _LEAST_CONFIRMING
                or our_registries & their_registries
                or (is_called_alike and is_long)
            )
            if has_reason and sum(agreeing) >= _MOSTLY * len(agreeing):
                usual = (
                    layout for name in sorted(their_registries) for layout in ADDRESS_LAYOUTS.get(name, ())
                )
                habits = Habits(layouts=(*layouts_of(theirs.texts.get(b, [])), *usual))
                yield LookUp((a,), b, tuple(sorted(theirs.code_forms)), kind=CODE, habits=habits)


def _identifiers(dataset: Dataset, side: Survey) -> dict[Path, set[str]]:
    """The codes that no two entities share, each with the registries that may have issued it."""
    stated, found = dataset.settings.identifier_properties, {}
    for path, texts in side.texts.items():
        # Long numbers that never repeat may be populations, so a number needs a name that says what it is.
        is_code = kind_at(path, texts, dataset.settings.kinds).is_code
        registries = schemes_of(path, texts, side.identifiers.get(path, "")) & REGISTRIES
        registries |= {stated[path]} if path in stated else set()
        is_own = " " not in path and len(set(texts)) == len(texts)
        if is_own and (is_code or (registries and path not in side.words)):
            found[path] = registries
    return found


def _codes(description: Description, path: Path) -> set[str]:
    return {squash(split_address(text)[1]).lstrip("0") for text in key_texts(description, [path])}
