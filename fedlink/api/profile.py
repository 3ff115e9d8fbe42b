"""What sampled counts say about a dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Unpack

from fedlink.api.options import Data, SourceOptions, checked
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for
from fedlink.candidates.keys import Key, learn_keys
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Iri, Path
from fedlink.datasets.dataset import Selection
from fedlink.datasets.defaults import default_classes
from fedlink.datasets.opening import open_dataset
from fedlink.datasets.profile import PropertyStats


@dataclass(frozen=True)
class DatasetProfile:
    """Figures for each path, over a sample of `size` entities, and the keys learnt from them, best first."""

    name: str
    size: int
    properties: Mapping[Path, PropertyStats]
    keys: Sequence[Key]
    entity_class: Iri | None
    notices: Sequence[str]
    failures: Mapping[str, str]


def profile(source: Data, **options: Unpack[SourceOptions]) -> DatasetProfile:
    """The discriminability and coverage of a dataset's properties, and its keys, from a sample."""
    options = checked(options, SourceOptions)
    with session_for(options) as session:
        dataset = open_dataset(source, session, file_options(options))
        source_class = expanded(options.get("source_class"), session.config)
        if options.get("source_pattern") or options.get("limit") or options.get("source_iris") is not None:
            sample = hashed_sample(chosen_entities(dataset, session.config, options)[0])
        else:
            source_class = source_class or next(default_classes(dataset), None)
            # Where the sample is empty, selecting raises the error that says why.
            classes = [source_class] if source_class else []
            sample = dataset.sample(cls=source_class) or dataset.select(Selection(classes=classes, limit=1))
        counts = dataset.profile(sample)
        keys = learn_keys(counts, dataset.describe(sample, incoming=False))
        return DatasetProfile(
            dataset.name,
            counts.size,
            counts.properties,
            keys,
            source_class,
            dataset.notices,
            dataset.endpoint.failures,
        )
