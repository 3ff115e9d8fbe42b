"""`fedlink match`: link a source to its targets, and write the links."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import typer

from fedlink.api.options import MatchOptions
from fedlink.cli import flags
from fedlink.cli.common import EXIT_INCOMPLETE, progress_bars, show_summary
from fedlink.cli.estimates import show_estimate
from fedlink.core.progress import Progress
from fedlink.core.results import Run

# A target's outputs and its table.
Plan = tuple[list[Path], Path | None]


@flags.with_flags(MatchOptions)
def command(
    options: MatchOptions,
    source: flags.Source,
    target: flags.Targets,
    output: flags.LinkOutputs = None,
    table_output: flags.TableOutput = None,
    dry_run: flags.DryRun = False,
) -> None:
    """Link the entities of a source to the same entities in a target."""
    if dry_run:
        _estimate(source, target, options)
        return
    plans = _planned_files(source, target, output or [], table_output)
    done: list[tuple[Run, list[Path]]] = []
    try:
        with progress_bars() as progress:
            for result in _match_and_write(source, target, options, plans, progress):
                done.append(result)
    finally:
        # Once the bars are gone, and even if a later target failed.
        for run, written in done:
            show_summary(run, written)
    if any(run.failures for run, _ in done):
        raise typer.Exit(EXIT_INCOMPLETE)


def _estimate(source: str, targets: list[str], options: MatchOptions) -> None:
    from fedlink.api.estimates import estimate_match

    with progress_bars() as progress:
        estimates = estimate_match(source, targets, {**options, "progress": progress})
    for estimate in estimates:
        show_estimate(estimate)


def _match_and_write(
    source: str, targets: list[str], options: MatchOptions, plans: list[Plan], progress: Progress
) -> Iterator[tuple[Run, list[Path]]]:
    from fedlink.api.match import input_files, match_each
    from fedlink.api.paths import check_outputs

    check_outputs(
        [output for outputs, _ in plans for output in outputs],
        input_files(source, targets, options),
        tables=[table for _, table in plans if table],
    )
    with closing(match_each(source, targets, {**options, "progress": progress})) as linksets:
        for linkset, (outputs, table) in zip(linksets, plans, strict=True):
            progress("Writing", 0, None)
            written = [file for output in outputs for file in linkset.write(output)]
            if table:
                linkset.write_table(table)
                written.append(table)
            yield linkset.run, written


def _planned_files(source: str, targets: list[str], paths: list[Path], table_path: Path | None) -> list[Plan]:
    from fedlink.api.paths import as_file, short_names, with_name_of_target
    from fedlink.outputs.formats import suffix_of
    from fedlink.outputs.table import check_table_output

    [source_name] = short_names([source])

    def named(path: Path, target: str, suffix: str) -> Path:
        return with_name_of_target(path, target, suffix) if len(targets) > 1 else path

    plans = []
    for target in short_names(targets):
        outputs = [named(output, target, suffix_of(output)) for output in paths]
        table = table_path and named(table_path, target, table_path.suffix)
        if table:
            check_table_output(as_file(source), table)
        plans.append((outputs if outputs or table else [Path(f"{source_name}-{target}.ttl")], table))
    return plans
