"""`fedlink demo`: the whole journey on two small datasets, offline."""

import shutil
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from fedlink.cli.common import say, show_summary
from fedlink.cli.explain import show_explanation
from fedlink.cli.progress import progress_bars
from fedlink.core.errors import OutputError

_HOMONYM = "http://example.org/guide/perth-scotland"


def command(
    folder: Annotated[
        Path | None, typer.Argument(help="A new folder for the example data, the links and the review page.")
    ] = None,
) -> None:
    """Link a small travel guide to a gazetteer, offline, and explain one link."""
    from fedlink import evaluate, match
    from fedlink.core.resources import shipped

    examples = _copied(shipped("examples"), folder) if folder else shipped("examples")
    with tempfile.TemporaryDirectory() as cache, progress_bars() as progress:
        linkset = match(
            examples / "guide.ttl", examples / "gazetteer.ttl", cache_dir=cache, progress=progress
        )
    outputs = [folder / "links.ttl", folder / "report.html"] if folder else []
    show_summary(linkset.run, [file for output in outputs for file in linkset.write(output)])
    scores = evaluate(linkset, examples / "gold.tsv")
    say(f"\nAgainst the true links: precision {scores.precision:.2f}, recall {scores.recall:.2f}.")
    say("\nBoth datasets have two places called Perth. This is how one was decided:\n")
    show_explanation(linkset.explain(_HOMONYM), top=2)
    if folder:
        say(f"\nOpen {outputs[-1]} in a browser to review the links.")
    else:
        say("\nTo keep the data, the links and a page to review them in: fedlink demo FOLDER")


def _copied(examples: Path, folder: Path) -> Path:
    try:
        if folder.exists() and any(folder.iterdir()):
            raise OutputError(f"{folder} is not empty.", "Name a new folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for file in filter(Path.is_file, examples.iterdir()):
            shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise OutputError(f"Cannot write to {folder}: {error.strerror}.", "Name another folder.") from error
    return folder
