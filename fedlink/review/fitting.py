"""One file's verdicts, moved to the entities that they mean today."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath

from rapidfuzz import fuzz

from fedlink.core.errors import BudgetError
from fedlink.core.reviewing import Decision, SavedRow
from fedlink.core.terms import Iri, is_literal, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.files.faults import quoted
from fedlink.graph.reader import Reader
from fedlink.outputs.provenance import public_value
from fedlink.review.locating import Locator, Place
from fedlink.review.refinding import End
from fedlink.review.rows import comparable

_LISTED = 10
_CHECKED_PAIRS = 50
_RESEMBLING = 70


@dataclass
class Fit:
    """`outcomes` maps each decision to what became of it. The rest is told to the user."""

    outcomes: dict[Decision, Decision] = field(default_factory=dict)
    edited: list[Decision] = field(default_factory=list)
    outside: list[Decision] = field(default_factory=list)

    @property
    def applied(self) -> list[Decision]:
        return [each for each in self.outcomes.values() if not each.not_applied]

    def hold(self, decision: Decision, reason: str) -> None:
        self.outcomes[decision] = replace(decision, not_applied=reason)


def fit(
    decisions: Sequence[Decision], source: Locator, target: Locator, entities: Set[Iri], sure: bool
) -> Fit:
    """With `sure`, a partner that could not be fetched is not taken on trust."""
    ends = {each: _ends(each) for each in decisions}
    if source is target:
        sources = targets = source.locate({end for pair in ends.values() for end in pair if end.iri})
    else:
        sources = source.locate({ours for ours, _ in ends.values()}, entities)
        # A server is not asked about the partners of entities that are not in the run.
        asked = (pair for pair in ends.values() if sources[pair[0]].iri in entities or not target.is_remote)
        targets = target.locate({theirs for _, theirs in asked if theirs.iri})
    result, by_id = Fit(), []
    for each, (ours, theirs) in ends.items():
        one, other = sources[ours], targets.get(theirs, Place(theirs.iri))
        if one.lacks or other.lacks:
            name = dataset_name((source if one.lacks else target).dataset)
            result.hold(each, f"{name} {one.lacks or other.lacks}")
        elif sure and other.by == "trust" and one.iri in entities:
            result.hold(each, f"the partner could not be fetched from {dataset_name(target.dataset)}")
        else:
            result.outcomes[each] = replace(each, source=one.iri, target=other.iri, not_applied="")
            result.edited += [each] * ("edit" in (one.by, other.by))
            by_id += [each] * ("id" in (one.by, other.by))
            if one.iri not in entities or (source is target and other.iri and other.iri not in entities):
                result.outside.append(each)
    accepted = [result.outcomes[each] for each in by_id if each.verdict == "accept"]
    if not _resemble(accepted[:_CHECKED_PAIRS], source.dataset, target.dataset):
        for each in by_id:
            result.hold(
                each, "the rows with those ids seem to be of another table: their partners are unlike them"
            )
    _hold_contradicted(result, undirected=source is target)
    return result


def dataset_name(dataset: Dataset) -> str:
    """As the review page calls it."""
    return public_value(dataset.name) if dataset.settings.url else PureWindowsPath(dataset.name).name


def _ends(decision: Decision) -> tuple[End, End]:
    lost = bool(decision.not_applied)
    return End(decision.source, decision.source_row, lost), End(decision.target, decision.target_row, lost)


def _resemble(pairs: Sequence[Decision], source: Dataset, target: Dataset) -> bool:
    """Any two tables may number their rows alike. If this is the right one, some names will agree."""
    try:
        names = names_of(source, (pair.source for pair in pairs))
        theirs = target.describe({pair.target for pair in pairs}, incoming=False)
    except BudgetError:
        return True

    def is_alike(pair: Decision) -> bool:
        texts = (text_of(v) for values in theirs[pair.target].values() for v in values if is_literal(v))
        name = comparable(names[pair.source])
        return any(fuzz.token_set_ratio(name, comparable(text)) >= _RESEMBLING for text in texts)

    checked = [pair for pair in pairs if names.get(pair.source) and theirs.get(pair.target)]
    return 3 * sum(map(is_alike, checked)) >= len(checked)


def names_of(dataset: Dataset, entities: Iterable[Iri]) -> dict[Iri, str]:
    reader = Reader(dataset)
    described = reader.read(entities, incoming=False)
    return {iri: reader.graph.label(reader.graph.numbers.get(iri, -1)) for iri in described.entities.tolist()}


def _hold_contradicted(result: Fit, undirected: bool) -> None:
    """Two earlier names may lead to one entity. A wrong link does more harm than a missing one."""
    refused = {(each.source, each.target) for each in result.applied if each.verdict != "accept"}
    for each, now in result.outcomes.items():
        against = {(now.source, now.target), (now.source, "")}
        against |= {(now.target, now.source), (now.target, "")} if undirected else set()
        if now.not_applied:
            continue
        if undirected and now.source == now.target:
            result.hold(each, "both ends are one entity")
        elif now.verdict == "accept" and against & refused:
            result.hold(each, "another rejects the pair, or says that there is no partner")


def notices(result: Fit, kind: str, elsewhere: Set[Decision] = frozenset()) -> Iterator[str]:
    """Counts and names the `kind` that moved, or were not applied here and not `elsewhere`."""
    outcomes = result.outcomes
    all_of_them = f"{len(outcomes):,} {kind}"
    reasons: Mapping[str, list[Decision]] = defaultdict(list)
    for each, now in outcomes.items():
        if now.not_applied and each not in elsewhere:
            reasons[now.not_applied].append(each)
    outside = [each for each in result.outside if not outcomes[each].not_applied]
    for reason, held in (*reasons.items(), ("this run's entities do not include theirs", outside)):
        if held:
            yield f"Did not apply {len(held):,} of the {all_of_them}, as {reason}: {_listed(held)}."
    applied = [(each, now) for each, now in outcomes.items() if not now.not_applied]
    if moved := sum((each.source, each.target) != (now.source, now.target) for each, now in applied):
        yield f"Followed {moved:,} of the {all_of_them} to the IRIs that their entities have today."
    if edited := [each for each in result.edited if not outcomes[each].not_applied]:
        yield f"Applied {len(edited):,} of the {kind} to rows that have been edited since: {_listed(edited)}."


def _listed(decisions: Sequence[Decision]) -> str:
    def end(iri: Iri, row: SavedRow | None) -> str:
        return f"{iri} ({quoted(', '.join(text for _, text in row.cells if text))})" if row else iri

    def named(each: Decision) -> str:
        partner = f"with {end(each.target, each.target_row)}" if each.target else "with no partner"
        return f"{end(each.source, each.source_row)} {partner}"

    rest = len(decisions) - _LISTED
    return "; ".join(map(named, decisions[:_LISTED])) + f"; and {rest:,} more" * (rest > 0)
