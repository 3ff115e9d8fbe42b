"""A dataset from whatever names one: a preset, a URL, a file, an rdflib graph or a SPARQLWrapper."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias
from urllib.parse import urlsplit
from urllib.request import url2pathname

from fedlink.config import EndpointSettings
from fedlink.core.errors import InputError, SettingsError
from fedlink.core.frames import Frame
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.tables import open_table
from fedlink.files.containers import DATA_SUFFIXES, PACKED_SUFFIXES
from fedlink.files.loading import load_file, load_graph
from fedlink.files.options import DEFAULTS, FileOptions
from fedlink.files.readers import is_table
from fedlink.files.tables.frames import grid_of_frame, is_frame
from fedlink.files.tables.sheet import HeldTable
from fedlink.sparql.session import Session

if TYPE_CHECKING:
    from rdflib import Graph
    from SPARQLWrapper import SPARQLWrapper

__all__ = ["DatasetSpec", "FileOptions", "held", "open_dataset"]

DatasetSpec: TypeAlias = "str | os.PathLike[str] | HeldTable | Frame | Graph | SPARQLWrapper"

_URL = re.compile(r"(?i)[a-z][a-z0-9+.-]+://")
_URL_WITHOUT_SCHEME = re.compile(r"(?i)(localhost|[a-z0-9-]+(\.[a-z0-9-]+)+)(:[0-9]+)?/")


def open_dataset(spec: DatasetSpec, session: Session, options: FileOptions = DEFAULTS) -> Dataset:
    """The name of an endpoint in the settings counts before a file of that name."""
    if isinstance(spec, str):
        return _open_named(spec, session, options)
    if isinstance(spec, os.PathLike):
        return _open_file(Path(spec), session, options)
    if isinstance(table := held(spec, "frame"), HeldTable):
        return open_table(table, session, options, session.cache_dir / "stores")

    from rdflib import Graph
    from SPARQLWrapper import SPARQLWrapper

    if isinstance(spec, SPARQLWrapper):
        return Dataset(session.from_wrapper(spec))
    if not isinstance(spec, Graph):
        raise SettingsError(
            f"A {type(spec).__name__} is not a dataset.",
            "Give an endpoint's name or URL, a file, a data frame, an rdflib.Graph or a SPARQLWrapper.",
        )
    store, notices = load_graph(spec, options)
    dataset = Dataset(session.local(EndpointSettings(name="rdflib graph"), store))
    dataset.notices.extend(notices)
    return dataset


def held(spec: DatasetSpec, role: str) -> DatasetSpec:
    """A data frame as a table named after its role, such as "source". Anything else stays as it is."""
    if not is_frame(spec):
        return spec
    name = "the data frame" if role == "frame" else f"the {role} frame"
    if not (grid := grid_of_frame(spec, name)).lines:
        raise InputError(f"{name.capitalize()} has no columns.", "Give a frame with a column of names.")
    return HeldTable(name, role, grid)


def _open_named(spec: str, session: Session, options: FileOptions) -> Dataset:
    name = spec.strip()
    if name.lower().startswith("file://"):
        return _open_file(Path(url2pathname(urlsplit(name).path)), session, options)
    if _URL.match(name):
        _refuse_download(name)
    elif name not in session.config.endpoints and (path := _as_path(spec)):
        return _open_file(path, session, options)
    return Dataset(session.remote(session.config.endpoint(name)))


def _as_path(spec: str) -> Path | None:
    """The file that this names or was meant to name; None if it reads as the name of an endpoint."""
    path = Path(os.path.expanduser(spec))  # noqa: PTH111 (Path.expanduser raises for an unknown user)
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
        return path
    if _URL_WITHOUT_SCHEME.match(spec) and not _names_data(spec):
        raise SettingsError(f"{spec} is neither a file nor a URL.", "Start a URL with https:// or http://.")
    return path if re.search(r"[./\\]", spec) else None


def _names_data(path: str) -> bool:
    return path.lower().endswith((*DATA_SUFFIXES, *PACKED_SUFFIXES))


def _refuse_download(url: str) -> None:
    path = re.split("[?#]", url)[0]
    if _names_data(path) and "sparql" not in path.lower().rpartition("/")[2]:
        raise SettingsError(
            f"The URL of {path.rpartition('/')[2]} looks like a download, not a SPARQL endpoint.",
            "Download the file and give its path. If it is an endpoint, name it in endpoints.toml.",
        )


def _open_file(path: Path, session: Session, options: FileOptions) -> Dataset:
    folder = session.cache_dir / "stores"
    if is_table(path):
        return open_table(path, session, options, folder)
    store, notices, home = load_file(path, options, folder, session.progress)
    dataset = Dataset(session.local(EndpointSettings(name=str(path)), store, home))
    dataset.notices.extend(notices)
    return dataset
