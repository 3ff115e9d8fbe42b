"""Find the bad ones among links that exist already."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Unpack

from fedlink.alignment.column_uses import require_table, unused_pairs
from fedlink.api.audit_links import GivenLinks, sorted_out
from fedlink.api.job_settings import guided_job, match_settings
from fedlink.api.links import as_stated
from fedlink.api.linkset import Linkset
from fedlink.api.merging import merged
from fedlink.api.options import AuditOptions, Data, Links, MatchOptions, checked, named_paths
from fedlink.api.paths import check_outputs
from fedlink.api.runs import build_run
from fedlink.api.source_table import source_of
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for, warn_of_search_pace
from fedlink.api.subjects import Subject, concerning, subjects_of
from fedlink.core.errors import InputError
from fedlink.core.results import Link, Run, Verdict
from fedlink.core.terms import MATCHES, local_name
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import DatasetSpec, held, open_dataset
from fedlink.methods import audit as method
from fedlink.methods.audit.stated import Namespace, links_in
from fedlink.methods.audit.verdicts import worst_first
from fedlink.outputs import audit_table
from fedlink.outputs.formats import suffix_of
from fedlink.outputs.link_lists import listed
from fedlink.outputs.link_tables import Stated
from fedlink.review.guidance import Guidance
from fedlink.review.locating import Locator
from fedlink.review.showing import review_of
from fedlink.sheets.stated_links import links_in_sheet
from fedlink.sparql.session import Session

if TYPE_CHECKING:
    import rdflib

_SELECTING = ("source_class", "source_pattern", "source_iris", "limit")
# These would show any link as a match, so they get only the judged ones.
_WITHOUT_PREDICATES = (".html", ".candidates.tsv", ".clusters.csv")


class _Audited(NamedTuple):
    """The links of a source's entities, or of one column's values."""

    run: Run
    verdicts: Sequence[Verdict]
    unjudged: Sequence[Verdict]
    mended: Sequence[Link]


class Audit(Linkset):
    """The mended linkset, in which each link has its own `predicate`.

    `verdicts` has one for each link that was judged, worst first, and `unjudged` one for each of the others.
    """

    def __init__(self, parts: Sequence[_Audited], inputs: Sequence[object]) -> None:
        super().__init__(run := merged([part.run for part in parts]), inputs)
        self.verdicts = worst_first(each for part in parts for each in part.verdicts)
        self.unjudged = [each for part in parts for each in part.unjudged]
        links = [link for part in parts for link in part.mended]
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
    inputs = [source, target, links, *named_paths(options, AuditOptions)]
    with session_for(options) as session:
        config, files = session.config, file_options(options)
        spec, table = source_of(source, config, files)
        # A table that fedlink wrote holds links, of its rows or of the values of some columns.
        file = links if links is not None else table and table.origin
        sheet = links_in_sheet(Path(file), files) if isinstance(file, str | os.PathLike) else None
        stated = as_stated(file, files) if sheet and isinstance(file, str | Path) else _read(links)
        guidance = Guidance(options.get("decisions"))
        choices = MatchOptions(target_class=options.get("target_class"), compare=options.get("compare"))
        subjects = subjects_of(spec, table, choices, config) if not sheet or sheet.has_rows else []
        if sheet and sheet.columns:
            subjects += subjects_of(spec, table, {**choices, "link": sheet.columns}, config)
        sources = [open_dataset(subject.spec, session, files) for subject in subjects]
        target_spec = held(target, "target")
        theirs = open_dataset(target_spec, session, files)
        require_table(files.columns, [*sources, theirs])
        warn_of_search_pace(theirs, config, options)
        parts = []
        for subject, ours in zip(subjects, sources, strict=True):
            concerns = concerning(subject, subjects)
            own = stated and replace(stated, links=[link for link in stated.links if concerns(link.source)])
            if stated and stated.links and own and not own.links:
                # This column got no link, but another did.
                continue
            guided = guidance.about(concerns)
            parts.append(_audited(subject, ours, (target_spec, theirs), own, guided, options, session))
    return Audit(parts, inputs)


def _audited(
    subject: Subject,
    ours: Dataset,
    target: tuple[DatasetSpec, Dataset],
    stated: Stated | None,
    guidance: Guidance,
    options: AuditOptions,
    session: Session,
) -> _Audited:
    config, files, theirs = session.config, file_options(options), target[1]
    settings = subject.settings(match_settings(options, config))
    predicate = expanded(options.get("predicate"), config)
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
    job, compared = guided_job(ours, theirs, guided, settings, subject.compare, session)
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
    review = review_of([(subject.spec, ours), target], session, files, options.get("max_requests"))
    verdicts = given.with_predicates(verdicts)
    mended = given.mended(verdicts, findings.links)
    return _Audited(subject.of_values(guided.handed_on(run, review)), verdicts, given.passed_on(), mended)


def _read(links: Links | None) -> Stated | None:
    if links is None:
        return None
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
