"""Evidence from values: the comparisons of candidate pairs, what they are worth, and the learning of that."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from fedlink.alignment.columns import Columns
from fedlink.alignment.comparer import Compared, Comparer
from fedlink.alignment.comparisons import Comparison
from fedlink.core.arrays import Flags, Floats, Indices, is_among, maxima, pair_keys, sums
from fedlink.core.terms import steps
from fedlink.core.text import fold
from fedlink.core.tfidf import Corpus
from fedlink.graph.graph import Graph
from fedlink.kinds.placeholders import overused
from fedlink.kinds.priors import AGREEING, DIFFERING, EQUAL
from fedlink.model import priors, weights
from fedlink.model.background import Background
from fedlink.model.key_names import KeyNames
from fedlink.model.namesakes import MOST_COUNTS, Namesakes
from fedlink.model.weights import Observed, Weights, histogram

_RANDOM_PAIRS = 10_000
_RANDOM_ENTITIES = 2_000
# A pair becomes a look-alike as its key's similarity, or the log-rarity of a value that it shares,
# goes from here to there.
_ALIKE_KEYS = (0.4, 0.8)
_RARE_VALUE = (3.0, 5.0)
_SHARED = 0.7
_LENGTH_OF_A_YEAR = 4


class Earlier(NamedTuple):
    """Each pair's weights by comparison, that of its other evidence, and the doubt that it is a relative."""

    weights: Floats
    others: Floats
    doubt: Floats

    def without(self, place: int, confidence: Floats) -> Floats:
        """How likely each pair is without one comparison."""
        odds = logit(np.clip(confidence, 1e-12, 1 - 1e-12)) - self.doubt
        return np.asarray(expit(odds - self.weights[:, place]))

    def vouched(
        self, comparisons: Sequence[Comparison], place: int, confidence: Floats, needed: float
    ) -> Floats:
        """How likely each pair is without one comparison, if the others but the key weigh as `needed`."""
        counted = [
            k != place and not one.key and (not one.name_part or one.name_part.corroborates)
            for k, one in enumerate(comparisons)
        ]
        support = self.weights[:, counted].sum(axis=1) + self.others
        without = confidence if comparisons[place].key else self.without(place, confidence)
        return np.asarray(without * expit(support - needed))


