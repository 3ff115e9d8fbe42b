"""What is known of a target apart from any link."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fedlink.core.terms import Iri, Path


@dataclass(frozen=True)
class Background:
    """`population` is the number of targets, as far as a bounded count went.

    `collisions` gives, for each property, how often two entities of `sample` have the same value.
    `namesakes` gives names of the sample, each with the number of other targets that a look-up under
    `predicate` finds. `decoys` does the same for names made up from the job's, which have no partner.
    """

    population: int = 0
    sample: Sequence[Iri] = ()
    collisions: Mapping[Path, float] = field(default_factory=dict)
    predicate: Iri = ""
    namesakes: Sequence[tuple[str, int]] = ()
    decoys: Sequence[tuple[str, int]] = ()


def collision_rate(values: int, distinct: int) -> float:
    """The chance that two values are equal, from how many of a sample are distinct."""
    repeats = values - distinct
    # Few repeats are that many equal pairs; many repeats mean that the sample holds every value.
    return max(2 * repeats / max(values, 1) ** 2, repeats / max(values * distinct, 1))
