"""`fedlink resolve`: all the IRIs that name one thing."""

from pathlib import Path
from typing import Annotated

import typer

from fedlink.cli import common


def command(
    iri: Annotated[str, typer.Argument(help="An IRI or a prefixed name.", metavar="IRI")],
    endpoint: Annotated[
        list[str],
        typer.Option(
            help="A name from endpoints.toml, an endpoint's URL, or a file. Repeatable.", metavar="DATASET"
        ),
    ],
    same_as: Annotated[
        list[str] | None, typer.Option(help="An IRI that you know to be the same. Repeatable.", metavar="IRI")
    ] = None,
    seeds: Annotated[
        Path | None, typer.Option(help="Learn from these links between other things.", metavar="FILE")
    ] = None,
    iterations: Annotated[
        int, typer.Option(min=0, help="Rounds of learning; 0 gives the kernel alone.")
    ] = 10,
    max_iris: Annotated[int, typer.Option(min=1, help="Stop at this many IRIs.")] = 200,
    combinations: Annotated[
        bool, typer.Option(help="Use properties that belong together only together.")
    ] = True,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", help="Any format of `fedlink match`. Repeatable.", metavar="FILE"),
    ] = None,
    config: common.ConfigOption = None,
    cache_dir: common.CacheDirOption = None,
    offline: common.OfflineOption = False,
    refresh: common.RefreshOption = False,
    max_requests: common.MaxRequestsOption = None,
) -> None:
    """Find all the IRIs, across several endpoints, that name one thing."""
    from fedlink.api.paths import check_outputs
    from fedlink.api.resolve import resolve

    check_outputs(output or (), [*endpoint, seeds, config])
    with common.progress_bars() as progress:
        found = resolve(
            iri,
            list(endpoint),
            same_as=same_as or (),
            seeds=seeds,
            iterations=iterations,
            max_iris=max_iris,
            combinations=combinations,
            config=config,
            cache_dir=cache_dir,
            offline=offline,
            refresh=refresh,
            max_requests=max_requests,
            progress=progress,
        )
        written = [file for path in output or () for file in found.write(path)]
    for one in found.coreferents:
        common.say(one.iri, style="bold")
        common.say(f"  {one.step}, round {one.round}: {one.reason} (from {one.via})".replace("\n", " "))
    if written:
        common.say(f"Wrote {', '.join(map(str, written))}")
    common.show_warnings(found.run)
    if found.failures:
        raise typer.Exit(common.EXIT_INCOMPLETE)
