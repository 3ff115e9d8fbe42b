"""Learns which properties identify an entity (Song and Heflin 2011, Algorithm 1)."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Description, Iri, Path, Term, is_literal
from fedlink.datasets.profile import Profile

# The paper's alpha and beta.
GOOD_SCORE = 0.9
LEAST_DISCRIMINABILITY = 0.3
MOST_PATHS = 4
MOST_COMBINATIONS = 100


@dataclass(frozen=True, slots=True)
class Key:
    paths: tuple[Path, ...]
    discriminability: float
    coverage: float

    @property
    def score(self) -> float:
        """The harmonic mean of discriminability and coverage."""
        total = self.discriminability + self.coverage
        return 2 * self.discriminability * self.coverage / total if total else 0.0


def learn_keys(profile: Profile, descriptions: Mapping[Iri, Description]) -> list[Key]:
    """Every key that was scored, best first.

    While no key is good, the most discriminating one is combined with each of the others. The
    profile gives single predicates. Combined keys, and paths through blank nodes, are counted in
    a sample of the descriptions that is no larger than the profile's.
    """
    sample = [descriptions[entity] for entity in hashed_sample(descriptions, profile.size)]
    keys = [key for key in _single_keys(profile, sample) if key.discriminability >= LEAST_DISCRIMINABILITY]
    scored = list(keys)
    while sample and len(keys) > 1 and max(key.score for key in keys) <= GOOD_SCORE:
        best = min(keys, key=lambda key: (-key.discriminability, *_rank(key)))
        if len(best.paths) == MOST_PATHS:
            break
        unions = (tuple(dict.fromkeys(best.paths + key.paths)) for key in keys if key is not best)
        combined = (_measured(paths, sample) for paths in unions)
        keys = [key for key in combined if key.discriminability >= LEAST_DISCRIMINABILITY]
        scored += keys
    return sorted(scored, key=_rank)


def _rank(key: Key) -> tuple[float, int, tuple[Path, ...]]:
    return -key.score, len(key.paths), key.paths


def _single_keys(profile: Profile, sample: list[Description]) -> list[Key]:
    counted = [
        Key((path,), stats.discriminability, stats.coverage)
        for path, stats in profile.properties.items()
        if 2 * stats.literals > stats.triples
    ]
    longer = {
        path for d in sample for path, values in d.items() if " " in path and any(map(is_literal, values))
    }
    return counted + [_measured((path,), sample) for path in sorted(longer)]


def _measured(paths: tuple[Path, ...], sample: list[Description]) -> Key:
    """A combined value joins one value of each path; an entity is covered if it has any of them."""
    combinations: list[tuple[Term, ...]] = []
    covered = 0
    for description in sample:
        parts = [list(filter(is_literal, description.get(path, ()))) for path in paths]
        if any(parts):
            covered += 1
            product = itertools.product(*(part or [""] for part in parts))
            combinations += itertools.islice(product, MOST_COMBINATIONS)
    return Key(paths, len(set(combinations)) / max(len(combinations), 1), covered / len(sample))
