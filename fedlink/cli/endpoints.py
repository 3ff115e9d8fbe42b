"""`fedlink endpoints`: the endpoints that have a name, and how they answer today."""

import importlib
import tempfile
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from fedlink.cli.common import EXIT_ERROR, say, show_table, warn
from fedlink.cli.flags import ConfigOption
from fedlink.core.errors import FedlinkError

if TYPE_CHECKING:
    from fedlink.config import Config, EndpointSettings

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
    """Try each shape of query that a run sends, and show its time and result."""
    from fedlink.config import load_config

    # Loaded now, or the time that it takes would count as the first endpoint's latency.
    importlib.import_module("fedlink.sparql.pool")
    settings = load_config(config)
    chosen = [settings.endpoint(name) for name in names or sorted(settings.endpoints)]
    usable = [_check(endpoint, settings) for endpoint in chosen]
    if not all(usable):
        raise typer.Exit(EXIT_ERROR)


def _check(endpoint: "EndpointSettings", config: "Config") -> bool:
    """Print a report that can be pasted as it is: it holds no login, contact or local path."""
    from importlib.metadata import version

    from fedlink.diagnostics.health import Examination
    from fedlink.sparql.address import Address
    from fedlink.sparql.session import Session

    place = f"{Address.of(endpoint).label}, {datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    say(f"{endpoint.name} ({place}, fedlink {version('fedlink')})", style="bold")
    usable = True
    try:
        # An empty cache, so that every answer is today's.
        with tempfile.TemporaryDirectory() as folder, Session(config, cache_dir=folder) as session:
            health = Examination(session.remote(endpoint))
            say(f"  {'Query':<23}{'State':<8}{'Time':>9}  Requests  Result")
            for step in health.steps():
                time = f"{step.seconds * 1000:,.0f} ms"
                say(f"  {step.name:<23}{step.state:<8}{time:>9}  {step.requests:>8}  {step.result}")
                usable &= step.state != "failed"
    except FedlinkError as error:
        say(f"  Not usable. {error}", style="red")
        return False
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
    return usable
