"""The rounds of a segmented match: every segment once, then the entities that others' links may sway."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fedlink.candidates.job import LARGE_JOB, Job
from fedlink.candidates.plan import Plan
from fedlink.core.arrays import Flags, Indices
from fedlink.core.terms import Iri
from fedlink.methods.match.linker import Origin
from fedlink.methods.match.segments.layout import Layout
from fedlink.methods.match.segments.ledger import Ledger, Rows
from fedlink.methods.match.segments.segment import Scores, Segment, score
from fedlink.model.parameters import Model
from fedlink.scale.budget import Scale
from fedlink.scale.cutting import near, split, undirected
from fedlink.scale.runner import Runner

_NOBODY = np.zeros(0, np.int64)
_MOST_ROUNDS = 4
_SETTLED = 0.99
_GOOD = 0.5
_WORTH_TELLING = 0.05
_LITTLE_CHANGE = 0.003
_SEGMENT_BY_DOUBTFUL = 3
_LEAST_COMPANY = 2_000
_HOPELESS = 0.01
# Unless this share of the links was found by neighbours alone, a large job seeks no more that way.
_OFTEN_BY_NEIGHBOURS = 0.02


@dataclass(frozen=True)
class Batch:
    """All that is needed to make a segment again: its members, and the links that were known then.

    `company` is weighed with them, since evidence is judged against the entities at hand, and
    doubtful ones alone would teach little. Its own results are not taken.
    """

    members: Indices
    company: Indices
    links: Rows
    model: Model | None


class Rounds:
    def __init__(self, job: Job, plan: Plan, layout: Layout) -> None:
        self.job, self.plan = job, replace(plan, look_ups=layout.look_ups)
        size = len(job.entities)
        self.ledger = Ledger(size, repeats=job.settings.cardinality is None)
        self.model: Model | None = None
        self.warnings: Sequence[str] = ()
        self.batches: list[Batch] = []
        # For each entity, the batch that scored it last.
        self.batch_of = np.zeros(size, np.int64)
        self.count = 0
        self._order = np.array(layout.order)
        self._graph = undirected(np.array(layout.starts, np.int64), np.array(layout.ends, np.int64), size)
        self._scannable, self.scanned = layout.scannable, layout.scanned
        askers = np.array(layout.near.askers, np.int64)
        targets = self.ledger.targets.number(layout.near.targets)[layout.near.found]
        self._near = Rows(askers, targets, np.full(len(askers), Origin.SCAN), np.zeros(len(askers)))

    def run(self, runner: Runner, scale: Scale) -> None:
        ledger, links = self.ledger, Rows.none()
        waiting = [(members, _NOBODY) for members in split(self._order, scale.count(ledger.size))]
        size, wanted = len(waiting[0][0]), scale.sample_size(ledger.size)
        joined = max(min(wanted // size, len(waiting) // 2), 1)
        if joined * size < min(wanted, LARGE_JOB):
            self._learn(runner, np.sort(self._order[:wanted]))
        else:
            # The first segments together are the sample, and are not weighed a second time.
            waiting[:joined] = [(np.sort(np.concatenate([part for part, _ in waiting[:joined]])), _NOBODY)]
        # A segment in which nothing has a candidate teaches nothing, so the next one learns.
        while waiting and self.model is None:
            self._score(runner, [waiting.pop(0)], links, "Learning from a segment")
        partners = np.full(ledger.size, -1)
        while True:
            self.count += 1
            self._score(runner, waiting, links, f"Linking segments, round {self.count}")
            ledger.settle(self.model or Model())
            before, partners = partners, ledger.partners(_GOOD)
            due = self._needs_rescoring(partners != before)
            if self.count == _MOST_ROUNDS or len(due) <= _LITTLE_CHANGE * ledger.size:
                return
            waiting, links = self._accompanied(due, size), ledger.likelier_than(_WORTH_TELLING)

    def segment(self, batch: Batch) -> Segment:
        entities, targets = self.job.entities, self.ledger.targets.iris
        everyone = np.concatenate([batch.members, batch.company])
        own = [entities[member] for member in everyone.tolist()]
        elsewhere: dict[Iri, list[tuple[Iri, float]]] = defaultdict(list)
        for neighbour, partner, _, confidence in batch.links.of(near(self._graph, batch.members)):
            elsewhere[entities[neighbour]].append((targets[partner], confidence))
        hints = [
            (entities[member], targets[candidate], origin)
            for rows in (self._near, batch.links)
            for member, candidate, origin, _ in rows.of(everyone)
        ]
        settings, inside = self.job.settings, set(own)
        settings = replace(
            settings,
            accepted=frozenset(pair for pair in settings.accepted if pair[0] in inside),
            rejected=frozenset(pair for pair in settings.rejected if pair[0] in inside),
        )
        return Segment(
            own, len(entities), settings, self.plan, batch.model, self._scannable, hints, dict(elsewhere)
        )

    def _learn(self, runner: Runner, sample: Indices) -> None:
        self.job.progress("Learning from a sample", 0, None)
        self._take_model(runner.one(score, self.segment(Batch(sample, _NOBODY, Rows.none(), None)), Scores))

    def _take_model(self, scores: Scores) -> None:
        if self.model is None and scores.left:
            self.model = scores.model
            self.warnings = [f"From the sample that was learnt from: {text}" for text in scores.warnings]

    def _score(
        self, runner: Runner, parts: Sequence[tuple[Indices, Indices]], links: Rows, stage: str
    ) -> None:
        batches = [Batch(*part, links, self.model) for part in parts]
        self.job.progress(stage, 0, len(batches))
        for done, (place, scores) in enumerate(runner.map(score, map(self.segment, batches), Scores), 1):
            self.ledger.enter(batches[place].members, scores)
            self.batch_of[batches[place].members] = len(self.batches) + place
            self._take_model(scores)
            self.job.progress(stage, done, len(batches))
        self.batches += batches

    def _accompanied(self, due: Indices, size: int) -> list[tuple[Indices, Indices]]:
        """Segments of at most `size`: some of these entities, and others from all over the job."""
        others = np.random.default_rng(0).permutation(np.setdiff1d(self._order, due))
        parts = split(due, min(math.ceil(len(due) * _SEGMENT_BY_DOUBTFUL / size), len(due)))
        wanted = max(len(parts[0]) * (_SEGMENT_BY_DOUBTFUL - 1), _LEAST_COMPANY)
        company = np.sort(others[: min(wanted, size - len(parts[0]))])
        return [(members, company) for members in parts]

    def _needs_rescoring(self, changed: Flags) -> Indices:
        """The entities in doubt with a neighbour whose link changed unseen, related ones together."""
        edges = self._graph.tocoo()
        unseen = changed[edges.col] & (self.batch_of[edges.row] != self.batch_of[edges.col])
        due = np.zeros(self.ledger.size, dtype=bool)
        due[edges.row[unseen]] = True
        best, origins = self.ledger.best(), self.ledger.likelier_than(_GOOD).origin
        due &= best < _SETTLED
        is_seldom = (origins == Origin.NEIGHBOURS).sum() < _OFTEN_BY_NEIGHBOURS * len(origins)
        if is_seldom and self.job.is_large:
            due &= best > _HOPELESS
        return np.asarray(self._order[due[self._order]])
