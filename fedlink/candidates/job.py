"""What every matching method is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from fedlink.core.progress import Progress, silent
from fedlink.core.sampling import hashed_sample, shuffled
from fedlink.core.terms import Iri, Path
from fedlink.datasets.dataset import Dataset

Cardinality: TypeAlias = Literal["1:1", "1:n", "n:1", "n:m"]
Pairs: TypeAlias = list[tuple[Iri, Iri]]

LARGE_JOB = 10_000


@dataclass(frozen=True)
class MatchSettings:
    """The user's choices. `None` leaves one to the method or the data.

    With cardinality `1:n`, one source entity may have several partners. `accepted` holds seeds
    and accepted decisions; `property_pairs` holds (source, target) paths known to be comparable.
    """

    target_class: Iri | None = None
    depth: int = 2
    threshold: float | None = None
    cardinality: Cardinality | None = None
    ignore_existing: bool = False
    accepted: frozenset[tuple[Iri, Iri]] = frozenset()
    rejected: frozenset[tuple[Iri, Iri]] = frozenset()
    property_pairs: tuple[tuple[Path, Path], ...] = ()
    inverse_functional: tuple[Iri, ...] = ()
    scan: Literal["auto", "never", "always"] = "auto"
    # The bytes that scanned names may take. `None` allows as many as a public endpoint is asked for.
    memory: int | None = None


@dataclass(frozen=True)
class Job:
    """Some entities of a source, to be linked to a target. A segment is `part_of` a job of so many."""

    source: Dataset
    target: Dataset
    entities: Sequence[Iri]
    settings: MatchSettings = MatchSettings()
    progress: Progress = silent
    part_of: int = 0

    @cached_property
    def sample(self) -> list[Iri]:
        return hashed_sample(self.entities)

    @cached_property
    def shuffled(self) -> list[Iri]:
        """All the entities, of which any first few are a sample."""
        return shuffled(self.entities, len(self.entities))

    @property
    def size(self) -> int:
        """The entities of the whole job."""
        return self.part_of or len(self.entities)

    @property
    def is_large(self) -> bool:
        return self.size > LARGE_JOB
