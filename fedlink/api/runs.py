"""The steps that every kind of run shares: open a session, select entities, record provenance."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Unpack

from fedlink.alignment.column_uses import column_uses
from fedlink.api.options import SessionOptions, part_of
from fedlink.config import Config, load_config
from fedlink.core.results import Findings, Run, Side
from fedlink.core.terms import SAME_AS, Iri
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.datasets.defaults import default_entities
from fedlink.sparql.session import Session


def read_config(options: SessionOptions) -> Config:
    return load_config(Path(file) if (file := options.get("config")) else None)


def open_session(**options: Unpack[SessionOptions]) -> Session:
    """A session, to be used in a `with` statement."""
    others = part_of(options, SessionOptions)
    others.pop("config", None)
    return Session(read_config(options), **others)


def select_entities(
    dataset: Dataset,
    *,
    classes: Sequence[Iri] = (),
    pattern: str | None = None,
    iris: Sequence[Iri] | None = None,
    limit: int | None = None,
) -> tuple[list[Iri], list[str]]:
    """The entities of a job, and a notice for each of the endpoint's defaults that shaped it.

    A limit of 0 lifts the endpoint's default limit.
    """
    settings, notices = dataset.settings, []
    default_limit = settings.default_limit if limit is None and iris is None else None
    most = limit or default_limit or None
    if settings.default_class and not classes and pattern is None and iris is None:
        entities, used = default_entities(dataset, most)
        notices.append(
            f"Took members of {', '.join(used)}, by default for {dataset.name}. "
            "Choose another class with --source-class."
            if used
            else f"{dataset.name} has no member of {', '.join(settings.default_class)}, so no class was used."
        )
    else:
        chosen = None if iris is None else tuple(iris)
        entities = dataset.select(Selection(classes=tuple(classes), pattern=pattern, iris=chosen, limit=most))
    if default_limit and len(entities) >= default_limit:
        notices.append(
            f"Took only {default_limit:,} entities, the default limit of {dataset.name}. "
            "Raise it with --limit N, or lift it with --limit 0."
        )
    return entities, notices


def build_run(
    source: Dataset,
    target: Dataset,
    entities: Sequence[Iri],
    findings: Findings,
    *,
    config: Config,
    method: str,
    settings: Mapping[str, str | int | float | bool | None],
    predicate: Iri = SAME_AS,
    source_class: Iri | None = None,
    target_class: Iri | None = None,
    notices: Iterable[str] = (),
) -> Run:
    """Findings with their provenance. Settings that are None were not set, and are left out."""
    return Run(
        source=_side(source, source_class),
        target=_side(target, target_class),
        entities=entities,
        findings=findings,
        method=method,
        settings={name: value for name, value in settings.items() if value is not None},
        version=version("fedlink"),
        created=datetime.now(UTC).replace(microsecond=0),
        predicate=predicate,
        license=config.linkset.license or "",
        creator=config.linkset.creator or "",
        dump=config.linkset.dump or "",
        columns=column_uses(source, entities, findings.properties),
        failures={**source.endpoint.failures, **target.endpoint.failures},
        notices=tuple(
            dict.fromkeys(
                [*findings.warnings, *notices, *source.notices, *target.notices, *_unused(source, target)]
            )
        ),
    )


def with_traffic(run: Run, source: Dataset, target: Dataset) -> Run:
    """The run with the requests, failures and notices that its datasets have had up to now."""
    return replace(
        run,
        source=_side(source, run.source.entity_class),
        target=_side(target, run.target.entity_class),
        failures={**source.endpoint.failures, **target.endpoint.failures},
        notices=tuple(dict.fromkeys([*run.notices, *source.notices, *target.notices])),
    )


def _unused(*datasets: Dataset) -> list[str]:
    return [
        f"No query of this run used these templates of yours for {dataset.name}: {', '.join(names)}."
        for dataset in datasets
        if (names := dataset.endpoint.templates.unused_overrides)
    ]


def _side(dataset: Dataset, entity_class: Iri | None) -> Side:
    settings = dataset.settings
    return Side(
        name=dataset.name,
        endpoint=settings.url or "",
        graph=settings.graph or "",
        file="" if settings.url else dataset.name,
        dataset_iri=settings.dataset_iri or "",
        homepage=settings.homepage or "",
        entity_class=entity_class or "",
        requests=dataset.endpoint.requests if settings.url else 0,
        cache_hits=dataset.endpoint.cache_hits,
    )
