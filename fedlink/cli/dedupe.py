"""`fedlink dedupe`: find the duplicates within one dataset."""

from pathlib import Path
from typing import Annotated

import typer

from fedlink.api.options import DedupeOptions, named_paths
from fedlink.cli import common, flags
from fedlink.cli.estimates import show_estimate
from fedlink.cli.progress import progress_bars
from fedlink.core.errors import SettingsError


@flags.with_flags(DedupeOptions, panels=flags.SHARED_PANELS, without=["source_class"])
def command(
    options: DedupeOptions,
    source: flags.Source,
    output: Annotated[
        list[Path] | None,
        flags.outputs("A .clusters.csv file, or any format of `fedlink match`.", "SOURCE.clusters.csv"),
    ] = None,
    table_output: flags.TableOutput = None,
    dry_run: flags.DryRun = False,
) -> None:
    """Find the duplicates within one dataset, as links and as clusters."""
    from fedlink.api.dedupe import dedupe
    from fedlink.api.paths import check_outputs, short_names

    outputs = output or ([] if table_output else [Path(f"{short_names([source])[0]}.clusters.csv")])
    if table_output:
        _check_table(source, table_output)
    inputs = [source, *named_paths(options, DedupeOptions)]
    check_outputs(outputs, inputs, tables=filter(None, [table_output]))
    if dry_run:
        from fedlink.api.estimates import estimate_dedupe

        show_estimate(estimate_dedupe(source, options))
        return
    with progress_bars() as progress:
        options["progress"] = progress
        found = dedupe(source, **options)
        written = [file for path in outputs for file in found.write(path)]
        if table_output:
            found.write_table(table_output)
            written.append(table_output)
    common.show_summary(found.run, written)
    if clusters := found.clusters:
        common.say(f"  {'Clusters':<12}{len(clusters):,}, the largest of {len(clusters[0]):,}")
    if found.failures:
        raise typer.Exit(common.EXIT_INCOMPLETE)


def _check_table(source: str, output: Path) -> None:
    from fedlink.api.paths import as_file
    from fedlink.files import is_table
    from fedlink.outputs.table import check_table_output

    if not is_table(as_file(source)):
        raise SettingsError(
            "--table-output needs a CSV, TSV or XLSX file as the source.",
            "For a table of the clusters alone, use --output duplicates.clusters.csv.",
        )
    check_table_output(as_file(source), output)
