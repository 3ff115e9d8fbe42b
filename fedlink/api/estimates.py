"""The size and cost of a job, for `--dry-run`. Only samples and counts are fetched."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fedlink.api.options import Data, DedupeOptions, JobOptions, MatchOptions, checked
from fedlink.api.scaling import scale_of
from fedlink.api.source_table import source_of
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for, warn_of_search_pace
from fedlink.api.subjects import subjects_of
from fedlink.candidates.job import Job, MatchSettings
from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.sampling import SAMPLE_SIZE, hashed_sample
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.datasets.defaults import default_classes
from fedlink.datasets.opening import open_dataset
from fedlink.diagnostics.estimate import Cost, of_dedupe, of_match
from fedlink.sparql.faults import TooHeavy

# Where counting stops. The next is tried if the server gives up.
_COUNTED_UP_TO = (10_000_000, 500_000, 10_000)


@dataclass(frozen=True)
class Estimate:
    """If the count stopped early, every figure is `at_least` what it says."""

    datasets: tuple[str, ...]
    entities: int
    at_least: bool
    segments: int
    cost: Cost


def estimate_match(source: Data, targets: Sequence[Data], options: MatchOptions) -> list[Estimate]:
    options = checked(options, MatchOptions)
    if options.get("method") in ("epwng", "serimi"):
        raise SettingsError("--dry-run knows only the default method's cost.", "Leave out --method.")
    with session_for(options) as session:
        config, files = session.config, file_options(options)
        estimates = []
        for subject in subjects_of(*source_of(source, config, files), options, config):
            ours = open_dataset(subject.spec, session, files)
            sample, entities, at_least = _counted(ours, [options.get("source_class")], config, options)
            segments = scale_of(options).count(entities)
            settings = MatchSettings(
                subject.target_class,
                property_pairs=tuple(config.property_pairs),
                scan=options["scan"],
                memory=scale_of(options).memory,
            )
            name = f"{subject.column} in {ours.name}" if subject.column else ours.name
            for target in targets:
                theirs = open_dataset(target, session, files)
                warn_of_search_pace(theirs, config, options)
                theirs.check(settings.target_class)
                cost = of_match(Job(ours, theirs, sample, settings), entities, config.contact)
                estimates.append(Estimate((name, theirs.name), entities, at_least, segments, cost))
        return estimates


def estimate_dedupe(source: Data, options: DedupeOptions) -> Estimate:
    options = checked(options, DedupeOptions)
    classes = options.get("source_classes", ())
    with session_for(options) as session:
        dataset = open_dataset(source, session, file_options(options))
        sample, entities, at_least = _counted(dataset, classes, session.config, options)
        cost = of_dedupe(dataset, sample, entities)
        return Estimate((dataset.name,), entities, at_least, scale_of(options).count(entities), cost)


def _counted(
    dataset: Dataset, names: Sequence[str | None], config: Config, options: JobOptions
) -> tuple[list[Iri], int, bool]:
    """A sample of the job's entities, their number, and whether counting stopped before the end."""
    if options.get("source_iris") is not None:
        listed, _ = chosen_entities(dataset, config, options)
        return hashed_sample(listed, SAMPLE_SIZE), len(listed), False
    settings, pattern, limit = dataset.settings, options.get("source_pattern"), options.get("limit")
    limit = settings.default_limit if limit is None else limit
    classes = [cls for name in names if (cls := expanded(name, config))]
    if not (classes or pattern):
        classes = list(default_classes(dataset))
    selection = Selection(tuple(classes), pattern)
    sample = dataset.select(replace(selection, limit=min(limit or SAMPLE_SIZE, SAMPLE_SIZE)))
    for bound in _COUNTED_UP_TO:
        try:
            count = dataset.size(selection, at_most=min(bound, limit or bound))
        except TooHeavy:
            continue
        return sample, max(count, len(sample)), count == bound != limit
    return sample, len(sample), True
