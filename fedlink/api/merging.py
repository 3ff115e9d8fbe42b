"""The runs of several linked columns against one target, as one run for the outputs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from fedlink.core.results import Findings, Run
from fedlink.core.reviewing import Review, Shown
from fedlink.core.terms import Iri

Item = TypeVar("Item")


def merged(runs: Sequence[Run]) -> Run:
    """No two of them have an entity in common."""
    if len(runs) == 1:
        return runs[0]
    run_of = {entity: run for run in runs for entity in run.mentions}
    last = runs[-1]

    def show_sources(entities: Sequence[Iri]) -> Shown:
        whole = Shown()
        for run in runs:
            shown = run.review.show_sources([entity for entity in entities if run_of.get(entity) is run])
            whole.summaries |= shown.summaries
            whole.rows |= shown.rows
            whole.warnings += shown.warnings
        return whole

    decisions = {each: now for run in runs for each, now in run.review.decisions.items()}
    has_one_class = len({run.target.entity_class for run in runs}) == 1
    return replace(
        last,
        target=last.target if has_one_class else replace(last.target, entity_class=""),
        entities=sorted(entity for run in runs for entity in run.entities),
        findings=_findings(runs, run_of),
        failures={item: reason for run in runs for item, reason in run.failures.items()},
        notices=_distinct(notice for run in runs for notice in (*run.notices, *_why_no_links(run))),
        accepted=frozenset().union(*(run.accepted for run in runs)),
        rejected=frozenset().union(*(run.rejected for run in runs)),
        review=Review(decisions, show_sources, last.review.show_targets),
        columns=_distinct(use for run in runs for use in run.columns),
        mentions={entity: mention for run in runs for entity, mention in run.mentions.items()},
        describing={column: own for run in runs for column, own in run.describing.items()},
    )


def _findings(runs: Sequence[Run], run_of: dict[Iri, Run]) -> Findings:
    parts = [run.findings for run in runs]

    def of(entity: Iri) -> Findings:
        return run_of.get(entity, runs[0]).findings

    counts: Counter[str] = Counter()
    for part in parts:
        counts.update(part.counts)
    rates = [(run.findings.partner_rate, len(run.entities)) for run in runs]
    partners = [rate * size for rate, size in rates if rate is not None]
    scanned = [part.scanned for part in parts if part.scanned is not None]
    return Findings(
        links=sorted((link for part in parts for link in part.links), key=lambda x: (x.source, x.target)),
        threshold=min(part.threshold for part in parts),
        candidates=lambda entity: of(entity).candidates(entity),
        evidence=lambda entity, partner: of(entity).evidence(entity, partner),
        unmatched=[each for part in parts for each in part.unmatched],
        keys=_distinct(key for part in parts for key in part.keys),
        properties=_distinct(pair for part in parts for pair in part.properties),
        cardinality=parts[0].cardinality,
        counts=dict(counts),
        segment_of=lambda entity: of(entity).segment_of(entity),
        partner_rate=sum(partners) / sum(size for _, size in rates) if partners else None,
        scanned=_distinct(key for keys in scanned for key in keys) if scanned else None,
        warnings=[warning for part in parts for warning in part.warnings],
    )


def _why_no_links(run: Run) -> list[str]:
    is_dry = run.findings.dry_stage and not run.findings.links
    return [f"No links for {column}. {run.findings.dry_stage}" for column in run.describing if is_dry]


def _distinct(items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))
