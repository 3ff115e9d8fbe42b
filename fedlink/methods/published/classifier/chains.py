"""Entities as chains: the leaves at the end of each path, which alone are comparable (section 8.3.2)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.terms import Description, Iri, Path, Term, is_literal, local_name, steps, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.graph.roles import kind_at
from fedlink.kinds.code import CODE
from fedlink.kinds.grade import GRADE
from fedlink.kinds.kind import Kind
from fedlink.methods.published.epwng.context import Contexts

# Each grade's index, by its name in lower case.
Scale: TypeAlias = Mapping[str, float]

_ENTITIES_AT_ONCE = 2_000
_VALUES_FOR_KIND = 500


@dataclass
class Leaves:
    """The ends of one path, each with the number of its entity."""

    entities: list[int] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)


@dataclass(frozen=True)
class Chains:
    """One path's leaves: quantities, which lie on a line, and symbols, which are equal or not."""

    kind: Kind
    quantities: Floats
    quantity_holders: Indices
    symbols: Sequence[Term]
    symbol_holders: Indices
    # From the lowest declared grade to the highest; 0 where there are no grades.
    span: float = 0.0

    @property
    def holders(self) -> Indices:
        return np.concatenate([self.quantity_holders, self.symbol_holders])


class _Evidence(Contexts):
    """Neighbourhoods in which no step, at any depth or in either direction, is a hidden property."""

    def __init__(self, dataset: Dataset, depth: int, hidden: Collection[Iri]) -> None:
        # The discount makes a full bag give up its farthest paths first.
        super().__init__(dataset, "E2-D", depth)
        self._hidden = {*hidden, *("^" + predicate for predicate in hidden)}

    def read(self, entities: Iterable[Iri]) -> dict[Iri, Description]:
        kept = {
            entity: {path: ends for path, ends in description.items() if self._hidden.isdisjoint(steps(path))}
            for entity, description in super().read(entities).items()
        }
        self.descriptions.update(kept)
        return kept


def read_leaves(
    dataset: Dataset, entities: Sequence[Iri], depth: int, hidden: Collection[Iri]
) -> tuple[dict[Iri, int], dict[Path, Leaves]]:
    """A number for each entity that could be fetched, and the leaves of each path."""
    evidence = _Evidence(dataset, depth, hidden)
    numbers: dict[Iri, int] = {}
    found: dict[Path, Leaves] = defaultdict(Leaves)
    for start in range(0, len(entities), _ENTITIES_AT_ONCE):
        for entity, bag in evidence.bags(entities[start : start + _ENTITIES_AT_ONCE]).items():
            number = numbers[entity] = len(numbers)
            for chain in bag.paths:
                found[chain.path].entities.append(number)
                found[chain.path].terms.append(chain.end)
    return numbers, dict(sorted(found.items()))


def chains_of(path: Path, leaves: Leaves, stated: Mapping[Path, str], scale: Scale | None = None) -> Chains:
    """A value that is not of its path's kind, such as a word among numbers, is a symbol."""
    literals = list(filter(is_literal, leaves.terms))
    sample = [text_of(term).strip() for term in literals[:: len(literals) // _VALUES_FOR_KIND + 1]]
    kind = GRADE if scale else kind_at(path, sample, stated) if sample else CODE
    places = {term: _place(term, kind, scale) for term in set(leaves.terms)}
    quantities = np.array([places[term] for term in leaves.terms], np.float64)
    holders, is_symbol = np.array(leaves.entities, np.int64), np.isnan(quantities)
    spelt = {term: _symbol(term) for term, place in places.items() if place is None}
    symbols = [spelt[term] for term in leaves.terms if term in spelt]
    span = max(scale.values()) - min(scale.values()) if scale else 0.0
    return Chains(kind, quantities[~is_symbol], holders[~is_symbol], symbols, holders[is_symbol], span)


def _symbol(term: Term) -> Term:
    return f'"{text_of(term).strip().casefold()}"' if is_literal(term) else term


def _place(term: Term, kind: Kind, scale: Scale | None) -> float | None:
    text = text_of(term).strip()
    if scale:
        names = [text] if is_literal(term) else [text, local_name(text)]
        return next((scale[name.casefold()] for name in names if name.casefold() in scale), None)
    return kind.quantity(text)
