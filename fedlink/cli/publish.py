"""`fedlink publish`: write a linkset to the user's own store."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fedlink.cli.common import say
from fedlink.cli.progress import progress_bars


class Login(StrEnum):
    AUTO = "auto"
    BASIC = "basic"
    DIGEST = "digest"


def command(
    links: Annotated[Path, typer.Argument(help="A .ttl or .nt linkset.")],
    endpoint: Annotated[str, typer.Option(help="The store's address for SPARQL updates.")],
    graph: Annotated[str, typer.Option(help="The IRI of the named graph to write to.")],
    replace: Annotated[bool, typer.Option("--replace", help="Remove all else that the graph holds.")] = False,
    auth: Annotated[
        Login, typer.Option(help="The kind of login; auto gives what the store asks for.")
    ] = Login.AUTO,
    batch_size: Annotated[int, typer.Option(min=1, help="Triples in one request.")] = 1000,
    timeout: Annotated[int, typer.Option(min=1, help="Seconds to wait for each answer.")] = 120,
) -> None:
    """Write a linkset to a named graph of your own store. Safe to repeat.

    A login is read from FEDLINK_PUBLISH_USER and FEDLINK_PUBLISH_PASSWORD.
    """
    from fedlink.outputs.publishing import publish
    from fedlink.outputs.remedies import without_file_options

    with progress_bars() as progress, without_file_options():
        sent = publish(
            links,
            endpoint,
            graph,
            replace=replace,
            batch_size=batch_size,
            auth=auth.value,
            timeout=timeout,
            progress=progress,
        )
    say(
        f"Published {sent.links:,} links and {sent.other_triples:,} triples of description "
        f"to {graph} in {sent.requests:,} requests."
    )
