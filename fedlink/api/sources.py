"""From the options that describe a source to its session, its file options and its entities."""

import logging
import os
from pathlib import Path

from fedlink.api.options import ReadingOptions, SessionOptions, SourceOptions, part_of
from fedlink.api.runs import open_session, select_entities
from fedlink.config import Config
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import FileOptions
from fedlink.files import read_iris
from fedlink.sparql.faults import SET_CONTACT
from fedlink.sparql.session import Session

_log = logging.getLogger(__name__)


def session_for(options: SessionOptions) -> Session:
    return open_session(**part_of(options, SessionOptions))


def warn_of_search_pace(target: Dataset, config: Config, options: SessionOptions) -> None:
    """At once, and not among the run's notices, which come when the time is spent."""
    if not options.get("offline") and (a_minute := target.settings.searches_a_minute(config.contact)):
        _log.warning(
            "No contact is set, so the search API of %s allows only %g requests a minute. "
            "A row that exact look-ups miss takes one. %s.",
            target.name,
            a_minute,
            SET_CONTACT,
        )


def file_options(options: ReadingOptions) -> FileOptions:
    return FileOptions(**part_of(options, ReadingOptions))


def expanded(name: str | None, config: Config) -> Iri | None:
    # str() because an rdflib term, though a str, never equals one.
    return config.expand(str(name)) if name else None


def chosen_entities(source: Dataset, config: Config, options: SourceOptions) -> tuple[list[Iri], list[str]]:
    """The entities that the options select, and notices about them."""
    source_class = expanded(options.get("source_class"), config)
    listed = options.get("source_iris")
    if isinstance(listed, str | os.PathLike):
        listed = read_iris(Path(listed), FileOptions(encoding=options.get("encoding")))
    return select_entities(
        source,
        classes=[source_class] if source_class else [],
        pattern=options.get("source_pattern"),
        iris=None if listed is None else [str(iri) for iri in listed],
        limit=options.get("limit"),
    )
