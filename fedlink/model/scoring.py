"""The candidate pairs of a job with their evidence, and the model that turns it into confidence."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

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
from fedlink.core.terms import Iri
from fedlink.graph.graph import Graph
from fedlink.kinds.priors import DIFFERING, EQUAL
from fedlink.model import priors
from fedlink.model.background import Background
from fedlink.model.calibration import fit_scales, ties, training_rows, unclaimed_share, unclaimed_shares
from fedlink.model.corrections import beside
from fedlink.model.counterparts import counterparts, same_nodes
from fedlink.model.decisions import Decided, decide, estimate_cardinality
from fedlink.model.differences import usage_of
from fedlink.model.fit import Fit
from fedlink.model.neighbours import FEATURES as NEIGHBOUR_FEATURES
from fedlink.model.neighbours import Adjacency, SharedNeighbours, is_neighbour
from fedlink.model.parameters import COMPARISON_FEATURES, ORIGINS, Model
from fedlink.model.partners import partner_odds
from fedlink.model.prominence import Prominence, learn_prominence, measures_of, quantities_of
from fedlink.model.traits import Traits
from fedlink.model.values import Earlier, Values

_MANY_MORE = 1.2


class Scoring(Fit):
    def __init__(self, source: Graph, target: Graph, background: Background) -> None:
        self.source, self.target = source, target
        super().__init__(Values(source, target, background), Model())
        # As the user gave it. Otherwise it is learnt.
        self.cardinality: str | None = None
        # Links of nodes outside this job, where the job is a segment of a larger one.
        self.elsewhere: Mapping[Iri, Sequence[tuple[Iri, float]]] = {}
        # For each source entity, the first of those that repeat it.
        self.originals: Indices | None = None
        # Set where the entities were chosen for seeming to have partners, so that their share says nothing.
        self.highest_partner_odds = np.inf
        self.origins = np.zeros(0, np.int64)
        self._is_compared = False
        # The dates that were compared at first, and then seemed to mean different things.
        self.let_go: list[Comparison] = []
        self._measures: Floats | None = None
        self.decided = Decided(np.zeros(0), np.zeros(0), np.zeros(0))
        self.features = np.zeros((0, 0))
        self.shared: tuple[SharedNeighbours, ...] = ()
        self._earlier: Earlier | None = None
        self._target_size = self._targets_in_usage = 0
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
        self.stated, self.scores, self.doubt = (
            np.pad(array, (0, len(left))) for array in (self.stated, self.scores, self.doubt)
        )
        self.decided = Decided(*(np.pad(array, (0, len(left))) for array in self.decided))
        if len(left) or self._target_size != len(self.target.texts):
            self._sides = None

    def state(self, left: Indices, right: Indices, weight: float) -> None:
        """Give these pairs the weight of a statement about them."""
        self.stated[is_among(pair_keys(self.left, self.right), pair_keys(left, right))] = weight

    def note_change(self, sources: Iterable[int], targets: Iterable[int]) -> None:
        """More is known of these entities, so their pairs are to be compared again."""
        self.evidence.note_change(sources, targets)
        self._sides = None

    def use(self, comparisons: Sequence[Comparison]) -> None:
        """Compare these from now on, and learn from the entities at hand what needs no links."""
        model = self.model
        if tuple(comparisons) != model.comparisons or not model.scales:
            model = replace(model, comparisons=tuple(comparisons), weights=(), flaw_odds=())
            model = replace(model, scales=tuple(model.prior_scales()))
        kept = {path for one in comparisons for path in one.source.paths}
        self.let_go += [
            one
            for one in self.model.comparisons
            if one.strict and one.kind.has_roles and kept.isdisjoint(one.source.paths)
        ]
        compared = {path for one in comparisons for path in one.target.paths}
        # A new usage has every pair classed again, which a few more targets are not worth.
        targets = len(self.target.texts)
        if model.name_key != self.model.name_key or targets > _MANY_MORE * self._targets_in_usage:
            model = replace(model, usage=usage_of(self.values, model.name_key))
            self._targets_in_usage = targets
        self.model = replace(model, prominence=Prominence(quantities_of(self.target, compared)))
        self._is_compared, self._measures = False, None

    def assume(self, comparisons: Sequence[Comparison], copies: tuple[Indices, Indices]) -> None:
        """The model for single entities: the priors for matches, and for chance what the pairs at hand show.

        None of those is a match but the `copies`, which are too alike to teach anything.
        """
        self.use(comparisons)
        self._compare()
        pairs = self.left, self.right
        is_copy = is_among(pair_keys(*pairs), pair_keys(*copies))
        observed = [
            seen._replace(similarity=np.where(is_copy, np.nan, seen.similarity))
            for seen in self.evidence.observed
        ]
        self.model = replace(
            self.model,
            weights=self.values.learn(
                comparisons, observed, pairs, np.zeros(len(is_copy)), None, self.values.sources
            ),
            partner_odds=priors.SINGLE_ROW_PARTNER_ODDS,
            cardinality="n:1",
            looseness=priors.SINGLE_ROW_LOOSENESS,
            populations=(len(self.target.texts), 1),
        )

    def neighbourhoods(self) -> tuple[Adjacency, Adjacency, Sparse]:
        """Both sides' edges, and how surely each source node is each target node."""
        if self._sides is None:
            self._target_size = len(self.target.texts)
            self._traits, self._measures, self._is_compared = None, None, False
            a, b = Adjacency(self.source), Adjacency(self.target)
            self._sides = a, b, same_nodes(self.source, self.target, self.elsewhere)
            self._is_neighbour = is_neighbour(a, self._sides[2], self.left, self.right)
        a, b, named = self._sides
        return a, b, counterparts(a, b, named, self.left, self.right, self.confidence)

    def gather(self) -> None:
        # Dropped first, or the old and the new would be held together.
        self.shared, self.features = (), np.zeros((0, 0))
        a, b, same = self.neighbourhoods()
        if not self._is_compared:
            self._compare()
        self._traits = self._traits or Traits(self.source, self.target, self.left, self.right)
        self._kind_of_thing = self._traits.weigh(self.confidence)
        self.shared = (
            SharedNeighbours.find(a, b, same.T.tocsr(), self.left, self.right),
            SharedNeighbours.find(b, a, same, self.right, self.left),
        )

    def learn(self, cardinality: str | None, among: Flags | None = None) -> None:
        """One step of expectation maximisation, from the present confidences of all pairs, or of some."""
        model, confidence, observed = self.model, self.confidence, self.evidence.observed
        pairs, entities, earlier = (self.left, self.right), self.values.sources, self._earlier
        earlier = earlier and earlier._replace(doubt=self.doubt)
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
            aliases_are_usual=bool(
                self.evidence.sole_aliases(model).sum()
                >= max(priors.LEAST_ALIASES, self.evidence.has_equal_key.sum() / 2)
            ),
            prominence=learn_prominence(
                model.prominence.quantities,
                self._prominence_measures(),
                self.confidence,
                self.evidence.has_equal_key & (True if among is None else among),
            ),
        )
        self.weigh()
        if not cardinality:
            plain = self._sum(model.prior_scales()) + self.weighed.offsets
            cardinality = estimate_cardinality(self.claimants, self.right, plain, self._corroborated())
        self.model = replace(self.model, cardinality=cardinality)
        self._learn_prior()
        self._learn_flaws()

    def _maximise(self, step: int) -> None:
        self.learn(self.cardinality or (self.model.cardinality if step else None))
        # Calibration must see confidences of the new weights, or it would undo them.
        self.decide()
        self._calibrate()

    def _prominence_measures(self) -> Floats:
        if self._measures is None:
            self._measures = measures_of(self.target, self.right, self.model.prominence.quantities)
        return self._measures

    def _corroborated(self) -> Flags:
        """The pairs that more than their key speaks for."""
        model, keys = self.model, [one.key or one.is_part for one in self.model.comparisons]
        scales = model.prior_scales()
        scales[np.flatnonzero(np.repeat(keys, COMPARISON_FEATURES))] = 0
        # Copies that are taken for look-alikes make agreement seem cheap, so it is also set against chance.
        against_chance = sum(
            weights.weigh(seen._replace(alike=0 * seen.alike))
            for is_key, weights, seen in zip(keys, model.weights, self.evidence.observed, strict=True)
            if not is_key
        )
        support = np.maximum(self._sum(scales), against_chance - np.log(self.values.population))
        return np.asarray(support > priors.VOUCHING_WEIGHT)

    def _calibrate(self) -> None:
        """Learn how far to trust each feature, from the look-alikes that links rule out."""
        model, confidence = self.model, self.confidence
        shares = unclaimed_shares(
            self.left, self.right, self.origins, confidence, model.cardinality, model.no_partner_rate
        )
        shares = np.pad(shares, (0, ORIGINS - len(shares)))
        # Leave tied candidates out of calibration: which is the match is unknown.
        clear = ~(ties(self.left, self.scores) & (confidence > 0.1) & (confidence < 0.6))
        start, key = np.array(model.scales), self._key_without_partners()
        base = self.weighed.offsets + self.doubt + model.prior + shares[self.origins]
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

    def _against_strangers(self) -> Floats:
        return self._evidence() + self.model.prior

    def _probabilities(self, scores: Floats) -> Floats:
        return decide(self.left, self.right, scores, self.model.cardinality, self.claimants).confidence

    def _expect(self) -> None:
        self.decided = decide(self.left, self.right, self.scores, self.model.cardinality, self.claimants)

    def without_strict(self) -> Floats:
        """The confidences if no strict comparison were made, to test one that is only presumed."""
        model, size = self.model, len(self.features)
        strict = np.flatnonzero(np.repeat([one.strict for one in model.comparisons], COMPARISON_FEATURES))
        evidence = (
            self.scores[:size]
            - self.doubt[:size]
            - model.prior
            - np.einsum("ij,j->i", self.features[:, strict], np.array(model.scales)[strict])
        )
        left, right = self.left[:size], self.right[:size]
        odds = partner_odds(left, evidence, len(self.source.texts), exclusive=True)
        scores = evidence + min(odds, self.highest_partner_odds)
        return np.pad(decide(left, right, scores, "n:1").confidence, (0, len(self.left) - size))

    def _evidence(self) -> Floats:
        scales = np.array(self.model.scales)
        return np.asarray(self._sum(scales) + scales[-1] + self.weighed.offsets + self.stated)

    def _learn_prior(self) -> None:
        model, targets = self.model, 0.0
        if model.cardinality.startswith("1"):
            targets = unclaimed_share(self.right, self.confidence)
        evidence = self._evidence() + self.doubt - targets + self.decided.target_rivalry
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
        weights, seen = self.model.weights[0], self.evidence.observed[0]
        equal = seen.similarity >= EQUAL
        partners = (sums(self.left, self.confidence * equal)[self.left] - self.confidence) * equal
        alone = seen._replace(holders=np.maximum(seen.holders - partners, 1))
        weight = self.features[:, :2].sum(axis=1) + (weights.weigh(alone) - weights.weigh(seen))
        return np.column_stack([np.maximum(weight, 0), np.minimum(weight, 0)])

    def _sum(self, scales: Floats) -> Floats:
        return np.asarray(np.einsum("ij,j->i", self.features, scales[:-1]))

    def weigh(self) -> None:
        model, scales = self.model, np.array(self.model.scales[:-1])
        self.weighed = self.evidence.weigh(model)
        weights = self.weighed.columns
        # By column, and in place: the matrix is most of a large job's arrays.
        self.features = np.empty((len(scales), len(self.left))).T
        for column, feature in zip(self.features.T, self._features(weights), strict=True):
            column[:] = feature
        rest = slice(COMPARISON_FEATURES * len(model.comparisons), None)
        around = np.einsum("ij,j->i", self.features[:, rest], scales[rest])
        self._earlier = Earlier(weights, around + self.stated, self.doubt)
        neighbours = slice(rest.start, rest.start + 2 * NEIGHBOUR_FEATURES)
        self.neighbour_weight = np.einsum(
            "ij,j->i", np.maximum(self.features[:, neighbours], 0), scales[neighbours]
        )
        self.weighed = self.weighed._replace(difference=beside(self.weighed.difference, self.surroundings()))
        self._flaws, self._fixed_rules = self.evidence.flaws(model, weights, self.neighbour_weight)

    def surroundings(self) -> Floats:
        """The weight of the neighbours that each pair shares, and of lying close together."""
        positions = [one.kind.is_position for one in self.model.comparisons]
        return np.asarray(self.neighbour_weight + self.weighed.columns[:, positions].clip(0).sum(axis=1))

    def _features(self, weights: Floats) -> Iterator[Floats]:
        model, population = self.model, self.values.population
        discounted = self.evidence.differences.in_one_place.copy()
        for comparison, weight, seen in zip(
            model.comparisons, weights.T, self.evidence.observed, strict=True
        ):
            if comparison.key and model.unrelated_keys:
                least = np.log(model.unrelated_keys / population)
                weight = np.where(np.isnan(seen.similarity), 0, np.logaddexp(weight, least))
            if comparison.kind.is_position and comparison.strict:
                discounted |= seen.similarity < DIFFERING
            # Levels are coarse, so the similarity itself ranks the pairs within one.
            fine = np.nan_to_num(np.minimum(seen.similarity - 0.9, 0.1))
            yield from (np.maximum(weight, 0), np.minimum(weight, 0), fine)
        for shared, reliability, fetched in zip(
            self.shared, model.reliabilities, model.populations, strict=True
        ):
            best, others, missing = shared.features(reliability, fetched).T
            # Two places far apart share only what namesakes do, such as a country. Two things of one
            # place, with unlike names, share only what their names have said.
            yield from (best * ~discounted, others * ~discounted, missing)
        yield model.prominence.weigh(self._prominence_measures()) * self.evidence.has_equal_key
        yield from (np.maximum(self._kind_of_thing, 0), np.minimum(self._kind_of_thing, 0))
        # The phrases of a longer text count as its neighbours, and the partner's name is one of them.
        is_within = any(comparison.kind.holds_name for comparison in model.comparisons)
        yield priors.NEIGHBOUR_ITSELF * self._is_neighbour * (not is_within)

    def _compare(self) -> None:
        self.values.take(self.source.entities(), self.target.entities())
        self.evidence.update(self.model, self.left, self.right)
        self._is_compared = True
        kept, size = self._earlier if self.model.weights else None, len(self.left)
        self._earlier = kept and Earlier(
            np.pad(kept.weights, ((0, size - len(kept.others)), (0, 0))),
            np.pad(kept.others, (0, size - len(kept.others))),
            self.doubt,
        )
