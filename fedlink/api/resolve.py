"""Find all the IRIs, across several datasets, that name one thing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from fedlink.api.links import as_stated
from fedlink.api.linkset import Linkset
from fedlink.api.options import Data, ResolveOptions, checked, named_paths
from fedlink.api.runs import build_run
from fedlink.api.sources import session_for
from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.results import Run, Side
from fedlink.core.terms import Iri
from fedlink.datasets.opening import open_dataset
from fedlink.files import FileOptions
from fedlink.methods import resolve as method
from fedlink.methods.resolve import Coreferent, Found, ResolveSettings, Web
from fedlink.methods.resolve.findings import to_findings
from fedlink.outputs.link_tables import Stated
from fedlink.outputs.remedies import without_file_options, without_options
from fedlink.review.locating import Locator
from fedlink.review.refinding import End


class Resolution(Linkset):
    """Links from one IRI to the others of its thing. `coreferents` says how each was found, in that order."""

    def __init__(self, run: Run, inputs: Sequence[object], coreferents: Sequence[Coreferent]) -> None:
        super().__init__(run, inputs)
        self.coreferents = coreferents


def resolve(iri: str, endpoints: Data | list[Data], **options: Unpack[ResolveOptions]) -> Resolution:
    """Find the other IRIs of the thing that `iri` names. The options are those of `fedlink resolve`."""
    specs = list(endpoints) if isinstance(endpoints, list | tuple) else [endpoints]
    options = checked(options, ResolveOptions)
    if not specs:
        raise SettingsError("The list of endpoints is empty.", "Name at least one.")
    same_as, seeds = options.get("same_as", ()), options.get("seeds")
    with session_for(options) as session:
        expand = session.config.expand
        start = expand(str(iri))
        stated = as_stated(() if seeds is None else seeds)
        with without_file_options():
            web = Web([open_dataset(spec, session) for spec in specs])
        for dataset in web.datasets:
            dataset.notices[:] = map(without_options, dataset.notices)
            dataset.check()
        settings = ResolveSettings(
            options["iterations"],
            options["max_iris"],
            options["combinations"],
            tuple(expand(str(other)) for other in ([same_as] if isinstance(same_as, str) else same_as)),
            _existing(stated, start, web),
            session.config.inverse_functional,
        )
        found = method.run(web, start, settings)
        _drop_rejected(found, stated, start)
        found.notices += stated.notices
        run = _run(web, start, found, settings, session.config)
    inputs = [*specs, *named_paths(options, ResolveOptions)]
    return Resolution(run, inputs, list(found.members.values())[1:])


def _existing(stated: Stated, iri: Iri, web: Web) -> frozenset[tuple[Iri, Iri]]:
    """The seeds, less those that would link `iri` to nothing. The others only teach, so they do no harm."""
    seeds = frozenset((link.source, link.target) for link in stated.links)
    unknown = {End(end) for pair in seeds if iri in pair for end in pair if end != iri}
    for dataset in web.datasets:
        places = Locator(dataset, FileOptions()).locate(unknown)
        unknown = {end for end in unknown if places[end].lacks}
    lost = {end.iri for end in unknown}
    if lost:
        names = ", ".join(sorted(lost))
        stated.notices.append(f"Did not apply {len(lost):,} of the seeds, as no dataset has {names}.")
    return frozenset(pair for pair in seeds if lost.isdisjoint(pair))


def _drop_rejected(found: Found, stated: Stated, iri: Iri) -> None:
    """With a rejected IRI go those that were reached through it."""
    pairs = ((link.source, link.target) for link in stated.rejected)
    dropped = {end for pair in pairs if iri in pair for end in pair if end != iri}
    for member in list(found.members.values()):
        if member.iri in dropped or member.via in dropped:
            dropped.add(found.members.pop(member.iri).iri)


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
