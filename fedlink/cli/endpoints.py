"""`fedlink endpoints`: the endpoints that have a name, and how they answer today."""

import importlib
import tempfile
from typing import Annotated

import typer

from fedlink.cli.common import EXIT_ERROR, say, show_table, warn
from fedlink.cli.flags import ConfigOption
from fedlink.errors import FedlinkError

app = typer.Typer(help="List the named endpoints, or check how they answer.", no_args_is_help=True)


@app.command("list")
def list_endpoints(config: ConfigOption = None) -> None:
    """Show the presets and your own endpoints. No request is sent."""
    from fedlink.config import load_config
    from fedlink.sparql.address import Address

    endpoints = load_config(config).endpoints
    width = max(map(len, endpoints), default=0)
    for name, settings in sorted(endpoints.items()):
        facts = {
            "engine": settings.engine,
            "text search": settings.text_search,
            "default limit": settings.default_limit,
        }
        stated = ", ".join(f"{fact} {value}" for fact, value in facts.items() if value and value != "auto")
        say(f"{name:<{width}}  {Address.of(settings).label}" + f"  ({stated})" * bool(stated))


@app.command()
def check(
    names: Annotated[
        list[str] | None, typer.Argument(help="Names or addresses.", show_default="every named endpoint")
    ] = None,
    config: ConfigOption = None,
) -> None:
    """Ask endpoints for their reachability, engine, row cap, text search and latency."""
    from fedlink.config import load_config
    from fedlink.datasets.health import examine
    from fedlink.sparql.session import Session

    # Loaded now, or the time that it takes would count as the first endpoint's latency.
    importlib.import_module("fedlink.sparql.pool")
    settings = load_config(config)
    chosen = [settings.endpoint(name) for name in names or sorted(settings.endpoints)]
    all_work = True
    for endpoint in chosen:
        say(endpoint.name, style="bold")
        try:
            # An empty cache, so that every answer is today's.
            with tempfile.TemporaryDirectory() as folder, Session(settings, cache_dir=folder) as session:
                health = examine(session.remote(endpoint))
        except FedlinkError as error:
            say(f"  Not usable. {error}", style="red")
            all_work = False
            continue
        facts = {
            "Reachable": "yes",
            "Engine": health.engine,
            "Row cap": health.row_cap,
            "Text search": health.text_search,
            "Latency": f"{health.latency * 1000:,.0f} ms",
        }
        show_table((), [(f"  {fact}", value) for fact, value in facts.items()])
        for notice in health.notices:
            warn(f"Note: {notice}")
    if not all_work:
        raise typer.Exit(EXIT_ERROR)
