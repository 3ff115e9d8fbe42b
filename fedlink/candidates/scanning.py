"""Reading all of a target's names into a local index, where they are few enough. It finds any spelling."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np

from fedlink.candidates import kept_index
from fedlink.candidates.index import TextIndex
from fedlink.candidates.job import Job, Pairs
from fedlink.candidates.look_ups import key_texts
from fedlink.candidates.plan import Plan
from fedlink.config.names import is_loopback
from fedlink.core.arrays import Indices, lengths
from fedlink.core.terms import Description, Iri, Path
from fedlink.core.threads import map_together
from fedlink.datasets.dataset import Dataset
from fedlink.graph.reading import AS_WRITTEN, Reading
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.text import TEXT

# Any endpoint can spare so many names, and so many more for each entity of the job.
_LEAST_BUDGET = 10_000
NAMES_AN_ENTITY = 200
_MOST_FROM_ANOTHER_HOST = 250_000
_BYTES_A_NAME = 1_000
_LEAST_COSINE = 0.15
_SMALL_JOB = 3000
_MOST_NAMES = 30
_NEAREST_TO_A_PHRASE = 4


def scan_budget(job: Job, names_an_entity: int = NAMES_AN_ENTITY) -> int:
    """The most values that may be read whole."""
    settings, url = job.settings, job.target.settings.url
    if settings.scan == "never":
        return 0
    budget = settings.memory // _BYTES_A_NAME if settings.memory else _MOST_FROM_ANOTHER_HOST
    if url and settings.scan == "auto":
        budget = min(budget, max(_LEAST_BUDGET, names_an_entity * len(job.entities)))
        return budget if is_loopback(url) else min(budget, _MOST_FROM_ANOTHER_HOST)
    return budget


def within_budget(target: Dataset, cls: Iri | None, keys: Sequence[Iri], budget: int) -> list[Iri]:
    """The first keys, as far as their values together are no more than the budget."""
    kept = []
    for key in keys if budget > 0 else ():
        budget -= target.count(key, cls=cls, at_most=budget + 1)
        if budget < 0:
            break
        kept.append(key)
    return kept


def nearest_count(job_size: int) -> int:
    """How many near names each entity gets."""
    return 10 if job_size <= _SMALL_JOB else 4


class NameIndex:
    """All of a target's values of some keys, as texts to find the nearest of."""

    def __init__(self, target: Dataset, cls: Iri | None, keys: Sequence[Iri], plan: Plan) -> None:
        self._keys = keys
        layout, folder = self.layout(plan, keys), target.endpoint.folder
        path = folder and kept_index.path_in(folder, (cls, list(keys), (layout[0].name, layout[1])))
        if kept := path and kept_index.read(path):
            self._holders, self._index = kept
            return
        self._holders, documents = _scanned(target, cls, keys, *layout)
        self._index = TextIndex.of(documents)
        if path:
            kept_index.write(path, self._holders, self._index)

    @staticmethod
    def layout(plan: Plan, keys: Sequence[Iri]) -> tuple[Kind, tuple[Path, ...]]:
        """All that the index takes from a plan: the kind of the names, and the target's lesser keys."""
        return (plan.look_ups[0].kind if plan.look_ups else TEXT), tuple(_lesser_keys(plan, keys)[1])

    def nearest(self, plan: Plan, sources: Mapping[Iri, Description], job_size: int) -> Pairs:
        """The nearest targets of each of these entities of a job."""
        entities, asking = sorted(sources), Asking.of(plan, self._keys)
        count = _NEAREST_TO_A_PHRASE if asking.kind.holds_name else nearest_count(job_size)
        askers, holders = self.nearest_to([asking(sources[one]) for one in entities], count, _LEAST_COSINE)
        return [(entities[asker], holder) for asker, holder in zip(askers.tolist(), holders, strict=True)]

    def nearest_to(
        self, texts: Sequence[Sequence[str]], count: int, least_cosine: float
    ) -> tuple[Indices, list[Iri]]:
        """Given each entity's texts: the entity's place, and a target, for each near text that is found."""
        query, document, _ = self._index.nearest(list(chain.from_iterable(texts)), count, least_cosine)
        askers = np.repeat(np.arange(len(texts)), lengths(texts))
        return askers[query], [self._holders[number] for number in document.tolist()]


@dataclass(frozen=True)
class Asking:
    """Gives the texts by which a source entity is sought in an index."""

    kind: Kind
    naming: Sequence[tuple[Path, ...]]
    lesser: Sequence[Path]
    habits: Habits | None

    @classmethod
    def of(cls, plan: Plan, keys: Sequence[Iri]) -> Self:
        kind, naming = NameIndex.layout(plan, keys)[0], _aliases(plan.source_keys, plan.reading)
        habits = plan.look_ups[0].habits if kind.holds_name else None
        return cls(kind, [_main_paths(plan), *naming], _lesser_keys(plan, keys)[0], habits)

    def __call__(self, entity: Description) -> list[str]:
        texts = _texts(entity, self.naming, self.lesser, self.kind)
        if self.habits is not None:
            for text in key_texts(entity, self.naming[0]):
                texts += self.kind.likely_names(text, self.habits)
        return texts


def _scanned(
    target: Dataset, cls: Iri | None, keys: Sequence[Iri], kind: Kind, lesser: Sequence[Path]
) -> tuple[list[Iri], list[str]]:
    targets: dict[Iri, dict[Path, tuple[str, ...]]] = defaultdict(dict)
    for key, hits in zip(keys, map_together(lambda key: target.scan(key, cls=cls), keys), strict=True):
        for hit in hits:
            targets[hit.entity][key] = (*targets[hit.entity].get(key, ()), hit.value)
        # The texts that are made next need the memory.
        hits.clear()
    naming, holders, documents = [(keys[0],), *_aliases(keys)], [], []
    for entity in sorted(targets):
        texts = _texts(targets.pop(entity), naming, lesser, kind)
        holders += [entity] * len(texts)
        documents += texts
    return holders, documents


def _is_name_or_code(kind: Kind) -> bool:
    return kind.is_name or kind.is_code


def _main_paths(plan: Plan) -> tuple[Path, ...]:
    return (
        plan.look_ups[0].paths
        if plan.look_ups and _is_name_or_code(plan.look_ups[0].kind)
        else plan.source_keys[:1]
    )


def _lesser_keys(plan: Plan, keys: Sequence[Iri]) -> list[list[Path]]:
    """Those of each side. They help to rank only if both sides have them in their texts."""
    lesser = [
        [key for key in side[1:] if reading.naming_rank(key) != 2 and key not in _main_paths(plan)]
        for side, reading in ((plan.source_keys, plan.reading), (keys, AS_WRITTEN))
    ]
    return lesser if all(lesser) else [[], []]


def _aliases(keys: Sequence[Path], reading: Reading = AS_WRITTEN) -> list[tuple[Path, ...]]:
    return [(key,) for key in keys[1:] if reading.naming_rank(key) == 2]


def _texts(
    entity: Description, naming: Sequence[tuple[Path, ...]], lesser: Sequence[Path], kind: Kind
) -> list[str]:
    """A text for each of an entity's names, and one for the first of them with the lesser keys."""
    names = [text for paths in naming for text in key_texts(entity, paths, _MOST_NAMES)]
    rest = [texts[0] for key in lesser if (texts := key_texts(entity, [key])) and texts[0] not in names]
    texts = [" ".join([*names[:1], *rest])] if rest else []
    if _is_name_or_code(kind) or not rest:
        texts += [text for name in names for text in kind.index_texts(name)]
    return list(dict.fromkeys(texts))
