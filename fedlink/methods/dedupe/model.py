"""Blocking and learning for references of several types."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from fedlink.compare.arrays import Indices
from fedlink.methods.dedupe.blocking import block
from fedlink.methods.dedupe.fields import Field, choose_fields
from fedlink.methods.dedupe.learning import learn_attributes, learn_relations
from fedlink.methods.dedupe.references import Reference
from fedlink.methods.dedupe.weights import Weights
from fedlink.terms import Iri

Model: TypeAlias = Mapping[str, Weights]
# For each type, pairs of places among the references of that type.
Blocks: TypeAlias = Mapping[str, Indices]


def by_type(references: Sequence[Reference]) -> dict[str, list[Reference]]:
    groups: dict[str, list[Reference]] = defaultdict(list)
    for reference in references:
        groups[reference.type].append(reference)
    return dict(sorted(groups.items()))


def find_blocks(references: Sequence[Reference], model: Model | None = None) -> Blocks:
    """The potential duplicates. With a model, its fields are used instead of chosen afresh."""

    def fields(type_: str, group: Sequence[Reference]) -> list[Field]:
        known = model.get(type_) if model else None
        return [learnt.field for learnt in known.fields] if known else choose_fields(group)

    return {type_: block(group, fields(type_, group)) for type_, group in by_type(references).items()}


def learn(references: Sequence[Reference], blocks: Blocks) -> Model:
    groups = by_type(references)
    model = {}
    rough: dict[Iri, Iri] = {}
    for type_, group in groups.items():
        model[type_], numbers = learn_attributes(group, choose_fields(group), blocks[type_])
        first: dict[int, Iri] = {}
        for reference, number in zip(group, numbers.tolist(), strict=True):
            rough[reference.iri] = first.setdefault(number, reference.iri)
    return {
        type_: replace(weights, relations=learn_relations(groups[type_], rough))
        for type_, weights in model.items()
    }
