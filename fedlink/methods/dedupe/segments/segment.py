"""What a worker does for `dedupe`: cluster the entities of one segment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fedlink.core.results import Findings, Link, Unmatched
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.methods.dedupe import DedupeSettings, cluster
from fedlink.methods.dedupe.clustering import Clustering
from fedlink.methods.dedupe.findings import to_findings
from fedlink.model.parameters import Model


@dataclass(frozen=True)
class Segment:
    """`merged` holds the earlier merges of its entities and their neighbours: two IRIs, and a score
    unless the merge was stated. The weights of any type that `model` lacks are learnt.
    """

    entities: Sequence[Iri]
    settings: DedupeSettings
    model: Mapping[str, Model]
    merged: Sequence[tuple[Iri, Iri, float | None]]


@dataclass(frozen=True)
class Clusters:
    """`links` lead to the heads of clusters. `beyond` pairs entities with duplicates outside the segment.

    `model` is given only by a segment that had none.
    """

    model: Mapping[str, Model]
    links: list[Link]
    near_misses: list[Link]
    alone: list[Unmatched]
    beyond: list[tuple[Iri, Iri]]
    keys: list[str]
    dry_stage: str
    counts: Mapping[str, float]


def resolve(datasets: Sequence[Dataset], segment: Segment) -> tuple[Findings, Clustering]:
    clustering = cluster(datasets[0], segment.entities, segment.settings, segment.model, segment.merged)
    return to_findings(segment.entities, clustering), clustering


def find_clusters(datasets: Sequence[Dataset], segment: Segment) -> Clusters:
    findings, clustering = resolve(datasets, segment)
    inside, links = set(segment.entities), set(findings.links)
    model = {type_: scorer.model for type_, scorer in clustering.scorers.items() if scorer.comparisons}
    beyond = []
    for group in clustering.partition.clusters.groups():
        members = sorted(clustering.records.graph.iris[member] for member in group)
        if own := [iri for iri in members if iri in inside]:
            beyond += [(own[0], iri) for iri in members if iri not in inside]
    return Clusters(
        model={} if segment.model else model,
        links=list(findings.links),
        near_misses=[
            pair for iri in segment.entities for pair in findings.candidates(iri) if pair not in links
        ],
        alone=list(findings.unmatched),
        beyond=beyond,
        keys=list(findings.keys),
        dry_stage=findings.dry_stage,
        counts=findings.counts,
    )
