"""`fedlink resolve`: all the IRIs that name one thing."""

from pathlib import Path
from typing import Annotated

import typer

from fedlink.api.options import ResolveOptions, named_paths
from fedlink.cli import common, flags
from fedlink.cli.progress import progress_bars


@flags.with_flags(ResolveOptions, panels=flags.SHARED_PANELS)
def command(
    options: ResolveOptions,
    iri: Annotated[str, typer.Argument(help="An IRI or a prefixed name.", metavar="IRI")],
    endpoint: Annotated[
        list[str],
        typer.Option(
            help="A name from endpoints.toml, an endpoint's URL, or a file. Repeatable.", metavar="DATASET"
        ),
    ],
    output: Annotated[list[Path] | None, flags.outputs("Any format of `fedlink match`.")] = None,
) -> None:
    """Find all the IRIs, across several endpoints, that name one thing."""
    from fedlink.api.paths import check_outputs
    from fedlink.api.resolve import resolve

    check_outputs(output or (), [*endpoint, *named_paths(options, ResolveOptions)])
    with progress_bars() as progress:
        options["progress"] = progress
        found = resolve(iri, list(endpoint), **options)
        written = [file for path in output or () for file in found.write(path)]
    for one in found.coreferents:
        common.say(one.iri, style="bold")
        common.say(f"  {one.step}, round {one.round}: {one.reason} (from {one.via})".replace("\n", " "))
    if written:
        common.say(f"Wrote {', '.join(map(str, written))}")
    common.show_warnings(found.run)
    if found.failures:
        raise typer.Exit(common.EXIT_INCOMPLETE)
