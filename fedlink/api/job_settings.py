"""From a run's options and decisions to what a matching method is given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from fedlink.alignment.column_uses import stated_pairs
from fedlink.api.options import MatchOptions, TargetOptions
from fedlink.api.sources import expanded
from fedlink.candidates.job import Job, MatchSettings
from fedlink.config import Config
from fedlink.datasets.dataset import Dataset
from fedlink.review.guidance import Guided
from fedlink.scale.budget import DEFAULT_MEMORY, parse_memory
from fedlink.sparql.session import Session


def guided_job(
    source: Dataset,
    target: Dataset,
    guided: Guided,
    settings: MatchSettings,
    compare: Mapping[str, str],
    session: Session,
) -> tuple[Job, list[tuple[str, str]]]:
    """The job under the user's decisions, and the pairs of properties that `compare` added to it."""
    pairs = stated_pairs(compare, source, target, settings.target_class, session.config)
    settings = replace(
        settings,
        accepted=guided.accepted,
        rejected=guided.rejected,
        property_pairs=(*pairs, *settings.property_pairs),
    )
    return Job(source, target, guided.entities, settings, session.progress), pairs


def match_settings(options: TargetOptions, config: Config) -> MatchSettings:
    return MatchSettings(
        target_class=expanded(options.get("target_class"), config),
        depth=cast(int, options["depth"]),
        threshold=options.get("threshold"),
        cardinality=cast(MatchOptions, options).get("cardinality"),
        property_pairs=tuple(config.property_pairs),
        inverse_functional=tuple(config.inverse_functional),
        scan=options["scan"],
        memory=parse_memory(DEFAULT_MEMORY),
    )
