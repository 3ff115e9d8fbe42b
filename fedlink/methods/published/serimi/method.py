"""A SERIMI run: labels, the cascade, pseudo-homonym sets, and a choice within each by class."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from fedlink.candidates.job import Job
from fedlink.candidates.words import Retriever
from fedlink.core.results import Evidence, Findings, PropertyPair
from fedlink.core.terms import Description, Iri, short_path, text_of
from fedlink.core.text import tokens
from fedlink.datasets.dataset import Hit
from fedlink.methods.published.samples import (
    describe,
    is_direct,
    source_peers,
    target_sample,
    target_size,
    texts,
)
from fedlink.methods.published.serimi.cascade import cascade, pseudo_homonyms
from fedlink.methods.published.serimi.chunks import by_shared_word, chunks
from fedlink.methods.published.serimi.labels import keyword, label_properties, stop_words
from fedlink.methods.published.serimi.scoring import automatic_threshold, class_scores
from fedlink.methods.published.verdicts import Labelled, findings_from

_SOURCE_LABELS = 3
_TARGET_LABELS = 6
_KEYWORDS_OF_A_PROPERTY = 3

# An entity's candidates, each with the label property, keyword and hit that found it.
Homonyms: TypeAlias = dict[Iri, tuple[Iri, str, Hit]]


def run(job: Job) -> Findings:
    """Link each entity to those of its namesakes that most resemble the other entities' namesakes."""
    sources = describe(job.source, job.entities, incoming=False)
    sample = {**describe(job.source, source_peers(job, sources), incoming=False), **sources}
    theirs = describe(job.target, target_sample(job, sample), incoming=False)
    stated = [(a, b) for a, b in job.settings.property_pairs if is_direct(a) and is_direct(b)]
    labels = _label_properties(sample, job.source.settings.label_properties, _SOURCE_LABELS)
    given = [*job.target.settings.label_properties, *(b for a, b in stated if a in labels)]
    searched = _label_properties(theirs, given, _TARGET_LABELS)
    sets = _pseudo_homonym_sets(job, sources, labels, searched, Retriever(job, theirs, prefer_search=True))
    targets = describe(job.target, (target for found in sets.values() for target in found), incoming=False)

    words = {e: {w for p in labels[:1] for t in texts(d, p) for w in tokens(t)} for e, d in sources.items()}
    scores: dict[Iri, dict[Iri, float]] = {}
    for chunk in chunks(by_shared_word(words), sets):
        members = [[target for target in sets[entity] if target in targets] for entity in chunk]
        scores.update(zip(chunk, class_scores(members, targets), strict=True))
        job.progress("Weighing evidence", len(scores), len(sets))

    def threshold_of(entity: Iri) -> float:
        if job.settings.threshold is not None:
            return job.settings.threshold
        return automatic_threshold(scores[entity].values()) if any(scores.get(entity, {}).values()) else 1.0

    def evidence(entity: Iri, candidate: Iri) -> list[Evidence]:
        if candidate not in scores.get(entity, {}):
            return []
        label, text, hit = sets[entity][candidate]
        return [
            Evidence(scores[entity][candidate], "likeness to the candidates of other entities"),
            Evidence(0.0, short_path(label), short_path(hit.predicate), (text,), (text_of(hit.value),)),
        ]

    sides = Labelled(sources, labels), Labelled(targets, searched)
    findings = findings_from(job, scores, threshold_of, *sides, evidence)
    return replace(
        findings,
        keys=[short_path(label) for label in labels],
        properties=_property_pairs(sets),
        dry_stage="" if findings.links else _dry_stage(labels, sets),
        counts={**findings.counts, **target_size(job)},
    )


def _label_properties(sample: Mapping[Iri, Description], given: Sequence[Iri], most: int) -> list[Iri]:
    used = [path for path in given if any(texts(description, path) for description in sample.values())]
    return list(dict.fromkeys([*used, *label_properties(sample, most)]))[:most]


def _pseudo_homonym_sets(
    job: Job, sources: Mapping[Iri, Description], labels: list[Iri], searched: list[Iri], retriever: Retriever
) -> dict[Iri, Homonyms]:
    """Each label property is tried for the entities to which the earlier ones gave no candidate."""

    def search(queries: Collection[str]) -> dict[str, set[Hit]]:
        answers = [retriever.with_every_word(queries, predicate) for predicate in searched if queries]
        return {query: {hit for answer in answers for hit in answer[query]} for query in queries}

    sets: dict[Iri, Homonyms] = {}
    for label in labels:
        job.progress("Finding candidates", len(sets), len(sources))
        keywords = {
            entity: list(filter(None, map(keyword, texts(description, label))))[:_KEYWORDS_OF_A_PROPERTY]
            for entity, description in sources.items()
            if entity not in sets
        }
        common = stop_words(text for description in sources.values() for text in texts(description, label))
        hits = cascade(sorted({text for group in keywords.values() for text in group}), common, search)
        for entity, group in keywords.items():
            finds = [
                (t, h) for t in group for h in hits[t] if (entity, h.entity) not in job.settings.rejected
            ]
            if homonyms := pseudo_homonyms(finds):
                sets[entity] = {target: (label, *find) for target, find in homonyms.items()}
    job.progress("Finding candidates", len(sources), len(sources))
    return sets


def _property_pairs(sets: Mapping[Iri, Homonyms]) -> list[PropertyPair]:
    uses = Counter(
        pair for found in sets.values() for pair in sorted({(p, h.predicate) for p, _, h in found.values()})
    )
    return [
        PropertyPair(short_path(ours), short_path(theirs), "Jaro-Winkler", round(count / len(sets), 3))
        for (ours, theirs), count in uses.most_common()
    ]


def _dry_stage(labels: Sequence[Iri], sets: Mapping[Iri, Homonyms]) -> str:
    if not labels:
        return (
            "Profiling found no property with label-like values. Set the source's `label_properties` "
            "in endpoints.toml, or use the default method."
        )
    if not sets:
        return (
            f"Finding candidates: no value of {', '.join(map(short_path, labels))} was found in the target. "
            "Check the target's class and graph, and set its `label_properties` in endpoints.toml."
        )
    return (
        "Deciding: SERIMI judges a candidate by its likeness to the candidates of other entities, and found "
        "none. Link more entities of one class at once, or use the default method."
    )
