"""Reading all of a target's names into a local index, where they are few enough. It finds any spelling."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fedlink.candidates import kept_index
from fedlink.candidates.index import TextIndex
from fedlink.candidates.job import Job, Pairs
from fedlink.candidates.look_ups import key_texts
from fedlink.candidates.plan import Plan
from fedlink.config.names import is_loopback
from fedlink.core.terms import Description, Iri, Path
from fedlink.core.threads import map_together
from fedlink.datasets.dataset import Dataset
from fedlink.graph.reading import AS_WRITTEN, Reading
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
        kind, lesser = self.layout(plan, self._keys)[0], _lesser_keys(plan, self._keys)[0]
        askers, queries = _documents(
            sources, [_main_paths(plan), *_aliases(plan.source_keys, plan.reading)], lesser, kind
        )
        count = nearest_count(job_size)
        if kind.holds_name:
            main = plan.look_ups[0]
            parts = [
                (e, name)
                for e in sorted(sources)
                for text in key_texts(sources[e], main.paths)
                for name in kind.likely_names(text, main.habits)
            ]
            askers, queries, count = askers + [e for e, _ in parts], queries + [name for _, name in parts], 4
        query, document, _ = self._index.nearest(queries, count, _LEAST_COSINE)
        return [(askers[a], self._holders[b]) for a, b in zip(query.tolist(), document.tolist(), strict=True)]


def _scanned(
    target: Dataset, cls: Iri | None, keys: Sequence[Iri], kind: Kind, lesser: Sequence[Path]
) -> tuple[list[Iri], list[str]]:
    targets: dict[Iri, dict[Path, tuple[str, ...]]] = defaultdict(dict)
    for key, hits in zip(keys, map_together(lambda key: target.scan(key, cls=cls), keys), strict=True):
        for hit in hits:
            targets[hit.entity][key] = (*targets[hit.entity].get(key, ()), hit.value)
        # The texts that are made next need the memory.
        hits.clear()
    return _documents(targets, [(keys[0],), *_aliases(keys)], lesser, kind)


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


def _documents(
    entities: Mapping[Iri, Description],
    naming: Sequence[tuple[Path, ...]],
    lesser: Sequence[Path],
    kind: Kind,
) -> tuple[list[Iri], list[str]]:
    """A text for each of an entity's names, and one for the first of them with the lesser keys."""
    owners, documents = [], []
    for entity in sorted(entities):
        held = entities[entity]
        names = [text for paths in naming for text in key_texts(held, paths, _MOST_NAMES)]
        rest = [texts[0] for key in lesser if (texts := key_texts(held, [key])) and texts[0] not in names]
        texts = [" ".join([*names[:1], *rest])] if rest else []
        if _is_name_or_code(kind) or not rest:
            texts += [text for name in names for text in kind.index_texts(name)]
        for text in dict.fromkeys(texts):
            owners.append(entity)
            documents.append(text)
    return owners, documents
