"""The model, with the records of one type as their own target."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain

import numpy as np

from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.duplicates import choose_comparisons
from fedlink.candidates.blocking import distinct_pairs, equal_keys, near_texts
from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import fold
from fedlink.kinds.parsers.persons import distinctions
from fedlink.kinds.placeholders import names_nobody, overused
from fedlink.methods.dedupe.fit import LookAlikeFit, RecordPairs, believe
from fedlink.methods.dedupe.records import Records
from fedlink.model.background import Background, collision_rate
from fedlink.model.differences import usage_of
from fedlink.model.parameters import Model
from fedlink.model.values import Values

_MOST_STEPS = 8
# A given model needs steps only to find which records are one entity.
_STEPS_OF_A_GIVEN_MODEL = 2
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
        self.keys = {entity: texts[0] if texts else "" for entity, texts in zip(entities, keys, strict=True)}
        self.pairs = self.look_alikes(members)
        self.values = Values(graph, graph, Background())
        self.values.take(members, members)
        names = list(map(fold, self.keys.values()))
        self.values.overused_names = too_common = self._overused(names)
        equal = members[
            equal_keys(("" if name in too_common or names_nobody(name) else name for name in names), 1)
        ]
        self.entity_of = believe(self.values, equal)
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
        keys = [self.keys[one] for one in entities]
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

    def _overused(self, names: list[str]) -> frozenset[str]:
        """The names that far too many records have. Copies of one record count once."""
        others = [one.source.column(self.graph, self.members.tolist()) for one in self.comparisons[1:]]
        records = dict.fromkeys(zip(names, *others, strict=True))
        return frozenset(overused(str(record[0]) for record in records if record[0]))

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
                for sort, value in distinctions(self.keys[entity]).items():
                    found[sort].add(value)
        return {sort: frozenset(values) for sort, values in found.items()}

    def scored(self, pairs: Indices) -> RecordPairs:
        found = RecordPairs(self.values, self.model, pairs)
        found.weigh()
        found.decide()
        return found

    def score(self, pairs: Indices) -> Floats:
        return self.scored(pairs).scores if self.comparisons else np.full(len(pairs), -np.inf)

    def _fit(self, equal: Indices, learn: bool) -> None:
        wholes = [one for one in self.comparisons if not one.is_part]
        self.values.background = Background(
            collisions={one.source.paths[0]: self._collisions(one) for one in wholes}
        )
        if learn:
            self.model = replace(self.model, usage=usage_of(self.values, self.model.name_key))
        fit = LookAlikeFit(self.values, self.model, self.pairs, equal)
        fit.settle(_MOST_STEPS if learn else _STEPS_OF_A_GIVEN_MODEL, learn)
        if learn:
            fit.finish()
        self.model, self.entity_of = fit.model, fit.entity_of

    def _collisions(self, comparison: Comparison) -> float:
        once = self.members[self.entity_of[self.members] == self.members]
        column = self.values.columns(comparison).ours
        cells = column.cells(once)[1]
        return collision_rate(len(cells), len(np.unique(column.values[cells])))
