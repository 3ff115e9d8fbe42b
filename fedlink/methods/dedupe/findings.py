"""Clusters as links: each member points to the best described member of its cluster."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy.special import expit

from fedlink.methods.dedupe.clustering import Clustering, Verdict
from fedlink.methods.dedupe.model import Model, by_type
from fedlink.methods.dedupe.references import Reference
from fedlink.methods.dedupe.weights import Scorer
from fedlink.results import Evidence, Findings, Link, Unmatched
from fedlink.terms import Iri, short_path

_Pair = tuple[Iri, Iri]


def to_findings(
    entities: Sequence[Iri],
    references: Sequence[Reference],
    model: Model,
    clustering: Clustering,
    threshold: float,
) -> Findings:
    """Only `entities` are reported; the other references were resolved for their sake."""
    by_iri = {reference.iri: reference for reference in references}
    wanted = by_iri.keys() & entities
    joining = _Merges(clustering.merges)
    head: dict[Iri, Iri] = {}
    for members in ([iri for iri in cluster if iri in wanted] for cluster in clustering.clusters):
        if len(members) > 1:
            head |= dict.fromkeys(members, max(members, key=lambda iri: _fullness(by_iri[iri])))
    verdicts = {(iri, to): joining.weakest_between(iri, to) for iri, to in sorted(head.items()) if iri != to}

    def link(pair: _Pair) -> Link:
        verdict, labels = verdicts[pair], (by_iri[pair[0]].label, by_iri[pair[1]].label)
        return Link(*pair, round(float(expit(verdict.score)), 6), *labels, known=verdict.step == "stated")

    links = [link(pair) for pair in verdicts]
    for miss in clustering.near_misses:
        if miss.a in wanted and miss.b in wanted and expit(miss.score) < threshold:
            verdicts[head.get(miss.a, miss.a), head.get(miss.b, miss.b)] = miss
    candidates: dict[Iri, list[Link]] = defaultdict(list)
    for pair in sorted(verdicts, key=lambda pair: (-verdicts[pair].score, pair)):
        candidates[pair[0]].append(link(pair))
    types = sorted({by_iri[iri].type for iri in wanted})
    return Findings(
        links=links,
        threshold=threshold,
        candidates=lambda iri: candidates.get(iri, ()),
        evidence=_Explainer(references, model, verdicts).evidence,
        unmatched=[
            Unmatched(iri, by_iri[iri].label if iri in wanted else "", _why_alone(by_iri.get(iri)))
            for iri in entities
            if iri not in head
        ],
        keys=list(dict.fromkeys(learnt.field.name for type_ in types for learnt in model[type_].fields)),
        dry_stage="" if links else _why_none(any(model[type_].fields for type_ in types)),
        counts={
            "clusters": len(set(head.values())),
            **{f"{step}_comparisons": count for step, count in clustering.comparisons.items()},
        },
    )


def _fullness(reference: Reference) -> tuple[int, int]:
    return len(reference.values), len(reference.label)


def _why_alone(reference: Reference | None) -> str:
    if reference is None:
        return "It could not be fetched."
    return "No duplicate reached the threshold." if reference.values else "It has no value to compare."


def _why_none(had_fields: bool) -> str:
    if had_fields:
        return "No two entities are alike enough. A lower --threshold shows the near misses."
    return "No two entities have a property in common that can be compared. Check --source-class."


class _Merges:
    """A forest in which the smaller cluster hangs from the larger, by the merge that joined them."""

    def __init__(self, merges: Sequence[Verdict]) -> None:
        self._up: dict[Iri, tuple[Iri, Verdict]] = {}
        sizes: dict[Iri, int] = defaultdict(lambda: 1)
        for merge in merges:
            small, large = sorted(
                (self._ancestors(merge.a)[-1], self._ancestors(merge.b)[-1]), key=sizes.__getitem__
            )
            self._up[small] = large, merge
            sizes[large] += sizes[small]

    def _ancestors(self, iri: Iri) -> list[Iri]:
        chain = [iri]
        while chain[-1] in self._up:
            chain.append(self._up[chain[-1]][0])
        return chain

    def weakest_between(self, a: Iri, b: Iri) -> Verdict:
        between = sorted(set(self._ancestors(a)) ^ set(self._ancestors(b)))
        return min((self._up[iri][1] for iri in between), key=lambda merge: merge.score)


class _Explainer:
    def __init__(
        self, references: Sequence[Reference], model: Model, verdicts: Mapping[_Pair, Verdict]
    ) -> None:
        self._references, self._model, self._verdicts = references, model, verdicts

    @cached_property
    def _weighed(self) -> dict[_Pair, tuple[Reference, Reference, list[float]]]:
        """All pairs in one batch, and only if an output asks for evidence."""
        weighed = {}
        for type_, group in by_type(self._references).items():
            place = {reference.iri: number for number, reference in enumerate(group)}
            if pairs := [(place[a], place[b]) for a, b in self._verdicts if a in place and b in place]:
                rows = Scorer(group, self._model[type_]).rows(np.array(pairs))
                for (a, b), weights in zip(pairs, rows.T.tolist(), strict=True):
                    weighed[group[a].iri, group[b].iri] = group[a], group[b], weights
        return weighed

    def evidence(self, source: Iri, target: Iri) -> list[Evidence]:
        verdict = self._verdicts.get((source, target))
        if verdict is None or math.isinf(verdict.score) or (source, target) not in self._weighed:
            return []
        a, b, weights = self._weighed[source, target]
        model = self._model[a.type]
        parts = [
            Evidence(weight, field.name, field.name, a.values[field.path], b.values[field.path])
            for field, weight in zip((learnt.field for learnt in model.fields), weights, strict=True)
            if weight
        ]
        if verdict.relational:
            name = f"neighbours by {short_path(verdict.relation)}"
            parts.append(Evidence(verdict.relational, name, name))
        parts.sort(key=lambda part: -abs(part.weight))
        parts.append(Evidence(model.prior, "rarity of duplicates"))
        rest = verdict.score - sum(part.weight for part in parts)
        return parts + [Evidence(rest, "overlap of evidence, and other members")] * (abs(rest) > 1e-6)
