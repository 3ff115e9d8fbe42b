"""`fedlink dedupe`: find the duplicates within one dataset."""

from pathlib import Path
from typing import Annotated

import typer

from fedlink.api.options import JobOptions
from fedlink.cli import common
from fedlink.cli.estimates import show_estimate
from fedlink.errors import SettingsError


def command(
    source: Annotated[
        str, typer.Option(help="A name from endpoints.toml, an endpoint's URL, or a file.", metavar="DATASET")
    ],
    source_class: Annotated[
        list[str] | None, typer.Option(help="Take this class. Repeatable.", metavar="CLASS")
    ] = None,
    source_pattern: Annotated[
        str | None, typer.Option(help="Take each ?s of this SPARQL graph pattern.", metavar="PATTERN")
    ] = None,
    source_iris: Annotated[
        Path | None, typer.Option(help="Take the IRIs in this file, one a line.", metavar="FILE")
    ] = None,
    limit: Annotated[
        int | None, typer.Option(help="Take at most this many; 0 lifts a preset's limit.", min=0, metavar="N")
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            help="A .clusters.csv file, or any format of `fedlink match`. Repeatable.",
            metavar="FILE",
            show_default="SOURCE.clusters.csv",
        ),
    ] = None,
    table_output: Annotated[
        Path | None, typer.Option(help="Write the source's own table here, with links added.", metavar="FILE")
    ] = None,
    threshold: Annotated[
        float | None, typer.Option(help="The least confidence of a merge.", min=0, max=1, show_default="0.5")
    ] = None,
    attributes_only: Annotated[
        bool, typer.Option("--attributes-only", help="Leave out the relational step.")
    ] = False,
    decisions: Annotated[
        Path | None, typer.Option(help="The file saved from the review page.", metavar="FILE")
    ] = None,
    config: common.ConfigOption = None,
    cache_dir: common.CacheDirOption = None,
    offline: common.OfflineOption = False,
    refresh: common.RefreshOption = False,
    max_requests: common.MaxRequestsOption = None,
    memory: common.MemoryOption = None,
    segments: common.SegmentsOption = None,
    workers: common.WorkersOption = None,
    scheduler: common.SchedulerOption = None,
    dry_run: common.DryRunOption = False,
    strict: common.StrictOption = False,
    id_column: common.IdColumnOption = None,
    base_iri: common.BaseIriOption = None,
    encoding: common.EncodingOption = None,
    sheet: common.SheetOption = None,
    date_order: common.DateOrderOption = None,
    decimal: common.DecimalOption = None,
) -> None:
    """Find the duplicates within one dataset, as links and as clusters."""
    from fedlink.api.dedupe import dedupe
    from fedlink.api.paths import check_outputs, short_names

    outputs = output or ([] if table_output else [Path(f"{short_names([source])[0]}.clusters.csv")])
    if table_output:
        _check_table(source, table_output)
    check_outputs(outputs, [source, source_iris, decisions, config], tables=filter(None, [table_output]))
    options = JobOptions(
        source_pattern=source_pattern,
        source_iris=source_iris,
        limit=limit,
        config=config,
        cache_dir=cache_dir,
        offline=offline,
        refresh=refresh,
        max_requests=max_requests,
        memory=memory,
        segments=segments,
        workers=workers,
        scheduler=scheduler,
        strict=strict,
        id_column=id_column,
        base_iri=base_iri,
        encoding=encoding,
        sheet=sheet,
        date_order=date_order,
        decimal=decimal,
    )
    if dry_run:
        from fedlink.api.estimates import estimate_dedupe

        show_estimate(estimate_dedupe(source, source_class or (), options))
        return
    with common.progress_bars() as progress:
        options["progress"] = progress
        found = dedupe(
            source,
            source_classes=source_class or (),
            threshold=threshold,
            attributes_only=attributes_only,
            decisions=decisions,
            **options,
        )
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
