"""A finished segmented job as findings. Links are made when they are read, so outputs stream."""

from collections.abc import Mapping, Sequence

import numpy as np

from fedlink.core.arrays import Indices, pair_keys
from fedlink.core.errors import FedlinkError
from fedlink.core.results import Evidence, Findings, Link, Unmatched
from fedlink.core.terms import Iri, short_path
from fedlink.methods.match.findings import dry_stage, properties_of, why_unmatched
from fedlink.methods.match.linker import Origin
from fedlink.methods.match.segments.rounds import Rounds
from fedlink.methods.match.segments.segment import SegmentLinker, link
from fedlink.model import priors
from fedlink.model.decisions import Decided, choose
from fedlink.model.explanation import explain
from fedlink.model.partners import partner_rate
from fedlink.scale.lazy import NO_DETAILS, Made, place_of
from fedlink.scale.tasks import Reopen


def findings_of(rounds: Rounds, reopen: Reopen, counts: Mapping[str, float]) -> Findings:
    ledger, settings = rounds.ledger, rounds.job.settings
    pairs, confidence = ledger.pairs, ledger.decided.confidence
    threshold = priors.THRESHOLD if settings.threshold is None else settings.threshold
    view = _View(rounds, reopen)
    chosen = choose(
        pairs["left"], pairs["right"], confidence, threshold, rounds.cardinality, ledger.claimants
    )
    links, linked, known = view.links(np.flatnonzero(chosen & ~pairs["refused"]))
    return Findings(
        links=links,
        known_links=known,
        threshold=threshold,
        candidates=lambda entity: [view.link(pair) for pair in view.pairs_of(entity)],
        evidence=view.evidence,
        segment_of=view.batch_of,
        unmatched=Made(np.setdiff1d(np.arange(ledger.size), linked), view.unmatched),
        keys=[short_path(key) for key in rounds.plan.source_keys],
        properties=properties_of(rounds.model) if rounds.model else (),
        cardinality=rounds.cardinality,
        partner_rate=partner_rate(pairs["left"], confidence, ledger.size),
        scanned=[short_path(key) for key in rounds.scanned],
        dry_stage="" if links else dry_stage(rounds.plan, confidence, threshold),
        counts={
            **counts,
            "candidate_pairs": len(pairs),
            "rounds": rounds.count,
            "entities_weighed_again": sum(len(batch.members) for batch in rounds.batches) - ledger.size,
            **{
                f"candidates_by_{origin.name.lower()}": int((pairs["origin"] == origin).sum())
                for origin in Origin
            },
        },
    )


class _View:
    def __init__(self, rounds: Rounds, reopen: Reopen) -> None:
        self._rounds, self._reopen = rounds, reopen
        self._ledger = ledger = rounds.ledger
        self._entities = rounds.job.entities
        self._firsts = np.searchsorted(ledger.pairs["left"], np.arange(ledger.size + 1))
        self._weighed_again: tuple[int, SegmentLinker | None] = -1, None

    def batch_of(self, entity: Iri) -> int:
        place = place_of(self._entities, entity)
        return -1 if place is None else int(self._rounds.batch_of[place])

    def pairs_of(self, entity: Iri) -> list[int]:
        if (place := place_of(self._entities, entity)) is None:
            return []
        confidence, scores = self._ledger.decided.confidence, self._ledger.pairs["score"]
        pairs = range(self._firsts[place], self._firsts[place + 1])
        return sorted(pairs, key=lambda pair: (-confidence[pair], -scores[pair]))

    def link(self, pair: int) -> Link:
        ledger = self._ledger
        left, right, _, _, known, _ = ledger.pairs[pair].item()
        confidence = round(ledger.decided.confidence.item(pair), 6)
        labels = ledger.labels[left] or "", ledger.targets.labels[right]
        return Link(self._entities[left], ledger.targets.iris[right], confidence, *labels, known)

    def links(self, chosen: Indices) -> tuple[Sequence[Link], Indices, int]:
        """The chosen pairs and whatever the user accepted, sorted; their entities; and how many are known."""
        ledger = self._ledger
        accepted = [
            (place, int(ledger.targets.number([target])[0]))
            for source, target in sorted(self._rounds.job.settings.accepted)
            if (place := place_of(self._entities, source)) is not None and ledger.labels[place] is not None
        ]
        scored = np.column_stack([ledger.pairs["left"][chosen], ledger.pairs["right"][chosen]])
        left, right = np.concatenate([np.array(accepted, np.int64).reshape(-1, 2), scored]).T
        by_iri = np.argsort(np.argsort(np.array(ledger.targets.iris, dtype=object)))
        # Of two equal links the first is kept, which is the accepted one.
        order = np.unique(pair_keys(left, by_iri[right]), return_index=True)[1]

        def make(number: int) -> Link:
            if number >= len(accepted):
                return self.link(chosen.item(number - len(accepted)))
            place, target = accepted[number]
            labels = ledger.labels[place] or "", ledger.targets.labels[target]
            return Link(self._entities[place], ledger.targets.iris[target], 1.0, *labels, known=True)

        known = np.concatenate([np.ones(len(accepted), bool), ledger.pairs["known"][chosen]])
        return Made(order, make), left, int(known[order].sum())

    def unmatched(self, place: int) -> Unmatched:
        label = self._ledger.labels[place]
        scores = self._ledger.pairs["score"][self._firsts[place] : self._firsts[place + 1]]
        reason = why_unmatched(label is not None, scores)
        return Unmatched(self._entities[place], label or "", reason)

    def evidence(self, entity: Iri, candidate: Iri) -> list[Evidence]:
        """The pair's segment is weighed again from the cache; the rivals are those of the whole job."""
        ledger = self._ledger
        number = ledger.targets.numbers.get(candidate)
        pair = next((pair for pair in self.pairs_of(entity) if ledger.pairs["right"][pair] == number), None)
        if pair is None:
            return []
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
