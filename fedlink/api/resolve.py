"""Find all the IRIs, across several datasets, that name one thing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fedlink.api.links import as_links
from fedlink.api.linkset import Linkset
from fedlink.api.options import Data, Links, check_options
from fedlink.api.runs import build_run, open_session
from fedlink.config import Config
from fedlink.datasets.opening import open_dataset
from fedlink.errors import SettingsError
from fedlink.methods import resolve as method
from fedlink.methods.resolve import Coreferent, Found, ResolveSettings, Web
from fedlink.methods.resolve.findings import to_findings
from fedlink.progress import Progress, silent
from fedlink.results import Run, Side
from fedlink.terms import Iri


class Resolution(Linkset):
    """Links from one IRI to the others of its thing. `coreferents` says how each was found, in that order."""

    def __init__(self, run: Run, inputs: Sequence[object], coreferents: Sequence[Coreferent]) -> None:
        super().__init__(run, inputs)
        self.coreferents = coreferents


def resolve(
    iri: str,
    endpoints: Data | list[Data],
    *,
    same_as: Sequence[str] = (),
    seeds: Links | None = None,
    iterations: int = ResolveSettings.iterations,
    max_iris: int = ResolveSettings.max_iris,
    combinations: bool = True,
    config: str | Path | None = None,
    cache_dir: str | Path | None = None,
    offline: bool = False,
    refresh: bool = False,
    max_requests: int | None = None,
    progress: Progress = silent,
) -> Resolution:
    """Find the other IRIs of the thing that `iri` names. The options are those of `fedlink resolve`."""
    specs = list(endpoints) if isinstance(endpoints, list | tuple) else [endpoints]
    check_options({"max_requests": max_requests}, ["max_requests"])
    if not specs:
        raise SettingsError("The list of endpoints is empty.", "Name at least one.")
    if iterations < 0 or max_iris < 1:
        raise SettingsError("A bound is too low.", "Give iterations of 0 or more, and max_iris of 1 or more.")
    with open_session(config, cache_dir, offline, refresh, max_requests, progress) as session:
        expand = session.config.expand
        start = expand(str(iri))
        settings = ResolveSettings(
            iterations,
            max_iris,
            combinations,
            tuple(expand(str(other)) for other in ([same_as] if isinstance(same_as, str) else same_as)),
            frozenset(() if seeds is None else ((link.source, link.target) for link in as_links(seeds))),
            session.config.inverse_functional,
        )
        web = Web([open_dataset(spec, session) for spec in specs])
        for dataset in web.datasets:
            dataset.check()
        found = method.run(web, start, settings)
        run = _run(web, start, found, settings, session.config)
    return Resolution(run, [*specs, seeds, config], list(found.members.values())[1:])


def _run(web: Web, iri: Iri, found: Found, settings: ResolveSettings, config: Config) -> Run:
    datasets, findings = web.datasets, to_findings(web, iri, found)
    run = build_run(
        datasets[0],
        datasets[0],
        [iri],
        findings,
        config=config,
        method="resolve",
        settings={
            "iterations": settings.iterations,
            "max_iris": settings.max_iris,
            "combinations": settings.combinations,
        },
        notices=[*found.notices, *(notice for dataset in datasets for notice in dataset.notices)],
    )
    if len(datasets) == 1:
        return run
    # The datasets are read as one graph, which is both sides of the links.
    union = Side(
        f"{len(datasets)} datasets",
        requests=sum(dataset.endpoint.requests for dataset in datasets),
        cache_hits=sum(dataset.endpoint.cache_hits for dataset in datasets),
    )
    failures = {item: reason for dataset in datasets for item, reason in dataset.endpoint.failures.items()}
    return replace(run, source=union, target=union, failures=failures)
