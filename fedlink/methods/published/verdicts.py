"""Scores turned into links, under the user's decisions and cardinality."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from fedlink.candidates.job import Job
from fedlink.core.results import Evidence, Findings, Link, Unmatched
from fedlink.core.terms import Description, Iri, Path
from fedlink.graph.roles import naming_rank
from fedlink.methods.published.samples import describe, texts

Scores: TypeAlias = Mapping[Iri, Mapping[Iri, float]]


@dataclass(frozen=True)
class Labelled:
    """One side's descriptions, and the paths that stand in where an entity has no name."""

    descriptions: Mapping[Iri, Description]
    keys: Sequence[Path]

    def label(self, entity: Iri) -> str:
        description = self.descriptions.get(entity, {})
        names = sorted((rank, path) for path in description if (rank := naming_rank(path)) is not None)
        paths = [*(path for _, path in names), *self.keys]
        return next((text for path in paths for text in texts(description, path)), "")


def findings_from(
    job: Job,
    scores: Scores,
    threshold_of: Callable[[Iri], float],
    source: Labelled,
    target: Labelled,
    evidence: Callable[[Iri, Iri], Sequence[Evidence]],
) -> Findings:
    """The links, and the reasons for missing ones. The method adds what it learnt."""
    settings, entities = job.settings, set(job.entities)
    accepted = {pair for pair in settings.accepted - settings.rejected if pair[0] in entities}
    partners: dict[Iri, dict[Iri, float]] = {}
    for entity, partner in accepted:
        partners.setdefault(entity, {})[partner] = 1.0
    unread = {partner for _, partner in accepted} - target.descriptions.keys()
    target = Labelled({**target.descriptions, **describe(job.target, unread, incoming=False)}, target.keys)

    def scored(entity: Iri) -> dict[Iri, float]:
        found = {**scores.get(entity, {}), **partners.get(entity, {})}
        return {t: 0.0 if (entity, t) in settings.rejected else round(s, 6) for t, s in found.items()}

    def link(entity: Iri, partner: Iri, score: float) -> Link:
        labels = source.label(entity), target.label(partner)
        return Link(entity, partner, score, *labels, known=(entity, partner) in accepted)

    def candidates(entity: Iri) -> list[Link]:
        return [link(entity, *pair) for pair in sorted(scored(entity).items(), key=lambda p: (-p[1], p[0]))]

    def unmatched(entity: Iri) -> Unmatched:
        if not source.descriptions.get(entity):
            reason = "The source gave no description of it."
        elif not scores.get(entity):
            reason = "No look-up of its keys found a candidate."
        elif entity in passed:
            reason = "Its candidates went to likelier pairs."
        else:
            reason = "No candidate has enough evidence."
        return Unmatched(entity, source.label(entity), reason)

    passing = [
        link(entity, partner, score)
        for entity in sorted(entities)
        for partner, score in scored(entity).items()
        if (entity, partner) in accepted or (score and score >= threshold_of(entity))
    ]
    cardinality = settings.cardinality or "n:m"
    links = _within_cardinality(passing, cardinality)
    passed, linked = ({each.source for each in group} for group in (passing, links))
    return Findings(
        links=links,
        threshold=min(map(threshold_of, entities), default=1.0),
        candidates=candidates,
        evidence=evidence,
        unmatched=[unmatched(entity) for entity in job.entities if entity not in linked],
        cardinality=cardinality,
        counts={"candidate_pairs": sum(map(len, scores.values()))},
    )


def _within_cardinality(links: Sequence[Link], cardinality: str) -> list[Link]:
    kept, sources, targets = [], set(), set()
    for link in sorted(links, key=lambda each: (not each.known, -each.confidence, each.source, each.target)):
        source_taken = cardinality.endswith("1") and link.source in sources
        target_taken = cardinality.startswith("1") and link.target in targets
        if link.known or not (source_taken or target_taken):
            kept.append(link)
            sources.add(link.source)
            targets.add(link.target)
    return sorted(kept, key=lambda each: (each.source, each.target))
