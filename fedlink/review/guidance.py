"""The user's seeds and decisions, as one run is to obey them."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fedlink.core.results import Findings, Run, Unmatched
from fedlink.core.reviewing import Decision, Review, Verdict
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.files import FileOptions
from fedlink.outputs.link_tables import Stated
from fedlink.review.decisions import Pair, read_decisions
from fedlink.review.fitting import Fit, dataset_name, fit, names_of, notices
from fedlink.review.locating import Locator
from fedlink.scale.lazy import Made

_NO_PARTNER = "You marked it as having no partner."


@dataclass(frozen=True)
class Guided:
    """For one target. `entities` lacks those with no partner, so no method can link them."""

    entities: Sequence[Iri]
    accepted: frozenset[Pair] = frozenset()
    rejected: frozenset[Pair] = frozenset()
    alone: Sequence[Unmatched] = ()
    decisions: Mapping[Decision, Decision] = field(default_factory=dict)
    notices: Sequence[str] = ()

    def findings(self, find: Callable[[], Findings]) -> Findings:
        """What a method finds for `entities`, with the others put back as unmatched."""
        if not self.entities:
            why = "You marked every entity as having no partner."
            return Findings((), 1.0, lambda _: (), lambda _, __: (), self.alone, dry_stage=why)
        found, alone = find(), self.alone
        if not alone:
            return found
        own, rate = found.unmatched, found.partner_rate
        both = Made(np.arange(-len(alone), len(own)), lambda at: alone[at] if at < 0 else own[at])
        share = len(self.entities) / (len(self.entities) + len(alone))
        return replace(found, unmatched=both, partner_rate=rate and rate * share)

    def handed_on(self, run: Run, shown: Review) -> Run:
        """A run carries its decisions to the next review, but not its seeds."""
        applied = [each for each in self.decisions.values() if not each.not_applied]
        return replace(
            run,
            accepted=_pairs(applied, "accept"),
            rejected=_pairs(applied, "reject"),
            review=replace(shown, decisions=self.decisions),
        )


class Guidance:
    """Reads the files at once, so that a mistake in them costs no request."""

    def __init__(self, decisions: str | Path | None, seeds: Stated | None = None) -> None:
        self._decisions = read_decisions(decisions) if decisions else []
        stated = seeds or Stated([])
        self._seeds = [Decision(link.source, link.target, "accept") for link in stated.links]
        self._seeds += [Decision(link.source, link.target, "reject") for link in stated.rejected]
        self._notices = stated.notices
        self._applied: set[Decision] = set()

    def about(self, concerns: Callable[[Iri], bool]) -> "Guidance":
        """For one of a run's linked columns: what is said of the source entities that it `concerns`."""
        part = copy(self)
        part._decisions = [each for each in self._decisions if concerns(each.source)]
        part._seeds = [each for each in self._seeds if concerns(each.source)]
        return part

    def apply(
        self,
        source: Dataset,
        target: Dataset,
        entities: Sequence[Iri],
        files: FileOptions,
        targets: Sequence[Dataset] = (),
        typed: Sequence[Decision] = (),
    ) -> Guided:
        """Of several `targets`, each gets what concerns it, and the last tells of what concerned none.

        What the user has `typed` into the table itself overrules the files.
        """
        if not (self._decisions or self._seeds or typed):
            return Guided(entities, notices=self._notices)
        ours, chosen, several = Locator(source, files), set(entities), len(targets) > 1
        theirs = ours if target is source else Locator(target, files)
        seeds = fit(self._seeds, ours, theirs, chosen, several)
        # Set aside before fitting, or "no partner" in one target would rule out an acceptance in another.
        name, named = dataset_name(target), {each.dataset for each in self._decisions}
        others = ({dataset_name(each) for each in targets} | (named if name in named else set())) - {name, ""}
        own = [each for each in self._decisions if each.dataset not in others]
        decisions = fit(own, ours, theirs, chosen, several)
        for each in self._decisions:
            if each.dataset in others:
                decisions.hold(each, f"it is about {each.dataset}")
        for result in (seeds, decisions):
            _hold_overruled(result, typed)

        said = list(self._notices)
        for result, kind in ((seeds, "seeds"), (decisions, "decisions")):
            self._applied.update(each for each, now in result.outcomes.items() if not now.not_applied)
            is_last = not targets or target is targets[-1]
            said += notices(result, kind, self._applied if is_last else result.outcomes.keys())
        decisions.outcomes.update({each: each for each in typed})

        alone = {each.source for each in decisions.applied if each.verdict == "no partner"} & chosen
        searched = {each.dataset for each in decisions.applied if not each.target} - {"", name}
        if searched:
            said.append(
                f"Entities that you found to have no partner in {', '.join(sorted(searched))} get none in "
                f"{dataset_name(target)} either. If that is another dataset, give it decisions of its own."
            )
        accepted, rejected = (_pairs(decisions.applied, verdict) for verdict in ("accept", "reject"))
        trusted = {pair for pair in _pairs(seeds.applied, "accept") if pair[0] not in alone}
        labels = names_of(source, alone)
        return Guided(
            [entity for entity in entities if entity not in alone] if alone else entities,
            accepted | (trusted - rejected),
            rejected | (_pairs(seeds.applied, "reject") - accepted),
            [Unmatched(entity, labels.get(entity, ""), _NO_PARTNER) for entity in sorted(alone)],
            decisions.outcomes,
            said,
        )


def _hold_overruled(result: Fit, typed: Sequence[Decision]) -> None:
    verdicts = {(each.source, each.target): each.verdict for each in typed}
    sources = {each.source for each in typed}
    for each, now in result.outcomes.items():
        # To type one link is to reject all others.
        implied = verdicts.get((now.source, now.target), "reject")
        if now.source in sources and not now.not_applied and now.verdict != implied:
            result.hold(each, "you have put another link into the table")


def _pairs(decisions: Sequence[Decision], verdict: Verdict) -> frozenset[Pair]:
    return frozenset((each.source, each.target) for each in decisions if each.verdict == verdict)
