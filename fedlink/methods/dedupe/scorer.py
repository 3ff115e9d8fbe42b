"""The model, with the records of one type as their own target."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain

import numpy as np
from scipy.special import expit

from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.duplicates import choose_comparisons
from fedlink.candidates.blocking import distinct_pairs, equal_keys, near_texts
from fedlink.core.arrays import Floats, Indices
from fedlink.core.clusters import Clusters
from fedlink.core.text import fold
from fedlink.kinds.parsers.persons import distinctions
from fedlink.kinds.priors import AGREEING, DIFFERING, EQUAL
from fedlink.methods.dedupe.first_guess import first_guess
from fedlink.methods.dedupe.records import Records
from fedlink.model import priors
from fedlink.model.background import Background, collision_rate
from fedlink.model.partners import mean_partners
from fedlink.model.scoring import Model, trust_in
from fedlink.model.values import Earlier, Values
from fedlink.model.weights import Observed, trusted, weigh

_STEPS = 8
_LONGEST_VALUE = 200
_MOST_VALUES = 5


class Scorer:
    """Scores pairs of members by their attributes. `pairs` are the look-alikes among them.

    Without a model, one is learnt from those.
    """

    def __init__(self, records: Records, type_: str, model: Model | None) -> None:
        self.graph = graph = records.graph
        self.members = members = records.members[type_]
        self.model = model or Model(
            tuple(choose_comparisons(graph, members.tolist(), records.attributes[type_], type_)),
            cardinality="n:m",
        )
        self.comparisons = self.model.comparisons
        entities = members.tolist()
        keys = self._texts(self.comparisons[0], entities) if self.comparisons else [[]] * len(entities)
        self._keys = {entity: texts[0] if texts else "" for entity, texts in zip(entities, keys, strict=True)}
        self.pairs = self.look_alikes(members)
        self.values = Values(graph, graph, Background())
        self.entity_of = np.arange(len(graph.iris))
        equal = members[equal_keys(map(fold, self._keys.values()), 1)]
        self._believe(equal)
        if self.comparisons:
            self._fit(equal, learn=model is None)

    @property
    def prior(self) -> float:
        """The log-odds of a pair about which nothing is known."""
        return self.model.prior - float(np.log(self.values.population))

    def look_alikes(self, members: Indices) -> Indices:
        """Pairs that are near in their key or in all their values, or share an identifier."""
        if not self.comparisons:
            return np.zeros((0, 2), np.int64)
        wholes, entities = [one for one in self.comparisons if not one.is_part], members.tolist()
        keys = [self._keys[one] for one in entities]
        found = [near_texts(keys)]
        if len(wholes) > 1:
            rows = zip(*(self._texts(each, entities) for each in wholes), strict=True)
            found.append(near_texts([" ".join(chain.from_iterable(row)) for row in rows]))
        for each in self.comparisons:
            # Other people's names, such as a book's authors, make no two records alike.
            if each.key or not each.kind.is_name:
                found.append(equal_keys(self._blocking_keys(each, entities)))
        return distinct_pairs(members[np.concatenate(found)])

    def _blocking_keys(self, comparison: Comparison, entities: list[int]) -> list[str]:
        values, places = comparison.source.distinct_values(self.graph, entities)
        keys = [comparison.kind.blocking_key(list(own)) for own in values]
        return [keys[place] for place in places.tolist()]

    def _texts(self, comparison: Comparison, entities: list[int]) -> list[list[str]]:
        column = comparison.source.column(self.graph, entities)
        return [[text[:_LONGEST_VALUE] for text in texts[:_MOST_VALUES]] for texts in column]

    def marks(self, entity: int) -> dict[str, frozenset[str]]:
        """Values of which a thing has only one of each sort, such as an ISBN, or Jr or Sr."""
        found: dict[str, set[str]] = defaultdict(set)
        for each in self.comparisons:
            if each.kind.is_unique:
                for sort, value in each.kind.exclusive_values(list(each.source.values(self.graph, entity))):
                    found[f"{each.source} {sort}"].add(value)
            elif each.key and each.kind.is_words:
                for sort, value in distinctions(self._keys[entity]).items():
                    found[sort].add(value)
        return {sort: frozenset(values) for sort, values in found.items()}

    def observe(self, pairs: Indices) -> list[Observed]:
        compared = self.values.compare_all(self.comparisons, *pairs.T)
        return self.values.observe(self.comparisons, compared, *pairs.T)

    def terms(self, observed: list[Observed]) -> tuple[Floats, Floats, Floats]:
        """A column for each comparison, each pair's offset, and what it loses for looking like relatives."""
        key, *others = observed
        columns, offsets = weigh(self.model.weights, observed, self.values.population, len(key.similarity))
        strict = [
            seen.similarity < DIFFERING
            for one, seen in zip(self.comparisons[1:], others, strict=True)
            if one.strict
        ]
        relatives = (key.similarity < AGREEING) & np.any(strict, axis=0)
        return (
            columns * [trust_in(one) for one in self.comparisons],
            offsets,
            relatives * priors.RELATIVES_WEIGHT,
        )

    def score(self, pairs: Indices) -> Floats:
        if not self.comparisons:
            return np.full(len(pairs), -np.inf)
        columns, offsets, relatives = self.terms(self.observe(pairs))
        return np.asarray(columns.sum(axis=1) + offsets + relatives + self.model.prior)

    def _believe(self, pairs: Indices) -> None:
        """Take the members that these pairs connect for one entity."""
        self.entity_of = np.arange(len(self.graph.iris))
        for group in Clusters(pairs.tolist()).groups():
            self.entity_of[group] = group[0]
        self.values.take(self.members, self.members, self.entity_of)

    def _fit(self, equal: Indices, learn: bool) -> None:
        """Expectation maximisation, from pairs with `equal` keys. A given model stays as it is."""
        values, comparisons, (left, right) = self.values, self.comparisons, self.pairs.T
        values.background = Background(
            collisions={one.source.paths[0]: self._collisions(one) for one in comparisons if not one.is_part}
        )
        compared = values.compare_all(comparisons, left, right)
        key = compared[0].similarity
        guess = first_guess(values, comparisons, compared)
        self._believe(np.concatenate([equal, self.pairs[guess.vouched]]))
        # The guess is not learnt from, so the first weights are the priors'.
        believed = (self.entity_of[left] == self.entity_of[right]) | (key >= EQUAL)
        confidence, counted, earlier = np.where(believed, 1.0, 0.0), ~(believed | guess.open), None
        for _ in range(_STEPS if learn else 2):
            observed = values.observe(comparisons, compared, left, right)
            if learn:
                seen, pairs = [one.select(counted) for one in observed], (left[counted], right[counted])
                before = earlier and Earlier(earlier.weights[counted], earlier.others[counted])
                learnt = values.learn(comparisons, seen, pairs, confidence[counted], before, self.members)
                # Each pair gives two entities a duplicate.
                odds = np.log(mean_partners(2 * confidence.sum(), len(self.members)))
                self.model = replace(self.model, weights=learnt, partner_odds=float(odds))
            columns, offsets, relatives = self.terms(observed)
            confidence = expit(columns.sum(axis=1) + offsets + relatives + self.model.prior)
            # Records with unlike keys must not make each other's values look rare.
            self._believe(self.pairs[(confidence > 0.5) & ((key >= AGREEING) | guess.vouched)])
            # A pair whose keys differ teaches only if the rest singles it out among all the records.
            earlier = Earlier(columns, np.zeros(len(left)))
            needed = priors.VOUCHING_WEIGHT + np.log(values.population)
            vouched = np.maximum(earlier.vouched(comparisons, 0, confidence, needed), guess.vouched)
            bounded = trusted(comparisons[0].kind, key, confidence, vouched, EQUAL)
            confidence = np.where(guess.vouched, confidence, bounded)
            counted = ~guess.open | (confidence > 0.5)

    def _collisions(self, comparison: Comparison) -> float:
        once = self.members[self.entity_of[self.members] == self.members]
        column = self.values.columns(comparison).ours
        cells = column.cells(once)[1]
        return collision_rate(len(cells), len(np.unique(column.values[cells])))
