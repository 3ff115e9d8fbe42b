"""A finished job as findings: links, reasons for the missing ones, and evidence on demand."""

from dataclasses import replace
from functools import partial

import numpy as np

from fedlink.candidates.plan import Plan
from fedlink.core.arrays import Floats
from fedlink.core.results import Findings, PropertyPair, Unmatched
from fedlink.core.terms import short_path
from fedlink.methods.match.linker import Linker, Origin, threshold_of
from fedlink.methods.match.outcome import Outcome
from fedlink.methods.match.warnings import warnings_about
from fedlink.model.decisions import choose
from fedlink.model.explanation import explain
from fedlink.model.parameters import Model
from fedlink.model.partners import partner_rate
from fedlink.scale.lazy import Made

_ANOTHER_COLUMN = 'If another column holds the names, say which with --column "HEADER=name".'


def findings_of(linker: Linker) -> Findings:
    """Of a job that ran whole. Its results are made at once, since they are read several times."""
    found = findings_from(_outcome_of(linker))
    return replace(found, links=list(found.links), unmatched=list(found.unmatched), known_links=None)


def _outcome_of(linker: Linker) -> Outcome:
    scoring, entities = linker.scoring, sorted(linker.job.entities)
    source, target = scoring.source, scoring.target
    nodes = source.find(entities)
    place_of_node = np.zeros(len(source.iris), np.int64)
    place_of_node[nodes[nodes >= 0]] = np.flatnonzero(nodes >= 0)
    is_exact_only = not (len(scoring.left) or linker.finder.scannable or linker.finder.can_search)
    return Outcome(
        settings=linker.job.settings,
        plan=linker.plan,
        model=scoring.model,
        entities=entities,
        label_of_entity=lambda place: source.written_label(nodes.item(place)) if nodes[place] >= 0 else None,
        targets=target.iris,
        label_of_target=lambda iri: target.label(target.numbers.get(iri, -1)),
        left=place_of_node[scoring.left],
        right=scoring.right,
        claimants=place_of_node[scoring.claimants],
        origins=scoring.origins,
        scores=scoring.scores,
        confidence=scoring.confidence,
        known=linker.known_pairs(),
        refused=scoring.stated < 0,
        explain=partial(explain, scoring),
        rounds=linker.rounds,
        scanned=linker.finder.scannable if linker.scanned else [],
        warnings=warnings_about(linker),
        is_exact_only=is_exact_only,
    )


def findings_from(outcome: Outcome) -> Findings:
    """Links are made when they are read, so that the outputs of a large job stream."""
    settings, model, size = outcome.settings, outcome.model, len(outcome.entities)
    left, confidence, threshold = outcome.left, outcome.confidence, threshold_of(settings)
    cardinality = model.cardinality if model else settings.cardinality or "1:1"
    chosen = choose(left, outcome.right, confidence, threshold, cardinality, outcome.claimants)
    links, linked, known = outcome.links(np.flatnonzero(chosen & ~outcome.refused))

    def unmatched(place: int) -> Unmatched:
        label = outcome.label_of_entity(place)
        reason = _why_unmatched(label is not None, outcome.scores[outcome.pairs_at(place)])
        return Unmatched(outcome.entities[place], label or "", reason)

    return Findings(
        links=links,
        known_links=known,
        threshold=threshold,
        candidates=outcome.candidates,
        evidence=outcome.evidence,
        unmatched=Made(np.setdiff1d(np.arange(size), linked), unmatched),
        keys=[short_path(key) for key in outcome.plan.source_keys],
        properties=_properties_of(model) if model else (),
        cardinality=cardinality,
        partner_rate=partner_rate(left, confidence, size),
        scanned=[short_path(key) for key in outcome.scanned],
        warnings=outcome.warnings,
        mentioning=outcome.plan.mentioning,
        dry_stage="" if links else _dry_stage(outcome.plan, confidence, threshold, outcome.is_exact_only),
        counts={
            "candidate_pairs": len(left),
            "rounds": outcome.rounds,
            **{f"candidates_by_{one.name.lower()}": int((outcome.origins == one).sum()) for one in Origin},
        },
    )


def _properties_of(model: Model) -> list[PropertyPair]:
    return [
        PropertyPair(
            str(comparison.source), str(comparison.target), comparison.kind.name, round(weights.agreement, 3)
        )
        for comparison, weights in zip(model.comparisons, model.weights, strict=True)
        if not comparison.is_part or comparison.kind.is_parsed
    ]


def _why_unmatched(described: bool, scores: Floats) -> str:
    if not described:
        return "The source gave no description of it."
    if not len(scores):
        return "No look-up of its keys found a candidate."
    if scores.max() > 1:
        return "Another pair is about as likely, or likelier."
    return "No candidate has enough evidence."


def _dry_stage(plan: Plan, confidence: Floats, threshold: float, exact_only: bool) -> str:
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
