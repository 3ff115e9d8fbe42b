"""An EPWNG run: contexts, comparable paths, candidates, scores."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fedlink.candidates.job import Job
from fedlink.candidates.words import Retriever
from fedlink.core.errors import SettingsError
from fedlink.core.results import Findings
from fedlink.core.sampling import shuffled
from fedlink.core.terms import Iri, Path, is_literal, short_path
from fedlink.datasets.dataset import Selection
from fedlink.methods.published.epwng.candidates import REFINEMENTS, key_paths, select_candidates
from fedlink.methods.published.epwng.comparability import Axioms, comparable_paths, stated_axioms, token_sets
from fedlink.methods.published.epwng.context import Contexts
from fedlink.methods.published.epwng.explanation import evidence_for, property_pairs
from fedlink.methods.published.epwng.history import scores_by_history
from fedlink.methods.published.epwng.options import EpwngOptions, Prune
from fedlink.methods.published.epwng.paths import Bag
from fedlink.methods.published.epwng.pruning import Estimates, Pruner
from fedlink.methods.published.epwng.scoring import Comparable, Scorer
from fedlink.methods.published.epwng.similarity import SoftTfIdf
from fedlink.methods.published.samples import source_peers, target_sample, target_size
from fedlink.methods.published.verdicts import Labelled, findings_from

DEFAULT_THRESHOLD = 0.6
_CALIBRATING_ENTITIES = 200
_MOST_PAIRS = 30_000_000
_MOST_TARGETS = 20_000


@dataclass(frozen=True)
class Prepared:
    """Everything that scoring needs, fetched."""

    scorer: Scorer
    sources: Mapping[Iri, Bag]
    targets: Mapping[Iri, Bag]
    candidates: Mapping[Iri, Sequence[Iri]]
    sides: tuple[Labelled, Labelled]


def find_links(job: Job, options: EpwngOptions) -> Findings:
    prepared = prepare(job, options)
    scorer, sources, targets = prepared.scorer, prepared.sources, prepared.targets
    scores: dict[Iri, dict[Iri, float]] = {}
    for source, row in score_pairs(prepared, options.prune):
        scores[source] = dict(zip(prepared.candidates[source], row, strict=True))
        job.progress("Weighing evidence", len(scores), len(prepared.candidates))
    counts = {"path_comparisons": scorer.comparisons, **target_size(job)}
    if options.candidates == "all":
        counts["target_entities"] = len(targets)
    threshold = DEFAULT_THRESHOLD if job.settings.threshold is None else job.settings.threshold
    findings = findings_from(
        job,
        scores,
        lambda _: threshold,
        *prepared.sides,
        lambda s, t: (
            evidence_for(scorer, sources[s], targets[t], scores[s][t]) if t in scores.get(s, ()) else []
        ),
    )
    linked = [(sources[e.source], targets[e.target]) for e in findings.links if not e.known]
    return replace(
        findings,
        keys=[short_path(path) for path in prepared.sides[0].keys],
        properties=property_pairs(scorer, linked),
        dry_stage="" if findings.links else _dry_stage(prepared, scores, threshold),
        counts={**findings.counts, **counts},
    )


def prepare(job: Job, options: EpwngOptions) -> Prepared:
    """Fetch the contexts of the job's entities, select their candidates, and fetch those."""
    ours, theirs = (Contexts(side, options.ablation, job.settings.depth) for side in (job.source, job.target))
    everyone = _every_target(job) if options.candidates == "all" else []
    described = ours.read(job.entities)
    sample = ours.read([*described, *source_peers(job, described)])
    sources = ours.bags(sample)
    targets = theirs.bags(everyone or target_sample(job, sample))
    comparable = _comparable(job, options, sources, targets)
    key: Sequence[Path] = ()
    candidates: dict[Iri, Sequence[Iri]] = dict.fromkeys(described, tuple(targets))
    if not everyone:
        key = key_paths(job.source.profile(sample), sample, comparable)
        retriever = Retriever(job, theirs.read(targets), prefer_search=False)
        found = select_candidates(described, key, comparable, retriever, REFINEMENTS[options.candidates])
        targets = theirs.bags(set(targets).union(*found.values()))
        candidates = {source: sorted(found[source] & targets.keys()) for source in sorted(found)}
        comparable = _comparable(job, options, sources, targets)
    ends = (path.end for bags in (sources, targets) for bag in bags.values() for path in bag.paths)
    scorer = Scorer(comparable, SoftTfIdf(filter(is_literal, ends)), options.nodes, options.world)
    their_key = [other for path in key for other in comparable.get(path, ())]
    sides = Labelled(described, key), Labelled(theirs.descriptions, their_key)
    return Prepared(scorer, sources, targets, {s: found for s, found in candidates.items() if found}, sides)


def score_pairs(prepared: Prepared, prune: Prune) -> Iterator[tuple[Iri, list[float]]]:
    """Each source entity with the scores of its candidates, in their order."""
    scorer, sources, targets = prepared.scorer, prepared.sources, prepared.targets
    candidates = prepared.candidates
    if prune == "none":
        for source, others in candidates.items():
            yield source, [scorer.score(sources[source], targets[other]) for other in others]
    elif prune == "history":
        yield from scores_by_history(scorer, sources, targets, candidates)
    else:
        pruner = Pruner(scorer, Estimates(sources.values(), scorer.similarity))
        calibrating = min(_CALIBRATING_ENTITIES, len(candidates) // 10 + 1)
        for done, source in enumerate(shuffled(candidates, len(candidates))):
            bags = [targets[other] for other in candidates[source]]
            by_utility = prune == "utility" and done >= calibrating
            yield source, pruner.scores(sources[source], bags, by_utility=by_utility)


def _comparable(
    job: Job, options: EpwngOptions, sources: Mapping[Iri, Bag], targets: Mapping[Iri, Bag]
) -> Comparable:
    ours, theirs = token_sets(sources.values()), token_sets(targets.values())
    given = [statement for a, b in job.settings.property_pairs for statement in ((a, b), (b, a))]
    axioms = Axioms([*given, *stated_axioms((job.source, job.target), [*ours, *theirs])])
    return comparable_paths(ours, theirs, axioms, by_values=options.comparability == "values")


def _every_target(job: Job) -> list[Iri]:
    cls = job.settings.target_class
    most = min(_MOST_TARGETS, _MOST_PAIRS // max(len(job.entities), 1))
    if cls is None or job.target.count(None, cls=cls, at_most=most + 1) > most:
        raise SettingsError(
            f"Scoring every pair of this job needs a target class of at most {most:,} members.",
            "Give a smaller target class or fewer source entities, or leave candidate selection on.",
        )
    return job.target.select(Selection(classes=(cls,)))


def _dry_stage(prepared: Prepared, scores: Mapping[Iri, Mapping[Iri, float]], threshold: float) -> str:
    if not prepared.scorer.comparable:
        return (
            "Pairing properties: none of the source's is comparable with one of the target's. Check the "
            "target's class and graph, or state `property_pairs` in endpoints.toml."
        )
    if not scores:
        key = ", ".join(map(short_path, prepared.sides[0].keys))
        cause = f"no value of {key} was found in the target" if key else "no comparable property can be a key"
        return f"Finding candidates: {cause}. Check the target's class and graph, or try --candidates direct."
    best = max(score for row in scores.values() for score in row.values())
    return (
        f"Deciding: the best candidate pair scores {best:.2f}, and the threshold is {threshold:g}. "
        "See why with `fedlink explain`, or lower --threshold."
    )
