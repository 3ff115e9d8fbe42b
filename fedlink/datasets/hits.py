"""An entity found by one of its values."""

from collections.abc import Iterable
from typing import NamedTuple

from fedlink.core.terms import Iri, Term
from fedlink.datasets.reader import Reader


class Hit(NamedTuple):
    entity: Iri
    predicate: Iri
    value: Term


def members(reader: Reader, entities: Iterable[Iri], cls: Iri) -> set[Iri]:
    answers = reader.each("members", set(entities), per_key=1, batch=1000, **reader.within(cls))
    return {entity for entity, rows in answers.items() if rows != []}
