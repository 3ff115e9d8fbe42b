"""The outcome of a segmented job, and its evidence, which no segment has kept."""

from dataclasses import replace

import numpy as np

from fedlink.core.errors import FedlinkError
from fedlink.core.results import Evidence, Findings
from fedlink.core.terms import Iri
from fedlink.methods.match.findings import findings_from
from fedlink.methods.match.outcome import Outcome
from fedlink.methods.match.segments.rounds import Rounds
from fedlink.methods.match.segments.segment import SegmentLinker, link
from fedlink.model.decisions import Decided
from fedlink.model.explanation import explain
from fedlink.scale.lazy import NO_DETAILS, place_of
from fedlink.scale.tasks import Reopen


def findings_of(rounds: Rounds, reopen: Reopen, segments: int) -> Findings:
    ledger, explainer = rounds.ledger, _Explainer(rounds, reopen)
    pairs, targets = ledger.pairs, ledger.targets
    found = findings_from(
        Outcome(
            settings=rounds.job.settings,
            plan=rounds.plan,
            model=rounds.model,
            entities=rounds.job.entities,
            label_of_entity=ledger.labels.__getitem__,
            targets=targets.iris,
            label_of_target=targets.label,
            left=pairs["left"],
            right=pairs["right"],
            claimants=ledger.claimants,
            origins=pairs["origin"],
            scores=pairs["score"],
            confidence=ledger.decided.confidence,
            known=pairs["known"],
            refused=pairs["refused"],
            explain=explainer.explain,
            rounds=rounds.count,
            scanned=rounds.scanned,
            warnings=rounds.warnings,
        )
    )
    again = sum(len(batch.members) for batch in rounds.batches) - ledger.size
    counts = {"segments": segments, **found.counts, "entities_weighed_again": again}
    return replace(found, segment_of=explainer.batch_of, counts=counts)


class _Explainer:
    def __init__(self, rounds: Rounds, reopen: Reopen) -> None:
        self._rounds, self._reopen = rounds, reopen
        self._weighed_again: tuple[int, SegmentLinker | None] = -1, None

    def batch_of(self, entity: Iri) -> int:
        place = place_of(self._rounds.job.entities, entity)
        return -1 if place is None else int(self._rounds.batch_of[place])

    def explain(self, pair: int) -> list[Evidence]:
        """The pair's segment is weighed again from the cache; the rivals are those of the whole job."""
        ledger = self._rounds.ledger
        entity = self._rounds.job.entities[ledger.pairs["left"].item(pair)]
        candidate = ledger.targets.iris[ledger.pairs["right"].item(pair)]
        score, decided = float(ledger.pairs["score"][pair]), ledger.decided
        allowance = float(ledger.allowances[ledger.pairs["origin"][pair]])
        allowed = [Evidence(allowance, "look-alikes ruled out by other segments")] if allowance else []
        if linker := self._linker(self.batch_of(entity)):
            scoring = linker.scoring
            ends = scoring.source.numbers.get(entity, -1), scoring.target.numbers.get(candidate, -1)
            for own in np.flatnonzero((scoring.left == ends[0]) & (scoring.right == ends[1])).tolist():
                if abs(scoring.scores[own] - score) < 1e-6:
                    for ours, whole in zip(scoring.decided, decided, strict=True):
                        ours[own] = whole[pair]
                    return explain(scoring, own) + allowed
        return _in_sum(score, decided, pair) + allowed

    def _linker(self, batch: int) -> SegmentLinker | None:
        if self._weighed_again[0] != batch:
            self._weighed_again = batch, None
            try:
                with self._reopen() as datasets:
                    segment = self._rounds.segment(self._rounds.batches[batch])
                    self._weighed_again = batch, link(datasets, segment)
            except FedlinkError:
                return None
        return self._weighed_again[1]


def _in_sum(score: float, decided: Decided, pair: int) -> list[Evidence]:
    rivalry = float(decided.source_rivalry[pair] + decided.target_rivalry[pair])
    whole = Evidence(score, NO_DETAILS)
    return [whole, Evidence(rivalry, "rival pairs")] if rivalry else [whole]
