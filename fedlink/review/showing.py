"""What the review page shows of one side. It is gathered when a page is written, long after the run."""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from fedlink.core.errors import FedlinkError
from fedlink.core.reviewing import Review, Shown, Summary
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import DatasetSpec, open_dataset
from fedlink.datasets.tables import TableDataset
from fedlink.files import FileOptions
from fedlink.files.tables.sheet import TableOrigin
from fedlink.review.fitting import dataset_name
from fedlink.review.rows import Rows
from fedlink.review.summaries import Summaries
from fedlink.sparql.session import Session

MOST_REQUESTS = 15
MOST_SUMMARIES = 20_000
# Rows on the page times rows of the table.
_MOST_NAME_COMPARISONS = 50_000_000


def review_of(
    opened: Sequence[tuple[DatasetSpec, Dataset]], session: Session, files: FileOptions, budget: int | None
) -> Review:
    """For a source and a target, or the one dataset of `dedupe`. Holds nothing of what they fetched.

    `opened` pairs each dataset with what named it. `budget` is the most requests of the whole run.
    """
    spent = sum(dataset.endpoint.requests for _, dataset in opened if dataset.settings.url)
    allowed = MOST_REQUESTS if budget is None else min(MOST_REQUESTS, max(budget - spent, 0) // len(opened))
    sides = [_Side(*each, session, files, 0 if session.offline else allowed) for each in opened]
    return Review(show_sources=sides[0].show, show_targets=sides[-1].show)


class _Side:
    def __init__(
        self, spec: DatasetSpec, dataset: Dataset, session: Session, files: FileOptions, requests: int
    ) -> None:
        self._name = dataset_name(dataset)
        is_file = isinstance(spec, str | os.PathLike) and not dataset.settings.url
        # Absolute, since a program may change its folder before it writes the page.
        self._file = Path(dataset.name).absolute() if is_file else None
        self._spec, self._stamp = self._file or spec, _stamp(self._file)
        self._table = (self._file or dataset.origin) if isinstance(dataset, TableDataset) else None
        self._files, self._requests = files, requests
        self._languages = dataset.settings.languages
        # No size limit, or closing would evict what the other side needs.
        cache = session.config.cache.model_copy(update={"size_limit_mb": math.inf})
        self._config, self._cache_dir = (
            session.config.model_copy(update={"cache": cache}),
            session.cache_dir.absolute(),
        )

    def show(self, entities: Sequence[Iri]) -> Shown:
        if not entities:
            return Shown()
        with suppress(FedlinkError):
            if _stamp(self._file) == self._stamp:
                return self._rows(self._table, entities) if self._table else self._graph(entities)
        return Shown(
            warnings=[f"The facts of {self._name} are missing: it has changed or gone since the run."]
        )

    def _rows(self, table: TableOrigin, entities: Sequence[Iri]) -> Shown:
        rows, shown = Rows(table, self._files), Shown()
        places = {iri: row for row, iri in enumerate(rows.iris)}
        for rank, entity in enumerate(entities):
            key = rows.split(entity)[1]
            if (row := places.get(entity, rows.by_key.get(key))) is None:
                continue
            shown.summaries[entity] = Summary(rows.name(row), facts=rows.facts(row))
            # An IRI that the table itself gives a row needs no help to last.
            if key:
                shown.rows[entity] = rows.saved(row, rank * len(places) < _MOST_NAME_COMPARISONS)
        return shown

    def _graph(self, entities: Sequence[Iri]) -> Shown:
        wanted, shown = entities[:MOST_SUMMARIES], None
        if self._requests:
            with suppress(FedlinkError):
                shown = self._summaries(wanted, offline=False)
        shown = shown or self._summaries(wanted, offline=True)
        if len(wanted) < len(entities):
            shown.warnings.append(
                f"This page holds the facts of the first {len(wanted):,} entities of {self._name}."
            )
        return shown

    def _summaries(self, entities: Sequence[Iri], offline: bool) -> Shown:
        with Session(self._config, self._cache_dir, offline, max_requests=self._requests) as session:
            dataset = open_dataset(self._spec, session, self._files)
            dataset.use_languages(self._languages)
            summaries = Summaries(dataset, cached_only=offline)
            shown = summaries.of(entities)
        if not summaries.is_whole:
            shown.warnings.append(f"Some facts or names of {self._name} are missing: they were not fetched.")
        return shown


def _stamp(file: Path | None) -> tuple[int, int] | None:
    try:
        return (file.stat().st_size, file.stat().st_mtime_ns) if file else None
    except OSError:
        return None
