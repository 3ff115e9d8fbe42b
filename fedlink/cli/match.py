"""`fedlink match`: link a source to its targets, and write the links."""

from contextlib import closing
from pathlib import Path

import typer

from fedlink.cli.common import EXIT_INCOMPLETE, progress_bars, show_summary
from fedlink.cli.match_flags import MatchFlags, with_match_flags
from fedlink.errors import SettingsError


@with_match_flags
def command(flags: MatchFlags) -> None:
    """Link the entities of a source to the same entities in a target."""
    from fedlink.api.match import input_files, match_each
    from fedlink.api.paths import check_outputs

    incomplete = False
    with progress_bars() as progress:
        options = flags.options(progress)
        plans = _planned_files(flags)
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
                show_summary(linkset.run, written)
                incomplete |= bool(linkset.failures)
    if incomplete:
        raise typer.Exit(EXIT_INCOMPLETE)


def _planned_files(flags: MatchFlags) -> list[tuple[list[Path], Path | None]]:
    """For each target, its outputs and its table."""
    from fedlink.api.paths import as_file, short_names, with_name_of_target
    from fedlink.datasets.files import is_table
    from fedlink.outputs.formats import suffix_of
    from fedlink.outputs.table import check_table_output

    if flags.table_output and not is_table(as_file(flags.source)):
        raise SettingsError(
            "--table-output needs a CSV, TSV or XLSX file as the source.",
            "For a table of the links alone, use --output links.csv.",
        )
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
