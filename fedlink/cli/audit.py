"""`fedlink audit`: find the bad ones among links that exist already."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from fedlink.api.options import AuditOptions, named_paths
from fedlink.cli import common, flags
from fedlink.cli.progress import progress_bars


@flags.with_flags(AuditOptions)
def command(
    options: AuditOptions,
    source: flags.Source,
    target: flags.Target,
    links: Annotated[
        Path | None, typer.Argument(help="A file of links.", show_default="those that the source states")
    ] = None,
    output: Annotated[
        list[Path] | None,
        flags.outputs(
            "A .csv file for the verdicts, .html for the review, .ttl and the like for the mended links.",
            "audit.csv, audit.html and audit.ttl",
        ),
    ] = None,
) -> None:
    """Judge links that exist already, and mend the wrong, moved and dead ones."""
    from fedlink.api.audit import audit
    from fedlink.api.paths import check_outputs

    outputs = output or [Path(f"audit.{suffix}") for suffix in ("csv", "html", "ttl")]
    check_outputs(outputs, [source, target, links, *named_paths(options, AuditOptions)])
    with progress_bars() as progress:
        options["progress"] = progress
        found = audit(source, target, links, **options)
        written = [file for path in outputs for file in found.write(path)]
    common.show_summary(found.run, written)
    counts = Counter(each.verdict for each in (*found.verdicts, *found.unjudged))
    common.say(f"  {'Verdicts':<12}" + ", ".join(f"{count:,} {verdict}" for verdict, count in counts.items()))
    if found.failures:
        raise typer.Exit(common.EXIT_INCOMPLETE)
