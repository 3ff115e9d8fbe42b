"""A finished job as findings: links, reasons for the missing ones, and evidence on demand."""

import numpy as np

from fedlink.candidates.plan import Plan
from fedlink.core.arrays import Floats
from fedlink.core.results import Evidence, Findings, Link, PropertyPair, Unmatched
from fedlink.core.terms import Iri, short_path
from fedlink.methods.match.linker import Linker, Origin
from fedlink.model import priors
from fedlink.model.decisions import choose
from fedlink.model.explanation import explain
from fedlink.model.partners import partner_rate
from fedlink.model.scoring import Model

_ANOTHER_COLUMN = 'If another column holds the names, say which with --column "HEADER=name".'


def findings_of(linker: Linker) -> Findings:
    scoring, settings = linker.scoring, linker.job.settings
    source, target, model = scoring.source, scoring.target, scoring.model
    threshold = priors.THRESHOLD if settings.threshold is None else settings.threshold
    order = np.lexsort((-scoring.scores, -scoring.confidence, scoring.left))
    starts = np.searchsorted(scoring.left[order], np.arange(len(source.iris) + 1))

    def link(pair: int) -> Link:
        a, b = scoring.left.item(pair), scoring.right.item(pair)
        ends = source.iris[a], target.iris[b]
        confidence = round(scoring.confidence.item(pair), 6)
        return Link(*ends, confidence, source.written_label(a), target.label(b), ends in linker.known)

    def pairs_of(entity: Iri) -> list[int]:
        number = source.numbers.get(entity)
        return [] if number is None else list(order[starts[number] : starts[number + 1]].tolist())

    def evidence(entity: Iri, candidate: Iri) -> list[Evidence]:
        pairs = [pair for pair in pairs_of(entity) if target.iris[scoring.right[pair]] == candidate]
        return explain(scoring, pairs[0]) if pairs else []

    def unmatched(entity: Iri) -> Unmatched:
        number, pairs = source.numbers.get(entity, -1), pairs_of(entity)
        reason = why_unmatched(number in source.texts, scoring.scores[pairs])
        return Unmatched(entity, source.written_label(number), reason)

    chosen = choose(
        scoring.left, scoring.right, scoring.confidence, threshold, model.cardinality, scoring.claimants
    )
    found = {
        (each.source, each.target): each
        for each in map(link, np.flatnonzero(chosen & (scoring.stated >= 0)).tolist())
    }
    # What the user accepted stands, even where it breaks the cardinality.
    for entity, partner in settings.accepted & linker.known:
        labels = (
            source.written_label(source.numbers.get(entity, -1)),
            target.label(target.numbers.get(partner, -1)),
        )
        found[entity, partner] = Link(entity, partner, 1.0, *labels, known=True)
    links = [found[ends] for ends in sorted(found)]
    linked = {each.source for each in links}
    return Findings(
        links=links,
        threshold=threshold,
        candidates=lambda entity: [link(pair) for pair in pairs_of(entity)],
        evidence=evidence,
        unmatched=[unmatched(entity) for entity in linker.job.entities if entity not in linked],
        keys=[short_path(key) for key in linker.plan.source_keys],
        properties=properties_of(model),
        cardinality=model.cardinality,
        partner_rate=partner_rate(scoring.left, scoring.confidence, len(linker.job.entities)),
        scanned=[short_path(key) for key in linker.finder.scannable] if linker.scanned else [],
        dry_stage="" if links else _dry_stage(linker, threshold),
        counts={
            "candidate_pairs": len(scoring.left),
            "rounds": linker.rounds,
            **{f"candidates_by_{one.name.lower()}": int((scoring.origins == one).sum()) for one in Origin},
        },
    )


def properties_of(model: Model) -> list[PropertyPair]:
    return [
        PropertyPair(
            str(comparison.source), str(comparison.target), comparison.kind.name, round(weights.agreement, 3)
        )
        for comparison, weights in zip(model.comparisons, model.weights, strict=True)
        if not comparison.is_part or comparison.kind.is_parsed
    ]


def why_unmatched(described: bool, scores: Floats) -> str:
    if not described:
        return "The source gave no description of it."
    if not len(scores):
        return "No look-up of its keys found a candidate."
    if scores.max() > 1:
        return "Another pair is about as likely, or likelier."
    return "No candidate has enough evidence."


def _dry_stage(linker: Linker, threshold: float) -> str:
    confidence, finder = linker.scoring.confidence, linker.finder
    exact_only = not (len(confidence) or finder.scannable or finder.can_search)
    return dry_stage(linker.plan, confidence, threshold, exact_only)


def dry_stage(plan: Plan, confidence: Floats, threshold: float, exact_only: bool = False) -> str:
    if not (plan.source_keys or plan.look_ups):
        return (
            "Profiling found no name or code to look the entities up by. "
            "See `fedlink profile`, or choose another class."
        )
    if not len(confidence):
        how = " It was asked for exact spellings only, since it has no text search and was not scanned."
        return (
            f"Finding candidates: nothing was found by {_tried(plan)}.{how * exact_only} {_ANOTHER_COLUMN} "
            "If the names are right, check the class and the graph that you chose, "
            "and `languages` and `label_properties` in endpoints.toml."
        )
    unfound = f" No name was found as it is written, by {_tried(plan)}. {_ANOTHER_COLUMN}"
    return (
        f"Deciding: the best of {len(confidence):,} candidate pairs has confidence "
        f"{confidence.max():.2f}, under the threshold of {threshold:g}. "
        f"See why with `fedlink explain`, or give a few links with --seeds.{unfound * bool(plan.tried)}"
    )


def _tried(plan: Plan) -> str:
    keys = dict.fromkeys([*zip(plan.source_keys), *plan.tried])
    return ", ".join(" + ".join(map(short_path, paths)) for paths in keys)
