"""Links through another target, whose partner is stated to be this one's entity or has its identifier."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fedlink.candidates.job import Job
from fedlink.candidates.shared_identifiers import by_shared_identifier
from fedlink.candidates.stated import IDENTITY, host_of, stated_links
from fedlink.core.results import THROUGH_ANOTHER_TARGET, Evidence, Findings, Link
from fedlink.core.terms import SAME_AS, Iri, short_path
from fedlink.datasets.dataset import Dataset
from fedlink.graph.reader import Reader


class Bridged(NamedTuple):
    """A `link` that follows from another, `by` this property."""

    link: Link
    other: Link
    by: Iri


def bridged_links(job: Job, own: Findings, other: Dataset, others: Findings) -> list[Bridged]:
    """For the job's entities that have no link, or a less sure one than they have to the `other` target."""
    best = {link.source: link for link in sorted(own.links, key=lambda link: link.confidence)}
    wanted, settings = set(job.entities), job.settings
    useful = [
        link
        for link in others.links
        if link.source in wanted and (link.source not in best or _overrules(link, best[link.source]))
    ]
    if not useful:
        return []
    crossing = Job(other, job.target, sorted({link.target for link in useful}), settings)
    known = {link.target: best[link.source].target for link in others.links if link.source in best}
    found = by_shared_identifier(crossing, known)
    if not settings.ignore_existing:
        found |= _stated(crossing)
    reader = Reader(job.target)
    reader.read({partner for partner, _ in found.values()}, incoming=False)
    bridged = []
    for link in useful:
        partner, by = found.get(link.target, ("", ""))
        if partner and (link.source, partner) not in settings.rejected:
            label = reader.graph.label(reader.graph.numbers.get(partner, -1))
            bridged.append(
                Bridged(Link(link.source, partner, link.confidence, link.source_label, label), link, by)
            )
    return bridged


def _overrules(other: Link, own: Link) -> bool:
    return not own.known and round(other.confidence, 3) > round(own.confidence, 3)


def _stated(job: Job) -> dict[Iri, tuple[Iri, Iri]]:
    """By `owl:sameAs` or `skos:exactMatch`, from either side or to a third."""
    target, cls = job.target, job.settings.target_class
    sample = target.sample(cls=cls)
    paths = {*IDENTITY, *target.profile(sample).properties}
    pairs = stated_links(job, job.source.edges(job.entities), paths, set(map(host_of, sample)))
    moved = target.destinations({partner for _, partner in pairs})
    described = target.describe({moved.get(partner, partner) for _, partner in pairs}, incoming=False)
    present = {partner for partner, description in described.items() if description}
    present = target.members(present, cls) if cls else present
    partners = defaultdict(set)
    for entity, partner in pairs:
        partners[entity].update({moved.get(partner, partner)} & present)
    return {entity: (min(own), SAME_AS) for entity, own in partners.items() if len(own) == 1}


def with_bridged(found: Findings, bridged: Sequence[Bridged]) -> Findings:
    """An entity gets such a link only if all the other targets lead to the same."""
    linked = {(link.source, link.target) for link in found.links}
    partners: dict[Iri, dict[Iri, Bridged]] = defaultdict(dict)
    for each in sorted(bridged, key=lambda each: each.link.confidence):
        partners[each.link.source][each.link.target] = each
    single = [next(iter(own.values())) for own in partners.values() if len(own) == 1]
    new = {each.link.source: each for each in single if (each.link.source, each.link.target) not in linked}
    kept = [link for link in found.links if link.source not in new]
    if found.cardinality.startswith("1"):
        claims = Counter(link.target for link in (*kept, *(each.link for each in new.values())))
        new = {entity: each for entity, each in new.items() if claims[each.link.target] == 1}
        kept = [link for link in found.links if link.source not in new]
    if not new:
        return found

    def candidates(entity: Iri) -> Sequence[Link]:
        if entity not in new:
            return found.candidates(entity)
        link = new[entity].link
        # What a rival had is shared out over the doubt that is left.
        rivals = (each for each in found.candidates(entity) if each.target != link.target)
        return [link, *(replace(each, confidence=each.confidence * (1 - link.confidence)) for each in rivals)]

    def evidence(entity: Iri, partner: Iri) -> Sequence[Evidence]:
        if entity not in new or partner != new[entity].link.target:
            return found.evidence(entity, partner)
        link, other, by = new[entity]
        odds = math.log(link.confidence / max(1 - link.confidence, 1e-9))
        named = f"{other.target_label} <{other.target}>".strip()
        return [Evidence(odds, THROUGH_ANOTHER_TARGET, short_path(by), (named,))]

    return replace(
        found,
        links=sorted([*kept, *(each.link for each in new.values())], key=lambda x: (x.source, x.target)),
        known_links=None,
        unmatched=[each for each in found.unmatched if each.source not in new],
        candidates=candidates,
        evidence=evidence,
        dry_stage="",
        counts={**found.counts, "links_through_another_target": len(new)},
    )
