"""The IRIs found so far, each with the step that found it."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from fedlink.core.terms import Iri

Step: TypeAlias = Literal[
    "given", "same-as", "inverse-functional", "functional", "cardinality", "self-training", "seeds"
]


@dataclass(frozen=True, slots=True)
class Coreferent:
    """An IRI of the thing. `via` is the IRI that led to it, and `reason` is the statement or value used.

    `round` counts steps from the start in the kernel, and iterations in learning. `confidence` is 1
    in the kernel; for a learnt value, it is the share of its holders that were known before.
    """

    iri: Iri
    step: Step
    via: Iri = ""
    reason: str = ""
    round: int = 0
    confidence: float = 1.0


@dataclass
class Found:
    """`refused` holds the IRIs that are stated to be different from one that was found."""

    most: int
    members: dict[Iri, Coreferent] = field(default_factory=dict)
    refused: set[Iri] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)

    def add(self, new: Coreferent) -> bool:
        if new.iri in self.members or new.iri in self.refused:
            return False
        if len(self.members) >= self.most:
            self.note(
                f"Stopped at {self.most:,} IRIs, so there may be more. Raise the bound with --max-iris."
            )
            return False
        self.members[new.iri] = new
        return True

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
