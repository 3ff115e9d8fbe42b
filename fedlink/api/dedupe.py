"""Find the duplicates within one dataset."""

from __future__ import annotations

from pathlib import Path
from typing import Unpack, cast

from fedlink.alignment.column_uses import require_table
from fedlink.api.linkset import Linkset
from fedlink.api.options import Data, DedupeOptions, checked, named_paths
from fedlink.api.paths import as_file
from fedlink.api.runs import build_run, select_entities
from fedlink.api.scaling import Scaling
from fedlink.api.sources import chosen_entities, file_options, session_for
from fedlink.core.errors import SettingsError
from fedlink.core.progress import silent
from fedlink.datasets.opening import open_dataset
from fedlink.files import is_table
from fedlink.methods import dedupe as method
from fedlink.outputs.clusters import components
from fedlink.review.guidance import Guidance
from fedlink.review.showing import review_of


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
        only_class = classes[0] if len(classes) == 1 else None
        dataset = open_dataset(source, session, files)
        require_table(files.columns, [dataset])
        if len(classes) > 1:
            for cls in classes:
                dataset.check(cls)
            pattern, limit = options.get("source_pattern"), options.get("limit")
            entities, notices = select_entities(dataset, classes=classes, pattern=pattern, limit=limit)
        else:
            options["source_class"] = only_class
            entities, notices = chosen_entities(dataset, config, options)
        least, attributes_only = cast(float, options["threshold"]), options["attributes_only"]
        guided = guidance.apply(dataset, dataset, entities, files)
        settings = method.DedupeSettings(classes, least, attributes_only, guided.accepted, guided.rejected)
        scaling = Scaling([(source, dataset)], guided.entities, settings, session, options)
        job = dataset, guided.entities, settings, options.get("progress") or silent
        if scaling.is_segmented:
            from fedlink.methods.dedupe import segments as segmented

            findings = guided.findings(
                lambda: segmented.run(*job, scaling.scale, scaling.checkpoints, scaling.reopen)
            )
        else:
            findings = guided.findings(lambda: method.run(*job))
        run = build_run(
            dataset,
            dataset,
            entities,
            findings,
            config=config,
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
            notices=[*notices, *guided.notices, *scaling.notices],
        )
        run = guided.handed_on(
            run, review_of([(source, dataset)], session, file_options(options), options.get("max_requests"))
        )
    if not run.failures:
        scaling.checkpoints.discard()
    file = as_file(source) if isinstance(source, str | Path) and not dataset.settings.url else None
    inputs = [source, *named_paths(options, DedupeOptions)]
    table = (file, files) if file and is_table(file) else None
    return Duplicates(run, inputs, table)
