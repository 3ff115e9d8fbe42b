"""`fedlink match`: link a source to its targets, and write the links."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import typer

from fedlink.api.options import MatchOptions
from fedlink.cli import flags
from fedlink.cli.common import EXIT_INCOMPLETE, say, show_summary
from fedlink.cli.estimates import show_estimate
from fedlink.cli.progress import progress_bars
from fedlink.core.errors import SettingsError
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
    """Link the rows of a table, the things that they name, or the entities of a dataset to a target."""
    if dry_run:
        _estimate(source, target, options)
        return
    if options.get("fetch") and not table_output:
        raise SettingsError(
            "--fetch adds columns to your table.", "Say where to write it with --table-output."
        )
    plans = _planned_files(source, target, output or [], table_output)
    # With several targets, the table and the page are also written with all of them in one.
    pages = [path for path in output or () if path.suffix.lower() == ".html"]
    together = (pages, table_output) if len(target) > 1 else ([], None)
    done: list[tuple[Run, list[Path]]] = []
    try:
        with progress_bars() as progress:
            for result in _match_and_write(source, target, options, plans, together, progress):
                done.append(result)
    finally:
        # Once the bars are gone, and even if a later target failed.
        for run, written in done:
            show_summary(run, written)
    if in_one := [*together[0], *filter(None, together[1:])]:
        say(f"All targets together: {', '.join(map(str, in_one))}")
    if any(run.failures for run, _ in done):
        raise typer.Exit(EXIT_INCOMPLETE)


def _estimate(source: str, targets: list[str], options: MatchOptions) -> None:
    from fedlink.api.estimates import estimate_match

    with progress_bars() as progress:
        estimates = estimate_match(source, targets, {**options, "progress": progress})
    for estimate in estimates:
        show_estimate(estimate)


def _match_and_write(
    source: str,
    targets: list[str],
    options: MatchOptions,
    plans: list[Plan],
    together: Plan,
    progress: Progress,
) -> Iterator[tuple[Run, list[Path]]]:
    from fedlink.api.linkset import Linksets
    from fedlink.api.match import input_files, match_each
    from fedlink.api.paths import check_outputs

    tables = [table for _, table in (*plans, together) if table]
    outputs = [output for own, _ in (*plans, together) for output in own]
    check_outputs(outputs, input_files(source, targets, options), tables)
    linksets = Linksets()
    with closing(match_each(source, targets, {**options, "progress": progress}, bool(tables))) as each:
        for linkset, (outputs, table) in zip(each, plans, strict=True):
            linksets.append(linkset)
            written = []
            for output in outputs:
                progress(f"Writing {output.name}", 0, None)
                written += linkset.write(output)
            if table:
                progress(f"Writing {table.name}", 0, None)
                linkset.write_table(table)
                written.append(table)
            yield linkset.run, written
    progress("Writing", 0, None)
    for page in together[0]:
        linksets.write_page(page)
    if together[1]:
        linksets.write_table(together[1])


def _planned_files(source: str, targets: list[str], paths: list[Path], table_path: Path | None) -> list[Plan]:
    from fedlink.api.paths import as_file, short_names, with_name_of_target
    from fedlink.outputs.formats import suffix_of
    from fedlink.outputs.table import check_table_output

    [source_name] = short_names([source])

    def named(path: Path, target: str, suffix: str) -> Path:
        return with_name_of_target(path, target, suffix) if len(targets) > 1 else path

    if table_path:
        check_table_output(as_file(source), table_path)
    plans = []
    for target in short_names(targets):
        outputs = [named(output, target, suffix_of(output)) for output in paths]
        table = table_path and named(table_path, target, table_path.suffix)
        plans.append((outputs if outputs or table else [Path(f"{source_name}-{target}.ttl")], table))
    return plans
