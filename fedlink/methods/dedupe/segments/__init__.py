"""`dedupe` for a job in segments."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import logit

from fedlink.core.errors import FedlinkError
from fedlink.core.progress import Progress
from fedlink.core.results import Evidence, Findings, Link, Unmatched
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.methods.dedupe import DedupeSettings
from fedlink.methods.dedupe.segments.layout import Layout, lay_out
from fedlink.methods.dedupe.segments.rounds import Rounds
from fedlink.methods.dedupe.segments.segment import resolve
from fedlink.scale.budget import Scale
from fedlink.scale.checkpoints import Checkpoints
from fedlink.scale.lazy import NO_DETAILS, Made, place_of
from fedlink.scale.runner import Runner, workers_for
from fedlink.scale.tasks import Reopen


def run(
    dataset: Dataset,
    entities: Sequence[Iri],
    settings: DedupeSettings,
    progress: Progress,
    scale: Scale,
    checkpoints: Checkpoints,
    reopen: Reopen,
) -> Findings:
    """`entities` are sorted. `reopen` gives the dataset again, for evidence."""
    with workers_for([dataset], scale) as workers:
        runner = Runner([dataset], workers, checkpoints)
        type_property = dataset.settings.type_property
        layout = runner.step("layout", Layout, lambda: lay_out(runner, type_property, entities, progress))
        rounds = Rounds(entities, settings, layout)
        del layout
        rounds.run(runner, scale, progress)
    return _findings(rounds, reopen, scale.count(len(entities)))


def _findings(rounds: Rounds, reopen: Reopen, segments: int) -> Findings:
    entities, labels, heads = rounds.entities, rounds.labels, rounds.heads
    sizes = np.bincount(heads, minlength=len(heads))

    def pair(a: int, b: int, confidence: float, known: bool = False) -> Link:
        return Link(entities[a], entities[b], confidence, labels[a], labels[b], known)

    def link(place: int) -> Link:
        return pair(place, int(heads[place]), float(rounds.confidence[place]), bool(rounds.known[place]))

    def candidates(entity: Iri) -> list[Link]:
        if (place := place_of(entities, entity)) is None:
            return []
        misses = [pair(place, *miss) for miss in rounds.near_misses.get(place, {}).items()]
        return [link(place), *misses] if heads[place] != place else misses

    def batch_of(entity: Iri) -> int:
        place = place_of(entities, entity)
        return -1 if place is None else int(rounds.batch_of[place])

    @lru_cache(maxsize=1)
    def resolved_again(batch: int) -> Findings | None:
        try:
            with reopen() as datasets:
                return resolve(datasets, rounds.segment(rounds.batches[batch]))[0]
        except FedlinkError:
            return None

    def evidence(entity: Iri, other: Iri) -> Sequence[Evidence]:
        for scored in (each for each in candidates(entity) if each.target == other and not each.known):
            again = resolved_again(batch_of(entity))
            if again and scored in again.candidates(entity):
                return again.evidence(entity, other)
            return [Evidence(float(logit(min(scored.confidence, 1 - 1e-7))), NO_DETAILS)]
        return []

    links = Made(np.flatnonzero(heads != np.arange(len(heads))), link)
    return Findings(
        links=links,
        threshold=rounds.settings.threshold,
        candidates=candidates,
        evidence=evidence,
        segment_of=batch_of,
        unmatched=Made(
            np.flatnonzero(sizes == 1),
            lambda place: Unmatched(entities[place], labels[place], rounds.reasons[place]),
        ),
        keys=sorted(rounds.keys),
        dry_stage="" if links else min(rounds.dry_stages),
        counts={
            **dict(sorted(rounds.counts.items())),
            "clusters": int((sizes > 1).sum()),
            "segments": segments,
        },
        partner_rate=round(float(sizes[sizes > 1].sum()) / len(entities), 4),
    )
