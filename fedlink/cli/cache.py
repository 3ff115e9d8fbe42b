"""`fedlink cache`: see what is kept, or delete it."""

import shutil
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fedlink.cli.common import say, show_table
from fedlink.cli.flags import CacheDirOption, ConfigOption
from fedlink.core.errors import SettingsError

if TYPE_CHECKING:
    from fedlink.config import Config
    from fedlink.sparql.cache import Cache

app = typer.Typer(help="See or clear the cache of endpoints' answers.", no_args_is_help=True)


@app.command()
def info(config: ConfigOption = None, cache_dir: CacheDirOption = None) -> None:
    """Show where the cache is, and what it holds for each endpoint."""
    settings, cache = _open(config, cache_dir)
    limits = settings.cache
    with closing(cache):
        usage = cache.usage(time.time() - limits.max_age_days * 86_400)
    say(f"Cache: {cache.folder}")
    say(f"Answers expire after {limits.max_age_days:g} days. The size limit is {limits.size_limit_mb:,g} MB.")
    for folder in cache.earlier_folders:
        say(
            f"{folder} has been copied into it, and is kept for an earlier release. "
            "`fedlink cache clear --earlier-formats` removes it."
        )
    if not usage:
        say("It is empty.")
        return
    show_table(
        ("Endpoint", "Entries", "Expired", "MB"),
        [(row.endpoint, f"{row.entries:,}", f"{row.expired:,}", f"{row.size / 2**20:,.1f}") for row in usage],
    )


@app.command()
def clear(
    endpoint: Annotated[str | None, typer.Argument(help="A name or an address.", show_default="all")] = None,
    earlier_formats: Annotated[
        bool, typer.Option("--earlier-formats", help="Only remove the folders that earlier releases wrote.")
    ] = False,
    config: ConfigOption = None,
    cache_dir: CacheDirOption = None,
) -> None:
    """Delete the cached answers of one endpoint, or of all."""
    from fedlink.scale.checkpoints import FOLDER
    from fedlink.sparql.address import Address

    settings, cache = _open(config, cache_dir)
    if earlier_formats and endpoint:
        raise SettingsError("--earlier-formats removes whole folders.", "Leave out the endpoint.")
    label = None if endpoint is None else Address.of(settings.endpoint(endpoint)).label
    with closing(cache):
        if earlier_formats:
            # Opening the cache copies their entries into it.
            cache.usage(0)
            say(_remove_earlier_folders(cache) or "No earlier release has left a cache here.")
            return
        # First, since they would else be copied only to be deleted, perhaps on a full disk.
        if label is None and (removed := _remove_earlier_folders(cache)):
            say(removed)
        count = cache.clear(label)
    # The segments of unfinished jobs were computed from those answers.
    shutil.rmtree(cache.directory / FOLDER, ignore_errors=True)
    say(f"Deleted {count:,} entries from {cache.folder}.")


def _remove_earlier_folders(cache: "Cache") -> str:
    """Returns what to tell the user, if there were any."""
    folders = cache.earlier_folders
    cache.remove_earlier_folders()
    return " ".join(f"Removed {folder}." for folder in folders)


def _open(config: Path | None, cache_dir: Path | None) -> tuple["Config", "Cache"]:
    from fedlink.config import load_config
    from fedlink.sparql.cache import Cache

    settings = load_config(config)
    # No size limit: a look at the cache must not shrink it.
    return settings, Cache(cache_dir)
