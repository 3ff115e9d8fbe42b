"""Names for outputs, and the check that writing them destroys nothing."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from fedlink.core.errors import OutputError
from fedlink.outputs.formats import check_output, description_path, suffix_of

_LONGEST_NAME = 60


def short_names(datasets: Sequence[str]) -> list[str]:
    """A distinct word for each preset, URL or file, fit to be part of a file name."""
    names: list[str] = []
    for dataset in datasets:
        if "://" in dataset and not dataset.startswith("file:"):
            word = re.sub(r"^[^/]*//(?:[^/]*@)?(?:www\.)?|[/?#].*", "", dataset, flags=re.DOTALL)
        else:
            word = re.sub(r"(\.\w+)?(\.(gz|bz2|zip))?$", "", Path(dataset).name, count=1)
        name = stem = re.sub(r"[^\w.]+", "-", word).strip("-.")[:_LONGEST_NAME] or "data"
        while name.casefold() in map(str.casefold, names):
            name = f"{stem}-{len(names) + 1}" if name == stem else name + "x"
        names.append(name)
    return names


def with_name_of_target(path: Path, name: str, suffix: str) -> Path:
    """`links.sssom.tsv` as `links-NAME.sssom.tsv`."""
    cut = len(path.name) - len(suffix)
    return path.with_name(f"{path.name[:cut]}-{name}{path.name[cut:]}")


def check_outputs(outputs: Iterable[Path], inputs: Iterable[object], tables: Iterable[Path] = ()) -> None:
    """Refuse outputs that cannot be written, or that would replace an input or each other.

    Inputs that are not files are passed over. `tables` are outputs whose format the caller checks.
    """
    files = list(tables)
    for table in files:
        if table.is_dir() or not os.access(table.parent, os.W_OK | os.X_OK):
            raise OutputError(
                f"Cannot write {table}.", "Name a file in a folder that exists and is writable."
            )
    for output in outputs:
        check_output(output)
        files += [output, description_path(output)] if suffix_of(output) == ".nt" else [output]
    read = [file for item in inputs if isinstance(item, str | Path) for file in (Path(item), as_file(item))]
    for number, file in enumerate(files):
        if any(_same_file(file, other) for other in read):
            raise OutputError(f"{file} is an input of this run, and would be lost.", "Choose another output.")
        if any(_same_file(file, other) for other in files[:number]):
            raise OutputError(f"{file} would be written twice.", "Give each output its own name.")


def as_file(name: str | Path) -> Path:
    """The file that a dataset's name stands for, if it stands for one."""
    if (text := str(name).strip()).lower().startswith("file://"):
        return Path(url2pathname(urlsplit(text).path))
    return Path(os.path.expanduser(name))  # noqa: PTH111 (Path.expanduser raises for an unknown user)


def _same_file(one: Path, other: Path) -> bool:
    try:
        return os.path.realpath(one) == os.path.realpath(other) or one.samefile(other)
    except (OSError, ValueError):
        return False
