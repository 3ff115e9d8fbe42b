"""Samples of the two sides, which stand in for the whole datasets that the papers read."""

from collections import Counter
from collections.abc import Iterable, Mapping
from zlib import crc32

from fedlink.candidates.job import Job
from fedlink.compare.names import plain_variants
from fedlink.datasets.dataset import Dataset
from fedlink.terms import (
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
    literal,
    text_of,
)

_SAMPLE = 200
_PROBING_ENTITIES = 50
_PROBES_EACH = 8
_FEW_HITS = 5
_LONGEST_PROBE = 200
_MOST_COUNTED = 100_000
_STATED_LINKS = {SAME_AS, EXACT_MATCH, DIFFERENT_FROM}


def some(items: Iterable[str], size: int) -> list[str]:
    """A sample that is the same in every run, and does not follow the items' order."""
    return sorted(set(items), key=lambda item: (crc32(item.encode(errors="replace")), item))[:size]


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
    if len(described) >= _SAMPLE or not described:
        return []
    return job.source.sample(cls=min(classes, key=lambda c: (-classes[c], c), default=None), size=_SAMPLE)


def target_sample(job: Job, sources: Mapping[Iri, Description]) -> list[Iri]:
    """Target entities that hold a rare value of a source entity, and some members of the target class."""
    uses = Counter(value for entity in sources.values() for values in entity.values() for value in values)
    probes: set[Term] = set()
    for entity in some(sources, _PROBING_ENTITIES):
        values = [v for path, values in sources[entity].items() if is_direct(path) for v in values]
        for value in sorted(filter(_is_probe, values), key=lambda v: (uses[v], v))[:_PROBES_EACH]:
            languages = {language_of(value), *(job.target.settings.languages or ("en",))}
            probes.update([value], spellings(text_of(value), languages))
    cls = job.settings.target_class
    found = job.target.look_up(sorted(probes), cls=cls)
    likely = some((hit.entity for hits in found.values() if len(hits) <= _FEW_HITS for hit in hits), _SAMPLE)
    return sorted({*likely, *(job.target.sample(cls=cls, size=_SAMPLE) if cls or not likely else ())})


def spellings(text: str, languages: Iterable[str]) -> list[Term]:
    """The literals under which an exact look-up may find a text."""
    forms = [*plain_variants(text), text.lower(), text.title()]
    return sorted({literal(form, language) for form in forms for language in ("", *languages)})


def _is_probe(value: Term) -> bool:
    return is_literal(value) and 3 <= len(text_of(value)) <= _LONGEST_PROBE


def target_size(job: Job) -> dict[str, float]:
    """The size of the target class as one of a run's counts, if a bounded COUNT reaches its end."""
    if job.settings.target_class is None:
        return {}
    size = job.target.count(None, cls=job.settings.target_class, at_most=_MOST_COUNTED)
    return {"target_entities": size} if size < _MOST_COUNTED else {}
