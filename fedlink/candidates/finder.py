"""Finding candidates by their key values: exact look-up, text search and key scan."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

from fedlink.candidates.plan import LookUp, Plan, key_texts
from fedlink.compare.names import name_variants, plain_variants, split_qualifiers
from fedlink.compare.ngrams import nearest
from fedlink.datasets.dataset import Dataset
from fedlink.terms import Description, Iri, Path, literal, text_of

Pairs = list[tuple[Iri, Iri]]

_MOST_HITS_OF_A_CODE = 12
_LEAST_SCAN_BUDGET = 10_000
_SCAN_ROWS_AN_ENTITY = 25
_MOST_SCAN_ROWS = 250_000
_LEAST_COSINE = 0.15
_SMALL_JOB = 3000


class Finder:
    def __init__(
        self, target: Dataset, cls: Iri | None, plan: Plan, sources: Mapping[Iri, Description]
    ) -> None:
        self._target, self._cls, self._plan, self._sources = target, cls, plan, sources

    def exact(self) -> Pairs:
        """Every key as it stands; then other spellings, for the entities that this did not find."""
        look_ups = self._plan.look_ups
        pairs = self._look_up(look_ups, list(self._sources), plain_variants)
        missing = sorted(self._sources.keys() - {source for source, _ in pairs})
        return pairs + self._look_up(look_ups[:2], missing, name_variants)

    def _look_up(
        self, look_ups: Sequence[LookUp], entities: Sequence[Iri], variants: Callable[[str], list[str]]
    ) -> Pairs:
        def one(look_up: LookUp) -> Pairs:
            askers = defaultdict(list)
            for entity in entities:
                for text in key_texts(self._sources[entity], look_up.paths):
                    for variant in variants(text) if not text.isdigit() else [text]:
                        for form in look_up.forms:
                            askers[literal(variant, *form)].append(entity)
            hits = self._target.look_up(sorted(askers), predicate=look_up.predicate, cls=self._cls)
            # Namesakes must all be seen, but a lesser key that many share finds nobody.
            most = None if look_up.paths == self._plan.look_ups[0].paths else _MOST_HITS_OF_A_CODE
            return [
                (entity, hit.entity)
                for term, found in hits.items()
                if most is None or len(found) <= most
                for hit in found
                for entity in askers[term]
            ]

        with ThreadPoolExecutor(4) as pool:
            return [pair for pairs in pool.map(one, look_ups) for pair in pairs]

    @cached_property
    def scannable(self) -> list[Iri]:
        """The target's keys, as far as reading them whole costs no more than the job warrants."""
        budget = min(max(_LEAST_SCAN_BUDGET, _SCAN_ROWS_AN_ENTITY * len(self._sources)), _MOST_SCAN_ROWS)
        keys = []
        for key in self._plan.target_keys:
            budget -= self._target.count(key, cls=self._cls, at_most=budget + 1)
            if budget < 0:
                break
            keys.append(key)
        return keys

    def scan(self) -> Pairs:
        """The nearest targets of every entity in a local trigram index of the target's keys."""
        keys = self.scannable
        targets: dict[Iri, dict[Path, tuple[str, ...]]] = defaultdict(dict)
        with ThreadPoolExecutor(4) as pool:
            for key, hits in zip(
                keys, pool.map(lambda key: self._target.scan(key, cls=self._cls), keys), strict=True
            ):
                for hit in hits:
                    targets[hit.entity][key] = (*targets[hit.entity].get(key, ()), hit.value)
        askers, queries = _documents(self._sources, self._plan.source_keys)
        holders, documents = _documents(targets, keys)
        count = 10 if len(self._sources) <= _SMALL_JOB else 4
        found = zip(*(array.tolist() for array in nearest(queries, documents, count)), strict=True)
        return [
            (askers[query], holders[document]) for query, document, cosine in found if cosine >= _LEAST_COSINE
        ]

    @cached_property
    def can_search(self) -> bool:
        label = self._plan.known_label
        return label is not None and self._target.can_search(*label)

    def search(self, entities: Sequence[Iri]) -> Pairs:
        askers = defaultdict(list)
        for entity in entities:
            for text in key_texts(self._sources[entity], self._plan.source_keys[:1])[:2]:
                askers[split_qualifiers(text)[0]].append(entity)
        hits = self._target.search(sorted(askers), predicates=self._plan.target_keys[:2], cls=self._cls)
        return [
            (entity, hit.entity) for text, found in hits.items() for hit in found for entity in askers[text]
        ]


def _documents(entities: Mapping[Iri, Description], keys: Sequence[Path]) -> tuple[list[Iri], list[str]]:
    """An entity's key values as one text, or as one for each of its names."""
    owners, documents = [], []
    for entity in sorted(entities):
        values = [texts for key in keys if (texts := [text_of(v) for v in entities[entity].get(key, ())])]
        for name in values[0][:6] if values else ():
            owners.append(entity)
            documents.append(
                " ".join([name, *(texts[0] for texts in values[1:] if texts[0] not in values[0])])
            )
    return owners, documents
