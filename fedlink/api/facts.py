"""The properties that `--fetch` names, as columns for each job of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fedlink.api.options import words_in
from fedlink.api.table_jobs import Facts, TableJob
from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.progress import Progress
from fedlink.core.results import Link, Run
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.tables import TableDataset
from fedlink.files.faults import quoted
from fedlink.outputs.added_columns import Cell
from fedlink.review.fetching import Fetcher, UnknownProperty, Wanted, check_spelling, title_of
from fedlink.scale.lazy import Made

# These follow `link_` in fedlink's other columns.
_TAKEN_TITLES = ("label", "confidence")


def titled(given: object, config: Config, any_table: bool) -> dict[str, str]:
    """Each property by a title of its own. A table's header may be any text, so it is not checked."""
    names: dict[str, str] = {}
    for name in dict.fromkeys(map(str.strip, words_in(given or ()))):
        if not any_table:
            check_spelling(name, config)
        title = base = title_of(name)
        while title.casefold() in (*_TAKEN_TITLES, *map(str.casefold, names)):
            title = f"{base}_value" if title == base else f"{title}_2"
        names[title] = name
    return names


@dataclass
class WantedFacts:
    """Those of one job. `unknown` has the reason for each property that its target lacks."""

    fetcher: Fetcher
    wanted: dict[str, Wanted] = field(default_factory=dict)
    unknown: dict[str, UnknownProperty] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def resolve(self, names: Mapping[str, str]) -> None:
        for title, name in names.items():
            try:
                self.wanted[title] = self.fetcher.resolve(name)
            except UnknownProperty as error:
                self.unknown[title] = error

    def renew(self, job: TableJob) -> None:
        """Also fetch what an earlier run did, or a corrected link would stand beside another's facts."""
        for title, header in job.earlier.facts_in(job.names).items() if job.earlier else ():
            if title.casefold() in map(str.casefold, self.wanted):
                continue
            try:
                self.wanted[title] = self.fetcher.resolve(title.replace("_", " "))
            except SettingsError:
                self.notices.append(f"The column {quoted(header)} is not brought up to date without --fetch.")

    def fetch(self, links: Sequence[Link], progress: Progress) -> Facts:
        partners = sorted({link.target for link in links}) if self.wanted else []
        fetched = {}
        for title, wanted in self.wanted.items():
            progress(f"Fetching {wanted.name}", 0, None)
            found = self.fetcher.values(wanted, partners)
            fetched[title] = {iri: [Cell(v.text, v.number) for v in own] for iri, own in found.items()}
        return fetched


def with_row_ids(run: Run, target: Dataset) -> Run:
    """The run with each link's `target_id`. Links that are made as they are read stay so."""
    if not isinstance(target, TableDataset):
        return run
    links = run.findings.links

    def with_id(at: int) -> Link:
        link = links[at]
        return replace(link, target_id=target.row_id(link.target))

    made = Made(np.arange(len(links)), with_id)
    return replace(run, findings=replace(run.findings, links=list(made) if isinstance(links, list) else made))


def require_known(jobs: Sequence[WantedFacts]) -> None:
    """A property need only be known to one target, and for one linked column."""
    for title, error in jobs[0].unknown.items():
        if all(title in job.unknown for job in jobs):
            raise error


def without_empty(facts: Sequence[Facts], jobs: Sequence[TableJob | None]) -> list[Facts]:
    """For the linked columns of one target. A date of birth needs no column beside the places."""
    filled = [{title for title, values in own.items() if any(values.values())} for own in facts]
    anywhere = set().union(*filled)
    kept: list[Facts] = []
    for own, its_filled, job in zip(facts, filled, jobs, strict=True):
        earlier = job.earlier.facts_in(job.names) if job and job.earlier else {}
        kept.append({t: v for t, v in own.items() if t in its_filled or t in earlier or t not in anywhere})
    return kept
