"""Choose the writer by the file's extension."""

import difflib
import importlib
import os
from pathlib import Path

from fedlink.core.errors import OutputError, SettingsError
from fedlink.core.results import Run

# Extension -> module, imported when first used. A longer extension comes before the one it ends in.
FORMATS = {
    ".ttl": "outputs.turtle",
    ".nt": "outputs.ntriples",
    ".sssom.tsv": "outputs.sssom",
    ".candidates.tsv": "outputs.candidates",
    ".clusters.csv": "outputs.clusters",
    ".csv": "outputs.csv_links",
    ".jsonl": "outputs.json_lines",
    ".rdf": "outputs.alignment",
    ".html": "review.page",
}


def suffix_of(path: Path | str) -> str:
    """The extension that names the format, in lower case, such as `.sssom.tsv`."""
    name = Path(path).name.lower()
    for suffix in FORMATS:
        if name.endswith(suffix):
            return suffix
    close = difflib.get_close_matches("".join(Path(name).suffixes[-2:]), FORMATS, n=1)
    guess = f"Did you mean {close[0]}? " if close else ""
    raise SettingsError(
        f"The name {path} does not say which format to write.",
        f"{guess}End it in one of {', '.join(FORMATS)}.",
    )


def description_path(path: Path) -> Path:
    """Where the VoID description of an N-Triples file lies."""
    return path.with_suffix(".void.ttl")


def check_output(path: Path | str) -> None:
    """Refuse, before any work is done, an output that could not be written."""
    path = Path(path)
    for file in (path, description_path(path)) if suffix_of(path) == ".nt" else (path,):
        try:
            problem = _obstacle(Path(os.path.realpath(file)))
        except OSError as error:
            problem = error.strerror or str(error)
        if problem:
            raise OutputError(f"Cannot write {file}: {problem}.", "Mend that, or choose another output.")


def _obstacle(file: Path) -> str:
    if not file.parent.is_dir():
        return "its folder does not exist"
    if file.exists() and not file.is_file():
        return "it is a folder" if file.is_dir() else "it is not a regular file"
    if not os.access(file.parent, os.W_OK | os.X_OK):
        return "its folder is read-only"
    if file.exists() and not os.access(file, os.W_OK):
        return "it is read-only"
    return ""


def write(run: Run, path: Path | str) -> list[Path]:
    """Write a run in the format that the extension names, and return the files written."""
    path = Path(path)
    check_output(path)
    suffix = suffix_of(path)
    importlib.import_module(f"fedlink.{FORMATS[suffix]}").write(run, path)
    return [path, description_path(path)] if suffix == ".nt" else [path]
