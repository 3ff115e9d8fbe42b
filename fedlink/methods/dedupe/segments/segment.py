"""What a worker does for `dedupe`: cluster the entities of one segment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fedlink.datasets.dataset import Dataset
from fedlink.methods.dedupe import DedupeSettings
from fedlink.methods.dedupe.clustering import Clustering, Verdict, cluster
from fedlink.methods.dedupe.fetching import fetch
from fedlink.methods.dedupe.findings import to_findings
from fedlink.methods.dedupe.model import Blocks, Model, by_type, find_blocks, learn
from fedlink.methods.dedupe.persons import Ambiguity, parse_name
from fedlink.methods.dedupe.references import Reference, build_references, stated_pairs, worth_resolving
from fedlink.methods.dedupe.weights import FieldWeights
from fedlink.results import Findings, Link, Unmatched
from fedlink.terms import SAME_AS, Iri


@dataclass(frozen=True)
class Segment:
    """`merged` holds the earlier merges of its entities and their neighbours: two IRIs, and a score
    unless the merge was stated. The weights of any type that `model` lacks are learnt.
    """

    entities: Sequence[Iri]
    settings: DedupeSettings
    model: Model
    merged: Sequence[tuple[Iri, Iri, float | None]]


@dataclass(frozen=True)
class Clusters:
    """`links` lead to the heads of clusters. `beyond` pairs entities with duplicates outside the segment.

    `model` is given only by a segment that had none.
    """

    model: Model
    links: list[Link]
    near_misses: list[Link]
    alone: list[Unmatched]
    beyond: list[tuple[Iri, Iri]]
    keys: list[str]
    dry_stage: str
    counts: Mapping[str, float]


def resolve(datasets: Sequence[Dataset], segment: Segment) -> tuple[Findings, Model, Clustering]:
    [dataset], settings = datasets, segment.settings
    descriptions, types = fetch(dataset, segment.entities, settings.classes)
    everything = build_references(descriptions, types, settings.rejected, dataset.settings.type_property)
    references = worth_resolving(everything, set(segment.entities))
    blocks = find_blocks(references, segment.model)
    model = _adapted(segment.model, references, blocks)
    stated = settings.accepted | stated_pairs(descriptions, SAME_AS)
    earlier = {(a, b): score for a, b, score in segment.merged if score is not None}
    clustering = cluster(
        references,
        model,
        blocks,
        same=stated | {(a, b) for a, b, _ in segment.merged},
        threshold=settings.threshold,
        relational=not settings.attributes_only,
    )
    clustering.merges = [
        Verdict(merge.a, merge.b, earlier[merge[:2]], "earlier") if merge[:2] in earlier else merge
        for merge in clustering.merges
    ]
    return to_findings(segment.entities, references, model, clustering, settings.threshold), model, clustering


def _adapted(model: Model, references: Sequence[Reference], blocks: Blocks) -> Model:
    """The model, with the types that it lacks, and with how common this segment's names are."""
    own = dict(learn([one for one in references if one.type not in model], blocks))
    for type_, group in by_type(references).items():
        if type_ in model:
            fields = [_recounted(learnt, group) for learnt in model[type_].fields]
            own[type_] = replace(model[type_], fields=fields)
    return own


def _recounted(learnt: FieldWeights, references: Sequence[Reference]) -> FieldWeights:
    if not learnt.ambiguity:
        return learnt
    names = {text for reference in references for text in learnt.field.texts(reference)}
    return replace(learnt, ambiguity=Ambiguity.from_names(map(parse_name, sorted(names))))


def find_clusters(datasets: Sequence[Dataset], segment: Segment) -> Clusters:
    findings, model, clustering = resolve(datasets, segment)
    inside, links = set(segment.entities), set(findings.links)
    beyond = []
    for members in clustering.clusters:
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
