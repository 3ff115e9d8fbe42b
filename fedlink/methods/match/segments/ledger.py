"""The pairs of all segments in compact arrays, where they compete as in a job that is run whole."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fedlink.core.arrays import Floats, Indices, Numbering, firsts, maxima, stretches
from fedlink.core.terms import Iri
from fedlink.methods.match.segments.segment import Scores
from fedlink.model.calibration import unclaimed_shares
from fedlink.model.decisions import decide, originals
from fedlink.model.parameters import ORIGINS, Model

PAIR = np.dtype(
    [("left", "i8"), ("right", "i8"), ("score", "f8"), ("origin", "i1"), ("known", "?"), ("refused", "?")]
)
Pairs = NDArray[np.void]


class Targets:
    """Numbers the target entities that are some entity's candidate."""

    def __init__(self) -> None:
        self.numbers = Numbering()
        self.iris: list[Iri] = self.numbers.texts
        self.labels: list[str] = []

    def number(self, iris: Sequence[Iri], labels: Iterable[str] = ()) -> Indices:
        found = self.numbers.of(iris)
        self.labels += [""] * (len(self.iris) - len(self.labels))
        for number, label in zip(found.tolist(), labels, strict=False):
            self.labels[number] = label
        return found

    def label(self, iri: Iri) -> str:
        return self.labels[self.numbers[iri]] if iri in self.numbers else ""


@dataclass(frozen=True)
class Rows:
    """Some pairs with their confidence, sorted by source entity."""

    left: Indices
    right: Indices
    origin: Indices
    confidence: Floats

    @classmethod
    def none(cls) -> Self:
        empty = np.zeros(0, np.int64)
        return cls(empty, empty, empty, np.zeros(0))

    def of(self, entities: Indices) -> Iterable[tuple[int, int, int, float]]:
        starts, ends = np.searchsorted(self.left, entities), np.searchsorted(self.left, entities + 1)
        rows = stretches(starts, ends - starts)[1]
        columns = self.left, self.right, self.origin, self.confidence
        return zip(*(column[rows].tolist() for column in columns), strict=True)


class Ledger:
    """Source entities go by their place in the job. `pairs` is sorted by them.

    The model is wary of look-alikes that no rival rules out, and a sample lacks most rivals. So the
    whole job has fewer such look-alikes, and `allowances` gives that back, for each origin of candidates.
    """

    def __init__(self, size: int, repeats: bool) -> None:
        self.size = size
        # Where rows may repeat, those with one fingerprint are one claimant.
        self._fingerprints, self._repeats = np.arange(size), repeats
        self.claimants = np.zeros(0, np.int64)
        self.labels: list[str | None] = [None] * size
        self.targets = Targets()
        self.pairs: Pairs = np.zeros(0, PAIR)
        self.decided = decide(self.pairs["left"], self.pairs["right"], self.pairs["score"], "1:1")
        self.allowances = np.zeros(ORIGINS)
        self._fresh: list[Pairs] = []
        self._replaced = np.zeros(size, dtype=bool)

    def enter(self, members: Indices, scores: Scores) -> None:
        """A segment's pairs take the place of all earlier pairs of its members, at the next `settle`.

        The members are its first entities.
        """
        for member, label in zip(members.tolist(), scores.labels, strict=False):
            self.labels[member] = label
        if self._repeats:
            self._fingerprints[members] = scores.fingerprints[: len(members)]
        pairs = np.zeros(len(scores.left), PAIR)
        pairs["left"] = scores.left
        pairs["right"] = self.targets.number(scores.targets, scores.target_labels)[scores.right]
        pairs["score"], pairs["origin"] = scores.scores, scores.origins
        pairs["known"], pairs["refused"] = scores.known, scores.refused
        pairs = pairs[pairs["left"] < len(members)]
        pairs["left"] = members[pairs["left"]]
        self._fresh.append(pairs)
        self._replaced[members] = True

    def settle(self, model: Model) -> None:
        pairs = np.concatenate([self.pairs[~self._replaced[self.pairs["left"]]], *self._fresh])
        # One entity's pairs come from one segment, so this order owes nothing to which finished first.
        self.pairs = pairs = pairs[np.argsort(pairs["left"], kind="stable")]
        self._fresh, self._replaced = [], np.zeros(self.size, dtype=bool)
        if not len(pairs):
            return
        left, right, origins = pairs["left"], pairs["right"], pairs["origin"].astype(np.int64)
        self.claimants = originals(self._fingerprints.tolist())[left]
        alone = decide(left, right, pairs["score"], model.cardinality, self.claimants).confidence
        shares = unclaimed_shares(left, right, origins, alone, model.cardinality, model.no_partner_rate)
        self.allowances = np.maximum(np.array(model.unclaimed[: len(shares)]) - shares, 0)
        self.decided = decide(
            left, right, pairs["score"] + self.allowances[origins], model.cardinality, self.claimants
        )

    def best(self) -> Floats:
        """Each entity's highest confidence."""
        return maxima(self.pairs["left"], self.decided.confidence, self.size)

    def partners(self, least: float) -> Indices:
        """Each entity's likeliest target if it is likelier than `least`, or else -1."""
        confidence = self.decided.confidence
        first = self.pairs[firsts(self.pairs["left"], confidence) & (confidence > least)]
        partners = np.full(self.size, -1)
        partners[first["left"]] = first["right"]
        return partners

    def likelier_than(self, least: float) -> Rows:
        likely = self.decided.confidence > least
        pairs = self.pairs[likely]
        return Rows(pairs["left"], pairs["right"], pairs["origin"], self.decided.confidence[likely].round(4))
