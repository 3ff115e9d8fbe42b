"""`fedlink match`: link a source to its targets, and write the links."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import typer

from fedlink.cli.common import EXIT_INCOMPLETE, DryRunOption, progress_bars, show_summary
from fedlink.cli.estimates import show_estimate
from fedlink.cli.match_flags import MatchFlags, with_match_flags
from fedlink.progress import Progress
from fedlink.results import Run


@with_match_flags
def command(flags: MatchFlags, dry_run: DryRunOption = False) -> None:
    """Link the entities of a source to the same entities in a target."""
    if dry_run:
        _estimate(flags)
        return
    done: list[tuple[Run, list[Path]]] = []
    try:
        with progress_bars() as progress:
            for result in _match_and_write(flags, progress):
                done.append(result)
    finally:
        # Once the bars are gone, and even if a later target failed.
        for run, written in done:
            show_summary(run, written)
    if any(run.failures for run, _ in done):
        raise typer.Exit(EXIT_INCOMPLETE)


def _estimate(flags: MatchFlags) -> None:
    from fedlink.api.estimates import estimate_match

    with progress_bars() as progress:
        estimates = estimate_match(flags.source, flags.target, flags.options(progress))
    for estimate in estimates:
        show_estimate(estimate)


def _match_and_write(flags: MatchFlags, progress: Progress) -> Iterator[tuple[Run, list[Path]]]:
    from fedlink.api.match import input_files, match_each
    from fedlink.api.paths import check_outputs

    options, plans = flags.options(progress), _planned_files(flags)
    check_outputs(
        [output for outputs, _ in plans for output in outputs],
        input_files(flags.source, flags.target, options),
        tables=[table for _, table in plans if table],
    )
    with closing(match_each(flags.source, flags.target, options)) as linksets:
        for linkset, (outputs, table) in zip(linksets, plans, strict=True):
            progress("Writing", 0, None)
            written = [file for output in outputs for file in linkset.write(output)]
            if table:
                linkset.write_table(table)
                written.append(table)
            yield linkset.run, written


def _planned_files(flags: MatchFlags) -> list[tuple[list[Path], Path | None]]:
    """For each target, its outputs and its table."""
    from fedlink.api.paths import as_file, short_names, with_name_of_target
    from fedlink.outputs.formats import suffix_of
    from fedlink.outputs.table import check_table_output

    [source], targets = short_names([flags.source]), short_names(flags.target)

    def named(path: Path, target: str, suffix: str) -> Path:
        return with_name_of_target(path, target, suffix) if len(targets) > 1 else path

    plans = []
    for target in targets:
        outputs = [named(output, target, suffix_of(output)) for output in flags.output or ()]
        table = flags.table_output and named(flags.table_output, target, flags.table_output.suffix)
        if table:
            check_table_output(as_file(flags.source), table)
        plans.append((outputs if outputs or table else [Path(f"{source}-{target}.ttl")], table))
    return plans
