"""How well each property tells entities apart and how many it covers, from sampled COUNT queries."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from fedlink.core.errors import EndpointError
from fedlink.core.sampling import SAMPLE_SIZE, hashed_sample
from fedlink.core.terms import Iri, Path, Term, is_literal, steps, text_of
from fedlink.core.threads import together
from fedlink.datasets.descriptions import Descriptions
from fedlink.datasets.edges import MOST_INCOMING, step_of
from fedlink.datasets.reader import MOST_PER_KEY, FullRow, Reader
from fedlink.sparql.faults import Unusable
from fedlink.sparql.templates import is_sendable


@dataclass(frozen=True, slots=True)
class PropertyStats:
    """Counts for one path over a sample of `size` entities, of which `subjects` have it."""

    triples: int
    distinct: int
    subjects: int
    literals: int
    size: int

    @property
    def discriminability(self) -> float:
        """Distinct values over triples. It falls as a sample grows: compare equal sizes only."""
        return self.distinct / self.triples if self.triples else 0.0

    @property
    def coverage(self) -> float:
        return self.subjects / self.size if self.size else 0.0


@dataclass(frozen=True)
class Profile:
    size: int
    properties: dict[Path, PropertyStats]


def measure(reader: Reader, descriptions: Descriptions, entities: Iterable[Iri]) -> Profile:
    sample = list(filter(is_sendable, hashed_sample(entities)))
    outward, inward = together(
        lambda: _direction(reader, descriptions, sample, backward=False),
        lambda: _direction(reader, descriptions, sample, backward=True),
    )
    return Profile(len(sample), dict(sorted((outward | inward).items())))


def _direction(
    reader: Reader, descriptions: Descriptions, sample: list[Iri], *, backward: bool
) -> dict[Path, PropertyStats]:
    if backward and reader.noise.drops_incoming_edges:
        # To fill the count's window, the server might have to sift all of a hub's noise.
        return _count_here(descriptions, sample, backward)
    try:
        rows = count_edges(reader, sample, backward=backward)
    except Unusable:
        raise
    except EndpointError:
        # One entity may be to blame. Fetching edges finds and reports it, and keeps the others.
        return _count_here(descriptions, sample, backward)
    counted = {predicate: [int(text_of(count)) for count in counts] for predicate, *counts in rows}
    if sum(counts[0] for counts in counted.values()) >= _window(backward) or len(rows) == MOST_PER_KEY:
        # A full window holds whichever edges the server met first; fetched edges are capped fairly.
        return _count_here(descriptions, sample, backward)
    return {
        step_of(predicate, backward=backward): PropertyStats(
            triples, distinct, subjects, literals, len(sample)
        )
        for predicate, (triples, distinct, subjects, literals) in counted.items()
        if reader.noise.allows_property(predicate)
    }


def _count_here(descriptions: Descriptions, sample: list[Iri], backward: bool) -> dict[Path, PropertyStats]:
    edges = descriptions.edges(sample, backward).descriptions()
    values: dict[Path, list[Term]] = {}
    subjects: Counter[Path] = Counter()
    for entity in sample:
        for path, its_values in edges.get(entity, {}).items():
            if len(steps(path)) == 1:
                values.setdefault(path, []).extend(its_values)
                subjects[path] += 1
    return {
        path: PropertyStats(
            len(found), len(set(found)), subjects[path], sum(map(is_literal, found)), len(sample)
        )
        for path, found in values.items()
    }


def _window(backward: bool) -> int:
    return SAMPLE_SIZE * (MOST_INCOMING if backward else MOST_PER_KEY) + 1


def count_edges(reader: Reader, sample: list[Iri], *, backward: bool) -> list[FullRow]:
    if not sample:
        return []
    rows = reader.rows(
        "profile",
        limit=MOST_PER_KEY,
        entities=sample,
        backward=backward,
        window=_window(backward),
        only=[],
        **reader.distinct,
        **reader.noise.edge_filters,
    )
    # Some engines answer a GROUP BY over nothing with one unbound row.
    return [row for row in rows if row[0]]
