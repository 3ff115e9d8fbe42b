"""A reviewer's decisions, and what a reviewer is shown in order to make them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from fedlink.core.terms import Iri

Verdict: TypeAlias = Literal["accept", "reject", "no partner"]
# Header and text, for each column.
Cells: TypeAlias = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class SavedRow:
    """A table's row as it was when it was decided on.

    `namesakes` are the table's other rows of a like name, so that none is later taken for this one
    after an edit. None if they are not known.
    """

    cells: Cells
    namesakes: tuple[Cells, ...] | None = None


@dataclass(frozen=True, slots=True)
class Decision:
    """A verdict on a pair, or "no partner" on a source alone, where `dataset` names what was searched.

    `not_applied` is the reason for which the latest run could not use it.
    """

    source: Iri
    target: Iri
    verdict: Verdict
    source_row: SavedRow | None = None
    target_row: SavedRow | None = None
    dataset: str = ""
    not_applied: str = ""


@dataclass(frozen=True, slots=True)
class Summary:
    """An entity in words. Each fact is a property's name and some of its values."""

    name: str
    description: str = ""
    classes: Sequence[str] = ()
    facts: Sequence[tuple[str, Sequence[str]]] = ()


@dataclass
class Shown:
    """What is known of some entities of one side. `properties` spells out names such as P569."""

    summaries: dict[Iri, Summary] = field(default_factory=dict)
    rows: dict[Iri, SavedRow] = field(default_factory=dict)
    properties: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _nothing(entities: Sequence[Iri]) -> Shown:
    return Shown()


@dataclass(frozen=True)
class Review:
    """What a run hands on to its review page.

    `decisions` maps each decision that was read to what became of it. The two functions take
    entities in the order of their need, and cost nothing until they are called.
    """

    decisions: Mapping[Decision, Decision] = field(default_factory=dict)
    show_sources: Callable[[Sequence[Iri]], Shown] = _nothing
    show_targets: Callable[[Sequence[Iri]], Shown] = _nothing
