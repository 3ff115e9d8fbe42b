"""The `fedlink` program: its commands, and the one place where errors become messages."""

import atexit
import gc
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from fedlink.cli import (
    audit,
    cache,
    classify,
    dedupe,
    demo,
    endpoints,
    evaluate,
    explain,
    match,
    profile,
    publish,
    resolve,
    serve,
)
from fedlink.cli.common import EXIT_ERROR, EXIT_INTERRUPTED, say, warn
from fedlink.core.errors import FedlinkError
from fedlink.core.tuning import tune_process


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except FedlinkError as error:
            warn(f"Error: {error}", style="red")
            raise typer.Exit(EXIT_ERROR) from None
        except KeyboardInterrupt:
            warn("Interrupted. What was fetched is in the cache, and the same command carries on from there.")
            raise typer.Exit(EXIT_INTERRUPTED) from None


# Pretty tracebacks can show local variables, and so logins.
app = typer.Typer(cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"fedlink {version('fedlink')}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find owl:sameAs links between Linked Data sets by asking their SPARQL endpoints."""


app.command("match")(match.command)
app.command("explain")(explain.command)
app.command("demo")(demo.command)
app.command("evaluate")(evaluate.command)
app.command("profile")(profile.command)
app.command("resolve")(resolve.command)
app.command("dedupe")(dedupe.command)
app.command("audit")(audit.command)
app.command("classify")(classify.command)
app.command("serve")(serve.command)
app.command("publish")(publish.command)
app.add_typer(endpoints.app, name="endpoints")
app.add_typer(cache.app, name="cache")


def main() -> None:
    tune_process()
    atexit.register(gc.freeze)
    app(prog_name="fedlink")
