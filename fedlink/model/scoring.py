"""The candidate pairs of a job with their evidence, and the model that turns it into confidence."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from fedlink.compare.arrays import Flags, Floats, Indices, Sparse, sums
from fedlink.graph.graph import Graph
from fedlink.model.calibration import fit_scales, free_shares
from fedlink.model.channels import Channel, Compared, Field, compare, count_holders
from fedlink.model.counterparts import counterparts, namesakes
from fedlink.model.decisions import Decided, decide, estimate_cardinality
from fedlink.model.kinship import Kinship
from fedlink.model.likelihood import (
    IMAGINED_TARGETS,
    Likelihood,
    learn_among_look_alikes,
    learn_likelihood,
)
from fedlink.model.neighbours import Adjacency, Echoes
from fedlink.terms import Iri, Path, steps

CHANNEL_FEATURES = 3
_NEIGHBOUR_TRUST = (0.4, 0.3, 0.7)
_KINSHIP_TRUST = (0.3, 0.6)
_EQUAL_MODEL = 6.0
_CHANCE_PAIRS = 10_000
_USUAL_COLLISION = 0.002
# The weight of a user's verdict, which no evidence outweighs.
VERDICT = 400.0
WAYS = 8


@dataclass(frozen=True)
class Model:
    """All that is learnt. It is small and can be pickled, so it can be applied elsewhere."""

    channels: tuple[Channel, ...] = ()
    likelihoods: tuple[Likelihood, ...] = ()
    reliabilities: tuple[Mapping[Path, float], Mapping[Path, float]] = field(default_factory=lambda: ({}, {}))
    scales: tuple[float, ...] = ()
    free_shares: tuple[float, ...] = (0.0,) * WAYS
    cardinality: str = "1:1"
    renamed: float = 0.0
    # The numbers of targets and sources that the scales were fitted to.
    populations: tuple[int, int] = (0, 0)

    def prior_scales(self) -> Floats:
        channels = [channel.trust * share for channel in self.channels for share in (1, 1, 1)]
        return np.array([*channels, *_NEIGHBOUR_TRUST, *_NEIGHBOUR_TRUST, *_KINSHIP_TRUST, 0.0])


class Scoring:
    """Pairs are only ever appended, so a comparison once made stays where it is."""

    def __init__(self, source: Graph, target: Graph, collisions: Mapping[Path, float]) -> None:
        self.source, self.target, self.collisions = source, target, collisions
        self.model = Model()
        # Links of nodes outside this job, where the job is a segment of a larger one.
        self.elsewhere: Mapping[Iri, Sequence[tuple[Iri, float]]] = {}
        self.left = self.right = self.ways = np.zeros(0, np.int64)
        self.stated = self.scores = np.zeros(0)
        self.decided = Decided(np.zeros(0), np.zeros(0), np.zeros(0))
        self.features = np.zeros((0, 0))
        self.compared: dict[Channel, Compared] = {}
        self.echoes: tuple[Echoes, ...] = ()
        self._holders: dict[Field, tuple[int, Counter[str]]] = {}
        self._chance: dict[Channel, Floats] = {}
        self._changed: tuple[set[int], set[int]] = (set(), set())
        self._sides: tuple[Adjacency, Adjacency, Sparse] | None = None

    @property
    def confidence(self) -> Floats:
        return self.decided.confidence

    def add(self, left: Indices, right: Indices, way: int) -> None:
        """Add the pairs that are new."""
        keys = np.setdiff1d(left << 32 | right, self.left << 32 | self.right)
        self.left = np.concatenate([self.left, keys >> 32])
        self.right = np.concatenate([self.right, keys & 0xFFFFFFFF])
        self.ways = np.concatenate([self.ways, np.full(len(keys), way)])
        self.stated, self.scores = (np.pad(array, (0, len(keys))) for array in (self.stated, self.scores))
        self.decided = Decided(*(np.pad(array, (0, len(keys))) for array in self.decided))
        self._sides = None

    def state(self, left: Indices, right: Indices, weight: float) -> None:
        """Give these pairs the weight of a statement about them."""
        self.stated[np.isin(self.left << 32 | self.right, left << 32 | right)] = weight

    def note_change(self, sources: Iterable[int], targets: Iterable[int]) -> None:
        """More is known of these entities, so their pairs are to be compared again."""
        self._changed[0].update(sources)
        self._changed[1].update(targets)
        self._sides = None

    def use(self, channels: Sequence[Channel]) -> None:
        if tuple(channels) != self.model.channels or not self.model.scales:
            model = replace(self.model, channels=tuple(channels), likelihoods=())
            self.model = replace(model, scales=tuple(model.prior_scales()))

    def neighbourhoods(self) -> tuple[Adjacency, Adjacency, Sparse]:
        """Both sides' edges, and how surely each source node is each target node."""
        if self._sides is None:
            a, b = Adjacency(self.source), Adjacency(self.target)
            self._sides = a, b, namesakes(self.source, self.target, self.elsewhere)
            self._kinship = Kinship(self.source, self.target, self.left, self.right)
        a, b, named = self._sides
        return a, b, counterparts(a, b, named, self.left, self.right, self.confidence)

    def gather(self) -> None:
        """Bring the evidence up to date with the pairs, the graphs and the links found so far."""
        self._compare()
        a, b, same = self.neighbourhoods()
        self._kindred = self._kinship.weigh(self.confidence)
        self.echoes = (
            Echoes.find(a, b, same.T.tocsr(), self.left, self.right),
            Echoes.find(b, a, same, self.right, self.left),
        )

    def learn(self, cardinality: str | None, calibrate: bool, among: Flags | slice = slice(None)) -> None:
        """One step of expectation maximisation, from the present confidences."""
        confidence = self.confidence
        self.model = model = replace(self.model, populations=(len(self.target.texts), len(self.source.texts)))
        likelihoods = tuple(self._likelihood(channel, among) for channel in model.channels)
        reliabilities = self.echoes[0].reliability(confidence), self.echoes[1].reliability(confidence)
        self.model = model = replace(model, likelihoods=likelihoods, reliabilities=reliabilities)
        self._weigh()
        if not calibrate:
            plain = self._sum(model.prior_scales()) + self._base()
            self.model = replace(
                model, cardinality=cardinality or estimate_cardinality(self.left, self.right, plain)
            )
            return
        shares = free_shares(self.left, self.right, self.ways, confidence, model.cardinality)
        shares = np.pad(shares, (0, WAYS - len(shares)))
        offsets = self._base() + shares[self.ways]
        scales = fit_scales(
            self._features_without_partners(),
            offsets,
            confidence,
            self.stated != 0,
            model.prior_scales(),
            np.array(model.scales),
        )
        self.model = replace(model, scales=tuple(scales.tolist()), free_shares=tuple(shares.tolist()))

    def decide(self, weigh: bool = False) -> float:
        """Apply the model, and return the share of source entities whose links changed."""
        if weigh:
            self._weigh()
        before = self.confidence
        self.scores = self._sum(np.array(self.model.scales)) + self.prior() + self.stated
        self.decided = decide(self.left, self.right, self.scores, self.model.cardinality)
        return float(np.abs(self.confidence - before).sum() / len(self.source.texts))

    def prior(self) -> float:
        """The log-odds of a pair about which nothing is known."""
        return self._base() + self.model.scales[-1]

    def _likelihood(self, channel: Channel, among: Flags | slice) -> Likelihood:
        similarity, confidence = self.compared[channel].similarity[among], self.confidence[among]
        path = channel.target.paths[0]
        # What lies beyond a neighbour is at least as often shared as the neighbour is.
        beyond = max(self.collisions.get(steps(path)[0], 0), _USUAL_COLLISION)
        collision = self.collisions.get(path, beyond)
        if channel.is_derived:
            whole = np.nan_to_num(self.compared[self._whole_of(channel)].similarity[among])
            close = np.isfinite(similarity) & (whole > 0.3)
            learnt = learn_among_look_alikes(similarity[close], confidence[close], collision)
            return replace(
                learnt, ceiling=max(learnt.ceiling, _EQUAL_MODEL * (channel.comparison == "model"))
            )
        all_pairs = int(np.count_nonzero(np.bincount(self.left[among]))) * len(self.target.texts)
        learnt = learn_likelihood(
            similarity,
            confidence,
            self._chance_similarities(channel),
            all_pairs,
            collision,
            channel.comparison,
        )
        return learnt.allowing(self.model.renamed) if channel.trust == 1 else learnt

    def _whole_of(self, derived: Channel) -> Channel:
        return next(
            channel for channel in self.model.channels if channel.source.parts == derived.source.parts
        )

    def _features_without_partners(self) -> Floats:
        """A look-alike stands for a missing partner, so the partner must not count as its namesake."""
        features = self.features.copy()
        for column, (channel, likelihood) in enumerate(
            zip(self.model.channels[:2], self.model.likelihoods, strict=False)
        ):
            similarity, holders = self.compared[channel]
            equal = self.confidence * (similarity > 0.95)
            partners = (sums(self.left, equal)[self.left] - equal) * (similarity > 0.95)
            weight = likelihood.weigh(
                Compared(similarity, np.maximum(holders - partners, 1)), self.model.populations[0]
            )
            features[:, CHANNEL_FEATURES * column] = np.maximum(weight, 0)
        return features

    def _sum(self, scales: Floats) -> Floats:
        return np.asarray(np.einsum("ij,j->i", self.features, scales[:-1]))

    def _base(self) -> float:
        return -float(np.log(self.model.populations[0] + IMAGINED_TARGETS))

    def _weigh(self) -> None:
        columns = []
        for channel, likelihood in zip(self.model.channels, self.model.likelihoods, strict=True):
            compared = self.compared[channel]
            weight = likelihood.weigh(compared, self.model.populations[0])
            # Levels are coarse, so the similarity itself ranks the pairs within one.
            fine = np.nan_to_num(np.minimum(compared.similarity - 0.9, 0.1))
            columns += [np.maximum(weight, 0), np.minimum(weight, 0), fine]
        for side, (echoes, reliability) in enumerate(zip(self.echoes, self.model.reliabilities, strict=True)):
            columns += list(echoes.features(reliability, self.model.populations[side]).T)
        columns += [np.maximum(self._kindred, 0), np.minimum(self._kindred, 0)]
        self.features = np.column_stack(columns)

    def _compare(self) -> None:
        changed = np.isin(self.left, list(self._changed[0])) | np.isin(self.right, list(self._changed[1]))
        self._changed = (set(), set())
        earlier, self.compared = self.compared, {}
        for channel in self.model.channels:
            known = earlier.get(channel, Compared(np.zeros(0), np.zeros(0)))
            deep = any(" " in path for path in channel.source.paths + channel.target.paths)
            stale = np.flatnonzero((changed & deep) | (np.arange(len(changed)) >= len(known.similarity)))
            result = Compared(*(np.pad(array, (0, len(changed) - len(array))) for array in known))
            if len(stale):
                holders = self._holders_of(channel.target, recount=deep)
                fresh = compare(
                    channel, self.source, self.target, self.left[stale], self.right[stale], holders
                )
                result.similarity[stale], result.holders[stale] = fresh
            self.compared[channel] = result

    def _holders_of(self, values: Field, recount: bool) -> Counter[str]:
        counted, holders = (
            (0, Counter[str]()) if recount or values not in self._holders else self._holders[values]
        )
        holders.update(count_holders(values, self.target, islice(self.target.texts, counted, None)))
        self._holders[values] = len(self.target.texts), holders
        return holders

    def _chance_similarities(self, channel: Channel) -> Floats:
        if channel not in self._chance:
            random = np.random.default_rng(0)
            left, right = (
                random.choice(random.permutation(graph.entities())[:2000], _CHANCE_PAIRS)
                for graph in (self.source, self.target)
            )
            other = ~np.isin(left << 32 | right, self.left << 32 | self.right)
            self._chance[channel] = compare(
                channel, self.source, self.target, left[other], right[other]
            ).similarity
        return self._chance[channel]
