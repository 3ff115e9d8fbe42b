"""Duplicates within one dataset: the model of `match`, under the relational clustering of Guo (2010)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from fedlink.core.progress import Progress, silent
from fedlink.core.results import Findings
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.methods.dedupe.clustering import Clustering
from fedlink.methods.dedupe.findings import to_findings
from fedlink.methods.dedupe.records import Records
from fedlink.methods.dedupe.scorer import Scorer
from fedlink.model.parameters import Model


@dataclass(frozen=True)
class DedupeSettings:
    """`accepted` pairs start in one cluster, and `rejected` pairs never end in one."""

    classes: tuple[Iri, ...]
    threshold: float
    attributes_only: bool = False
    accepted: frozenset[tuple[Iri, Iri]] = frozenset()
    rejected: frozenset[tuple[Iri, Iri]] = frozenset()


def run(
    dataset: Dataset, entities: Sequence[Iri], settings: DedupeSettings, progress: Progress = silent
) -> Findings:
    return to_findings(entities, cluster(dataset, entities, settings, {}, progress=progress))


def cluster(
    dataset: Dataset,
    entities: Sequence[Iri],
    settings: DedupeSettings,
    models: Mapping[str, Model],
    merged: Collection[tuple[Iri, Iri, float | None]] = (),
    progress: Progress = silent,
) -> Clustering:
    """The model of any type that `models` lacks is learnt. `merged` are earlier merges, with their scores."""
    records = Records(dataset, entities, settings.classes, settings.rejected)
    progress("Learning weights", 0, None)
    scorers = {type_: Scorer(records, type_, models.get(type_)) for type_ in records.members}
    clustering = Clustering(records, scorers, settings.threshold, progress)
    clustering.merge_given([*merged, *((a, b, None) for a, b in sorted(settings.accepted | records.same))])
    clustering.run(relational=not settings.attributes_only)
    return clustering
