"""Learns, from small samples of both sides, what to look entities up by, and how the target writes it."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from statistics import median

from fedlink.candidates.background import measure_background
from fedlink.candidates.habits import Habits
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import Form, KeyKind, LookUp, key_texts, terms_of
from fedlink.candidates.registries import registry_look_ups
from fedlink.candidates.survey import Survey, survey
from fedlink.compare.identifiers import layouts_of, split_address
from fedlink.compare.names import phrases, tidy
from fedlink.compare.persons import names_of_persons
from fedlink.datasets.reader import together
from fedlink.graph.roles import name_parts, naming_rank, position_paths
from fedlink.model.background import Background
from fedlink.sampling import hashed_sample
from fedlink.terms import TYPE, Iri, Path, Term, datatype_of, is_literal, language_of, local_name, text_of

_PROBES = 40
_MOST_KEYS = 6
_MOST_LOOK_UPS = 4
_MOST_HITS_OF_A_KEY = 30
_MOST_RARE_FORMS = 20
_MOST_LABELS_ASKED_SINGLY = 4
_WORDS_AROUND_A_NAME = 4
_PROBING_RULES = (
    "plain",
    "natural order",
    "inverted",
    "lower case",
    "sentence case",
    "title case",
    "upper case",
)
_BIRTH = re.compile(r"(?i).*(birth|born|^P569$).*")

_Found = Mapping[tuple[tuple[Path, ...], Iri], tuple[int, tuple[Form, ...]]]


@dataclass(frozen=True)
class Plan:
    """The first of `look_ups` is of the main key.

    `known_label` is a label that the target has, and its property, with which to try its text search.
    `position` has the properties of the target's positions, if the source has positions too.
    `own_addresses` are the layouts of the target's IRIs, if those are identifiers such as `code_keys` hold.
    `languages` are those in which the target is to be read.
    """

    source_keys: tuple[Path, ...]
    target_keys: tuple[Iri, ...]
    look_ups: tuple[LookUp, ...]
    background: Background
    target_properties: frozenset[Path]
    known_label: tuple[Term, Iri] | None
    position: tuple[Iri, ...] = ()
    code_keys: tuple[Path, ...] = ()
    own_addresses: tuple[str, ...] = ()
    languages: tuple[str, ...] = ()

    @property
    def main_look_ups(self) -> list[LookUp]:
        return [one for one in self.look_ups if one.paths == self.look_ups[0].paths]


def make_plan(job: Job) -> Plan:
    cls, target = job.settings.target_class, job.target
    source_survey = cache(lambda: survey(job.source, hashed_sample(job.entities)))
    if target.settings.learn_languages and target.settings.languages and target.settings.label_properties:
        _learn_languages(job, source_survey())
    ours, theirs = together(source_survey, lambda: survey(target, target.sample(cls=cls)))
    stated = [(a, b) for a, b in job.settings.property_pairs if " " not in b and _may_lead(a, ours)]
    ours = replace(ours, keys=list(dict.fromkeys([*(a for a, _ in stated), *ours.keys])))
    found = _probe(job, ours, theirs)
    hit = list(dict.fromkeys(predicate for _, predicate in found))
    target_keys = theirs.keys
    if hit and not cls:
        stats = theirs.profile.properties.get(hit[0])
        if not stats or stats.coverage < 0.5:
            theirs = survey(target, target.sample(predicate=hit[0]))
        # A sample of a whole dataset may be of any class: only what was hit is known to matter.
        target_keys = [key for key in theirs.keys if naming_rank(key) is not None or len(found) > 1]
        target_keys = target_keys if naming_rank(hit[0]) == 2 else [hit[0], *target_keys]
    look_ups = _look_ups(job, found, ours, theirs)
    named = [
        one.predicate
        for one in look_ups
        if look_ups[0].kind not in ("code", "other") and one.kind == look_ups[0].kind
    ]
    keys = [
        key for key in dict.fromkeys([*(b for _, b in stated), *named, *target_keys, *hit]) if " " not in key
    ]
    labels = (
        (v, key)
        for key in keys
        for d in theirs.descriptions.values()
        for v in d.get(key, ())
        if is_literal(v)
    )
    addresses = [iri for iri in theirs.descriptions if split_address(iri)[0]]
    return Plan(
        tuple(ours.keys),
        tuple(keys[:_MOST_KEYS]),
        tuple(look_ups),
        measure_background(job, look_ups, theirs.profile, ours.descriptions, theirs.descriptions),
        frozenset(theirs.profile.properties),
        next((label for label in labels if sum(map(str.isalpha, text_of(label[0]))) > 4), None),
        position_paths(theirs.texts),
        tuple(ours.codes),
        layouts_of(addresses),
        target.settings.languages,
    )


def _may_lead(path: Path, ours: Survey) -> bool:
    """Whether a path may be the first key. To compare a year or a town is not to look entities up by it."""
    names = [*ours.stated_names, *(key for key in ours.keys if naming_rank(key) is not None)]
    return path in names or path in ours.codes or (path in ours.words and not names)


def _learn_languages(job: Job, ours: Survey) -> None:
    target, before = job.target, job.target.settings.languages
    paths = name_parts(ours.texts) or tuple(key for key in ours.keys if key in ours.words)[:1]
    probe, names = LookUp(paths, "", (), kind="name"), {}
    for entity in hashed_sample(ours.descriptions, _PROBES) if paths else ():
        description = ours.descriptions[entity]
        if usual := probe.usual(description):
            names[entity] = [usual[0], *probe.other_spellings(description).get("natural order", ())][:2]
    target.use_languages(target.languages_for(names, cls=job.settings.target_class))
    if added := [language for language in target.settings.languages if language not in before]:
        target.notices.append(
            f"{target.name} has many of the names in {' and '.join(added)}, which was read too."
        )


def _probe(job: Job, ours: Survey, theirs: Survey) -> _Found:
    """Look a few entities up by every key, in every likely form: the values that hit, and in which forms."""
    languages = Counter(
        language_of(v) for d in theirs.descriptions.values() for vs in d.values() for v in vs if is_literal(v)
    )
    usual = {
        "",
        "en",
        *job.target.settings.languages,
        *(language for language, _ in languages.most_common(2)),
    }
    layouts = tuple(dict.fromkeys(layout for key in theirs.codes for layout in layouts_of(theirs.texts[key])))
    decomposed = theirs.decomposed
    words = [key for key in ours.keys if naming_rank(key) is None and key not in ours.codes][:3]
    # A name may be split in the source and whole in the target.
    combined = [(a, b) for a in words for b in words if a != b] if len(words) == len(ours.keys[:3]) else []
    asked: dict[bool, dict[Term, set[tuple[tuple[Path, ...], str]]]] = {
        False: defaultdict(set),
        True: defaultdict(set),
    }
    for description in (ours.descriptions[entity] for entity in hashed_sample(ours.descriptions, _PROBES)):
        for paths in [*((key,) for key in ours.keys), *combined]:
            is_code = len(paths) == 1 and paths[0] in ours.codes
            kind: KeyKind = "code" if is_code else "name" if paths == (ours.keys[0],) else "other"
            probe = LookUp(paths, "", (), kind=kind, habits=Habits(decomposed=decomposed, layouts=layouts))
            others = probe.other_spellings(description)
            forms = {(language_of(v), datatype_of(v)) for v in description.get(paths[0], ())[:3]}
            forms |= theirs.code_forms if is_code else {(language, "") for language in usual}
            for text in [
                *probe.usual(description),
                *(t for rule in _PROBING_RULES for t in others.get(rule, ())),
            ]:
                for term in terms_of(text, forms):
                    asked[is_code][term].add((paths, " ".join(key_texts(description, paths))))
    values: dict[tuple[tuple[Path, ...], Iri], set[str]] = defaultdict(set)
    used: dict[Iri, Counter[Form]] = defaultdict(Counter)
    # Where the labels are known, only a code needs a query that leaves the predicate open.
    labels = job.target.settings.label_properties
    singly = labels if len(labels) <= _MOST_LABELS_ASKED_SINGLY else ()
    for is_code, predicate in [(True, None), *((False, label) for label in singly or [None])]:
        for term, hits in job.target.look_up(
            sorted(asked[is_code]), predicate=predicate, cls=job.settings.target_class
        ).items():
            under = (hit.predicate for hit in hits if is_code or not labels or hit.predicate in labels)
            for held_by, count in Counter(under).items():
                if held_by != TYPE and (count <= _MOST_HITS_OF_A_KEY or naming_rank(held_by) is not None):
                    used[held_by][language_of(term), datatype_of(term)] += 1
                    for paths, value in asked[is_code][term]:
                        values[paths, held_by].add(value)
    ranked = sorted(
        values, key=lambda pair: (-len(values[pair]) * (1 + (naming_rank(pair[1]) is not None)), pair)
    )
    least = 0.2 * max(map(len, values.values()), default=0)
    kept = [
        pair
        for place, pair in enumerate(ranked)
        if (place < _MOST_LOOK_UPS and len(values[pair]) >= least) or pair[0][0] in ours.identifiers
    ]
    return {pair: (len(values[pair]), _common(used[pair[1]])) for pair in kept}


def _look_ups(job: Job, found: _Found, ours: Survey, theirs: Survey) -> list[LookUp]:
    """A few probes can miss much, so names are also asked for wherever, and however, the sample has them."""
    names: list[tuple[Path, ...]] = [(key,) for key in ours.keys if naming_rank(key) is not None]
    names = [(key,) for key in ours.stated_names] + [
        one for one in names if one[0] not in job.source.settings.kinds
    ]
    labels = [key for key in theirs.keys if naming_rank(key) is not None and key not in theirs.stated_names]
    labels = [*theirs.stated_names, *labels]
    labels = labels[:1] + [key for key in labels[1:] if naming_rank(key) != 1]
    labels += [
        key for key in job.target.settings.label_properties if key in theirs.texts and key not in labels
    ]
    split = name_parts(ours.texts)
    if not names and labels:
        # A table's names may be under any header.
        hitting = [paths for paths, predicate in found if predicate in labels and paths[0] not in ours.codes]
        names = [split] if split else hitting or [(key,) for key in ours.keys[:1] if key in ours.words]
    names = names[:1] + [paths for paths in names[1:] if naming_rank(paths[0]) == 2]
    kind = _kind_of_names(job, names[0], labels[0], ours, theirs) if names and labels else "name"
    if names and not labels and (parts := name_parts(theirs.texts)):
        labels, kind = [parts[-1]], "surname"
    by_name = [(paths, label) for paths in names for label in labels]
    by_code = [
        ((a,), b)
        for a in ours.identifiers
        for b in theirs.identifiers
        if ours.identifiers[a] == theirs.identifiers[b]
    ]
    others = [
        pair
        for pair in found
        if pair not in by_name and not (by_name and pair[1] in labels and pair[0][0] not in ours.codes)
    ]
    # A name is the main key unless another finds far more.
    rivals = [pair for pair in others if pair[0] not in names]
    hits = [
        max((found[pair][0] for pair in pairs if pair in found), default=0) for pairs in (by_name, rivals)
    ]
    # A name may also be found where the target keeps something else, such as an airport's under its town.
    by_name += [pair for pair in others if by_name and pair[0] == names[0]]
    look_ups = []
    for paths, predicate in dict.fromkeys(
        [*by_name, *others, *by_code] if 4 * hits[0] >= hits[1] else [*others, *by_name, *by_code]
    ):
        values = [value for d in theirs.descriptions.values() for value in d.get(predicate, ())]
        used = Counter((language_of(value), datatype_of(value)) for value in values)
        forms = found[paths, predicate][1] if (paths, predicate) in found else _common(used)
        rare = sorted(used.keys() - forms, key=lambda form: (-used[form], form))[:_MOST_RARE_FORMS]
        rare += [
            (language, "")
            for language in job.target.settings.languages
            if (language, "") not in (*forms, *rare)
        ]
        own: KeyKind = (
            kind
            if (paths, predicate) in by_name
            else "code"
            if len(paths) == 1 and paths[0] in ours.codes
            else "other"
        )
        look_ups.append(
            LookUp(
                paths,
                predicate,
                forms or (("", ""),),
                tuple(rare),
                own,
                Habits.of([text_of(v) for v in values], theirs.decomposed),
            )
        )
    asked = {(one.paths, one.predicate) for one in look_ups}
    named = registry_look_ups(ours, job.target.settings.identifier_properties)
    return look_ups + [one for one in named if (one.paths, one.predicate) not in asked]


def _kind_of_names(job: Job, paths: tuple[Path, ...], label: Iri, ours: Survey, theirs: Survey) -> KeyKind:
    texts = [text for d in ours.descriptions.values() for text in key_texts(d, paths)[:1]]
    labels = theirs.texts.get(label) or [""]
    if not texts or paths[0] in ours.stated_names:
        return "personal name" if job.source.settings.kinds.get(paths[0]) == "person" else "name"
    about_persons = len(paths) > 1 or any(_BIRTH.fullmatch(local_name(path)) for path in ours.texts)
    classes = ["person"] if about_persons else [ours.commonest_class, theirs.commonest_class]
    if any(names_of_persons([tidy(text) for text in texts], "name", cls) for cls in classes):
        return "personal name"
    is_longer = (
        median(len(text.split()) for text in texts)
        >= median(len(text.split()) for text in labels) + _WORDS_AROUND_A_NAME
    )
    return "within" if is_longer and median(len(phrases(text)) for text in texts) >= 3 else "name"


def _common(forms: Counter[Form]) -> tuple[Form, ...]:
    ranked = sorted(forms, key=lambda form: (-forms[form], form))
    return tuple(form for form in ranked[:3] if forms[form] >= 0.1 * forms[ranked[0]])
