"""`fedlink demo`: the whole journey on a small sheet, offline."""

import shutil
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from fedlink.cli.common import say, show_summary, show_table
from fedlink.cli.progress import progress_bars
from fedlink.core.errors import OutputError

_COLUMNS = ("Artist", "Place made")
_SHOWN_ROWS = (0, 3, 6, 14, 26)
_SHOWN_COLUMNS = (
    "Title",
    "Artist",
    "Artist_link_id",
    "Artist_link_birthDate",
    "Place made",
    "Place made_link_id",
)


def command(
    folder: Annotated[
        Path | None, typer.Argument(help="A new folder for the example data, the links and the review page.")
    ] = None,
) -> None:
    """Link the artists and places of a museum's sheet to an authority file, offline."""
    from fedlink import match
    from fedlink.core.resources import shipped
    from fedlink.files import read_rows

    examples = _copied(shipped("examples"), folder) if folder else shipped("examples")
    with tempfile.TemporaryDirectory() as scratch, progress_bars() as progress:
        linkset = match(
            examples / "works.csv",
            examples / "authority.ttl",
            link=_COLUMNS,
            fetch=["id", "birthDate"],
            cache_dir=scratch,
            progress=progress,
        )
        table = (folder or Path(scratch)) / "works-linked.csv"
        linkset.write_table(table)
        header, *rows = read_rows(table)
        outputs = [folder / "links.ttl", folder / "report.html"] if folder else []
        written = [file for output in outputs for file in linkset.write(output)]
        answers = [linkset.explain(name) for name in ("Birmingham", "John Smith")]
    show_summary(linkset.run, [table, *written] if folder else [])
    say("\nSome rows of the sheet, with some of its new columns:\n")
    show_table(
        _SHOWN_COLUMNS, ([rows[at][header.index(name)] for name in _SHOWN_COLUMNS] for at in _SHOWN_ROWS)
    )
    say("\nEach answer has a reason:")
    for answer in answers:
        say(f"\n{answer.label}", style="bold")
        say(answer.summary)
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
