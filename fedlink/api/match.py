"""Link the entities of a source to one target, or to several."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Unpack, cast, overload

from fedlink.alignment.column_uses import require_table, stated_pairs, unused_pairs
from fedlink.api.links import as_seeds
from fedlink.api.linkset import Linkset
from fedlink.api.options import AuditOptions, Data, MatchOptions, TargetOptions, checked, named_paths
from fedlink.api.paths import as_file
from fedlink.api.runs import build_run
from fedlink.api.scaling import Scaling, scale_of
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for, warn_of_search_pace
from fedlink.candidates.job import Job, MatchSettings
from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.progress import silent
from fedlink.core.results import Findings
from fedlink.core.terms import SAME_AS, Iri
from fedlink.core.threads import together
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import open_dataset
from fedlink.files import is_table
from fedlink.methods.published import epwng
from fedlink.review.guidance import Guidance, Guided
from fedlink.review.showing import review_of
from fedlink.scale.budget import DEFAULT_MEMORY, parse_memory

_PUBLISHED = ("epwng", "serimi")


@overload
def match(source: Data, target: Data, **options: Unpack[MatchOptions]) -> Linkset: ...
@overload
def match(source: Data, target: list[Data], **options: Unpack[MatchOptions]) -> list[Linkset]: ...
def match(
    source: Data, target: Data | list[Data], **options: Unpack[MatchOptions]
) -> Linkset | list[Linkset]:
    """Find the entities of `target` that are the same as those of `source`.

    Each side is a name from endpoints.toml, an endpoint's URL, a file, an `rdflib.Graph` or a
    configured `SPARQLWrapper`. A list of targets gives a list of linksets, and reads the source once.
    The options are those of `fedlink match`, with underscores for hyphens.
    """
    if isinstance(target, list | tuple):
        return list(match_each(source, target, options))
    [linkset] = match_each(source, [target], options)
    return linkset


def match_each(
    source: Data, targets: Sequence[Data], options: MatchOptions
) -> Generator[Linkset, None, None]:
    """Yield each target's linkset when it is ready, so that a later failure does not lose it."""
    options = checked(options, MatchOptions)
    if not targets:
        raise SettingsError("The list of targets is empty.", "Name at least one.")
    with session_for(options) as session:
        # Whatever may be mistyped is read before the first request.
        config, files = session.config, file_options(options)
        guidance = Guidance(options.get("decisions"), as_seeds(options.get("seeds")))
        settings = replace(
            match_settings(options, config),
            ignore_existing=options["ignore_existing"],
            memory=scale_of(options).memory,
        )
        source_class = expanded(options.get("source_class"), config)
        predicate = expanded(options.get("predicate"), config) or SAME_AS
        ours = open_dataset(source, session, files)
        theirs = [open_dataset(target, session, files) for target in targets]
        require_table(files.columns, [ours, *theirs])
        for dataset in theirs:
            warn_of_search_pace(dataset, config, options)
        entities, notices = _entities(ours, config, options)
        file = as_file(source) if isinstance(source, str | Path) and not ours.settings.url else None
        table = (file, files) if file and is_table(file) else None
        for target, dataset in zip(targets, theirs, strict=True):
            dataset.check(settings.target_class)
            guided = guidance.apply(ours, dataset, entities, files, theirs)
            job, pairs = guided_job(ours, dataset, guided, settings, options, config)
            opened = [(source, ours), (target, dataset)]
            scaling = Scaling(opened, guided.entities, job.settings, session, options)
            findings = guided.findings(partial(_find, job, options, scaling))
            run = build_run(
                ours,
                dataset,
                entities,
                findings,
                config=config,
                method=options["method"],
                settings=_provenance(options, job.settings, findings),
                predicate=predicate,
                source_class=source_class,
                target_class=settings.target_class,
                notices=[*notices, *guided.notices, *scaling.notices, *unused_pairs(pairs, findings)],
            )
            yield Linkset(
                guided.handed_on(
                    run, review_of(opened, session, file_options(options), options.get("max_requests"))
                ),
                input_files(source, targets, options),
                table,
            )
            # Only now, so that a command that is killed while it writes has lost nothing.
            if not run.failures:
                scaling.checkpoints.discard()


def _entities(source: Dataset, config: Config, options: MatchOptions) -> tuple[list[Iri], list[str]]:
    choose = partial(chosen_entities, source, config, options)
    if not source.settings.url or options["method"] in _PUBLISHED:
        return choose()
    # The method's libraries load while the server lists the entities.
    is_learnt_here = not (options.get("workers") or options.get("scheduler"))
    modules = ["fedlink.methods.match", *["scipy.optimize"] * is_learnt_here]
    return together(choose, lambda: list(map(import_module, modules)))[0]


def input_files(source: Data, targets: Sequence[Data], options: MatchOptions) -> list[str | Path]:
    """All that a run may read as a file, and so must not replace."""
    named = named_paths(options, MatchOptions)
    return [item for item in (source, *targets, *named) if isinstance(item, str | Path)]


def guided_job(
    source: Dataset,
    target: Dataset,
    guided: Guided,
    settings: MatchSettings,
    options: MatchOptions | AuditOptions,
    config: Config,
) -> tuple[Job, list[tuple[str, str]]]:
    """The job under the user's decisions, and the pairs of properties that `compare` added to it."""
    pairs = stated_pairs(options.get("compare") or {}, source, target, settings.target_class, config)
    settings = replace(
        settings,
        accepted=guided.accepted,
        rejected=guided.rejected,
        property_pairs=(*pairs, *settings.property_pairs),
    )
    return Job(source, target, guided.entities, settings, options.get("progress") or silent), pairs


def match_settings(options: TargetOptions, config: Config) -> MatchSettings:
    return MatchSettings(
        target_class=expanded(options.get("target_class"), config),
        depth=cast(int, options["depth"]),
        threshold=options.get("threshold"),
        cardinality=cast(MatchOptions, options).get("cardinality"),
        property_pairs=tuple(config.property_pairs),
        inverse_functional=tuple(config.inverse_functional),
        scan=options["scan"],
        memory=parse_memory(DEFAULT_MEMORY),
    )


def _find(job: Job, options: MatchOptions, scaling: Scaling) -> Findings:
    # Imported late: a run pays for one method's libraries only.
    if options.get("method") == "epwng":
        return epwng.run(job, options.get("epwng") or epwng.EpwngOptions())
    if options.get("method") == "serimi":
        from fedlink.methods.published import serimi

        return serimi.run(job)
    if scaling.is_segmented:
        from fedlink.methods.match import segments as segmented

        return segmented.run(job, scaling.scale, scaling.checkpoints, scaling.reopen)
    from fedlink.methods import match as default

    return default.run(job)


def _provenance(
    options: MatchOptions, settings: MatchSettings, findings: Findings
) -> dict[str, str | int | float | bool | None]:
    is_epwng = options.get("method") == "epwng"
    return {
        "segments": findings.counts.get("segments"),
        "depth": settings.depth,
        "threshold": findings.threshold,
        "cardinality": findings.cardinality or None,
        "scan": None if settings.scan == "auto" else settings.scan,
        "source_pattern": options.get("source_pattern"),
        "limit": options.get("limit"),
        "ignore_existing": settings.ignore_existing or None,
        "accepted_pairs": len(settings.accepted) or None,
        "rejected_pairs": len(settings.rejected) or None,
        **(asdict(options.get("epwng") or epwng.EpwngOptions()) if is_epwng else {}),
    }
