"""What a run returns: links, the evidence for them, and what was learnt on the way."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from fedlink.core.reviewing import Review
from fedlink.core.terms import SAME_AS, Iri

# The `source_path` of the only evidence of a link that was made through the partner in another target.
# Its `source_values` name that partner, and its `target_path` is the property that joins the two.
THROUGH_ANOTHER_TARGET = "through another target"


@dataclass(frozen=True, slots=True)
class Link:
    """A scored pair. It is `known` if the data or the user stated it.

    Only a link that was read from a file, or has been audited, has a `predicate`. Others have their run's.
    """

    source: Iri
    target: Iri
    confidence: float
    source_label: str = ""
    target_label: str = ""
    known: bool = False
    predicate: Iri = field(default="", compare=False)
    # The row's own id, where the target is a table that has ids.
    target_id: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Evidence:
    """One part of a pair's score: positive speaks for the pair, negative against it.

    Paths and values are text for people to read. In the default method the weight is in
    natural log-odds, and a pair's weights add up to the log-odds of its confidence.
    """

    weight: float
    source_path: str
    target_path: str = ""
    source_values: tuple[str, ...] = ()
    target_values: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Unmatched:
    """A source entity that got no link, and why."""

    source: Iri
    label: str
    reason: str


@dataclass(frozen=True, slots=True)
class Verdict:
    """An audited link: "confirmed", "doubtful", "wrong", "moved" or "dead", and any better partner.

    One that is passed on as it came is "unjudged".
    """

    source: Iri
    target: Iri
    confidence: float
    verdict: str
    suggestion: Iri
    reason: str
    source_label: str
    target_label: str
    suggestion_label: str
    predicate: Iri = SAME_AS


@dataclass(frozen=True, slots=True)
class PropertyPair:
    """Two comparable paths, and the share of likely links in which their values agree."""

    source_path: str
    target_path: str
    comparison: str
    agreement: float


@dataclass(frozen=True, slots=True)
class ColumnUse:
    """What a table's column was taken for, and the target's paths that it met: None if it is no evidence."""

    header: str
    kind: str
    compared_with: tuple[str, ...] | None


@dataclass(frozen=True, slots=True)
class Mention:
    """A value of a linked column: that column's header, and the number of rows that name the value."""

    column: str
    rows: int


@dataclass(frozen=True, slots=True)
class Mentioning:
    """A column that names the target's things: of some values `tried`, so many were `found`.

    Or it `is_taken_as_name` of the rows, although they have a title of their own.
    """

    column: str
    found: int = 0
    tried: int = 0
    is_taken_as_name: bool = False


@dataclass(frozen=True)
class Findings:
    """What a method found between one source and one target.

    `links` reach the threshold and are sorted by source and target. `candidates` gives every
    scored pair of one source entity, best first. `dry_stage` says, when there are no links,
    where the run ran dry and what to try. In a job cut into segments, `evidence` is cheap only
    if it is asked for segment by segment, which `segment_of` tells for a source entity.
    `partner_rate` is the estimated share of the entities whose partner, or duplicate, was found.
    `scanned` names the target's properties that were read whole, if the method may scan.
    """

    links: Sequence[Link]
    threshold: float
    candidates: Callable[[Iri], Sequence[Link]]
    evidence: Callable[[Iri, Iri], Sequence[Evidence]]
    unmatched: Sequence[Unmatched] = ()
    keys: Sequence[str] = ()
    properties: Sequence[PropertyPair] = ()
    cardinality: str = ""
    dry_stage: str = ""
    counts: Mapping[str, float] = field(default_factory=dict)
    segment_of: Callable[[Iri], int] = field(default=lambda entity: 0)
    partner_rate: float | None = None
    scanned: Sequence[str] | None = None
    # Given where links are made as they are read, so that counting need not make them.
    known_links: int | None = None
    # Signs that the run has gone wrong as a whole.
    warnings: Sequence[str] = ()
    mentioning: Sequence[Mentioning] = ()

    def count_known(self) -> int:
        return sum(link.known for link in self.links) if self.known_links is None else self.known_links


@dataclass(frozen=True)
class Side:
    """One of the two datasets of a linkset, and the traffic that it saw."""

    name: str
    endpoint: str = ""
    graph: Iri = ""
    file: str = ""
    dataset_iri: Iri = ""
    homepage: Iri = ""
    entity_class: Iri = ""
    requests: int = 0
    cache_hits: int = 0


@dataclass(frozen=True)
class Run:
    """Findings with their provenance: all that an output needs.

    `failures` maps whatever could not be fetched to the reason; the result is complete only
    if it is empty. `notices` are sentences that the user should read. Where columns were linked,
    the entities are their values, and each is in `mentions`.
    """

    source: Side
    target: Side
    entities: Sequence[Iri]
    findings: Findings
    method: str
    settings: Mapping[str, str | int | float | bool]
    version: str
    created: datetime
    predicate: Iri = SAME_AS
    license: Iri = ""
    creator: str = ""
    dump: Iri = ""
    failures: Mapping[str, str] = field(default_factory=dict)
    notices: Sequence[str] = ()
    accepted: frozenset[tuple[Iri, Iri]] = frozenset()
    rejected: frozenset[tuple[Iri, Iri]] = frozenset()
    review: Review = field(default_factory=Review)
    columns: Sequence[ColumnUse] = ()
    mentions: Mapping[Iri, Mention] = field(default_factory=dict)
    # For each linked column, those that describe its values.
    describing: Mapping[str, Sequence[str]] = field(default_factory=dict)
