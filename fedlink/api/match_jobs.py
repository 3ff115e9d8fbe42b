"""One job of a `match`: the entities of a source, or the values of one column, against one target."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from importlib import import_module

from fedlink.alignment.column_uses import unused_pairs
from fedlink.api.advice import advice_to_link
from fedlink.api.facts import WantedFacts, with_row_ids
from fedlink.api.job_settings import guided_job, match_settings
from fedlink.api.options import MatchOptions
from fedlink.api.runs import build_run, with_traffic
from fedlink.api.scaling import Scaling, scale_of
from fedlink.api.source_table import SourceTable
from fedlink.api.sources import chosen_entities, expanded, file_options
from fedlink.api.subjects import Subject
from fedlink.api.table_jobs import Facts, TableJob
from fedlink.candidates.job import Job, MatchSettings
from fedlink.config import Config
from fedlink.core.results import Findings, Run
from fedlink.core.reviewing import Decision
from fedlink.core.terms import SAME_AS, Iri
from fedlink.core.threads import together
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import DatasetSpec
from fedlink.datasets.tables import TableDataset
from fedlink.files.tables.own_columns import LinkColumns
from fedlink.methods.published import epwng
from fedlink.review.fetching import Fetcher
from fedlink.review.guidance import Guidance
from fedlink.review.locating import Locator
from fedlink.review.showing import review_of
from fedlink.review.typed_links import TypedLinks
from fedlink.sparql.session import Session

_PUBLISHED = ("epwng", "serimi")


@dataclass
class Source:
    """What the jobs of one subject share, whatever their target."""

    subject: Subject
    dataset: Dataset
    guidance: Guidance
    # Its entities and the notices about them, once they are chosen.
    chosen: tuple[list[Iri], list[str]] | None = None


@dataclass(frozen=True)
class Target:
    """`word` names it in headers. `among` are all the targets of the run."""

    spec: DatasetSpec
    dataset: Dataset
    word: str
    among: Sequence[Dataset]


class MatchJob:
    def __init__(
        self,
        source: Source,
        target: Target,
        table: SourceTable | None,
        options: MatchOptions,
        session: Session,
    ) -> None:
        self._source, self._target, self._session = source, target, session
        subject, config, files = source.subject, session.config, file_options(options)
        self._options = options
        self._settings = replace(
            subject.settings(match_settings(options, config)),
            ignore_existing=options["ignore_existing"],
            memory=scale_of(options).memory,
        )
        self.in_table = None
        if table and isinstance(source.dataset, TableDataset):
            names = table.sheet.names if subject.values else list(source.dataset.columns.values())
            self.in_table = TableJob(table, names, target.word, subject.values)
        self.facts = WantedFacts(Fetcher(target.dataset, config, subject.target_class, files))
        self._typed = TypedLinks(Locator(target.dataset, files), config, subject.target_class)

    def find_earlier_links(self, taken: Collection[LinkColumns | None]) -> None:
        if self.in_table:
            self.in_table.find_earlier(self._typed, taken)
            self.facts.renew(self.in_table)

    def run(self) -> None:
        self._run = (
            self.in_table.corrected(self._run_with, self._typed) if self.in_table else self._run_with(())
        )

    def _run_with(self, typed: Sequence[Decision]) -> Run:
        source, options, session = self._source, self._options, self._session
        ours, theirs = source.dataset, self._target.dataset
        config, files = session.config, file_options(options)
        entities, notices = source.chosen = source.chosen or _entities(ours, config, options)
        theirs.check(self._settings.target_class)
        guided = source.guidance.apply(ours, theirs, entities, files, self._target.among, typed)
        self._job, pairs = guided_job(ours, theirs, guided, self._settings, source.subject.compare, session)
        opened = [(source.subject.spec, ours), (self._target.spec, theirs)]
        self._scaling = Scaling(opened, guided.entities, self._job.settings, session, options)
        findings = guided.findings(partial(_find, self._job, options, self._scaling))
        run = build_run(
            ours,
            theirs,
            entities,
            findings,
            config=config,
            method=options["method"],
            settings=_provenance(options, self._job.settings, findings),
            predicate=expanded(options.get("predicate"), config) or SAME_AS,
            source_class=expanded(options.get("source_class"), config),
            target_class=self._settings.target_class,
            notices=[*notices, *guided.notices, *self._scaling.notices, *unused_pairs(pairs, findings)],
        )
        return guided.handed_on(run, review_of(opened, session, files, options.get("max_requests")))

    def link_through(self, others: Sequence[tuple[Dataset, Findings]]) -> None:
        """`others` are the other targets, with what was found in each for the same entities."""
        from fedlink.methods.match.through import bridged_links, with_bridged

        self._session.progress(f"Linking to {self._target.word} through the other targets", 0, None)
        own, bridged = self._run.findings, []
        for other, findings in others:
            with self._target.dataset.guessing(), other.guessing():
                bridged += bridged_links(self._job, own, other, findings)
        self._run = replace(self._run, findings=with_bridged(own, bridged))

    @property
    def found(self) -> tuple[Dataset, Findings]:
        return self._target.dataset, self._run.findings

    @property
    def is_published_method(self) -> bool:
        return self._options["method"] in _PUBLISHED

    def fetch(self) -> Facts:
        self._run = with_row_ids(self._run, self._target.dataset)
        return self.facts.fetch(self._run.findings.links, self._session.progress) if self.in_table else {}

    def finished(self) -> Run:
        """With all that was asked of the target since the job itself ended."""
        run = with_traffic(self._run, self._source.dataset, self._target.dataset)
        of_sheet = self.in_table.notices(run) if self.in_table else []
        notices = [*of_sheet, *run.notices, *self.facts.notices, *advice_to_link(run)]
        return self._source.subject.of_values(replace(run, notices=notices))

    def discard_checkpoints(self) -> None:
        if not self._run.failures:
            self._scaling.checkpoints.discard()


def link_through_each_other(jobs: Sequence[MatchJob]) -> None:
    """For the jobs of one subject. Only direct links are followed, so their order does not matter."""
    found = [job.found for job in jobs]
    for at, job in enumerate(jobs):
        if len(jobs) > 1 and not job.is_published_method:
            job.link_through(found[:at] + found[at + 1 :])


def _entities(source: Dataset, config: Config, options: MatchOptions) -> tuple[list[Iri], list[str]]:
    choose = partial(chosen_entities, source, config, options)
    if not source.settings.url or options["method"] in _PUBLISHED:
        return choose()
    # The method's libraries load while the server lists the entities.
    is_learnt_here = not (options.get("workers") or options.get("scheduler"))
    modules = ["fedlink.methods.match", *["scipy.optimize"] * is_learnt_here]
    return together(choose, lambda: list(map(import_module, modules)))[0]


def _find(job: Job, options: MatchOptions, scaling: Scaling) -> Findings:
    # Imported late: a run pays for one method's libraries only.
    if options.get("method") == "epwng":
        return epwng.run(job, options.get("epwng") or epwng.EpwngOptions())
    if options.get("method") == "serimi":
        from fedlink.methods.published import serimi

        return serimi.run(job)
    if scaling.is_segmented:
        from fedlink.methods.match import segments as segmented

        return segmented.run(job, scaling.scale, scaling.checkpoints, scaling.reopen)
    from fedlink.methods import match as default

    return default.run(job)


def _provenance(
    options: MatchOptions, settings: MatchSettings, findings: Findings
) -> dict[str, str | int | float | bool | None]:
    is_epwng = options.get("method") == "epwng"
    return {
        "segments": findings.counts.get("segments"),
        "depth": settings.depth,
        "threshold": findings.threshold,
        "cardinality": findings.cardinality or None,
        "scan": None if settings.scan == "auto" else settings.scan,
        "source_pattern": options.get("source_pattern"),
        "limit": options.get("limit"),
        "ignore_existing": settings.ignore_existing or None,
        "accepted_pairs": len(settings.accepted) or None,
        "rejected_pairs": len(settings.rejected) or None,
        **(asdict(options.get("epwng") or epwng.EpwngOptions()) if is_epwng else {}),
    }
