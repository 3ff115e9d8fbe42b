"""Learns, from small samples of both sides, what to look entities up by."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median

from fedlink.candidates.job import Job
from fedlink.candidates.keys import learn_keys
from fedlink.compare.kinds import kind_of
from fedlink.compare.names import name_variants, plain_variants
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.profile import Profile
from fedlink.graph.roles import naming_rank
from fedlink.terms import (
    TYPE,
    Description,
    Iri,
    Path,
    Term,
    datatype_of,
    is_literal,
    language_of,
    literal,
    text_of,
)

LONGEST_KEY = 250
_SAMPLE = 200
_PROBES = 40
_MOST_KEYS = 5
_MOST_LOOK_UPS = 4
_LONGEST_USUAL_KEY = 130
_MOST_HITS_OF_A_KEY = 30


@dataclass(frozen=True)
class LookUp:
    """The values of these source paths, read as one, are found under a target predicate in these forms.

    A form is what follows a literal's text: nothing, a language or a datatype.
    """

    paths: tuple[Path, ...]
    predicate: Iri
    forms: tuple[tuple[str, Iri], ...]


@dataclass(frozen=True)
class Plan:
    """`collisions` gives, for each target property, how often two entities have the same value."""

    source_keys: tuple[Path, ...]
    target_keys: tuple[Iri, ...]
    look_ups: tuple[LookUp, ...]
    collisions: Mapping[Path, float]
    target_properties: frozenset[Path]
    known_label: tuple[Term, Iri] | None


def spread(entities: Sequence[Iri], size: int) -> list[Iri]:
    """A repeatable sample that owes nothing to the order of the IRIs."""
    return sorted(sorted(entities, key=lambda iri: zlib.crc32(iri.encode(errors="replace")))[:size])


def key_texts(description: Description, paths: Sequence[Path]) -> list[str]:
    found = [[text_of(v).strip() for v in description.get(path, ()) if is_literal(v)] for path in paths]
    if len(found) > 1:
        found = [[" ".join(texts[0] for texts in found)] if all(found) else []]
    return [text for text in dict.fromkeys(found[0]) if 0 < len(text) <= LONGEST_KEY][:6]


def make_plan(job: Job) -> Plan:
    cls = job.settings.target_class
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(lambda: _survey(job.target, job.target.sample(cls=cls, size=_SAMPLE)))
        _, sources, source_keys = _survey(job.source, spread(job.entities, _SAMPLE))
        profile, targets, target_keys = pending.result()
    stated = [pair for pair in job.settings.property_pairs if " " not in pair[1]]
    source_keys = list(dict.fromkeys([*(a for a, _ in stated), *source_keys]))
    look_ups = _probe(job, sources, source_keys, targets)
    if look_ups and not cls:
        stats = profile.properties.get(look_ups[0].predicate)
        if not stats or stats.coverage < 0.5:
            sample = job.target.sample(predicate=look_ups[0].predicate, size=_SAMPLE)
            profile, targets, target_keys = _survey(job.target, sample)
    found = [look_up.predicate for look_up in look_ups]
    if look_ups and not cls:
        # A sample of a whole dataset may be of any class: only what was hit is known to matter.
        target_keys = found[:1] + [
            key for key in target_keys if naming_rank(key) is not None or len(look_ups) > 1
        ]
    target_keys = list(dict.fromkeys([*(b for _, b in stated), *target_keys, *found]))
    target_keys = [key for key in target_keys if " " not in key]
    labels = (
        (v, key) for key in target_keys for d in targets.values() for v in d.get(key, ()) if is_literal(v)
    )
    return Plan(
        tuple(source_keys),
        tuple(target_keys[: _MOST_KEYS + 1]),
        tuple(look_ups),
        {path: (1 - s.discriminability) / max(s.distinct, 1) for path, s in profile.properties.items()},
        frozenset(profile.properties),
        next((label for label in labels if sum(map(str.isalpha, text_of(label[0]))) > 4), None),
    )


def _survey(dataset: Dataset, sample: Sequence[Iri]) -> tuple[Profile, Mapping[Iri, Description], list[Path]]:
    """A sample's profile and descriptions, and its keys: names first, then the learnt ones."""
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(dataset.profile, sample)
        descriptions = dataset.describe(sample)
        profile = pending.result()
    values: dict[Path, list[str]] = defaultdict(list)
    for description in descriptions.values():
        for path, terms in description.items():
            values[path] += [
                text for term in terms[:3] if is_literal(term) and (text := text_of(term).strip())
            ]
    usable = {path for path, texts in values.items() if texts and kind_of(texts) not in ("number", "grade")}
    brief = {path for path in usable if median(map(len, values[path])) <= _LONGEST_USUAL_KEY} or usable

    def merit(path: Path) -> float:
        stats = profile.properties.get(path)
        return stats.coverage * stats.discriminability if stats else len(set(values[path])) / len(sample) / 3

    by_merit = sorted(brief, key=lambda path: (-round(merit(path), 2), path))
    names = sorted(
        (p for p in by_merit if naming_rank(p) is not None and merit(p) > 0.1),
        key=lambda p: naming_rank(p) or 0,
    )
    preset = [path for path in dataset.settings.label_properties if path in usable]
    learnt = [path for key in learn_keys(profile, descriptions)[:1] for path in key.paths if path in brief]
    others = [path for path in by_merit if merit(path) > 0.3] or by_merit[:2]
    keys = dict.fromkeys([*preset[:2], *names[:3], *learnt, *others])
    return profile, descriptions, list(keys)[:_MOST_KEYS]


