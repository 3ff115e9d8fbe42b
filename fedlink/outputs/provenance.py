"""What an output may say about its run: no login, no key in an address, no local folder."""

import re
import uuid
from datetime import UTC
from pathlib import PureWindowsPath

from fedlink.core.results import Run, Side
from fedlink.core.terms import Iri
from fedlink.outputs.iris import writable

Setting = str | int | float | bool

_URL = re.compile(r"(https?://)(?:[^\s/]*@)?([^\s?#<>\"]*)(?:\?([^\s#<>\"]*))?", re.IGNORECASE)
_PUBLIC_PARAMETERS = ("default-graph-uri=", "named-graph-uri=")
_ROOT = r"(?:file:|~|[A-Za-z]:)?[/\\]"
_FOLDERS = re.compile(rf"(?<![^\s'\"(,=]){_ROOT}+(?:[^\s/\\<>]+[/\\])+")
_SECRET_NAME = re.compile(r"passw|secret|credential|authori[sz]ation|api.?key|(?:^|_)token$", re.IGNORECASE)


def public_text(text: str) -> str:
    """The text with logins and parameters taken out of its URLs, and folders out of its paths."""
    return _FOLDERS.sub("", _URL.sub(_public_url, text))


def _public_url(url: re.Match[str]) -> str:
    kept = [part for part in (url[3] or "").split("&") if part.startswith(_PUBLIC_PARAMETERS)]
    return url[1] + url[2] + "?" * bool(kept) + "&".join(kept)


def public_value(text: str) -> str:
    """The same for a value that may be a path as a whole, spaces and all."""
    return PureWindowsPath(text).name if re.match(_ROOT, text) else public_text(text)


def public_settings(run: Run) -> dict[str, Setting]:
    """The method, the threshold used, and the user's choices."""
    settings: dict[str, Setting] = {
        "source_class": run.source.entity_class,
        "target_class": run.target.entity_class,
        "cardinality": run.findings.cardinality,
        **run.settings,
        "method": run.method,
        "threshold": float(run.findings.threshold),
    }
    return {
        name: public_value(value) if isinstance(value, str) else value
        for name, value in sorted(settings.items())
        if value != "" and not _SECRET_NAME.search(name)
    }


def name_of(side: Side) -> str:
    return file_name(side) if side.name == side.file else public_value(side.name)


def file_name(side: Side) -> str:
    return PureWindowsPath(side.file).name


def title(run: Run) -> str:
    if is_deduplication(run):
        return f"Duplicates within {name_of(run.source)}"
    return f"Links from {name_of(run.source)} to {name_of(run.target)}"


def timestamp(run: Run) -> str:
    return run.created.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def incompleteness(run: Run) -> str:
    """A warning for whoever gets the file without the run's summary; empty if all was fetched."""
    return f"Incomplete: {len(run.failures):,} item(s) could not be fetched." if run.failures else ""


def is_deduplication(run: Run) -> bool:
    """Whether both ends of a link come from one set, so that a pair has no direction."""
    return run.method == "dedupe"


def mint(*parts: str) -> Iri:
    """An IRI that depends on nothing but these parts."""
    return uuid.uuid5(uuid.NAMESPACE_URL, ascii(("fedlink", *parts))).urn


def dataset_iris(run: Run) -> tuple[Iri, Iri]:
    """The IRIs of the source and target datasets, equal only if they are one dataset."""
    source = _dataset_iri(run.source, run.entities[0] if run.entities else "")
    if is_deduplication(run) or _in_one_place(run.source, run.target):
        return source, source
    target = _dataset_iri(run.target, run.findings.links[0].target if run.findings.links else "")
    # Two files may share a name, and two addresses may differ in a parameter that is not shown.
    return source, mint(target, "target") if target == source and not run.target.dataset_iri else target


def _in_one_place(one: Side, other: Side) -> bool:
    # A graph in memory has no address: two of them are two datasets, whatever they are called.
    has_address = bool(one.endpoint or PureWindowsPath(one.file).suffix)
    return has_address and (one.endpoint, one.graph, one.file) == (other.endpoint, other.graph, other.file)


def _dataset_iri(side: Side, entity: Iri) -> Iri:
    if side.dataset_iri:
        return writable(side.dataset_iri)
    if side.endpoint and not side.file:
        return mint(public_value(side.endpoint), side.graph)
    # Many people have a data.csv: the host of its entities tells theirs apart.
    return mint(file_name(side) or name_of(side), *entity.split("/")[2:3])


def linkset_iri(run: Run) -> Iri:
    """Stays the same when a job is run again."""
    return mint(*dataset_iris(run), run.source.entity_class, run.target.entity_class, run.predicate)
