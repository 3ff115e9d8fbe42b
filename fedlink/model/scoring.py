"""The candidate pairs of a job with their evidence, and the model that turns it into confidence."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fedlink.alignment.comparer import Compared
from fedlink.alignment.comparisons import Comparison
from fedlink.core.arrays import (
    Flags,
    Floats,
    Indices,
    Sparse,
    distinct,
    is_among,
    pair_keys,
    split_keys,
    sums,
)
from fedlink.core.terms import Iri, Path
from fedlink.graph.graph import Graph
from fedlink.kinds.priors import DIFFERING, EQUAL
from fedlink.model import priors
from fedlink.model.background import Background
from fedlink.model.calibration import fit_scales, ties, training_rows, unclaimed_share, unclaimed_shares
from fedlink.model.counterparts import counterparts, same_nodes
from fedlink.model.decisions import Decided, decide, estimate_cardinality
from fedlink.model.neighbours import Adjacency, SharedNeighbours, is_neighbour
from fedlink.model.partners import partner_odds
from fedlink.model.traits import Traits
from fedlink.model.values import Earlier, Values, is_deep, whole_of
from fedlink.model.weights import Observed, Weights, weigh

# A comparison's features: its weight if positive, its weight if negative, and its similarity.
COMPARISON_FEATURES = 3
ORIGINS = 8


@dataclass(frozen=True)
class Model:
    """All that is learnt. It is small and can be pickled, so it can be applied elsewhere.

    `scales` has one for each feature, and last a bias. `unclaimed` has the log share of look-alikes
    that no link rules out, for each origin of candidates. `unrelated_keys` is the share of partners
    whose names have nothing in common.
    """

    comparisons: tuple[Comparison, ...] = ()
    weights: tuple[Weights, ...] = ()
    reliabilities: tuple[Mapping[Path, float], Mapping[Path, float]] = field(default_factory=lambda: ({}, {}))
    scales: tuple[float, ...] = ()
    partner_odds: float = 0.0
    unclaimed: tuple[float, ...] = (0.0,) * ORIGINS
    unclaimed_targets: float = 0.0
    cardinality: str = "1:1"
    unrelated_keys: float = 0.0
    # The numbers of fetched targets and of sources that the scales were fitted to.
    populations: tuple[int, int] = (0, 0)

    @property
    def prior(self) -> float:
        """The log-odds of a pair whose key is as likely a partner's as a namesake's."""
        return self.partner_odds - self.unclaimed_targets

    @property
    def no_partner_rate(self) -> float:
        """The share of entities without a partner, where each has at most one."""
        return float(1 / (1 + np.exp(self.partner_odds)))

    def prior_scales(self) -> Floats:
        values = np.repeat(list(map(trust_in, self.comparisons)), COMPARISON_FEATURES)
        neighbours = np.array(
            [
                priors.TRUST_IN_BEST_NEIGHBOUR,
                priors.TRUST_IN_OTHER_NEIGHBOURS,
                priors.TRUST_IN_MISSING_NEIGHBOURS,
            ]
        )
        if any(comparison.kind.is_position for comparison in self.comparisons):
            neighbours = neighbours * priors.TRUST_IN_NEIGHBOURS_OF_A_POSITION
        traits = priors.TRUST_IN_RIGHT_KIND, priors.TRUST_IN_WRONG_KIND
        return np.array([*values, *neighbours, *neighbours, *traits, 1.0, 0.0])


def trust_in(comparison: Comparison) -> float:
    """The share of its evidence that is taken to be new, before the data says otherwise."""
    if comparison.name_part:
        return comparison.name_part.trust
    return 1.0 if comparison.key or comparison.strict else priors.TRUST_IN_LATER_COMPARISONS


class Scoring:
    """Pairs are only ever appended, so a comparison once made stays where it is."""

    def __init__(self, source: Graph, target: Graph, background: Background) -> None:
        self.source, self.target = source, target
        self.values = Values(source, target, background)
        self.model = Model()
        # Links of nodes outside this job, where the job is a segment of a larger one.
        self.elsewhere: Mapping[Iri, Sequence[tuple[Iri, float]]] = {}
        # For each source entity, the first of those that repeat it.
        self.originals: Indices | None = None
        # Set where the entities were chosen for seeming to have partners, so that their share says nothing.
        self.highest_partner_odds = np.inf
        self.left = self.right = self.origins = np.zeros(0, np.int64)
        self.stated = self.scores = self.offsets = np.zeros(0)
        self.decided = Decided(np.zeros(0), np.zeros(0), np.zeros(0))
        self.features = np.zeros((0, 0))
        self.compared: dict[Comparison, Compared] = {}
        self.shared: tuple[SharedNeighbours, ...] = ()
        self._observed: list[Observed] = []
        self._earlier: Earlier | None = None
        self._changed: tuple[set[int], set[int]] = (set(), set())
        self._target_size = 0
        self._traits: Traits | None = None
        self._sides: tuple[Adjacency, Adjacency, Sparse] | None = None

    @property
    def confidence(self) -> Floats:
        return self.decided.confidence

    @property
    def claimants(self) -> Indices:
        """Each pair's source, with repeated rows as one."""
        return self.left if self.originals is None else self.originals[self.left]

    def add(self, left: Indices, right: Indices, origin: int) -> None:
        """Add the pairs that are new."""
        keys = distinct(pair_keys(left, right))
        left, right = split_keys(
            keys[~is_among(keys, pair_keys(self.left, self.right))] if len(keys) else keys
        )
        self.left, self.right = np.concatenate([self.left, left]), np.concatenate([self.right, right])
        self.origins = np.concatenate([self.origins, np.full(len(left), origin)])
        self.stated, self.scores = (np.pad(array, (0, len(left))) for array in (self.stated, self.scores))
        self.decided = Decided(*(np.pad(array, (0, len(left))) for array in self.decided))
        if len(left) or self._target_size != len(self.target.texts):
            self._sides = None

    def state(self, left: Indices, right: Indices, weight: float) -> None:
        """Give these pairs the weight of a statement about them."""
        self.stated[is_among(pair_keys(self.left, self.right), pair_keys(left, right))] = weight

    def note_change(self, sources: Iterable[int], targets: Iterable[int]) -> None:
        """More is known of these entities, so their pairs are to be compared again."""
        self._changed[0].update(sources)
        self._changed[1].update(targets)
        self._sides = None

    def use(self, comparisons: Sequence[Comparison]) -> None:
        if tuple(comparisons) != self.model.comparisons or not self.model.scales:
            model = replace(self.model, comparisons=tuple(comparisons), weights=())
            self.model = replace(model, scales=tuple(model.prior_scales()))
            self._observed = []

    def assume(self, comparisons: Sequence[Comparison], copies: tuple[Indices, Indices]) -> None:
        """The model for single entities: the priors for matches, and for chance what the pairs at hand show.

        None of those is a match but the `copies`, which are too alike to teach anything.
        """
        self.use(comparisons)
        self._compare()
        pairs = self.left, self.right
        is_copy = is_among(pair_keys(*pairs), pair_keys(*copies))
        observed = [
            seen._replace(similarity=np.where(is_copy, np.nan, seen.similarity)) for seen in self._observed
        ]
        self.model = replace(
            self.model,
            weights=self.values.learn(
                comparisons, observed, pairs, np.zeros(len(is_copy)), None, self.values.sources
            ),
            partner_odds=priors.SINGLE_ROW_PARTNER_ODDS,
            cardinality="n:1",
            populations=(len(self.target.texts), 1),
        )

    def neighbourhoods(self) -> tuple[Adjacency, Adjacency, Sparse]:
        """Both sides' edges, and how surely each source node is each target node."""
        if self._sides is None:
            self._target_size = len(self.target.texts)
            self._traits, self._observed = None, []
            a, b = Adjacency(self.source), Adjacency(self.target)
            self._sides = a, b, same_nodes(self.source, self.target, self.elsewhere)
            self._is_neighbour = is_neighbour(a, self._sides[2], self.left, self.right)
        a, b, named = self._sides
        return a, b, counterparts(a, b, named, self.left, self.right, self.confidence)

    def gather(self) -> None:
        """Bring the evidence up to date with the pairs, the graphs and the links found so far."""
        # Dropped first, or the old and the new would be held together.
        self.shared, self.features = (), np.zeros((0, 0))
        a, b, same = self.neighbourhoods()
        if not self._observed:
            self._compare()
        self._traits = self._traits or Traits(self.source, self.target, self.left, self.right)
        self._kind_of_thing = self._traits.weigh(self.confidence)
        self.shared = (
            SharedNeighbours.find(a, b, same.T.tocsr(), self.left, self.right),
            SharedNeighbours.find(b, a, same, self.right, self.left),
        )

    def learn(self, cardinality: str | None, among: Flags | None = None) -> None:
        """One step of expectation maximisation, from the present confidences of all pairs, or of some."""
        model, confidence, observed = self.model, self.confidence, self._observed
        pairs, entities, earlier = (self.left, self.right), self.values.sources, self._earlier
        if among is not None:
            observed = [seen.select(among) for seen in observed]
            pairs, confidence, earlier = (self.left[among], self.right[among]), confidence[among], None
            # Those left out are a share of the entities with candidates, and the same share of the rest.
            share = len(np.unique(pairs[0])) / len(np.unique(self.left))
            without_candidates = np.setdiff1d(entities, self.left)
            entities = np.union1d(pairs[0], without_candidates[: round(share * len(without_candidates))])
        self.model = replace(
            model,
            weights=self.values.learn(model.comparisons, observed, pairs, confidence, earlier, entities),
            reliabilities=(
                self.shared[0].reliability(self.confidence),
                self.shared[1].reliability(self.confidence),
            ),
            populations=(len(self.target.texts), len(self.source.texts)),
        )
        self.weigh()
        if not cardinality:
            plain = self._sum(model.prior_scales()) + self.offsets
            cardinality = estimate_cardinality(self.claimants, self.right, plain, self._corroborated())
        self.model = replace(self.model, cardinality=cardinality)
        self._learn_prior()

    def _corroborated(self) -> Flags:
        """The pairs that more than their key speaks for."""
        model, keys = self.model, [one.key or one.is_part for one in self.model.comparisons]
        scales = model.prior_scales()
        scales[np.flatnonzero(np.repeat(keys, COMPARISON_FEATURES))] = 0
        # Copies that are taken for look-alikes make agreement seem cheap, so it is also set against chance.
        against_chance = sum(
            weights.weigh(seen._replace(alike=0 * seen.alike))
            for is_key, weights, seen in zip(keys, model.weights, self._observed, strict=True)
            if not is_key
        )
        support = np.maximum(self._sum(scales), against_chance - np.log(self.values.population))
        return np.asarray(support > priors.VOUCHING_WEIGHT)

    def calibrate(self) -> None:
        """Learn how far to trust each feature, from the look-alikes that links rule out."""
        model, confidence = self.model, self.confidence
        shares = unclaimed_shares(
            self.left, self.right, self.origins, confidence, model.cardinality, model.no_partner_rate
        )
        shares = np.pad(shares, (0, ORIGINS - len(shares)))
        # Leave tied candidates out of calibration: which is the match is unknown.
        clear = ~(ties(self.left, self.scores) & (confidence > 0.1) & (confidence < 0.6))
        start, key = np.array(model.scales), self._key_without_partners()
        base = self.offsets + model.prior + shares[self.origins]
        first = slice(key.shape[1])
        scores = self._sum(start) + ((key - self.features[:, first]) * start[first]).sum(axis=1)
        rows = np.flatnonzero(clear)
        rows = rows[
            training_rows((scores + start[-1] + base)[rows], confidence[rows], self.stated[rows] != 0)
        ]
        features = self.features[rows]
        features[:, first] = key[rows]
        links = float(confidence[clear].sum())
        scales = fit_scales(features, base[rows], confidence[rows], links, model.prior_scales(), start)
        self.model = replace(model, scales=tuple(scales.tolist()), unclaimed=tuple(shares.tolist()))

    def decide(self) -> None:
        """Apply the model."""
        self.scores = self._evidence() + self.model.prior
        self.decided = decide(self.left, self.right, self.scores, self.model.cardinality, self.claimants)

    def without_strict(self) -> Floats:
        """The confidences if no strict comparison were made, to test one that is only presumed."""
        model, size = self.model, len(self.features)
        strict = np.flatnonzero(np.repeat([one.strict for one in model.comparisons], COMPARISON_FEATURES))
        evidence = (
            self.scores[:size]
            - model.prior
            - np.einsum("ij,j->i", self.features[:, strict], np.array(model.scales)[strict])
        )
        left, right = self.left[:size], self.right[:size]
        odds = partner_odds(left, evidence, len(self.source.texts), exclusive=True)
        scores = evidence + min(odds, self.highest_partner_odds)
        return np.pad(decide(left, right, scores, "n:1").confidence, (0, len(self.left) - size))

    def _evidence(self) -> Floats:
        scales = np.array(self.model.scales)
        return np.asarray(self._sum(scales) + scales[-1] + self.offsets + self.stated)

    def _learn_prior(self) -> None:
        model, targets = self.model, 0.0
        if model.cardinality.startswith("1"):
            targets = unclaimed_share(self.right, self.confidence)
        evidence = self._evidence() - targets + self.decided.target_rivalry
        odds = partner_odds(self.left, evidence, len(self.source.texts), model.cardinality.endswith("1"))
        self.model = replace(
            model, partner_odds=min(odds, self.highest_partner_odds), unclaimed_targets=targets
        )

    def _key_without_partners(self) -> Floats:
        """The first comparison's two weights if the partner were absent, and so held no name.

        A look-alike then shows what a namesake scores.
        """
        if not self.model.weights:
            return self.features[:, :0]
        weights, seen = self.model.weights[0], self._observed[0]
        equal = seen.similarity >= EQUAL
        partners = (sums(self.left, self.confidence * equal)[self.left] - self.confidence) * equal
        alone = seen._replace(holders=np.maximum(seen.holders - partners, 1))
        weight = self.features[:, :2].sum(axis=1) + (weights.weigh(alone) - weights.weigh(seen))
        return np.column_stack([np.maximum(weight, 0), np.minimum(weight, 0)])

    def _sum(self, scales: Floats) -> Floats:
        return np.asarray(np.einsum("ij,j->i", self.features, scales[:-1]))

    def weigh(self) -> None:
        """Turn the evidence into features, by the model's weights."""
        model, population = self.model, self.values.population
        weights, self.offsets = weigh(model.weights, self._observed, population, len(self.left))
        # By column, and in place: the matrix is most of a large job's arrays.
        self.features = np.empty((len(model.scales) - 1, len(self.left))).T
        for column, feature in zip(self.features.T, self._features(weights), strict=True):
            column[:] = feature
        split = COMPARISON_FEATURES * len(model.comparisons)
        around = np.einsum("ij,j->i", self.features[:, split:], np.array(model.scales[split:-1]))
        self._earlier = Earlier(weights, around + self.stated)

    def _features(self, weights: Floats) -> Iterator[Floats]:
        model, population = self.model, self.values.population
        elsewhere = np.zeros(len(self.left), bool)
        for comparison, weight, seen in zip(model.comparisons, weights.T, self._observed, strict=True):
            if comparison.key and model.unrelated_keys:
                least = np.log(model.unrelated_keys / population)
                weight = np.where(np.isnan(seen.similarity), 0, np.logaddexp(weight, least))
            if comparison.kind.is_position and comparison.strict:
                elsewhere |= seen.similarity < DIFFERING
            # Levels are coarse, so the similarity itself ranks the pairs within one.
            fine = np.nan_to_num(np.minimum(seen.similarity - 0.9, 0.1))
            yield from (np.maximum(weight, 0), np.minimum(weight, 0), fine)
        for shared, reliability, fetched in zip(
            self.shared, model.reliabilities, model.populations, strict=True
        ):
            best, others, missing = shared.features(reliability, fetched).T
            # Two places far apart share only what namesakes do, such as a country.
            yield from (best * ~elsewhere, others * ~elsewhere, missing)
        yield from (np.maximum(self._kind_of_thing, 0), np.minimum(self._kind_of_thing, 0))
        # The phrases of a longer text count as its neighbours, and the partner's name is one of them.
        is_within = any(comparison.kind.holds_name for comparison in model.comparisons)
        yield priors.NEIGHBOUR_ITSELF * self._is_neighbour * (not is_within)

    def _compare(self) -> None:
        values, comparisons, size = self.values, self.model.comparisons, len(self.left)
        changed = np.isin(self.left, list(self._changed[0])) | np.isin(self.right, list(self._changed[1]))
        values.take(self.source.entities(), self.target.entities())
        values.forget(*self._changed)
        self._changed = (set(), set())
        earlier, self.compared = self.compared, {}
        for comparison in comparisons:
            known = earlier.get(comparison, Compared.missing(0))
            self.compared[comparison] = result = Compared.missing(size)
            result.put(np.arange(len(known.similarity)), known)
            stale = np.flatnonzero(
                (changed & is_deep(comparison)) | (np.arange(size) >= len(known.similarity))
            )
            whole = None
            if comparison.is_part:
                whole = self.compared[comparisons[whole_of(comparison, comparisons)]].similarity[stale]
            result.put(stale, values.compare(comparison, self.left[stale], self.right[stale], whole))
        self._observed = values.observe(
            comparisons, [self.compared[each] for each in comparisons], self.left, self.right
        )
        kept = self._earlier if self.model.weights else None
        self._earlier = kept and Earlier(
            np.pad(kept.weights, ((0, size - len(kept.others)), (0, 0))),
            np.pad(kept.others, (0, size - len(kept.others))),
        )
