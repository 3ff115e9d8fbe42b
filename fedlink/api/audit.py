"""Find the bad ones among links that exist already."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from fedlink.alignment.column_uses import require_table, unused_pairs
from fedlink.api.audit_links import GivenLinks, sorted_out
from fedlink.api.links import as_stated
from fedlink.api.linkset import Linkset
from fedlink.api.match_jobs import guided_job, match_settings
from fedlink.api.options import AuditOptions, Data, Links, checked, named_paths
from fedlink.api.paths import check_outputs
from fedlink.api.runs import build_run
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for, warn_of_search_pace
from fedlink.core.errors import InputError
from fedlink.core.results import Link, Run, Verdict
from fedlink.core.terms import MATCHES, local_name
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import open_dataset
from fedlink.methods import audit as method
from fedlink.methods.audit.stated import Namespace, links_in
from fedlink.outputs import audit_table
from fedlink.outputs.formats import suffix_of
from fedlink.outputs.link_lists import listed
from fedlink.outputs.link_tables import Stated
from fedlink.review.guidance import Guidance
from fedlink.review.locating import Locator
from fedlink.review.showing import review_of

if TYPE_CHECKING:
    import rdflib

_SELECTING = ("source_class", "source_pattern", "source_iris", "limit")
# These would show any link as a match, so they get only the judged ones.
_WITHOUT_PREDICATES = (".html", ".candidates.tsv", ".clusters.csv")


class Audit(Linkset):
    """The mended linkset, in which each link has its own `predicate`.

    `verdicts` has one for each link that was judged, worst first, and `unjudged` one for each of the others.
    """

    def __init__(
        self, run: Run, inputs: Sequence[object], verdicts: Sequence[Verdict], given: GivenLinks
    ) -> None:
        super().__init__(run, inputs)
        self.verdicts, self.unjudged = given.with_predicates(verdicts), given.passed_on()
        links = given.mended(self.verdicts, run.findings.links)
        self._whole = replace(run, findings=replace(run.findings, links=links, known_links=None))

    @property
    def links(self) -> Sequence[Link]:
        return self._whole.findings.links

    def to_graph(self) -> rdflib.Graph:
        """The links with their VoID description."""
        return Linkset(self._whole).to_graph()

    def write(self, path: str | Path) -> list[Path]:
        """A `.csv` file gets the verdicts. Any other format gets the mended linkset."""
        if suffix_of(path) in _WITHOUT_PREDICATES:
            return super().write(path)
        if suffix_of(path) != ".csv":
            return Linkset(self._whole, self._inputs).write(path)
        check_outputs([Path(path)], self._inputs)
        audit_table.write([*self.verdicts, *self.unjudged], Path(path))
        return [Path(path)]


def audit(source: Data, target: Data, links: Links | None = None, **options: Unpack[AuditOptions]) -> Audit:
    """Judge `links`, or else those that the source states to the target. No link is its own evidence.

    The options are those of `fedlink audit`, with underscores for hyphens.
    """
    options = checked(options, AuditOptions)
    with session_for(options) as session:
        config, files = session.config, file_options(options)
        stated, guidance = None if links is None else _read(links), Guidance(options.get("decisions"))
        settings = match_settings(options, config)
        predicate = expanded(options.get("predicate"), config)
        ours, theirs = open_dataset(source, session, files), open_dataset(target, session, files)
        require_table(files.columns, [ours, theirs])
        warn_of_search_pace(theirs, config, options)
        theirs.check(settings.target_class)
        namespace, locators = Namespace(theirs.sample()), (Locator(ours, files), Locator(theirs, files))
        selects = stated is None or any(options.get(name) for name in _SELECTING)
        chosen, notices = chosen_entities(ours, config, options) if selects else ([], [])
        found = stated or Stated(links_in(ours, chosen, namespace))
        given = sorted_out(found, locators, namespace, predicate, set(chosen) if selects else None)
        pairs, lacking = sorted(given.judged), given.lacking
        entities = sorted({entity for entity, _ in pairs} - lacking.keys())
        guided = guidance.apply(ours, theirs, entities, files)
        if not guided.entities:
            raise _nothing_to_audit(ours, theirs, stated is None, given)
        guided = replace(guided, rejected=guided.rejected | (given.denied - guided.accepted))
        job, compared = guided_job(ours, theirs, guided, settings, options, config)
        findings, verdicts = method.run(job, pairs, lacking)
        run = build_run(
            ours,
            theirs,
            sorted({entity for entity, _ in pairs}),
            findings,
            config=config,
            method="audit",
            settings={"threshold": findings.threshold, "audited_links": len(pairs)},
            predicate=given.usual_predicate,
            source_class=expanded(options.get("source_class"), config),
            target_class=settings.target_class,
            notices=[*notices, *given.notices, *guided.notices, *unused_pairs(compared, findings)],
        )
        run = guided.handed_on(
            run,
            review_of(
                [(source, ours), (target, theirs)],
                session,
                file_options(options),
                options.get("max_requests"),
            ),
        )
    return Audit(run, [source, target, links, *named_paths(options, AuditOptions)], verdicts, given)


def _read(links: Links) -> Stated:
    return as_stated(links) if isinstance(links, str | os.PathLike) else listed(links)


def _nothing_to_audit(source: Dataset, target: Dataset, are_stated: bool, given: GivenLinks) -> InputError:
    if not given.judged and (others := {link.predicate for link, _ in given.unjudged}.difference(MATCHES)):
        return InputError(
            f"No link says that an entity of {source.name} is the same as one of {target.name}.",
            f"An audit judges owl:sameAs, skos:exactMatch and the like, and not {local_name(min(others))}.",
        )
    if are_stated:
        return InputError(
            f"{source.name} states no link to {target.name}.",
            "Give a file of links, or choose linked entities with --source-class or --source-pattern.",
        )
    return InputError(
        f"No link leads from an entity of {source.name} to {target.name}.",
        "Check the file of links, --source and --target.",
    )
