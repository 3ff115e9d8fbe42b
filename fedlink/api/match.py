"""Link the entities of a source to one target, or to several."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Unpack, overload

from fedlink.alignment.column_uses import require_table
from fedlink.api.facts import require_known, titled, without_empty
from fedlink.api.links import as_seeds
from fedlink.api.linkset import Linkset, Linksets
from fedlink.api.match_jobs import MatchJob, Source, Target, link_through_each_other
from fedlink.api.merging import merged
from fedlink.api.options import Data, MatchOptions, checked, named_paths
from fedlink.api.paths import short_names
from fedlink.api.source_table import source_of
from fedlink.api.sources import expanded, file_options, session_for, warn_of_search_pace
from fedlink.api.subjects import concerning, subjects_of
from fedlink.api.table_jobs import LinkedTable, TablePart
from fedlink.core.errors import FedlinkError, SettingsError
from fedlink.datasets.opening import held, open_dataset
from fedlink.datasets.tables import TableDataset
from fedlink.review.guidance import Guidance
from fedlink.sparql.session import Session


@overload
def match(source: Data, target: Data, **options: Unpack[MatchOptions]) -> Linkset: ...
@overload
def match(source: Data, target: list[Data], **options: Unpack[MatchOptions]) -> Linksets: ...
def match(source: Data, target: Data | list[Data], **options: Unpack[MatchOptions]) -> Linkset | Linksets:
    """Find the entities of `target` that are the same as those of `source`.

    Each side is a name from endpoints.toml, an endpoint's URL, a file, a data frame, an `rdflib.Graph` or a
    configured `SPARQLWrapper`. A list of targets gives a list of linksets, and reads the source once.
    The options are those of `fedlink match`, with underscores for hyphens.
    """
    if isinstance(target, list | tuple):
        return Linksets(match_each(source, target, options))
    [linkset] = match_each(source, [target], options)
    return linkset


def match_each(
    source: Data, targets: Sequence[Data], options: MatchOptions, writes_table: bool = False
) -> Generator[Linkset, None, None]:
    """Yield each target's linkset. If one fails, those before it are yielded first, so they are not lost."""
    options = checked(options, MatchOptions)
    if not targets:
        raise SettingsError("The list of targets is empty.", "Name at least one.")
    with session_for(options) as session:
        by_target = _planned_jobs(source, targets, options, session, writes_table)
        inputs, done = input_files(source, targets, options), []
        try:
            for jobs in by_target:
                for job in jobs:
                    job.run()
                done.append(jobs)
            for of_one_subject in zip(*by_target, strict=True):
                link_through_each_other(of_one_subject)
        except (FedlinkError, KeyboardInterrupt):
            yield from (_linkset(jobs, inputs) for jobs in done)
            raise
        for jobs in by_target:
            yield _linkset(jobs, inputs)
            # Only now, so that a command that is killed while it writes has lost nothing.
            for job in jobs:
                job.discard_checkpoints()


def _planned_jobs(
    source: Data, targets: Sequence[Data], options: MatchOptions, session: Session, writes_table: bool
) -> list[list[MatchJob]]:
    """For each target, a job for each subject. Whatever may be mistyped is read before the first request."""
    config, files = session.config, file_options(options)
    guidance = Guidance(options.get("decisions"), as_seeds(options.get("seeds"), files))
    for name in (options.get("source_class"), options.get("predicate")):
        expanded(name, config)  # Refuses an unknown prefix.
    spec, table = source_of(source, config, files)
    session.progress("Reading the source", 0, None)
    subjects = subjects_of(spec, table, options, config)
    ours = [
        Source(
            subject, open_dataset(subject.spec, session, files), guidance.about(concerning(subject, subjects))
        )
        for subject in subjects
    ]
    words = short_names([str(each) if isinstance(each, str | Path) else "target" for each in targets])
    specs = list(map(held, targets, words))
    theirs = [open_dataset(target, session, files) for target in specs]
    require_table(files.columns, [ours[0].dataset, *theirs])
    fetched = titled(options.get("fetch"), config, any(isinstance(each, TableDataset) for each in theirs))
    by_target = [
        [MatchJob(each, Target(*target, theirs), table, options, session) for each in ours]
        for target in zip(specs, theirs, words, strict=True)
    ]
    jobs = [job for own in by_target for job in own]
    for job in jobs:
        if job.in_table and writes_table:
            job.in_table.refuse_replacing(fetched, among_targets=len(targets) > 1)

    for dataset in theirs:
        warn_of_search_pace(dataset, config, options)
    for job in jobs:
        job.facts.resolve(fetched)
    require_known([job.facts for job in jobs])
    for job in jobs:
        job.find_earlier_links(taken=[other.in_table.earlier for other in jobs if other.in_table])
    return by_target


def _linkset(jobs: Sequence[MatchJob], inputs: Sequence[object]) -> Linkset:
    """Of one target."""
    facts = without_empty([job.fetch() for job in jobs], [job.in_table for job in jobs])
    runs = [job.finished() for job in jobs]
    parts = [
        TablePart(job.in_table, run, own)
        for job, run, own in zip(jobs, runs, facts, strict=True)
        if job.in_table
    ]
    return Linkset(merged(runs), inputs, LinkedTable(parts) if parts else None)


def input_files(source: Data, targets: Sequence[Data], options: MatchOptions) -> list[str | Path]:
    """All that a run may read as a file, and so must not replace."""
    named = named_paths(options, MatchOptions)
    return [item for item in (source, *targets, *named) if isinstance(item, str | Path)]
