"""Duplicates within one dataset, after Guo (2010).

`find_blocks`, `learn` and `cluster` do no I/O, and their inputs and results can be pickled.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fedlink.datasets.dataset import Dataset
from fedlink.methods.dedupe.clustering import cluster
from fedlink.methods.dedupe.fetching import fetch
from fedlink.methods.dedupe.findings import to_findings
from fedlink.methods.dedupe.model import find_blocks, learn
from fedlink.methods.dedupe.references import build_references, stated_pairs, worth_resolving
from fedlink.progress import Progress, silent
from fedlink.results import Findings
from fedlink.terms import SAME_AS, Iri

__all__ = ["DedupeSettings", "cluster", "find_blocks", "learn", "run"]


@dataclass(frozen=True)
class DedupeSettings:
    """`accepted` pairs start in one cluster, and `rejected` pairs never end in one."""

    classes: tuple[Iri, ...] = ()
    threshold: float = 0.5
    attributes_only: bool = False
    accepted: frozenset[tuple[Iri, Iri]] = frozenset()
    rejected: frozenset[tuple[Iri, Iri]] = frozenset()


def run(
    dataset: Dataset, entities: Sequence[Iri], settings: DedupeSettings, progress: Progress = silent
) -> Findings:
    descriptions, types = fetch(dataset, entities, settings.classes)
    everything = build_references(descriptions, types, settings.rejected, dataset.settings.type_property)
    references = worth_resolving(everything, set(entities))
    progress("Finding potential duplicates", 0, None)
    blocks = find_blocks(references)
    progress("Learning weights", 0, None)
    model = learn(references, blocks)
    clustering = cluster(
        references,
        model,
        blocks,
        same=settings.accepted | stated_pairs(descriptions, SAME_AS),
        threshold=settings.threshold,
        relational=not settings.attributes_only,
        progress=progress,
    )
    return to_findings(entities, references, model, clustering, settings.threshold)
