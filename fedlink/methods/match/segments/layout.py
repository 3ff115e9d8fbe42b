"""What is settled for the whole job before its first segment: the cut, and the scan of the target's names."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp, key_texts
from fedlink.candidates.plan import Plan
from fedlink.candidates.scanning import Asking, NameIndex, scan_budget, within_budget
from fedlink.core.arrays import Numbering, distinct, pair_keys, split_keys
from fedlink.core.terms import Description, Iri, literal
from fedlink.core.threads import together
from fedlink.datasets.dataset import Dataset
from fedlink.graph.reading import Reading
from fedlink.scale.budget import Scale
from fedlink.scale.cutting import cut
from fedlink.scale.runner import Runner
from fedlink.scale.survey import survey

_NEAREST = 3
_LEAST_COSINE = 0.55
_MOST_NAMES = 3
_MOST_HITS_ON_AVERAGE = 1.5


@dataclass(frozen=True)
class NearNames:
    """`targets[found[i]]` is a candidate of `askers[i]`."""

    askers: list[int]
    found: list[int]
    targets: list[Iri]


@dataclass(frozen=True)
class Layout:
    """Entities go by their place in the job. `starts` and `ends` are the edges between them.

    A target with few names is scanned by each segment (`scannable`). One with more is scanned once,
    which gives `near`. One with too many is not scanned.
    """

    look_ups: tuple[LookUp, ...]
    order: list[int]
    starts: list[int]
    ends: list[int]
    scannable: list[Iri]
    scanned: list[Iri]
    near: NearNames


@dataclass(frozen=True)
class _Scan:
    """`texts` has those by which each entity of the job is sought."""

    plan: Plan
    key: Iri
    cls: Iri | None
    texts: Sequence[tuple[str, ...]]


def lay_out(job: Job, plan: Plan, scale: Scale, runner: Runner) -> Layout:
    scannable, index_key = _scans(job, plan, scale)
    asking = Asking.of(plan, [index_key]) if index_key else None
    graph, texts = survey(runner, job.entities, partial(_texts, asking, plan.reading), job.progress)
    job.progress("Finding near names and cutting the job", 0, None)

    def near_names() -> NearNames:
        if not index_key:
            return NearNames([], [], [])
        return runner.one(_nearest, _Scan(plan, index_key, job.settings.target_class, list(texts)))

    near, order = together(near_names, lambda: cut(graph, scale.count(len(job.entities))))
    edges = graph.tocoo()
    once = edges.row < edges.col
    return Layout(
        _selective(job, plan) if index_key else plan.look_ups,
        order.tolist(),
        np.asarray(edges.row[once]).tolist(),
        np.asarray(edges.col[once]).tolist(),
        scannable,
        [index_key] if index_key else scannable,
        near,
    )


def _scans(job: Job, plan: Plan, scale: Scale) -> tuple[list[Iri], Iri | None]:
    """The keys that each segment scans, or else the one that is scanned once for all."""
    if not plan.source_keys or not plan.target_keys:
        return [], None
    cls, name = job.settings.target_class, plan.target_keys[0]
    if not (most := scan_budget(job)):
        return [], None
    names = job.target.count(name, cls=cls, at_most=most + 1)
    if names > min(most, 2 * scale.capacity):
        return [], name if names <= most else None
    budget = min(most, 10 * scale.capacity) - names
    return [name, *within_budget(job.target, cls, plan.target_keys[1:], budget)], None


def _selective(job: Job, plan: Plan) -> tuple[LookUp, ...]:
    """The look-ups but those of a lesser key, such as a date, that finds more the larger the target is."""
    sources = plan.reading.of_table(job.source.edges(job.sample, incoming=False)).descriptions()

    def is_selective(look_up: LookUp) -> bool:
        texts = [text for description in sources.values() for text in key_texts(description, look_up.paths)]
        terms = [literal(text, *form) for text in texts for form in look_up.forms]
        found = job.target.look_up(terms, predicate=look_up.predicate, cls=job.settings.target_class)
        sizes = [len(hits) for hits in found.values() if hits]
        return sum(sizes) <= _MOST_HITS_ON_AVERAGE * len(sizes)

    return tuple(one for one in plan.look_ups if one.paths == plan.look_ups[0].paths or is_selective(one))


def _texts(asking: Asking | None, reading: Reading, description: Description) -> tuple[str, ...]:
    return tuple(asking(reading.of(description))[:_MOST_NAMES]) if asking else ()


def _nearest(datasets: Sequence[Dataset], scan: _Scan) -> NearNames:
    index, targets = NameIndex(datasets[1], scan.cls, [scan.key], scan.plan), Numbering()
    askers, holders = index.nearest_to(scan.texts, _NEAREST, _LEAST_COSINE)
    left, found = split_keys(distinct(pair_keys(askers, targets.of(holders))))
    return NearNames(left.tolist(), found.tolist(), targets.texts)