class Values:
    """The values of a job's `sources` and of the `targets` at hand. For duplicates the two are one.

    `entity_of` then says which of them are believed to be one entity, so that a value does not
    become common by being repeated.
    """

    def __init__(self, source: Graph, target: Graph, background: Background) -> None:
        self.source, self.target, self.background = source, target, background
        self.sources = self.targets = np.zeros(0, np.int64)
        self.entity_of: Indices | None = None
        # Folded names of which there are too many holders to fetch them all, and how many at least.
        self.common_names: Mapping[str, int] = {}
        # Folded names that so many records of one dataset have that they tell nothing.
        self.overused_names: frozenset[str] = frozenset()
        # For a job that is too small to show which words are rare.
        self.corpora: Mapping[Comparison, Corpus] = {}
        self._columns_of: dict[Comparison, Columns] = {}
        self._holders: dict[Comparison, tuple[Floats, int]] = {}
        self._key_names: dict[Comparison, KeyNames] = {}
        self._random: dict[Comparison, tuple[Indices, Indices, Floats]] = {}

    @property
    def population(self) -> int:
        return max(self.background.population, len(self.targets), 2)

    @property
    def is_one_dataset(self) -> bool:
        return self.source is self.target

    def take(self, sources: Indices, targets: Indices, entity_of: Indices | None = None) -> None:
        self.sources, self.targets, self.entity_of, self._holders = sources, targets, entity_of, {}

    def forget(self, sources: Collection[int], targets: Collection[int]) -> None:
        """More has been fetched of these entities."""
        for comparison in filter(is_deep, self._columns_of):
            self._columns_of[comparison].ours.forget(sources)
            self._columns_of[comparison].theirs.forget(targets)
            self._holders.pop(comparison, None)

    def columns(self, comparison: Comparison) -> Columns:
        if comparison not in self._columns_of:
            key = Columns.key(comparison)
            alike = (columns for other, columns in self._columns_of.items() if Columns.key(other) == key)
            columns = next(alike, None) or Columns(comparison, self.source, self.target)
            columns.ours.cells(self.sources)
            self._columns_of[comparison] = columns
        return self._columns_of[comparison]

    def holders(self, comparison: Comparison) -> tuple[Floats, int]:
        columns, known = self.columns(comparison), self._holders.get(comparison)
        if known is None or len(known[0]) < len(columns.texts):
            known = self._holders[comparison] = columns.holders(self.targets, self.entity_of)
            if comparison.key and self.common_names:
                np.maximum(
                    known[0], [self.common_names.get(fold(text), 0) for text in columns.texts], out=known[0]
                )
        return known

    def compare(
        self, comparison: Comparison, left: Indices, right: Indices, whole: Floats | None = None
    ) -> Compared:
        """For a part of a value, `whole` is the similarity of the whole value."""
        due = np.arange(len(left))
        if whole is not None and comparison.name_part:
            least, most = comparison.name_part.applies
            due = np.flatnonzero((whole >= least) & (whole < most))
        result, columns = Compared.missing(len(left)), self.columns(comparison)
        columns.ours.cells(left)
        comparer = Comparer(comparison, columns, self.corpora.get(comparison))
        result.put(due, comparer.compare(left[due], right[due], self.holders(comparison)[0]))
        if not comparison.key and (comparison.kind.is_quantity or comparison.kind.is_code):
            result.similarity[np.isin(result.ours, self._placeholders(columns))] = np.nan
        return result

    def _placeholders(self, columns: Columns) -> list[int]:
        """The source's values that behave as "unknown" does. Many things truly share a year."""
        entities = self.sources if self.entity_of is None else np.unique(self.entity_of[self.sources])
        common = overused(columns.ours.values[columns.ours.cells(entities)[1]].tolist())
        return [value for value in common if len(columns.texts[value]) > _LENGTH_OF_A_YEAR]

    def observe(
        self, comparisons: Sequence[Comparison], compared: Sequence[Compared], left: Indices, right: Indices
    ) -> list[Observed]:
        found: list[Observed] = []
        zeros, ones = np.zeros(len(left)), np.ones(len(left))
        for comparison, (similarity, ours, theirs, qualified, _) in zip(comparisons, compared, strict=True):
            holders, commonness = self.holders(comparison)[0][theirs], zeros
            if comparison.key and self.entity_of is None:
                # A name that many hold does not become rare by a slip, or one Dovers would beat every Dover.
                of_ours = self.holders(comparison)[0][ours]
                rarer = np.flatnonzero(holders < of_ours)
                rarer = rarer[~self.columns(comparison).holds(right[rarer], ours[rarer])]
                holders[rarer] = of_ours[rarer]
            if self.entity_of is not None:
                # The pair's own two ends are no rivals of it.
                spelling = self.columns(comparison).spelling
                apart = self.entity_of[left] != self.entity_of[right]
                holders = np.maximum(holders - (apart & (spelling[ours] == spelling[theirs])), 1)
            if comparison.name_part and comparison.name_part.is_of_main_name:
                # An alias counts against a candidate only where a credible rival has it as its main name.
                as_rival = np.nan_to_num(similarity) * ~_contradicted(comparisons, compared)
                best = maxima(left, as_rival, int(left.max(initial=0)) + 1)[left]
                similarity = np.where(best < AGREEING, np.nan, similarity)
            if comparison.key:
                commonness = self._names(comparison).commonness(ours)
                if self.entity_of is not None:
                    commonness = np.maximum(commonness, self._names(comparison).commonness(theirs))
            found.append(Observed(similarity, holders, commonness, qualified, ones))
        return self._with_likeness(comparisons, found)

    def _with_likeness(self, comparisons: Sequence[Comparison], observed: list[Observed]) -> list[Observed]:
        """To a comparison, a pair is a look-alike if its keys are alike or it shares a rarer value."""
        wholes = [place for place, one in enumerate(comparisons) if not (one.is_part or one.key)]
        if not wholes:
            return observed
        keys = [seen.similarity for one, seen in zip(comparisons, observed, strict=True) if one.key]
        by_key = np.interp(np.fmax.reduce([np.zeros(len(observed[0].alike)), *keys]), _ALIKE_KEYS, (0, 1))
        rarity = np.array(
            [
                (observed[place].similarity >= _SHARED)
                * np.log((self.holders(comparisons[place])[1] + 1) / observed[place].holders)
                for place in wholes
            ]
        )
        by_value, rarest = np.interp(rarity.max(axis=0), _RARE_VALUE, (0, 1)), rarity.argmax(axis=0)
        for row, place in enumerate(wholes):
            observed[place] = observed[place]._replace(alike=np.maximum(by_key, by_value * (rarest != row)))
        return observed

    def _names(self, key: Comparison) -> KeyNames:
        if key not in self._key_names:
            names = [texts[0] for texts in key.source.column(self.source, self.sources.tolist()) if texts]
            self._key_names[key] = KeyNames(key, names, self.columns(key).texts, self.background)
        return self._key_names[key]

    def learn(
        self,
        comparisons: Sequence[Comparison],
        observed: Sequence[Observed],
        pairs: tuple[Indices, Indices],
        confidence: Floats,
        earlier: Earlier | None,
        entities: Indices,
    ) -> tuple[Weights, ...]:
        """One maximisation step, from the candidate pairs of these source entities.

        `earlier` is what the pairs' evidence weighed in the step before, if there was one.
        """
        learnt = []
        has_aliases = any(one.key and len(one.target.parts) > 1 for one in comparisons)
        # Of duplicates, each pair stands for two entities.
        ends = 1 if self.entity_of is None else 2
        for place, (comparison, seen) in enumerate(zip(comparisons, observed, strict=True)):
            kind, similarity = comparison.kind, seen.similarity
            needed = priors.VOUCHING_WEIGHT + (comparison.is_part and ends == 2) * np.log(self.population)
            # Among duplicates no rival shows up a look-alike, so every comparison must be strict.
            strict = comparison.strict or (ends == 2 and not comparison.key)
            trusted = confidence
            if strict:
                vouched = (
                    earlier.vouched(comparisons, place, confidence, needed) if earlier else 0 * confidence
                )
                if ends == 2 and not comparison.is_part:
                    vouched *= observed[0].similarity >= EQUAL
                trusted = weights.trusted(kind, similarity, confidence, vouched)
            elif earlier and not (comparison.key or comparison.is_part):
                # A column that only looks comparable would choose the few pairs that bear it out.
                is_sole = (observed[0].similarity >= EQUAL) & (observed[0].holders < 2)
                trusted = np.where(is_sole, earlier.without(place, confidence), confidence)
            matches = weights.match_counts(kind, histogram(similarity, trusted))
            if comparison.key:
                non_matches = ends * histogram(similarity, 1 - confidence)
                random_pairs = self._random_pairs(comparison, pairs)
                rates = weights.key_rates(kind, random_pairs, non_matches, len(entities), self.population)
                undecided = (similarity >= EQUAL) & (seen.holders < 2) & ~_contradicted(comparisons, observed)
                namesakes = self._namesakes(comparison, seen, pairs, confidence, entities, undecided)
                learnt.append(
                    Weights(
                        weights.level_weights(matches, rates), weights.agreement(matches), namesakes=namesakes
                    )
                )
            else:
                alike = seen.alike
                if comparison.is_part:
                    whole = observed[whole_of(comparison, comparisons)].similarity
                    alike = np.where(whole > DIFFERING, 1.0, 0.0)
                look_alikes = histogram(similarity, (1 - confidence) * alike)
                found = ends * histogram(similarity, 1 - confidence) / (len(entities) * self.population)
                learnt.append(self._weights(comparison, matches, look_alikes, found, pairs, has_aliases))
        return tuple(learnt)

    def _weights(
        self,
        comparison: Comparison,
        matches: Floats,
        look_alikes: Floats,
        found: Floats,
        pairs: tuple[Indices, Indices],
        has_aliases: bool,
    ) -> Weights:
        kind, path = comparison.kind, comparison.target.paths[0]
        random_pairs = 0 * matches if comparison.is_part else self._random_pairs(comparison, pairs)
        # Candidates may have been found by this very value, and then show what random pairs are too few to.
        chance = np.maximum(weights.chance_shares(kind, random_pairs), 0 if comparison.is_part else found)
        alike = weights.level_weights(matches, weights.look_alike_shares(kind, chance, look_alikes))
        part = comparison.name_part
        if part and (most := part.most_weight(has_aliases)) is not None:
            return Weights(alike, weights.agreement(matches)).at_most(most)
        if comparison.counts_only_against:
            return Weights(alike, weights.agreement(matches)).at_most(0.0)
        collisions = self.background.collisions
        # What lies beyond a neighbour is at least as often shared as the neighbour is.
        collision = collisions.get(path, max(collisions.get(steps(path)[0], 0), priors.COLLISION))
        population, unseen = self.holders(comparison)[1], priors.UNSEEN_HOLDERS
        if kind.is_unique:
            population, unseen, collision = self.population, priors.UNSEEN_HOLDERS_OF_AN_IDENTIFIER, 0
        unseen += priors.ENTITY_PSEUDOCOUNT * collision
        learnt = Weights(
            weights.level_weights(matches, chance),
            weights.agreement(matches),
            alike,
            float(population),
            unseen,
        )
        if (least := kind.priors.least_weight_if_equal) is not None:
            learnt = replace(learnt, look_alike_levels=(*alike[:-1], max(alike[-1], least)))
        return replace(learnt, among_few=kind.priors.only_namesake_agrees)

    def _random_pairs(self, comparison: Comparison, candidates: tuple[Indices, Indices]) -> Floats:
        """The levels of shuffled pairs, which cannot be links: they are no candidates, and not one entity."""
        if comparison not in self._random:
            random = np.random.default_rng(0)
            left, right = (
                random.choice(random.permutation(entities)[:_RANDOM_ENTITIES], _RANDOM_PAIRS)
                for entities in (self.sources, self.targets)
            )
            if self.entity_of is not None:
                left, right = np.minimum(left, right), np.maximum(left, right)
            keys, first = np.unique(pair_keys(left, right), return_index=True)
            first = first[~is_among(keys, pair_keys(*candidates))]
            left, right = left[first], right[first]
            self._random[comparison] = left, right, self.compare(comparison, left, right).similarity
        left, right, similarity = self._random[comparison]
        return histogram(
            similarity
            if self.entity_of is None
            else similarity[self.entity_of[left] != self.entity_of[right]]
        )

    def _namesakes(
        self,
        key: Comparison,
        seen: Observed,
        pairs: tuple[Indices, Indices],
        confidence: Floats,
        entities: Indices,
        undecided: Flags,
    ) -> Namesakes:
        """The equal keys that are no links are counted, for a sample of the entities.

        A pair is `undecided` if it has no rival and nothing speaks against it.
        """
        columns, unlinked = self.columns(key), (seen.similarity >= EQUAL) * (1 - confidence)
        sampled = entities[:: len(entities) // MOST_COUNTS + 1]
        place, cell = columns.ours.cells(sampled)
        first = np.diff(place, prepend=-1) > 0
        named, values = sampled[place[first]], columns.ours.values[cell[first]]
        size = int(self.sources.max()) + 1
        holders = sums(pairs[0], unlinked, size)[named]
        if self.entity_of is None:
            lone_share = (
                float(sums(pairs[0], undecided.astype(np.float64), size)[named].mean()) if len(named) else 0.0
            )
            open_holders = sums(pairs[0], unlinked * undecided, size)[named]
            return self._names(key).namesakes_in_target(
                values, holders, open_holders, lone_share, self.population
            )
        holders += sums(pairs[1], unlinked, size)[named]
        # The members of one entity are one count, and so are those of each of its namesakes.
        holders = np.minimum(holders, self.holders(key)[0][values] - 1 + np.minimum(holders, 1))
        once = np.unique(self.entity_of[named], return_index=True)[1]
        return self._names(key).namesakes_within(values[once], holders[once])


def _contradicted(comparisons: Sequence[Comparison], observed: Sequence[Observed | Compared]) -> Flags:
    differing = (
        one.strict & (seen.similarity < DIFFERING) for one, seen in zip(comparisons, observed, strict=True)
    )
    return np.asarray(np.any(list(differing), axis=0))


def is_deep(comparison: Comparison) -> bool:
    """Whether a value may lie at depth 2, which is fetched later."""
    return any(" " in path for path in comparison.source.paths + comparison.target.paths)


def whole_of(part: Comparison, comparisons: Sequence[Comparison]) -> int:
    return next(place for place, comparison in enumerate(comparisons) if comparison.is_whole_of(part))
