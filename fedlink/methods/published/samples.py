"""Samples of the two sides, which stand in for the whole datasets that the papers read."""

from collections import Counter
from collections.abc import Iterable, Mapping

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import terms_of
from fedlink.core.sampling import SAMPLE_SIZE, shuffled
from fedlink.core.terms import (
    DIFFERENT_FROM,
    EXACT_MATCH,
    SAME_AS,
    Description,
    Iri,
    Path,
    Term,
    is_iri,
    is_literal,
    language_of,
    text_of,
)
from fedlink.datasets.dataset import Dataset
from fedlink.kinds.parsers.names import cased_variants

_PROBING_ENTITIES = 50
_PROBES_EACH = 8
_FEW_HITS = 5
_LONGEST_PROBE = 200
_MOST_COUNTED = 100_000
_STATED_LINKS = {SAME_AS, EXACT_MATCH, DIFFERENT_FROM}


def is_direct(path: Path) -> bool:
    """Whether the path is one predicate, followed forwards: the kind that can be searched."""
    return " " not in path and not path.startswith("^")


def texts(description: Description, path: Path) -> list[str]:
    return [text_of(value) for value in description.get(path, ()) if is_literal(value)]


def describe(dataset: Dataset, entities: Iterable[Iri], *, incoming: bool) -> dict[Iri, Description]:
    """Descriptions without empty values, and without stated links, which are answers and not evidence."""
    found = dataset.describe(sorted(set(entities)), incoming=incoming)
    return {entity: _evidence_in(found[entity], incoming) for entity in sorted(found)}


def _evidence_in(description: Description, incoming: bool) -> Description:
    kept = (
        (path, tuple(value for value in values if text_of(value).strip()))
        for path, values in description.items()
        if path.lstrip("^") not in _STATED_LINKS and (incoming or not path.startswith("^"))
    )
    return {path: values for path, values in kept if values}


def source_peers(job: Job, described: Mapping[Iri, Description]) -> list[Iri]:
    """More members of the entities' commonest class, if the job is too small to learn from."""
    typed_by = job.source.settings.type_property
    classes = Counter(c for entity in described.values() for c in entity.get(typed_by, ()) if is_iri(c))
    if len(described) >= SAMPLE_SIZE or not described:
        return []
    return job.source.sample(cls=min(classes, key=lambda c: (-classes[c], c), default=None), size=SAMPLE_SIZE)


def target_sample(job: Job, sources: Mapping[Iri, Description]) -> list[Iri]:
    """Target entities that hold a rare value of a source entity, and some members of the target class."""
    uses = Counter(value for entity in sources.values() for values in entity.values() for value in values)
    probes: set[Term] = set()
    for entity in shuffled(sources, _PROBING_ENTITIES):
        values = [v for path, values in sources[entity].items() if is_direct(path) for v in values]
        for value in sorted(filter(_is_probe, values), key=lambda v: (uses[v], v))[:_PROBES_EACH]:
            forms = [
                (tag, "") for tag in ("", language_of(value), *(job.target.settings.languages or ("en",)))
            ]
            probes.update([value], *(terms_of(text, forms) for text in cased_variants(text_of(value))))
    cls = job.settings.target_class
    found = job.target.look_up(sorted(probes), cls=cls)
    likely = shuffled(
        (hit.entity for hits in found.values() if len(hits) <= _FEW_HITS for hit in hits), SAMPLE_SIZE
    )
    return sorted({*likely, *(job.target.sample(cls=cls, size=SAMPLE_SIZE) if cls or not likely else ())})


def _is_probe(value: Term) -> bool:
    return is_literal(value) and 3 <= len(text_of(value)) <= _LONGEST_PROBE


def target_size(job: Job) -> dict[str, float]:
    """The size of the target class as one of a run's counts, if a bounded COUNT reaches its end."""
    if job.settings.target_class is None:
        return {}
    size = job.target.count(None, cls=job.settings.target_class, at_most=_MOST_COUNTED)
    return {"target_entities": size} if size < _MOST_COUNTED else {}
