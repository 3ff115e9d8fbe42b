"""The `fedlink` program: its commands, and the one place where errors become messages."""

import importlib
import importlib.util
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from fedlink.cli.common import EXIT_ERROR, EXIT_INTERRUPTED, say, warn
from fedlink.errors import FedlinkError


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


for _name in "match explain demo evaluate profile resolve dedupe publish endpoints cache".split():  # noqa: SIM905
    if importlib.util.find_spec(f"fedlink.cli.{_name}"):
        _module = importlib.import_module(f"fedlink.cli.{_name}")
        if hasattr(_module, "app"):
            app.add_typer(_module.app, name=_name)
        else:
            app.command(_name)(_module.command)


def main() -> None:
    app(prog_name="fedlink")
