"""What is settled for the whole job before its first segment: the cut, and the scan of the target's names."""

from dataclasses import dataclass

import numpy as np

from fedlink.candidates.index import TextIndex
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp, key_texts
from fedlink.candidates.plan import Plan
from fedlink.candidates.scanning import scan_budget, within_budget
from fedlink.datasets.reader import together
from fedlink.sampling import hashed_sample
from fedlink.scale.budget import Scale
from fedlink.scale.cutting import cut
from fedlink.scale.survey import Relations, in_parts
from fedlink.terms import Iri, literal, text_of

_NEAREST = 3
_LEAST_COSINE = 0.55
_MOST_NAMES = 3
_MOST_HITS_ON_AVERAGE = 1.5


@dataclass(frozen=True)
class Layout:
    """Entities go by their place in the job. `starts` and `ends` are the edges between them.

    A target with few names is scanned by each segment (`scannable`). One with more is scanned once,
    which makes `targets[i]` a candidate of `askers[i]`. One with too many is not scanned.
    """

    look_ups: tuple[LookUp, ...]
    order: list[int]
    starts: list[int]
    ends: list[int]
    scannable: list[Iri]
    scanned: list[Iri]
    askers: list[int]
    targets: list[Iri]


def lay_out(job: Job, plan: Plan, scale: Scale) -> Layout:
    scannable, index_key = _scans(job, plan, scale)
    relations = Relations(job.entities)
    askers: list[int] = []
    names: list[str] = []

    def survey() -> None:
        for part in in_parts(job.source, job.entities, scale.capacity, job.progress):
            for iri, description in part.items():
                relations.add(relations.numbers[iri], description)
                for name in key_texts(description, plan.source_keys[:1])[:_MOST_NAMES] if index_key else ():
                    askers.append(relations.numbers[iri])
                    names.append(name)

    owners, target_names = together(survey, lambda: _names(job, index_key))[1]
    job.progress("Finding near names", 0, None)
    found = zip(
        *(
            places.tolist()
            for places in TextIndex.of(target_names).nearest(names, _NEAREST, _LEAST_COSINE)[:2]
        ),
        strict=True,
    )
    near = sorted({(askers[name], owners[other]) for name, other in found})
    job.progress("Cutting the job into segments", 0, None)
    graph = relations.graph()
    edges = graph.tocoo()
    once = edges.row < edges.col
    return Layout(
        _selective(job, plan) if index_key else plan.look_ups,
        cut(graph, scale.count(len(job.entities))).tolist(),
        np.asarray(edges.row[once]).tolist(),
        np.asarray(edges.col[once]).tolist(),
        scannable,
        [index_key] if index_key else scannable,
        [asker for asker, _ in near],
        [target for _, target in near],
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
    sources = job.source.describe(hashed_sample(job.entities), incoming=False)

    def is_selective(look_up: LookUp) -> bool:
        texts = [text for description in sources.values() for text in key_texts(description, look_up.paths)]
        terms = [literal(text, *form) for text in texts for form in look_up.forms]
        found = job.target.look_up(terms, predicate=look_up.predicate, cls=job.settings.target_class)
        sizes = [len(hits) for hits in found.values() if hits]
        return sum(sizes) <= _MOST_HITS_ON_AVERAGE * len(sizes)

    return tuple(one for one in plan.look_ups if one.paths == plan.look_ups[0].paths or is_selective(one))


def _names(job: Job, key: Iri | None) -> tuple[list[Iri], list[str]]:
    """The target's entities and their names, in step."""
    hits = job.target.scan(key, cls=job.settings.target_class) if key else []
    job.target.forget()
    return [hit.entity for hit in hits], [text_of(hit.value) for hit in hits]
