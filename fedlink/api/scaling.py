"""From a run's options to its cut into segments, its checkpoints and its workers."""

from __future__ import annotations

import hashlib
import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fedlink.api.options import JobOptions
from fedlink.api.paths import as_file
from fedlink.api.sources import file_options
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import DatasetSpec, open_dataset
from fedlink.files.tables.sheet import HeldTable
from fedlink.scale.budget import DEFAULT_MEMORY, Scale, parse_memory
from fedlink.scale.checkpoints import Checkpoints, fingerprint
from fedlink.sparql.session import Session

_log = logging.getLogger(__name__)


def scale_of(options: JobOptions) -> Scale:
    memory = parse_memory(options.get("memory") or DEFAULT_MEMORY)
    return Scale(memory, options.get("segments"), options.get("workers"), options.get("scheduler"))


class Scaling:
    """How one job is run. `job` is whatever, besides its data, decides its result."""

    def __init__(
        self,
        opened: Sequence[tuple[DatasetSpec, Dataset]],
        entities: Sequence[Iri],
        job: object,
        session: Session,
        options: JobOptions,
    ) -> None:
        self.scale = scale = scale_of(options)
        self.is_segmented = scale.count(len(entities)) > 1
        self._specs, self._files = [spec for spec, _ in opened], file_options(options)
        self._config, self._cache_dir = session.config, session.cache_dir
        if not scale.fits(len(entities)):
            _log.warning(
                "The results for %s entities will not fit in --memory, however small the segments. "
                "The run goes on and will use more. To need less, take fewer entities.",
                f"{len(entities):,}",
            )
        key = None
        if self.is_segmented and all(data := [_identity(*each) for each in opened]):
            key = fingerprint((data, self._files.key, scale.memory, scale.segments, entities, job))
        self.checkpoints = Checkpoints(session.cache_dir, key, session.config.cache.max_age_days)
        if options.get("refresh"):
            self.checkpoints.discard()

    @contextmanager
    def reopen(self) -> Iterator[list[Dataset]]:
        """The datasets of the finished run, as far as the cache holds them."""
        # No size limit, or closing would evict what the next segment's evidence needs.
        unlimited = self._config.cache.model_copy(update={"size_limit_mb": math.inf})
        config = self._config.model_copy(update={"cache": unlimited})
        with Session(config, self._cache_dir, offline=True) as session:
            yield [open_dataset(spec, session, self._files) for spec in self._specs]

    @property
    def notices(self) -> list[str]:
        if steps := len(self.checkpoints.resumed):
            return [f"Carried on from {steps:,} steps that an earlier run had finished."]
        if not self.is_segmented and (self.scale.workers or self.scale.scheduler):
            return ["The job ran whole, so no worker was used. Cut it with --segments."]
        return []


def _identity(spec: DatasetSpec, dataset: Dataset) -> str | None:
    """None for a Python object: nothing tells whether the next run is given the same."""
    if isinstance(spec, HeldTable):
        return spec.digest + dataset.settings.model_dump_json()
    if not isinstance(spec, str | Path):
        return None
    settings = dataset.settings
    content = hashlib.sha256()
    for path in [*settings.templates.values(), *([] if settings.url else [as_file(spec)])]:
        with Path(path).open("rb") as file:
            content.update(hashlib.file_digest(file, "sha256").digest())
    # These change no answer. An unset size is left out, as earlier releases' checkpoints lack it.
    left_out = {"concurrency", "requests_per_second", "timeout", "look_up_notices"}
    left_out |= set() if settings.size else {"size"}
    return settings.model_dump_json(exclude=left_out) + content.hexdigest()
