"""The keyword options of the API. Light enough for `--help` to import."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, get_args

from fedlink.errors import SettingsError
from fedlink.methods.published.epwng.options import EpwngOptions
from fedlink.progress import Progress
from fedlink.results import Link
from fedlink.scale.budget import parse_memory

if TYPE_CHECKING:
    import rdflib
    from SPARQLWrapper import SPARQLWrapper

Data: TypeAlias = "str | Path | rdflib.Graph | SPARQLWrapper"
Links: TypeAlias = "str | Path | rdflib.Graph | Iterable[Link | Sequence[object]]"
Method: TypeAlias = Literal["default", "epwng", "serimi"]
Cardinality: TypeAlias = Literal["1:1", "1:n", "n:1", "n:m"]


class SourceOptions(TypedDict, total=False):
    """How to reach and read a source, and which of its entities to take. None leaves the default."""

    source_class: str | None
    source_pattern: str | None
    source_iris: str | Path | Iterable[str] | None
    limit: int | None

    config: str | Path | None
    cache_dir: str | Path | None
    offline: bool
    refresh: bool
    max_requests: int | None
    progress: Progress

    strict: bool
    id_column: str | None
    base_iri: str | None
    encoding: str | None
    sheet: str | None
    date_order: Literal["dmy", "mdy"] | None
    decimal: Literal["point", "comma"] | None


class JobOptions(SourceOptions, total=False):
    """With the options that say how a large job is cut, and where it runs."""

    memory: str | None
    segments: int | None
    workers: int | None
    scheduler: str | None


class MatchOptions(JobOptions, total=False):
    """The options of `fedlink match`, under the same names."""

    target_class: str | None
    method: Method
    epwng: EpwngOptions | None
    depth: int | None
    threshold: float | None
    cardinality: Cardinality | None
    ignore_existing: bool
    seeds: Links | None
    decisions: str | Path | None
    predicate: str | None


_CHOICES: dict[str, tuple[object, ...]] = {
    "method": get_args(Method),
    "cardinality": get_args(Cardinality),
    "depth": (1, 2),
}


def check_options(options: Mapping[str, object], known: Iterable[str]) -> None:
    """Refuse unknown options and impossible values, all in one message."""
    names = sorted(known)
    faults = []
    for name, value in options.items():
        if name not in names:
            guesses = difflib.get_close_matches(name, names, n=1)
            faults.append(f"There is no option {name!r}" + "".join(f" (is it {g!r}?)" for g in guesses) + ".")
        elif value is not None and (wanted := _unmet_need(name, value)):
            faults.append(f"The option {name} must be {wanted}, not {value!r}.")
    if options.get("epwng") and options.get("method") != "epwng":
        faults.append("Options of the epwng method were given without it: add --method epwng.")
    if options.get("workers") and options.get("scheduler"):
        faults.append("Give --workers to use this machine's cores or --scheduler to use a cluster, not both.")
    scaled = [name for name in ("memory", "segments", "workers", "scheduler") if options.get(name)]
    if scaled and options.get("method") in ("epwng", "serimi"):
        faults.append(f"Only the default method runs in segments: leave out --{scaled[0]}.")
    if faults:
        raise SettingsError(" ".join(faults))
    if memory := options.get("memory"):
        parse_memory(str(memory))


def _unmet_need(name: str, value: object) -> str:
    if name in _CHOICES and value not in _CHOICES[name]:
        return "one of " + ", ".join(map(str, _CHOICES[name]))
    if name == "threshold" and not (isinstance(value, int | float) and 0 <= value <= 1):
        return "between 0 and 1"
    if name in ("limit", "max_requests") and not (isinstance(value, int) and value >= 0):
        return "a whole number, 0 or more"
    if name in ("segments", "workers") and not (isinstance(value, int) and value >= 1):
        return "a whole number, 1 or more"
    if name in ("source_class", "target_class", "predicate") and not (isinstance(value, str) and value):
        return "an IRI or a prefixed name"
    return ""
