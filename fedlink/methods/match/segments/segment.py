"""What a worker does for `match`: link the entities of one segment, and give back the scores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fedlink.candidates.job import Job, MatchSettings
from fedlink.candidates.plan import Plan
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.methods.match.linker import Linker, Origin
from fedlink.methods.match.warnings import warnings_about
from fedlink.model.parameters import Model


@dataclass(frozen=True)
class Segment:
    """Without a model, one is learnt.

    `scannable` lists the target's keys that the segment is to scan itself. `hints` are candidates found
    beforehand, each with its origin, and `elsewhere` gives the links of neighbours in other segments.
    """

    entities: Sequence[Iri]
    job_size: int
    settings: MatchSettings
    plan: Plan
    model: Model | None
    scannable: Sequence[Iri]
    hints: Sequence[tuple[Iri, Iri, int]]
    elsewhere: Mapping[Iri, Sequence[tuple[Iri, float]]]


@dataclass(frozen=True)
class Scores:
    """A segment's pairs, as places among its entities and among `targets`, with log-odds before rivalry.

    An entity's label is None if the source gave no description of it. Only the segment that learns the
    model gives `warnings`.
    """

    model: Model
    labels: list[str | None]
    fingerprints: list[int]
    targets: list[Iri]
    target_labels: list[str]
    left: list[int]
    right: list[int]
    scores: list[float]
    origins: list[int]
    known: list[bool]
    refused: list[bool]
    warnings: list[str]


class SegmentLinker(Linker):
    def __init__(self, datasets: Sequence[Dataset], segment: Segment) -> None:
        source, target = datasets
        job = Job(source, target, segment.entities, segment.settings, part_of=segment.job_size)
        super().__init__(job, segment.plan, segment.model)
        self.indexes = target.endpoint.derived
        self._segment = segment
        self.scoring.elsewhere = segment.elsewhere

    def _first_candidates(self) -> None:
        super()._first_candidates()
        segment = self._segment
        for origin in Origin:
            if pairs := [(source, target) for source, target, its in segment.hints if its == origin]:
                self._add(pairs, origin)
        # A neighbour's partner tells who lies next to it only once it has been read.
        self.target.read(partner for partners in segment.elsewhere.values() for partner, _ in partners)
        self._apply_verdicts()

    def _look_further(self, entities: list[Iri]) -> None:
        # What a scan may cost is settled for the whole job.
        self.finder.scannable = list(self._segment.scannable)
        super()._look_further(entities)


def link(datasets: Sequence[Dataset], segment: Segment) -> SegmentLinker:
    linker = SegmentLinker(datasets, segment)
    linker.link()
    return linker


def score(datasets: Sequence[Dataset], segment: Segment) -> Scores:
    linker = link(datasets, segment)
    scoring = linker.scoring
    source, target = scoring.source, scoring.target
    nodes = [source.numbers.get(entity, -1) for entity in segment.entities]
    places = {node: place for place, node in enumerate(nodes)}
    targets, right = np.unique(scoring.right, return_inverse=True)
    return Scores(
        model=scoring.model,
        labels=[source.written_label(node) if node in source.texts else None for node in nodes],
        fingerprints=[linker.fingerprints.get(entity, -1) for entity in segment.entities],
        targets=[target.iris[node] for node in targets.tolist()],
        target_labels=[target.label(node) for node in targets.tolist()],
        left=[places[node] for node in scoring.left.tolist()],
        right=right.tolist(),
        scores=scoring.scores.tolist(),
        origins=scoring.origins.tolist(),
        known=linker.known_pairs().tolist(),
        refused=(scoring.stated < 0).tolist(),
        warnings=[] if segment.model else warnings_about(linker),
    )
