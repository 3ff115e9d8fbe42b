"""Clusters as links: each member points to the best described member of its cluster."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import expit

from fedlink.core.results import Evidence, Findings, Link, Unmatched
from fedlink.core.terms import Iri, short_path
from fedlink.methods.dedupe.clustering import Clustering, Verdict
from fedlink.model.explanation import of_prior, of_values


def to_findings(entities: Sequence[Iri], clustering: Clustering) -> Findings:
    """Only `entities` are reported; the other records were resolved for their sake."""
    records, threshold = clustering.records, clustering.threshold
    graph = records.graph
    wanted = {number for iri in entities if (number := graph.numbers.get(iri, -1)) in graph.texts}

    def label(entity: int) -> str:
        name = clustering.scorers[records.types[entity]].keys.get(entity)
        if name and not graph.names.get(entity):
            return name
        return graph.label(entity) or next((texts[0] for _, texts in sorted(graph.texts[entity].items())), "")

    head: dict[int, int] = {}
    for cluster in clustering.partition.clusters.groups():
        if len(members := sorted(wanted.intersection(cluster))) > 1:
            head |= dict.fromkeys(
                members, max(members, key=lambda one: (len(graph.texts[one]), len(label(one))))
            )
    weakest = _weakest_merges(clustering.merges, set(head.values()))
    verdicts = {(one, to): weakest[one] for one, to in sorted(head.items()) if one != to}

    def link(pair: tuple[int, int]) -> Link:
        (a, b), verdict = pair, verdicts[pair]
        confidence = round(float(expit(verdict.score)), 6)
        return Link(graph.iris[a], graph.iris[b], confidence, label(a), label(b), verdict.step == "stated")

    links = [link(pair) for pair in verdicts]
    for miss in clustering.near_misses:
        if miss.a in wanted and miss.b in wanted and expit(miss.score) < threshold:
            verdicts[head.get(miss.a, miss.a), head.get(miss.b, miss.b)] = miss
    candidates: dict[Iri, list[Link]] = defaultdict(list)
    for pair in sorted(verdicts, key=lambda pair: (-verdicts[pair].score, pair)):
        candidates[graph.iris[pair[0]]].append(link(pair))

    def evidence(source: Iri, target: Iri) -> list[Evidence]:
        verdict = verdicts.get((graph.numbers.get(source, -1), graph.numbers.get(target, -1)))
        return (
            _explain(clustering, verdict, graph.numbers[target])
            if verdict and verdict.step != "stated"
            else []
        )

    def alone(iri: Iri) -> Unmatched:
        if (entity := graph.numbers.get(iri, -1)) not in wanted:
            return Unmatched(iri, "", "It could not be fetched.")
        described = graph.value_paths(entity)
        return Unmatched(
            iri,
            label(entity),
            "No duplicate reached the threshold." if described else "It has no value to compare.",
        )

    types = sorted({records.types[entity] for entity in wanted})
    compared = [
        one.source_label
        for type_ in types
        for one in clustering.scorers[type_].comparisons
        if not one.is_part
    ]
    return Findings(
        links=links,
        threshold=threshold,
        candidates=lambda iri: candidates.get(iri, ()),
        evidence=evidence,
        unmatched=[alone(iri) for iri in entities if graph.numbers.get(iri) not in head],
        keys=list(dict.fromkeys(compared)),
        dry_stage="" if links else _why_none(bool(compared)),
        counts={
            "clusters": len(set(head.values())),
            **{f"{step}_comparisons": count for step, count in clustering.comparisons.items()},
        },
        partner_rate=round(len(head) / len(entities), 4),
    )


def _why_none(compared: bool) -> str:
    if compared:
        return "No two entities are alike enough. A lower --threshold shows the near misses."
    return "No two entities have a property in common that can be compared. Check --source-class."


def _weakest_merges(merges: Sequence[Verdict], heads: Iterable[int]) -> dict[int, Verdict]:
    """The merges form a tree in each cluster. For each member, the weakest on its way to the head."""
    touching: dict[int, list[tuple[int, Verdict]]] = defaultdict(list)
    for merge in merges:
        touching[merge.a].append((merge.b, merge))
        touching[merge.b].append((merge.a, merge))
    weakest: dict[int, Verdict] = {}
    reached = list(heads)
    seen = set(reached)
    for member in reached:
        for other, merge in touching[member]:
            if other not in seen:
                seen.add(other)
                reached.append(other)
                weakest[other] = min(merge, weakest.get(member, merge), key=lambda verdict: verdict.score)
    return weakest


def _explain(clustering: Clustering, verdict: Verdict, head: int) -> list[Evidence]:
    """The mean terms of the pairs that the verdict compared, with the values of the best pair."""
    scorer = clustering.scorers[clustering.records.types[verdict.a]]
    ends = (verdict.b, verdict.a) if verdict.a == head else (verdict.a, verdict.b)
    terms = scorer.scored(np.sort(np.array(verdict.compared or [ends]), axis=1))
    columns, scores = terms.columns, terms.scores
    keyed = float(np.isfinite(terms.evidence.observed[0].similarity).mean())
    relation = f"neighbours by {short_path(verdict.relation)}"
    parts = [
        *of_values(scorer.values, scorer.comparisons, columns.mean(axis=0), [keyed] * columns.shape[1], ends),
        Evidence(verdict.relational, relation, relation),
        Evidence(float(terms.weighed.difference.mean()), "names differ"),
        Evidence(float((terms.doubt + terms.apart).mean()), "may be relatives, or parts of one whole"),
    ]
    parts.sort(key=lambda part: -abs(part.weight))
    parts.append(of_prior(scorer.values, scorer.model.prior))
    limit = verdict.score - verdict.relational - float(scores.mean())
    if verdict.compared and abs(limit) > 1e-6:
        parts.append(Evidence(limit, "limit on any one pair of members"))
    if verdict.step == "earlier":
        parts.append(Evidence(verdict.score - float(scores[0]), "other members, in an earlier round"))
    return [part for part in parts if abs(part.weight) > 1e-9]
