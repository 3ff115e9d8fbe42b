"""Find the bad ones among links that exist already."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from fedlink.alignment.column_uses import require_table, unused_pairs
from fedlink.api.links import as_stated
from fedlink.api.linkset import Linkset
from fedlink.api.match_jobs import guided_job, match_settings
from fedlink.api.options import AuditOptions, Data, Links, checked, named_paths
from fedlink.api.paths import check_outputs
from fedlink.api.runs import build_run
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for, warn_of_search_pace
from fedlink.candidates.job import Pairs
from fedlink.core.errors import InputError
from fedlink.core.results import Run, Verdict
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import SAME_AS, Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import open_dataset
from fedlink.datasets.tables import TableDataset
from fedlink.methods import audit as method
from fedlink.methods.audit.stated import Namespace, links_in
from fedlink.outputs import audit_table
from fedlink.outputs.formats import suffix_of
from fedlink.outputs.iris import is_absolute
from fedlink.review.fitting import dataset_name
from fedlink.review.guidance import Guidance
from fedlink.review.locating import Locator
from fedlink.review.refinding import End
from fedlink.review.showing import review_of

_SELECTING = ("source_class", "source_pattern", "source_iris", "limit")


class Audit(Linkset):
    """The mended linkset. `verdicts` has one for each link that was audited, worst first."""

    def __init__(self, run: Run, inputs: Sequence[object], verdicts: Sequence[Verdict]) -> None:
        super().__init__(run, inputs)
        self.verdicts = verdicts

    def write(self, path: str | Path) -> list[Path]:
        """A `.csv` file gets the verdicts. Any other format gets the mended linkset."""
        if suffix_of(path) != ".csv":
            return super().write(path)
        check_outputs([Path(path)], self._inputs)
        audit_table.write(self.verdicts, Path(path))
        return [Path(path)]


def audit(source: Data, target: Data, links: Links | None = None, **options: Unpack[AuditOptions]) -> Audit:
    """Judge `links`, or else those that the source states to the target. No link is its own evidence.

    The options are those of `fedlink audit`, with underscores for hyphens.
    """
    options = checked(options, AuditOptions)
    with session_for(options) as session:
        config, files = session.config, file_options(options)
        given, guidance = None if links is None else as_stated(links), Guidance(options.get("decisions"))
        settings = match_settings(options, config)
        predicate = expanded(options.get("predicate"), config) or SAME_AS
        ours, theirs = open_dataset(source, session, files), open_dataset(target, session, files)
        require_table(files.columns, [ours, theirs])
        warn_of_search_pace(theirs, config, options)
        theirs.check(settings.target_class)
        namespace, locators = Namespace(theirs.sample()), (Locator(ours, files), Locator(theirs, files))
        selects = given is None or any(options.get(name) for name in _SELECTING)
        chosen, notices = chosen_entities(ours, config, options) if selects else ([], [])
        if given is None:
            pairs = links_in(ours, chosen, namespace)
        else:
            pairs = _from_source_to_target([(link.source, link.target) for link in given.links], locators[0])
            notices += given.notices
        pairs, lacking = _located(pairs, locators, namespace, notices)
        if selects:
            selected = set(chosen)
            pairs = [pair for pair in pairs if pair[0] in selected]
        entities = sorted({entity for entity, _ in pairs} - lacking.keys())
        guided = guidance.apply(ours, theirs, entities, files)
        if not guided.entities:
            raise _nothing_to_audit(ours, theirs, given is None)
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
            predicate=predicate,
            source_class=expanded(options.get("source_class"), config),
            target_class=settings.target_class,
            notices=[*notices, *guided.notices, *unused_pairs(compared, findings)],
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
    return Audit(run, [source, target, links, *named_paths(options, AuditOptions)], verdicts)


def _from_source_to_target(pairs: Pairs, source: Locator) -> Pairs:
    """A file may state its links from either side."""
    sample = [pairs[int(place)] for place in hashed_sample(map(str, range(len(pairs))))]
    places = source.locate({End(end) for pair in sample for end in pair})
    first, second = (sum(not places[End(pair[end])].lacks for pair in sample) for end in (0, 1))
    return [(b, a) for a, b in pairs] if second > first else pairs


def _located(
    pairs: Pairs, locators: Sequence[Locator], namespace: Namespace, notices: list[str]
) -> tuple[Pairs, dict[Iri, str]]:
    """The links to this target, with tables' rows under today's IRIs; and why some ends do not exist."""
    lacking: dict[Iri, str] = {}
    today = []
    for side, locator in enumerate(locators):
        places = {end.iri: at for end, at in locator.locate({End(pair[side]) for pair in pairs}).items()}
        lacking |= {
            iri: f"{dataset_name(locator.dataset)} {at.lacks}." for iri, at in places.items() if at.lacks
        }
        # A redirect is to be reported, and not followed in silence.
        is_table = isinstance(locator.dataset, TableDataset)
        today.append({iri: at.iri for iri, at in places.items() if is_table and at.iri})
    own = [(a, b) for a, b in pairs if b not in lacking or b in namespace or not is_absolute(b)]
    if foreign := sorted(set(pairs) - set(own)):
        notices.append(f"Left out {len(foreign):,} links to other datasets, such as one to {foreign[0][1]}.")
    return sorted({(today[0].get(a, a), today[1].get(b, b)) for a, b in own}), lacking


def _nothing_to_audit(source: Dataset, target: Dataset, are_stated: bool) -> InputError:
    if are_stated:
        return InputError(
            f"{source.name} states no link to {target.name}.",
            "Give a file of links, or choose linked entities with --source-class or --source-pattern.",
        )
    return InputError(
        f"No link leads from an entity of {source.name} to {target.name}.",
        "Check the file of links, --source and --target.",
    )
