"""Find the duplicates within one dataset."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Unpack, cast

from fedlink.alignment.column_uses import require_table
from fedlink.api.facts import with_row_ids
from fedlink.api.linkset import Linkset
from fedlink.api.options import Data, DedupeOptions, checked, named_paths
from fedlink.api.runs import build_run, select_entities
from fedlink.api.scaling import Scaling
from fedlink.api.source_table import source_of
from fedlink.api.sources import chosen_entities, file_options, session_for
from fedlink.api.table_jobs import LinkedTable, TableJob, TablePart
from fedlink.core.errors import SettingsError
from fedlink.core.progress import silent
from fedlink.core.results import Run
from fedlink.core.reviewing import Decision
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import DatasetSpec, open_dataset
from fedlink.datasets.tables import TableDataset
from fedlink.methods import dedupe as method
from fedlink.outputs.clusters import components
from fedlink.review.guidance import Guidance
from fedlink.review.locating import Locator
from fedlink.review.showing import review_of
from fedlink.review.typed_links import TypedLinks
from fedlink.sparql.session import Session


class Duplicates(Linkset):
    """Links from each duplicate to the best described member of its cluster."""

    @property
    def clusters(self) -> list[list[str]]:
        """The sorted members of each cluster of two or more, largest cluster first."""
        return components(self.links)


def dedupe(source: Data, **options: Unpack[DedupeOptions]) -> Duplicates:
    """Cluster the entities of `source` that are the same thing.

    The options are those of `fedlink dedupe`. Give one class as `source_class`, or several as
    `source_classes`; members of different classes are never merged.
    """
    options = checked(options, DedupeOptions)
    source_classes, decisions = options.get("source_classes", ()), options.get("decisions")
    names = [source_classes] if isinstance(source_classes, str) else list(source_classes)
    names += filter(None, [options.get("source_class")])
    if len(names) > 1 and options.get("source_iris") is not None:
        raise SettingsError(
            "A list of IRIs cannot be combined with several classes.", "Give one class, or none."
        )
    guidance = Guidance(decisions)
    with session_for(options) as session:
        config, files = session.config, file_options(options)
        classes = tuple(dict.fromkeys(config.expand(str(name)) for name in names))
        spec, table = source_of(source, config, files)
        dataset = open_dataset(spec, session, files)
        require_table(files.columns, [dataset])
        if len(classes) > 1:
            for cls in classes:
                dataset.check(cls)
            pattern, limit = options.get("source_pattern"), options.get("limit")
            entities, notices = select_entities(dataset, classes=classes, pattern=pattern, limit=limit)
        else:
            options["source_class"] = classes[0] if classes else None
            entities, notices = chosen_entities(dataset, config, options)
        job = _Job(spec, dataset, entities, classes, guidance, options, session)
        linked_table = None
        if table and isinstance(dataset, TableDataset):
            in_table = TableJob(table, list(dataset.columns.values()), "duplicate")
            typed = TypedLinks(Locator(dataset, files), config, None)
            in_table.find_earlier(typed)
            run = in_table.corrected(job.run, typed)
            run = with_row_ids(run, dataset)
            notices += in_table.notices(run)
            linked_table = LinkedTable([TablePart(in_table, run, {})])
        else:
            run = job.run(())
    run = replace(run, notices=[*notices, *run.notices])
    return Duplicates(run, [source, *named_paths(options, DedupeOptions)], linked_table)


@dataclass(frozen=True)
class _Job:
    spec: DatasetSpec
    dataset: Dataset
    entities: Sequence[Iri]
    classes: tuple[Iri, ...]
    guidance: Guidance
    options: DedupeOptions
    session: Session

    def run(self, typed: Sequence[Decision]) -> Run:
        """`typed` are the decisions that the user has made in the table itself."""
        dataset, options, files = self.dataset, self.options, file_options(self.options)
        least, attributes_only = cast(float, options["threshold"]), options["attributes_only"]
        guided = self.guidance.apply(dataset, dataset, self.entities, files, typed=typed)
        settings = method.DedupeSettings(
            self.classes, least, attributes_only, guided.accepted, guided.rejected
        )
        opened = [(self.spec, dataset)]
        scaling = Scaling(opened, guided.entities, settings, self.session, options)
        job = dataset, guided.entities, settings, options.get("progress") or silent
        if scaling.is_segmented:
            from fedlink.methods.dedupe import segments as segmented

            findings = guided.findings(
                lambda: segmented.run(*job, scaling.scale, scaling.checkpoints, scaling.reopen)
            )
        else:
            findings = guided.findings(lambda: method.run(*job))
        only_class = self.classes[0] if len(self.classes) == 1 else None
        run = build_run(
            dataset,
            dataset,
            self.entities,
            findings,
            config=self.session.config,
            method="dedupe",
            settings={
                "segments": findings.counts.get("segments"),
                "threshold": least,
                "attributes_only": attributes_only or None,
                "source_pattern": options.get("source_pattern"),
                "limit": options.get("limit"),
            },
            source_class=only_class,
            target_class=only_class,
            notices=[*guided.notices, *scaling.notices],
        )
        if not run.failures:
            scaling.checkpoints.discard()
        return guided.handed_on(run, review_of(opened, self.session, files, options.get("max_requests")))