def _probe(
    job: Job, sources: Mapping[Iri, Description], keys: Sequence[Path], targets: Mapping[Iri, Description]
) -> list[LookUp]:
    """Look a few entities up by every key, in every likely form, and keep what is hit."""
    probes = spread(list(sources), _PROBES)
    languages = Counter(
        language_of(v) for d in targets.values() for vs in d.values() for v in vs if is_literal(v)
    )
    usual = {
        "",
        "en",
        *job.target.settings.languages,
        *(language for language, _ in languages.most_common(2)),
    }
    words = [key for key in keys if naming_rank(key) is None][:3]
    # A name may be split in the source and whole in the target.
    combined = [(a, b) for a in words for b in words if a != b] if len(words) == len(keys[:3]) else []
    asked: dict[Term, set[tuple[tuple[Path, ...], Iri]]] = defaultdict(set)
    for entity in probes:
        for paths in [*((key,) for key in keys), *combined]:
            own = {(language_of(v), datatype_of(v)) for v in sources[entity].get(paths[0], ())[:3]}
            variants = name_variants if paths == (keys[0],) else plain_variants
            for text in key_texts(sources[entity], paths)[:2]:
                for form in own | {(language, "") for language in usual}:
                    for variant in variants(text):
                        asked[literal(variant, *form)].add((paths, entity))
    found: dict[tuple[tuple[Path, ...], Iri], set[Iri]] = defaultdict(set)
    forms: dict[Iri, Counter[tuple[str, Iri]]] = defaultdict(Counter)
    labels = job.target.settings.label_properties
    # Where the labels are known, no query needs to leave the predicate open.
    for predicate in labels or [None]:
        for term, hits in job.target.look_up(
            sorted(asked), predicate=predicate, cls=job.settings.target_class
        ).items():
            for hit_predicate, count in Counter(hit.predicate for hit in hits).items():
                if count <= _MOST_HITS_OF_A_KEY or naming_rank(hit_predicate) is not None:
                    forms[hit_predicate][language_of(term), datatype_of(term)] += 1
                    for paths, entity in asked[term]:
                        found[paths, hit_predicate].add(entity)
    ranked = sorted(
        found, key=lambda pair: (-len(found[pair]) * (1 + (naming_rank(pair[1]) is not None)), pair)
    )
    least = 0.2 * max(map(len, found.values()), default=0)
    return [
        LookUp(paths, predicate, _common(forms[predicate]))
        for paths, predicate in ranked[:_MOST_LOOK_UPS]
        if len(found[paths, predicate]) >= least and predicate != TYPE
    ]


def _common(forms: Counter[tuple[str, Iri]]) -> tuple[tuple[str, Iri], ...]:
    ranked = sorted(forms, key=lambda form: (-forms[form], form))
    return tuple(form for form in ranked[:3] if forms[form] >= 0.1 * forms[ranked[0]])
